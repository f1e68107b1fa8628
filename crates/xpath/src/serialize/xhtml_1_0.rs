//! What xsltproc adds under the DOCTYPE of XHTML 1.0, as appendix C of that standard advises.

use quick_sax::Name;
use quick_sax::event::XML_NAMESPACE;

use super::html_names::{XHTML_NAMESPACE, is_boolean};
use super::markup::{Markup, StartTag};
use crate::fault::Outcome;
use crate::meter::Meter;

/// Their `name` is also written as an `id`.
const ANCHORS: [&str; 9] = ["a", "applet", "div", "form", "frame", "iframe", "img", "map", "p"];

pub(super) struct ForOldBrowsers<M> {
    markup: M,
    /// Whether the root is an `html` in no namespace. It then gets XHTML's, and so do all the others without one.
    adds_namespace: bool,
    has_root: bool,
}

impl<M> ForOldBrowsers<M> {
    pub(super) fn new(markup: M) -> Self {
        ForOldBrowsers { markup, adds_namespace: false, has_root: false }
    }

    fn renamed<'n>(&self, name: Name<'n>) -> Name<'n> {
        if self.adds_namespace && name.namespace_uri().is_none() {
            return Name::with_namespace(Some(XHTML_NAMESPACE), name.qname());
        }
        name
    }
}

/// Gives a tag the attribute `to` with the value of `from`, unless it has that already.
fn copy_attribute<'t>(tag: &mut StartTag<'t>, from: &str, to: Name<'t>) {
    let value_of = |wanted: &str| {
        tag.attributes.iter().find(|(name, _)| name.qname() == wanted).map(|&(_, value)| value)
    };
    if let (Some(value), None) = (value_of(from), value_of(to.qname())) {
        tag.attributes.push((to, value));
    }
}

impl<M: Markup> Markup for ForOldBrowsers<M> {
    fn start(&mut self, tag: &StartTag<'_>, meter: &mut Meter) -> Outcome<()> {
        let mut tag = tag.clone();
        let is_root = !std::mem::replace(&mut self.has_root, true);
        if is_root && tag.name.qname() == "html" && tag.name.namespace_uri().is_none() {
            self.adds_namespace = true;
            tag.namespaces.push((None, XHTML_NAMESPACE));
        } else if self.adds_namespace {
            for binding in tag.namespaces.iter_mut().filter(|binding| **binding == (None, "")) {
                binding.1 = XHTML_NAMESPACE;
            }
        }
        tag.name = self.renamed(tag.name);
        if ANCHORS.contains(&tag.name.local_name()) {
            copy_attribute(&mut tag, "name", Name::with_namespace(None, "id"));
        }
        for (name, value) in &mut tag.attributes {
            if value.is_empty() && is_boolean(name.qname()) {
                *value = name.qname();
            }
        }
        copy_attribute(&mut tag, "lang", Name::with_namespace(Some(XML_NAMESPACE), "xml:lang"));
        copy_attribute(&mut tag, "xml:lang", Name::with_namespace(None, "lang"));
        self.markup.start(&tag, meter)
    }

    fn end(&mut self, name: Name<'_>, meter: &mut Meter) -> Outcome<()> {
        self.markup.end(self.renamed(name), meter)
    }

    fn text(&mut self, text: &str, parent: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        self.markup.text(text, parent, meter)
    }

    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.markup.unescaped(text, meter)
    }

    fn comment(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.markup.comment(text, meter)
    }

    fn instruction(&mut self, target: &str, data: &str, meter: &mut Meter) -> Outcome<()> {
        self.markup.instruction(target, data, meter)
    }

    fn finish(self, meter: &mut Meter) -> Outcome<()> {
        self.markup.finish(meter)
    }
}
