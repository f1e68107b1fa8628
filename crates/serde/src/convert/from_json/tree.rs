//! The XML that some JSON stands for. It is gathered first, since `@id` may be an object's last key.

use std::borrow::Cow;
use std::collections::HashSet;
use std::rc::Rc;

use quick_sax::error::Remedy;
use quick_sax::syntax::split_name;
use quick_sax::{Error, Writer};

use super::FromJson;
use super::tokens::Tokens;

/// An index into a [`Tree`].
pub(super) type ElementId = usize;

/// The first element is the root.
#[derive(Default)]
pub(super) struct Tree<'t> {
    elements: Vec<Element<'t>>,
}

struct Element<'t> {
    /// The items of an array share their name.
    name: Rc<str>,
    /// Where the JSON has it.
    offset: usize,
    depth: usize,
    attributes: Vec<(Cow<'t, str>, Cow<'t, str>)>,
    children: Vec<Child<'t>>,
}

enum Child<'t> {
    Element(ElementId),
    Text(Cow<'t, str>),
}

impl<'t> Tree<'t> {
    pub(super) fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    /// The root's is 1.
    pub(super) fn depth(&self, element: ElementId) -> usize {
        self.elements[element].depth
    }

    pub(super) fn add_element(
        &mut self,
        parent: Option<ElementId>,
        name: Rc<str>,
        offset: usize,
    ) -> ElementId {
        let id = self.elements.len();
        let depth = parent.map_or(0, |parent| self.depth(parent)) + 1;
        self.elements.push(Element {
            name,
            offset,
            depth,
            attributes: Vec::new(),
            children: Vec::new(),
        });
        if let Some(parent) = parent {
            self.elements[parent].children.push(Child::Element(id));
        }
        id
    }

    /// Gives how many the element has now.
    pub(super) fn add_attribute(
        &mut self,
        element: ElementId,
        name: Cow<'t, str>,
        value: Cow<'t, str>,
    ) -> usize {
        self.elements[element].attributes.push((name, value));
        self.elements[element].attributes.len()
    }

    pub(super) fn add_text(&mut self, element: ElementId, text: Cow<'t, str>) {
        if !text.is_empty() {
            self.elements[element].children.push(Child::Text(text));
        }
    }

    /// Appends the XML to `xml`. What the writer refuses gets the place of its element in the JSON.
    pub(super) fn write(
        &self,
        xml: Vec<u8>,
        settings: &FromJson,
        tokens: &Tokens<'_>,
    ) -> Result<Vec<u8>, Error> {
        let mut writer = Writer::with_options(xml, settings.options.clone());
        let root = [Child::Element(0)];
        let mut open = vec![(root.iter(), 0)];
        while let Some((children, offset)) = open.last_mut() {
            let mut offset = *offset;
            let written = match children.next() {
                Some(Child::Text(text)) => writer.text(text).map(drop),
                Some(&Child::Element(id)) => {
                    let element = &self.elements[id];
                    offset = element.offset;
                    open.push((element.children.iter(), offset));
                    element.start(&mut writer, if id == 0 { &settings.namespaces } else { &[] })
                }
                None => {
                    open.pop();
                    if open.is_empty() { Ok(()) } else { writer.end().map(drop) }
                }
            };
            written.map_err(|error| tokens.locate(error, offset))?;
        }
        writer.finish()
    }
}

impl Element<'_> {
    fn start(
        &self,
        writer: &mut Writer<Vec<u8>>,
        declarations: &[(String, String)],
    ) -> Result<(), Error> {
        let is_missing =
            |(name, _): &&(String, String)| self.attributes.iter().all(|(own, _)| own != name);
        let declarations =
            declarations.iter().filter(is_missing).map(|(name, uri)| (&**name, &**uri));
        let own = self.attributes.iter().map(|(name, value)| (&**name, &**value));
        let all = declarations.chain(own);
        let Err(error) = writer.start_with(&*self.name, all.clone()).map(drop) else {
            return Ok(());
        };
        let declared: HashSet<_> =
            all.clone().filter_map(|(name, _)| name.strip_prefix("xmlns:")).collect();
        let is_unknown = |prefix| {
            prefix != "xmlns"
                && !declared.contains(prefix)
                && writer.lookup_namespace_uri(Some(prefix)).is_none()
        };
        let mut names = all.map(|(name, _)| name).chain([&*self.name]);
        if names.any(|name| split_name(name).0.is_some_and(is_unknown)) {
            return Err(error.with_remedy(Remedy::DeclareJsonPrefix));
        }
        Err(error)
    }
}
