//! The method `html`: §7 of Serialization.

use super::Parameters;
use super::html_names::{self, XHTML_NAMESPACE};
use super::markup::{Markup, Name, StartTag};
use super::substitution::reference_to;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{Text, TextBuilder};

pub(super) struct Html<'p> {
    parameters: &'p Parameters,
    output: TextBuilder,
    /// From the outermost on.
    open: Vec<Open>,
    has_root: bool,
}

struct Open {
    is_indented: bool,
    is_left_out: bool,
}

impl<'p> Html<'p> {
    pub(super) fn new(parameters: &'p Parameters) -> Self {
        Html { parameters, output: TextBuilder::default(), open: Vec::new(), has_root: false }
    }

    fn is_html(&self, element: Name<'_>) -> bool {
        element.uri.is_empty() || element.uri == XHTML_NAMESPACE && self.parameters.is_html5()
    }

    fn push(&mut self, pieces: &[&str], meter: &mut Meter) -> Outcome<()> {
        pieces.iter().try_for_each(|piece| self.output.push(piece, meter))
    }

    fn break_line(&mut self, depth: usize, meter: &mut Meter) -> Outcome<()> {
        self.push(&["\n", &"  ".repeat(depth)], meter)
    }

    fn before_child(&mut self, meter: &mut Meter) -> Outcome<()> {
        if self.open.last().is_some_and(|parent| parent.is_indented) {
            self.break_line(self.open.len(), meter)
        } else {
            Ok(())
        }
    }

    fn push_escaped(&mut self, text: &str, is_value: bool, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        parameters.push_mapped(&mut self.output, text, meter, |rest| match rest.chars().next()? {
            // §7.3: `&{` begins a script in a value.
            '&' if !(is_value && rest.starts_with("&{")) => Some("&amp;".to_owned()),
            '<' if !is_value => Some("&lt;".to_owned()),
            '>' if !is_value => Some("&gt;".to_owned()),
            '"' if is_value => Some("&quot;".to_owned()),
            '\u{A0}' => Some("&nbsp;".to_owned()),
            control @ ('\r' | '\u{7F}'..='\u{9F}') => Some(reference_to(control)),
            character => (!parameters.can_encode(character)).then(|| reference_to(character)),
        })
    }

    fn attribute(&mut self, name: &str, value: &str, meter: &mut Meter) -> Outcome<()> {
        self.push(&[" ", name, "=\""], meter)?;
        self.push_escaped(value, true, meter)?;
        self.push(&["\""], meter)
    }
}

impl Markup for Html<'_> {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        let is_html = self.is_html(tag.name);
        let is_named = |name: &str| is_html && tag.name.local.eq_ignore_ascii_case(name);
        if is_html && html_names::is_replaced_meta(tag, parameters) {
            self.open.push(Open { is_indented: false, is_left_out: true });
            return Ok(());
        }
        let (public, system) =
            (parameters.doctype_public.as_deref(), parameters.doctype_system.as_deref());
        let has_doctype = public.or(system).is_some() || parameters.is_html5() && is_named("html");
        if !std::mem::replace(&mut self.has_root, true) && has_doctype {
            self.push(&[&html_names::doctype("html", public, system)], meter)?;
        }
        self.before_child(meter)?;
        self.push(&["<", tag.name.written], meter)?;
        for (prefix, uri) in &tag.namespaces {
            self.attribute(
                &prefix.map_or("xmlns".to_owned(), |prefix| format!("xmlns:{prefix}")),
                uri,
                meter,
            )?;
        }
        for &(name, value) in &tag.attributes {
            if !is_html {
                self.attribute(name.written, value, meter)?;
            } else if html_names::is_boolean(name.written)
                && value.eq_ignore_ascii_case(name.written)
            {
                self.push(&[" ", name.written], meter)?;
            } else {
                self.attribute(
                    name.written,
                    &html_names::with_escaped_uri(name, value, parameters),
                    meter,
                )?;
            }
        }
        self.push(&[">"], meter)?;
        self.open.push(Open { is_indented: tag.is_indented, is_left_out: false });
        if is_named("head") && !parameters.omits_content_type {
            self.before_child(meter)?;
            self.push(&["<meta http-equiv=\"Content-Type\""], meter)?;
            self.attribute("content", &parameters.content_type(), meter)?;
            self.push(&[">"], meter)?;
        }
        Ok(())
    }

    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        let Open { is_indented, is_left_out } =
            self.open.pop().expect("an element ends after it has started");
        if is_left_out || self.is_html(name) && html_names::is_void(name.local) {
            return Ok(());
        }
        if is_indented {
            self.break_line(self.open.len(), meter)?;
        }
        self.push(&["</", name.written, ">"], meter)
    }

    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        if parent
            .is_some_and(|parent| self.is_html(parent) && html_names::has_raw_text(parent.local))
        {
            return self.parameters.push_mapped(&mut self.output, text, meter, |_| None);
        }
        self.push_escaped(text, false, meter)
    }

    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.before_child(meter)?;
        self.push(&["<!--", text, "-->"], meter)
    }

    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()> {
        if data.contains('>') {
            return Err(fault!(SERE0015, "an instruction in HTML cannot have a > in it"));
        }
        self.before_child(meter)?;
        self.push(&["<?", target, if data.is_empty() { "" } else { " " }, data, ">"], meter)
    }

    fn finish(self, _: &mut Meter) -> Outcome<Text<'static>> {
        Ok(self.output.finish())
    }
}
