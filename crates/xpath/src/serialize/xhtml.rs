//! The method `xhtml`: §6 of Serialization. It is XML that a browser can also read as HTML.

use quick_sax::Name;
use quick_sax::write::EmptyElement;

use super::markup::{Markup, StartTag};
use super::{Parameters, Xml, html_names};
use crate::fault::Outcome;
use crate::meter::Meter;

pub(super) struct Xhtml<'p, 'o> {
    xml: Xml<'p, 'o>,
    parameters: &'p Parameters,
}

impl<'p, 'o> Xhtml<'p, 'o> {
    pub(super) fn new(xml: Xml<'p, 'o>, parameters: &'p Parameters) -> Self {
        Xhtml { xml, parameters }
    }
}

impl Markup for Xhtml<'_, '_> {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.parameters;
        if !parameters.is_html_element(tag.name) {
            return self.xml.start(tag, meter);
        }
        if parameters.is_html5() && tag.name.local_name().eq_ignore_ascii_case("html") {
            self.xml.want_doctype();
        }
        let escaped =
            |&(name, value)| html_names::with_escaped_uri(tag.name, name, value, parameters);
        let values = Vec::from_iter(tag.attributes.iter().map(escaped));
        let mut tag = tag.clone();
        for (attribute, value) in tag.attributes.iter_mut().zip(&values) {
            attribute.1 = value;
        }
        self.xml.start(&tag, meter)
    }

    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        let form = match (
            self.parameters.is_html_element(name),
            html_names::is_void(name.local_name(), self.parameters),
        ) {
            (true, true) => EmptyElement::SpaceSlash,
            (true, false) => EmptyElement::EndTag,
            (false, _) => EmptyElement::Slash,
        };
        self.xml.end_as(form, meter)
    }

    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        self.xml.text(text, parent, meter)
    }

    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.xml.unescaped(text, meter)
    }

    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.xml.comment(text, meter)
    }

    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()> {
        self.xml.instruction(target, data, meter)
    }

    fn finish(self, meter: &mut Meter) -> Outcome<()> {
        self.xml.finish(meter)
    }
}
