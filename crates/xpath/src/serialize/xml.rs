//! The method `xml`, through quick-sax's writer.

use quick_sax::error::Quoted;
use quick_sax::syntax::Version;
use quick_sax::write::EmptyElement;
use quick_sax::{Error, Name, WriteOptions, Writer};

use super::markup::{Markup, StartTag};
use super::parameters::Run;
use super::{Output, Parameters, html_names};
use crate::code::Code;
use crate::fault::{Fault, Outcome};
use crate::meter::Meter;

/// A noncharacter, which Unicode sets aside for such use. No name can have it.
const MARK: char = '\u{FDD0}';

pub(super) struct Xml<'p, 'o> {
    parameters: &'o Parameters,
    /// It writes a fragment, since a sequence need not be a document.
    writer: Writer<Vec<u8>>,
    output: &'p mut Output<'o>,
    depth: usize,
    has_root: bool,
    has_doctype: bool,
    /// Whether the latest thing at the top was an element.
    is_after_root: bool,
}

#[cold]
fn unwritable(error: Error) -> Fault {
    Fault::wrapping(error, Code::SERE0005, "it cannot be written as XML")
}

/// §5: these "MUST be output as character references", since an XML 1.1 parser would refuse or change them.
#[inline]
fn needs_reference(character: char) -> bool {
    matches!(character, '\u{7F}'..='\u{9F}' | '\u{2028}')
}

#[inline]
fn has_any_that_needs_reference(text: &str) -> bool {
    text.bytes().fold(0, u8::max) >= 0x7F && text.contains(needs_reference)
}

/// As [`Parameters::for_each_run`]. A character that needs a reference counts as mapped to that.
#[inline]
fn for_each_run(
    parameters: &Parameters,
    text: &str,
    meter: &mut Meter,
    mut take: impl FnMut(Run<'_>, &mut Meter) -> Outcome<()>,
) -> Outcome<()> {
    parameters.for_each_run(text, meter, |run, meter| match run {
        Run::Plain(text) if !parameters.follows_xsltproc && has_any_that_needs_reference(text) => {
            let mut done = 0;
            for (offset, character) in
                text.char_indices().filter(|&(_, character)| needs_reference(character))
            {
                take(Run::Plain(&text[done..offset]), meter)?;
                take(Run::Mapped(&parameters.reference_to(character)), meter)?;
                done = offset + character.len_utf8();
            }
            take(Run::Plain(&text[done..]), meter)
        }
        run => take(run, meter),
    })
}

fn version_of(parameters: &Parameters) -> Outcome<Version> {
    match parameters.version.as_deref() {
        Some("1.1") => Ok(Version::V1_1),
        None | Some("1.0") => Ok(Version::V1_0),
        Some(_) if parameters.follows_xsltproc => Ok(Version::V1_0),
        Some(other) => Err(fault!(SESU0013, "there is no XML {}", Quoted(other))),
    }
}

fn declaration(parameters: &Parameters, version: Version) -> String {
    let encoding = match &parameters.encoding_label {
        Some(label) => format!(" encoding=\"{label}\""),
        None if parameters.follows_xsltproc => String::new(),
        None => " encoding=\"UTF-8\"".to_owned(),
    };
    let standalone = match parameters.standalone {
        Some(true) => " standalone=\"yes\"",
        Some(false) => " standalone=\"no\"",
        None => "",
    };
    let end = if parameters.indents || parameters.follows_xsltproc { "\n" } else { "" };
    format!("<?xml version=\"{version}\"{encoding}{standalone}?>{end}")
}

impl<'p, 'o> Xml<'p, 'o> {
    pub(super) fn new(output: &'p mut Output<'o>, meter: &mut Meter) -> Outcome<Self> {
        let parameters = output.parameters();
        let version = version_of(parameters)?;
        let has_doctype = parameters.doctype_system.is_some();
        let needs_declaration =
            parameters.standalone.is_some() || version != Version::V1_0 && has_doctype;
        if parameters.has_declaration {
            output.push(&declaration(parameters, version), meter)?;
        } else if needs_declaration && !parameters.follows_xsltproc {
            return Err(fault!(
                SEPM0009,
                "standalone, and a DOCTYPE in XML 1.1, need the XML declaration"
            ));
        }
        if parameters.undeclares_prefixes && version == Version::V1_0 {
            return Err(fault!(SEPM0010, "only XML 1.1 can undeclare prefixes"));
        }
        let options = WriteOptions::new()
            .fragment(true)
            .declaration(false)
            .version(version)
            .pretty(parameters.indents);
        let writer = Writer::with_options(Vec::new(), options);
        Ok(Xml {
            parameters,
            writer,
            output,
            depth: 0,
            has_root: false,
            has_doctype,
            is_after_root: false,
        })
    }

    /// The root is to have a DOCTYPE before it, although that has no system id.
    pub(super) fn want_doctype(&mut self) {
        self.has_doctype |= !self.has_root;
    }

    /// Moves what the writer has sent to the output, where it is paid for.
    #[inline]
    fn pass_on(&mut self, meter: &mut Meter) -> Outcome<()> {
        if self.writer.get_ref().is_empty() {
            return Ok(());
        }
        let written = self.writer.get_mut();
        // A reference can stand for any character there, since the names and the comments have been checked.
        self.output.push_with_references(
            std::str::from_utf8(written).expect("the writer writes UTF-8"),
            meter,
        )?;
        written.clear();
        Ok(())
    }

    /// Adds what the writer would refuse or escape.
    fn write_beside_writer(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.writer.flush().map_err(unwritable)?;
        self.pass_on(meter)?;
        self.output.push_with_references(text, meter)
    }

    fn check_that_fragment_is_allowed(&self) -> Outcome<()> {
        let parameters = self.parameters;
        let needs_document = parameters.doctype_system.is_some() || parameters.standalone.is_some();
        if needs_document && !parameters.follows_xsltproc {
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
        if self.has_doctype {
            let public = doctype_public.as_deref().filter(|_| doctype_system.is_some());
            let doctype = html_names::doctype(name.qname(), public, doctype_system.as_deref());
            self.parameters.check_encoding(&doctype)?;
            self.write_beside_writer(&doctype, meter)?;
        }
        Ok(())
    }

    /// For a tag with declarations, or with values that are to be changed.
    ///
    /// Our writer writes only well-formed XML, but a map may put `<%` in a value. So the writer gets a mark in the
    /// place of each such replacement.
    #[inline(never)]
    fn start_slowly(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        let mut replacements = Vec::new();
        let mut all = Vec::new();
        let declarations = Vec::from_iter(tag.declarations());
        for (name, uri) in &declarations {
            all.push((Name::new(name), (*uri).to_owned()));
            replacements.extend(uri.matches(MARK).map(str::to_owned));
        }
        for &(name, value) in &tag.attributes {
            let mut marked = String::new();
            for_each_run(self.parameters, value, meter, |run, meter| {
                match run {
                    Run::Plain(text) => {
                        marked.push_str(text);
                        replacements.extend(text.matches(MARK).map(str::to_owned));
                    }
                    Run::Mapped(text) => {
                        marked.push(MARK);
                        replacements.push(text.to_owned());
                        meter.make_room(replacements.len() * (text.len() + size_of::<String>()))?;
                    }
                }
                Ok(())
            })?;
            all.push((name, marked));
        }
        self.writer.drain().map_err(unwritable)?;
        self.pass_on(meter)?;
        self.writer
            .start_with(tag.name, all.iter().map(|(name, value)| (*name, value)))
            .map_err(unwritable)?;
        let written = std::mem::take(self.writer.drain().map_err(unwritable)?.get_mut());
        let mut replacements = replacements.iter();
        for plain in std::str::from_utf8(&written).expect("the writer writes UTF-8").split(MARK) {
            self.output.push_with_references(plain, meter)?;
            self.output
                .push_with_references(replacements.next().map_or("", String::as_str), meter)?;
        }
        Ok(())
    }

    pub(super) fn end_as(&mut self, form: EmptyElement, meter: &mut Meter) -> Outcome<()> {
        self.depth -= 1;
        self.is_after_root = self.depth == 0;
        let ended =
            if form == EmptyElement::Slash { self.writer.end() } else { self.writer.end_as(form) };
        ended.map_err(unwritable)?;
        self.pass_on(meter)
    }

    /// A reference cannot stand in a section, so the section ends before a character that the encoding lacks.
    fn cdata(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        meter.spend(text.len() as u64 / 4)?;
        let is_lacking = |character| !parameters.can_encode(character);
        for run in parameters.normalized(text).split_inclusive(is_lacking) {
            let plain = run.trim_end_matches(is_lacking);
            if !plain.is_empty() {
                self.writer.cdata(plain).map_err(unwritable)?;
            }
            self.writer.text(&run[plain.len()..]).map_err(unwritable)?;
        }
        self.pass_on(meter)
    }
}

impl Markup for Xml<'_, '_> {
    #[inline]
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        if self.depth == 0 {
            self.start_root(tag.name, meter)?;
        }
        self.depth += 1;
        self.parameters.check_names_of(tag)?;
        let has_plain_values = !self.parameters.changes_text()
            && !tag.attributes.iter().any(|(_, value)| has_any_that_needs_reference(value));
        if tag.namespaces.is_empty() && has_plain_values {
            self.writer.start_with(tag.name, tag.attributes.iter().copied()).map_err(unwritable)?;
        } else {
            self.start_slowly(tag, meter)?;
        }
        if tag.is_indented {
            self.writer.indent_children().map_err(unwritable)?;
        }
        self.pass_on(meter)
    }

    #[inline]
    fn end(&mut self, _: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        self.end_as(EmptyElement::Slash, meter)
    }

    #[inline]
    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        if self.depth == 0 && !quick_sax::syntax::is_blank(text) {
            self.check_that_fragment_is_allowed()?;
        }
        if parent.is_some_and(|parent| self.parameters.wants_cdata_in(parent)) {
            return self.cdata(text, meter);
        }
        for_each_run(self.parameters, text, meter, |run, meter| match run {
            Run::Plain(text) => {
                self.writer.text(text).map_err(unwritable)?;
                self.pass_on(meter)
            }
            Run::Mapped(text) => self.write_beside_writer(text, meter),
        })
    }

    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.write_beside_writer(text, meter)
    }

    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.writer.comment(&self.parameters.in_encoding(text)?).map_err(unwritable)?;
        self.pass_on(meter)
    }

    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()> {
        self.parameters.check_encoding(target)?;
        self.writer.instruction(target, &self.parameters.in_encoding(data)?).map_err(unwritable)?;
        self.pass_on(meter)
    }

    fn finish(mut self, meter: &mut Meter) -> Outcome<()> {
        let ends_line = self.is_after_root && self.parameters.ends_with_line_end();
        self.write_beside_writer(if ends_line { "\n" } else { "" }, meter)
    }
}
