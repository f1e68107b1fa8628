//! Elements and their attributes.

use std::borrow::Cow;

use quick_sax::Name;
use quick_sax::dtd::AttributeType;

use super::{ElementList, MapKind, NameQuery, NamedNodeMap, Node};

/// An element.
///
/// ```
/// let document: quick_dom::Document = "<a xmlns:x='urn:x' x:href='/'><b>hi</b></a>".parse()?;
/// let a = document.document_element().unwrap();
/// assert_eq!(a.attribute("x:href"), Some("/"));
/// assert_eq!(a.attribute(("*", "href")), Some("/"));
/// assert_eq!(a.attribute(("urn:x", "href")), Some("/"));
/// assert_eq!(a.child("b").unwrap().text_content(), "hi");
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Element<'a>(pub(super) Node<'a>);

/// An attribute. It has an owner element, but no parent.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Attr<'a>(pub(super) Node<'a>);

impl<'a> Element<'a> {
    /// The name as written.
    #[doc(alias = "tagName")]
    #[inline]
    pub fn tag_name(self) -> &'a str {
        self.qname()
    }

    /// The name in its parts. Its [`local_name`](Name::local_name) is no `Option`, so it suits a `match`.
    #[inline]
    pub fn name(self) -> Name<'a> {
        self.arena().names().get(self.name_id())
    }

    /// Whether it has this name. See [`NameQuery`] for how to write one.
    #[doc(alias = "has_tag_name")]
    pub fn has_name<'q>(self, name: impl Into<NameQuery<'q>>) -> bool {
        name.into().matches(self.0)
    }

    /// The [`attributes`](Self::attributes) other than `xmlns` and `xmlns:prefix`.
    pub fn ordinary_attributes(self) -> impl Iterator<Item = Attr<'a>> {
        self.attributes().filter(|attribute| attribute.declared_prefix().is_none())
    }

    /// The attributes in document order, with namespace declarations and the DTD's defaults.
    #[inline]
    pub fn attributes(self) -> NamedNodeMap<'a, Attr<'a>> {
        NamedNodeMap::new(self.0, MapKind::Attributes, Attr)
    }

    /// The value of an attribute: by its name as written, or by `(namespace, local name)`, where
    /// `"*"` is any namespace.
    pub fn attribute<'q>(self, name: impl Into<NameQuery<'q>>) -> Option<&'a str> {
        self.attribute_node(name).map(Attr::value)
    }

    /// As [`attribute`](Self::attribute), giving the node, which knows its location.
    pub fn attribute_node<'q>(self, name: impl Into<NameQuery<'q>>) -> Option<Attr<'a>> {
        let query = name.into();
        self.attributes().find(|attr| query.matches_attribute(*attr))
    }

    /// The value of the attribute with this name as written, or `""` if there is none.
    #[doc(alias = "getAttribute")]
    pub fn get_attribute(self, name: &str) -> &'a str {
        self.get_attribute_node(name).map_or("", Attr::value)
    }

    /// The value of the attribute with this namespace and local name, or `""` if there is none.
    #[doc(alias = "getAttributeNS")]
    pub fn get_attribute_ns<'n>(
        self,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> &'a str {
        self.get_attribute_node_ns(namespace, local_name).map_or("", Attr::value)
    }

    /// The attribute with this name as written.
    #[doc(alias = "getAttributeNode")]
    pub fn get_attribute_node(self, name: &str) -> Option<Attr<'a>> {
        self.attributes().get_named_item(name)
    }

    /// The attribute with this namespace and local name.
    #[doc(alias = "getAttributeNodeNS")]
    pub fn get_attribute_node_ns<'n>(
        self,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> Option<Attr<'a>> {
        self.attributes().get_named_item_ns(namespace, local_name)
    }

    /// Whether there is an attribute with this name as written.
    #[doc(alias = "hasAttribute")]
    pub fn has_attribute(self, name: &str) -> bool {
        self.get_attribute_node(name).is_some()
    }

    /// Whether there is an attribute with this namespace and local name.
    #[doc(alias = "hasAttributeNS")]
    pub fn has_attribute_ns<'n>(
        self,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> bool {
        self.get_attribute_node_ns(namespace, local_name).is_some()
    }

    /// The elements below this one with this name as written, in document order. `*` matches any.
    #[doc(alias = "getElementsByTagName")]
    pub fn get_elements_by_tag_name<'q>(self, name: &'q str) -> ElementList<'a, 'q> {
        ElementList::by_tag_name(self.0, name)
    }

    /// The elements below this one with this namespace and local name. `*` matches any.
    #[doc(alias = "getElementsByTagNameNS")]
    pub fn get_elements_by_tag_name_ns<'q>(
        self,
        namespace: impl Into<Option<&'q str>>,
        local_name: &'q str,
    ) -> ElementList<'a, 'q> {
        ElementList::by_namespace(self.0, namespace.into(), local_name)
    }
}

impl<'a> Attr<'a> {
    /// The name as written.
    #[inline]
    pub fn name(self) -> &'a str {
        self.qname()
    }

    /// The value.
    #[inline]
    pub fn value(self) -> &'a str {
        self.raw_data()
    }

    /// Whether the document or a call gave the value, rather than the DTD.
    #[inline]
    pub fn specified(self) -> bool {
        !self.arena().is_defaulted(self.index)
    }

    /// The element that has the attribute.
    #[doc(alias = "ownerElement")]
    pub fn owner_element(self) -> Option<Element<'a>> {
        self.arena().owner_of(self.index).map(|index| Element(self.at(index)))
    }

    /// The value as events give it, with nothing in the place of a skipped reference.
    #[inline]
    pub(crate) fn parsed_value(self) -> Cow<'a, str> {
        if self.arena().has_explicit_children(self.index) {
            self.arena().parsed_text_below(self.index).into()
        } else {
            self.value().into()
        }
    }

    /// Each reference that was skipped in the value: its offset in the parsed value, and its name.
    pub(crate) fn skipped_references(self) -> impl Iterator<Item = (usize, &'a str)> {
        let mut offset = 0;
        self.descendants().filter_map(move |part| {
            if part.node_type().is_text() {
                offset += part.raw_data().len();
            }
            part.is_skipped_reference().then(|| (offset, part.qname()))
        })
    }

    pub(crate) fn declared_type(self) -> AttributeType {
        let decl =
            || self.document.dtd.as_ref()?.attribute(self.owner_element()?.tag_name(), self.name());
        decl().map(|decl| decl.kind()).unwrap_or_default()
    }

    /// Whether it is `xml:id`, or the DTD or [`set_id_attribute`](crate::Document::set_id_attribute)
    /// has made it an ID.
    #[doc(alias = "isId")]
    pub fn is_id(self) -> bool {
        self.name() == "xml:id"
            || self.arena().is_marked_id(self.index)
            || self.declared_type() == AttributeType::Id
    }

    /// The prefix that this attribute declares: `Some(None)` for `xmlns` itself.
    #[inline]
    pub(crate) fn declared_prefix(self) -> Option<Option<&'a str>> {
        Name::new(self.name()).declared_prefix()
    }
}
