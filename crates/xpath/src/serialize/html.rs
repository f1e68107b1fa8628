//! The method `html`: §7 of Serialization.

use quick_sax::Name;
use quick_sax::error::Quoted;

use super::markup::{Markup, StartTag};
use super::parameters::Run;
use super::{Output, Parameters, html_names};
use crate::fault::Outcome;
use crate::meter::Meter;

pub(super) struct Html<'p, 'o> {
    parameters: &'o Parameters,
    output: &'p mut Output<'o>,
    /// From the outermost on.
    open: Vec<Open>,
    has_root: bool,
    /// Whether the `>` of an element that is not HTML's is still to come, since that may be a `/>`.
    is_tag_open: bool,
}

#[derive(Clone, Copy)]
struct Open {
    is_indented: bool,
    /// Whether it is a `script` or a `style`, or lies in one.
    has_raw_text: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Text,
    Value,
}

impl<'p, 'o> Html<'p, 'o> {
    pub(super) fn new(output: &'p mut Output<'o>) -> Outcome<Self> {
        let parameters = output.parameters();
        if let Some(version) = &parameters.version
            && parameters.html_version.is_none()
            && !parameters.follows_xsltproc
            && !version.parse().is_ok_and(|number: f64| (1.0..=5.0).contains(&number))
        {
            return Err(fault!(SESU0013, "there is no HTML {}", Quoted(version)));
        }
        Ok(Html { parameters, output, open: Vec::new(), has_root: false, is_tag_open: false })
    }

    fn break_line(&mut self, meter: &mut Meter) -> Outcome<()> {
        let depth = if self.parameters.follows_xsltproc { 0 } else { self.open.len() };
        self.output.push_all(&["\n", &"  ".repeat(depth)], meter)
    }

    #[inline]
    fn before_child(&mut self, meter: &mut Meter) -> Outcome<()> {
        if std::mem::take(&mut self.is_tag_open) {
            self.output.push(">", meter)?;
        }
        if self.open.last().is_some_and(|parent| parent.is_indented) {
            self.break_line(meter)
        } else {
            Ok(())
        }
    }

    fn is_in_raw_text(&self) -> bool {
        self.open.last().is_some_and(|open| open.has_raw_text)
    }

    /// What stands for the first character of `rest`, if that cannot stand for itself.
    fn escape(&self, rest: &str, character: char, place: Place) -> Outcome<Option<String>> {
        let parameters = self.parameters;
        let escape = match (character, place) {
            // §7.3: `&{` begins a script in a value.
            ('&', Place::Value) if rest.starts_with("&{") => return Ok(None),
            ('&', _) => "&amp;",
            ('<' | '>', Place::Value) if !parameters.follows_xsltproc => return Ok(None),
            ('<', _) => "&lt;",
            ('>', _) => "&gt;",
            ('"', Place::Value) => "&quot;",
            ('\u{A0}', _) if !parameters.follows_xsltproc => "&nbsp;",
            ('\u{7F}'..='\u{9F}', _) if !parameters.is_html5() && !parameters.follows_xsltproc => {
                return Err(fault!(
                    SERE0014,
                    "HTML 4 has no character U+{:04X}",
                    u32::from(character)
                ));
            }
            ('\r' | '\u{7F}'..='\u{9F}', _) => return Ok(Some(parameters.reference_to(character))),
            _ => return Ok(None),
        };
        Ok(Some(escape.to_owned()))
    }

    fn push_escaped(&mut self, text: &str, place: Place, meter: &mut Meter) -> Outcome<()> {
        self.parameters.for_each_run(text, meter, |run, meter| match run {
            Run::Plain(text) => self.push_unmapped(text, place, meter),
            Run::Mapped(text) => self.output.push_with_references(text, meter),
        })
    }

    fn push_unmapped(&mut self, text: &str, place: Place, meter: &mut Meter) -> Outcome<()> {
        let may_need_escape =
            |character| matches!(character, '&' | '<' | '>' | '"' | '\r' | '\u{7F}'..='\u{A0}');
        let mut done = 0;
        for (offset, character) in
            text.char_indices().filter(|&(_, character)| may_need_escape(character))
        {
            if let Some(escape) = self.escape(&text[offset..], character, place)? {
                self.output.push_with_references(&text[done..offset], meter)?;
                self.output.push(&escape, meter)?;
                done = offset + character.len_utf8();
            }
        }
        self.output.push_with_references(&text[done..], meter)
    }

    fn push_raw(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        parameters.for_each_run(text, meter, |run, meter| {
            let (Run::Plain(text) | Run::Mapped(text)) = run;
            self.output.push(&parameters.in_encoding(text)?, meter)
        })
    }

    fn attribute(&mut self, name: &str, value: &str, meter: &mut Meter) -> Outcome<()> {
        self.output.push_all(&[" ", name, "=\""], meter)?;
        if self.is_in_raw_text() {
            self.push_raw(value, meter)?;
        } else {
            self.push_escaped(value, Place::Value, meter)?;
        }
        self.output.push("\"", meter)
    }

    fn write_doctype(&mut self, root: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        let public = parameters.doctype_public.as_deref();
        let system = parameters.doctype_system.as_deref();
        let is_page =
            parameters.is_html_element(root) && root.local_name().eq_ignore_ascii_case("html");
        if public.or(system).is_some() || is_page && parameters.is_html5() {
            // XSLT 1.0 has no other way to ask for `<!DOCTYPE html>`.
            let system =
                system.filter(|&id| id != "about:legacy-compat" || !parameters.follows_xsltproc);
            self.output.push_encodable(&html_names::doctype("html", public, system), meter)?;
        }
        Ok(())
    }
}

impl Markup for Html<'_, '_> {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        let is_html = parameters.is_html_element(tag.name);
        parameters.check_names_of(tag)?;
        if !std::mem::replace(&mut self.has_root, true) {
            self.write_doctype(tag.name, meter)?;
        }
        self.before_child(meter)?;
        self.output.push_all(&["<", tag.name.qname()], meter)?;
        for (name, uri) in tag.declarations() {
            self.attribute(&name, uri, meter)?;
        }
        for &(name, value) in &tag.attributes {
            if !is_html {
                self.attribute(name.qname(), value, meter)?;
            } else if value.eq_ignore_ascii_case(name.qname())
                && html_names::is_boolean(name.qname())
            {
                self.output.push_all(&[" ", name.qname()], meter)?;
            } else if html_names::escapes_uri_in(tag.name, name, parameters) {
                // §11: a character map "is not applied" to a URI that is escaped.
                let uri = html_names::with_escaped_uri(tag.name, name, value, parameters);
                self.output.push_all(&[" ", name.qname(), "=\""], meter)?;
                self.push_unmapped(&uri, Place::Value, meter)?;
                self.output.push("\"", meter)?;
            } else {
                self.attribute(name.qname(), value, meter)?;
            }
        }
        // For xsltproc, no element is `<a/>` here.
        if is_html || parameters.follows_xsltproc {
            self.output.push(">", meter)?;
        } else {
            self.is_tag_open = true;
        }
        let has_raw_text =
            self.is_in_raw_text() || is_html && html_names::has_raw_text(tag.name.local_name());
        self.open.push(Open { is_indented: tag.is_indented, has_raw_text });
        Ok(())
    }

    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        let open = self.open.pop().expect("an element ends after it has started");
        if std::mem::take(&mut self.is_tag_open) {
            return self.output.push("/>", meter);
        }
        if parameters.is_html_element(name) && html_names::is_void(name.local_name(), parameters) {
            return Ok(());
        }
        if open.is_indented {
            self.break_line(meter)?;
        }
        self.output.push_all(&["</", name.qname(), ">"], meter)
    }

    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        self.before_child(meter)?;
        let is_foreign = |parent: Name<'_>| {
            parameters.wants_cdata_in(parent) && !parameters.is_html_element(parent)
        };
        if self.is_in_raw_text() {
            self.push_raw(text, meter)
        } else if parent.is_some_and(is_foreign) && parameters.can_encode_all(text) {
            self.output
                .push_all(&["<![CDATA[", &text.replace("]]>", "]]]]><![CDATA[>"), "]]>"], meter)
        } else {
            self.push_escaped(text, Place::Text, meter)
        }
    }

    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.before_child(meter)?;
        self.output.push_with_references(text, meter)
    }

    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.before_child(meter)?;
        self.output.push_all(&["<!--", &self.parameters.in_encoding(text)?, "-->"], meter)
    }

    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        // Stylesheets write `<?php $a->b() ?>` by such an instruction.
        if data.contains('>') && !parameters.follows_xsltproc {
            return Err(fault!(SERE0015, "an instruction in HTML cannot have a > in it"));
        }
        parameters.check_encoding(target)?;
        self.before_child(meter)?;
        let space = if data.is_empty() { "" } else { " " };
        self.output.push_all(&["<?", target, space, &parameters.in_encoding(data)?, ">"], meter)
    }

    fn finish(self, meter: &mut Meter) -> Outcome<()> {
        self.output.push(
            if self.has_root && self.parameters.ends_with_line_end() { "\n" } else { "" },
            meter,
        )
    }
}
