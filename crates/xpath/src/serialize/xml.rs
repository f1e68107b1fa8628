//! The methods `xml` and `xhtml`, through quick-sax's writer.

use quick_sax::error::Quoted;
use quick_sax::syntax::Version;
use quick_sax::write::EmptyElement;
use quick_sax::{Error, WriteOptions, Writer};

use super::html_names::{self, XHTML_NAMESPACE};
use super::markup::{Markup, Name, StartTag};
use super::substitution::protected;
use super::{Method, Parameters};
use crate::code::Code;
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;
use crate::values::{Text, TextBuilder};

pub(super) struct Xml<'p> {
    parameters: &'p Parameters,
    /// It writes a fragment, since a sequence need not be a document.
    writer: Writer<Vec<u8>>,
    output: TextBuilder,
    depth: usize,
    has_root: bool,
    /// The depth of a `meta` element that is left out, since we have written our own.
    skipped_at: Option<usize>,
}

fn unwritable(error: Error) -> Fault {
    Fault::wrapping(error, Code::SERE0005, "it cannot be written as XML")
}

impl<'p> Xml<'p> {
    pub(super) fn new(parameters: &'p Parameters, meter: &mut Meter) -> Outcome<Self> {
        let (version, number) = match parameters.version.as_deref() {
            None | Some("1.0") => (Version::V1_0, "1.0"),
            Some("1.1") => (Version::V1_1, "1.1"),
            Some(other) => return Err(fault!(SESU0013, "there is no XML {}", Quoted(other))),
        };
        let mut output = TextBuilder::default();
        let standalone = parameters.standalone.map(|is_standalone| {
            if is_standalone { " standalone=\"yes\"" } else { " standalone=\"no\"" }
        });
        if parameters.has_declaration {
            let end = if parameters.indents { "\n" } else { "" };
            let (encoding, standalone) = (parameters.encoding, standalone.unwrap_or_default());
            output.push(
                &format!("<?xml version=\"{number}\" encoding=\"{encoding}\"{standalone}?>{end}"),
                meter,
            )?;
        } else if standalone.is_some()
            || version != Version::V1_0 && parameters.doctype_system.is_some()
        {
            return Err(fault!(
                SEPM0009,
                "standalone, and a DOCTYPE in XML 1.1, need the XML declaration"
            ));
        }
        let options = WriteOptions::new()
            .fragment(true)
            .declaration(false)
            .version(version)
            .pretty(parameters.indents);
        Ok(Xml {
            parameters,
            writer: Writer::with_options(Vec::new(), options),
            output,
            depth: 0,
            has_root: false,
            skipped_at: None,
        })
    }

    /// Moves what the writer has written to the output, where it is paid for.
    fn pass_on(&mut self, meter: &mut Meter) -> Outcome<()> {
        let written = std::mem::take(self.writer.drain().map_err(unwritable)?.get_mut());
        self.parameters.without_marks(
            std::str::from_utf8(&written).expect("the writer writes UTF-8"),
            &mut self.output,
            meter,
        )
    }

    fn is_xhtml(&self, name: Name<'_>) -> bool {
        self.parameters.method == Method::Xhtml && name.uri == XHTML_NAMESPACE
    }

    fn check_that_fragment_is_allowed(&self) -> Outcome<()> {
        if self.parameters.doctype_system.is_some() || self.parameters.standalone.is_some() {
            return Err(fault!(
                SEPM0004,
                "a DOCTYPE or standalone needs a document, with one root and no text beside it"
            ));
        }
        Ok(())
    }

    fn start_root(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        let Parameters { doctype_public, doctype_system, .. } = self.parameters;
        if std::mem::replace(&mut self.has_root, true) {
            return self.check_that_fragment_is_allowed();
        }
        let is_html5 = self.is_xhtml(name) && name.local == "html" && self.parameters.is_html5();
        if doctype_system.is_some() || is_html5 {
            let public = doctype_public.as_deref().filter(|_| doctype_system.is_some());
            self.pass_on(meter)?;
            self.output.push(
                &html_names::doctype(name.written, public, doctype_system.as_deref()),
                meter,
            )?;
        }
        Ok(())
    }

    fn write_start(&mut self, tag: &StartTag<'_>) -> Result<(), Error> {
        let is_xhtml = self.is_xhtml(tag.name);
        self.writer.start((&*protected(tag.name.uri), tag.name.written))?;
        for (prefix, uri) in &tag.namespaces {
            self.writer.attribute(
                &prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}")),
                &protected(uri),
            )?;
        }
        for (name, value) in &tag.attributes {
            let value = if is_xhtml {
                html_names::with_escaped_uri(*name, value, self.parameters)
            } else {
                (*value).into()
            };
            self.writer.attribute(
                (&*protected(name.uri), name.written),
                &self.parameters.with_marks(&value),
            )?;
        }
        if tag.is_indented {
            self.writer.indent_children()?;
        }
        if is_xhtml && tag.name.local == "head" && !self.parameters.omits_content_type {
            let meta = tag.name.written.replace("head", "meta");
            let attributes = [
                ("http-equiv", "Content-Type".to_owned()),
                ("content", protected(&self.parameters.content_type())),
            ];
            self.writer
                .start_with((XHTML_NAMESPACE, &*meta), attributes)?
                .end_as(EmptyElement::SpaceSlash)?;
        }
        Ok(())
    }
}

impl Markup for Xml<'_> {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        if self.depth == 0 {
            self.start_root(tag.name, meter)?;
        }
        tag.attributes
            .iter()
            .try_for_each(|(_, value)| self.parameters.pay_for_marks(value, meter))?;
        self.depth += 1;
        if self.is_xhtml(tag.name) && html_names::is_replaced_meta(tag, self.parameters) {
            self.skipped_at.get_or_insert(self.depth);
        }
        if self.skipped_at.is_none() {
            self.write_start(tag).map_err(unwritable)?;
        }
        self.pass_on(meter)
    }

    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        self.depth -= 1;
        if let Some(depth) = self.skipped_at {
            self.skipped_at = Some(depth).filter(|&depth| depth <= self.depth);
            return Ok(());
        }
        let form = match (self.is_xhtml(name), html_names::is_void(name.local)) {
            (true, true) => EmptyElement::SpaceSlash,
            (true, false) => EmptyElement::EndTag,
            (false, _) => EmptyElement::Slash,
        };
        self.writer.end_as(form).map_err(unwritable)?;
        self.pass_on(meter)
    }

    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        if self.depth == 0 && !text.is_empty() {
            self.check_that_fragment_is_allowed()?;
        }
        self.parameters.pay_for_marks(text, meter)?;
        if parent.is_some_and(|parent| parent.is_among(&self.parameters.cdata_elements)) {
            // A reference cannot stand in a section, so the section ends before it.
            for run in self
                .parameters
                .normalized(text)
                .split_inclusive(|character| !self.parameters.can_encode(character))
            {
                let plain =
                    run.trim_end_matches(|character| !self.parameters.can_encode(character));
                if !plain.is_empty() {
                    self.writer.cdata(&protected(plain)).map_err(unwritable)?;
                }
                self.writer
                    .text(&self.parameters.with_marks(&run[plain.len()..]))
                    .map_err(unwritable)?;
            }
        } else {
            self.writer.text(&self.parameters.with_marks(text)).map_err(unwritable)?;
        }
        self.pass_on(meter)
    }

    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.writer.comment(&protected(text)).map_err(unwritable)?;
        self.pass_on(meter)
    }

    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()> {
        self.writer.instruction(target, &protected(data)).map_err(unwritable)?;
        self.pass_on(meter)
    }

    fn finish(mut self, meter: &mut Meter) -> Outcome<Text<'static>> {
        self.writer.flush().map_err(unwritable)?;
        self.pass_on(meter).map(|()| self.output.finish())
    }
}
