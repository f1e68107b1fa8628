//! An element that is being built or changed in a chain of calls.

use std::fmt::{self, Display};

use quick_sax::write::EmptyElement;
use quick_sax::{Error, Name};

use super::indenting::Relayout;
use super::naming::{Bearer, Resolved};
use crate::arena::{Index, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomError, DomErrorKind};

/// An element to add attributes, text and children to. Values are anything that can be displayed.
///
/// ```
/// let mut order = quick_dom::Document::new();
/// order
///     .add_element(order.id(), ("urn:shop", "order"))?
///     .attribute("id", 7)?
///     .child("line")?
///     .text_child("price", 2.5)?
///     .up()?
///     .text_child("note", "by noon")?;
/// let xml = r#"<order xmlns="urn:shop" id="7"><line><price>2.5</price></line><note>by noon</note></order>"#;
/// assert_eq!(order.to_xml()?, xml);
/// # Ok::<(), quick_dom::Error>(())
/// ```
pub struct ElementMut<'d> {
    document: &'d mut Document,
    element: Index,
    /// How many elements, from this one upwards, the chain has made.
    new_levels: usize,
}

/// ## Building and changing elements, call by call
impl Document {
    /// An element of this document, to change in a chain of calls.
    pub fn edit(&mut self, element: NodeId) -> Result<ElementMut<'_>, DomError> {
        let element = self.editable_element(element)?.index;
        Ok(ElementMut::of_existing(self, element))
    }
}

impl<'d> ElementMut<'d> {
    pub(super) fn of_new(document: &'d mut Document, element: Index) -> Self {
        ElementMut { document, element, new_levels: 1 }
    }

    pub(super) fn of_existing(document: &'d mut Document, element: Index) -> Self {
        ElementMut { document, element, new_levels: 0 }
    }

    /// The element's id.
    pub fn id(&self) -> NodeId {
        self.document.arena.id(self.element)
    }

    /// Sets an attribute, whose name is read as by [`Document::add_element`]. An `xmlns` attribute
    /// also changes the meaning of the names that it reaches, as it would if it were written.
    pub fn attribute<'n>(
        mut self,
        name: impl Into<Name<'n>>,
        value: impl Display,
    ) -> Result<Self, DomError> {
        let id = self.id();
        let element = self.document.view(self.element);
        let value = value.to_string();
        let resolved = Resolved::new(self.document, Some(element), name.into(), Bearer::Attribute)?;
        let name = resolved.name();
        self.document.check_value_fits(element.qname(), name.qname(), &value)?;
        // One that is there keeps its prefix.
        let known = element
            .attributes()
            .into_iter()
            .flatten()
            .find(|attr| attr.expanded_name() == Some(name))
            .map(|attr| attr.id());
        if let Some(prefix) = name.declared_prefix()
            && name.is_resolved()
        {
            let is_reserved = matches!(prefix, Some("xml" | "xmlns"))
                || [quick_sax::event::XML_NAMESPACE, quick_sax::event::XMLNS_NAMESPACE]
                    .contains(&&*value);
            if is_reserved || prefix.is_some() && value.is_empty() {
                return Err(DomErrorKind::Namespace
                    .because(format!("{} cannot declare the namespace {value:?}", name.qname())));
            }
            // A prefix that was not in scope has no names yet, save below a declaration of its own.
            let old = element.lookup_namespace_uri(prefix);
            if old.unwrap_or_default() != value && (old.is_some() || prefix.is_none()) {
                self.document.rebind(self.element, prefix, &value)?;
            }
        }
        if name.qname() == "xml:space" && value == "preserve" {
            self.drop_added_layout()?;
        }
        resolved.declare_on(self.document, self.element)?;
        match known {
            Some(attr) => self.document.set_value(attr, &value)?,
            None if name.is_resolved() => {
                self.document.set_attribute_ns(id, name.namespace_uri(), name.qname(), &value)?
            }
            None => self.document.set_attribute(id, name.qname(), &value)?,
        }
        Ok(self)
    }

    /// As [`attribute`](Self::attribute), and gives the id of that attribute.
    pub fn into_attribute<'n>(
        self,
        name: impl Into<Name<'n>>,
        value: impl Display,
    ) -> Result<NodeId, DomError> {
        let name = name.into();
        let edited = self.attribute(name, value)?;
        let element = edited.document.view(edited.element);
        let resolved = Resolved::new(edited.document, Some(element), name, Bearer::Attribute)?;
        let mut attributes = element.attributes().into_iter().flatten();
        let found = attributes.find(|attr| {
            attr.expanded_name() == Some(resolved.name()) || attr.name() == resolved.name().qname()
        });
        found
            .map(|attr| attr.id())
            .ok_or_else(|| DomErrorKind::NotFound.because("the attribute was not set"))
    }

    /// Adds text after the element's children. A new element that so turns out to have mixed content
    /// loses the indentation that its children were given.
    pub fn text(mut self, text: impl Display) -> Result<Self, DomError> {
        let id = self.id();
        let text = text.to_string();
        if text.is_empty() {
            return Ok(self);
        }
        self.drop_added_layout()?;
        match self
            .document
            .view(self.element)
            .last_child()
            .filter(|child| child.node_type() == NodeType::Text)
        {
            Some(last) => self.document.append_data(last.id(), &text)?,
            None => {
                let node = self.document.create_text_node(&text)?;
                self.document.append_child(id, node)?;
            }
        }
        Ok(self)
    }

    fn drop_added_layout(&mut self) -> Result<(), DomError> {
        let arena = &self.document.arena;
        if self.new_levels > 0
            && arena.first_child(self.element).is_some_and(|child| arena.is_added_layout(child))
        {
            self.document.relayout(self.element, "", Relayout::Join)
        } else {
            Ok(())
        }
    }

    /// Adds a child element, and goes on with that. [`up`](Self::up) comes back.
    pub fn child<'n>(self, name: impl Into<Name<'n>>) -> Result<Self, DomError> {
        let element =
            self.document.add_element(self.document.arena.id(self.element), name)?.element;
        Ok(ElementMut { element, new_levels: self.new_levels + 1, ..self })
    }

    /// Adds a child element that holds only text, and stays here.
    pub fn text_child<'n>(
        self,
        name: impl Into<Name<'n>>,
        text: impl Display,
    ) -> Result<Self, DomError> {
        self.child(name)?.text(text)?.up()
    }

    /// Adds a piece of XML after the element's children, as [`Document::add_xml`] does.
    pub fn xml(self, xml: &str) -> Result<Self, Error> {
        self.document.add_xml(self.document.arena.id(self.element), xml).map(|_| self)
    }

    /// Sets how this element is written while it is empty.
    pub fn empty_as(self, form: EmptyElement) -> Self {
        self.document.arena.set_empty_form(self.element, form);
        self
    }

    /// Goes on with the parent element.
    pub fn up(self) -> Result<Self, DomError> {
        let parent = self.document.view(self.element).parent_element();
        let element = parent
            .ok_or_else(|| DomErrorKind::NotFound.because("the element has no parent element"))?
            .index;
        Ok(ElementMut { element, new_levels: self.new_levels.saturating_sub(1), ..self })
    }
}

impl fmt::Debug for ElementMut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.document.view(self.element), f)
    }
}
