//! What every node can tell.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use quick_sax::Location;

use super::{Attr, Element, MapKind, NamedNodeMap, NodeList};
use crate::arena::{Arena, Index, NameId, NodeId, NodeType};
use crate::document::{Document, Role};

/// Any node, for reading. The typed views such as [`Element`] dereference to it.
///
/// `==` tells whether two are the same node. `Display` prints the node as XML.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(crate) document: &'a Document,
    pub(crate) index: Index,
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn arena(self) -> &'a Arena {
        &self.document.arena
    }

    #[inline]
    pub(crate) fn name_id(self) -> NameId {
        self.arena().name(self.index)
    }

    #[inline]
    pub(crate) fn at(self, index: Index) -> Node<'a> {
        Node { index, ..self }
    }

    #[inline]
    pub(crate) fn qname(self) -> &'a str {
        self.arena().names().qname(self.name_id())
    }

    #[inline]
    pub(crate) fn raw_data(self) -> &'a str {
        self.arena().data(self.index)
    }

    /// Whether this is a reference to an entity that was not read.
    #[inline]
    pub fn is_skipped_reference(self) -> bool {
        let text = || self.document.dtd.as_ref()?.entity(self.qname())?.replacement_text();
        self.node_type() == NodeType::EntityReference
            && !self.has_child_nodes()
            && !self.arena().is_maybe_filtered(self.index)
            && text() != Some("")
    }

    /// The name of an element or an attribute with its namespace, as events and a writer have it.
    #[inline]
    pub fn expanded_name(self) -> Option<quick_sax::Name<'a>> {
        let has_one = matches!(self.node_type(), NodeType::Element | NodeType::Attribute);
        has_one.then(|| self.arena().names().get(self.name_id()))
    }

    /// The id by which the document changes this node.
    #[inline]
    pub fn id(self) -> NodeId {
        self.arena().id(self.index)
    }

    /// Which of the twelve types the node is.
    #[doc(alias = "nodeType")]
    #[inline]
    pub fn node_type(self) -> NodeType {
        self.arena().kind(self.index)
    }

    /// The name as written, or `#text`, `#cdata-section`, `#comment`, `#document` or
    /// `#document-fragment`.
    #[doc(alias = "nodeName")]
    #[inline]
    pub fn node_name(self) -> &'a str {
        match self.node_type() {
            NodeType::Text => "#text",
            NodeType::CdataSection => "#cdata-section",
            NodeType::Comment => "#comment",
            NodeType::Document => "#document",
            NodeType::DocumentFragment => "#document-fragment",
            _ => self.qname(),
        }
    }

    /// The value of an attribute, or the data of text, CDATA, a comment or an instruction.
    #[doc(alias = "nodeValue")]
    #[inline]
    pub fn node_value(self) -> Option<&'a str> {
        self.node_type().has_data().then(|| self.raw_data())
    }

    /// The name without its prefix. It is `None` unless the node is an element or an attribute that
    /// was made with namespaces.
    #[doc(alias = "localName")]
    #[inline]
    pub fn local_name(self) -> Option<&'a str> {
        let names = self.arena().names();
        let name = self.name_id();
        names.is_resolved(name).then(|| names.local_part(name))
    }

    /// The prefix of an element or an attribute that was made with namespaces.
    pub fn prefix(self) -> Option<&'a str> {
        let qname = self.qname();
        qname.get(..qname.len().checked_sub(self.local_name()?.len() + ":".len())?)
    }

    /// The namespace of an element or an attribute.
    #[doc(alias = "namespaceURI")]
    #[inline]
    pub fn namespace_uri(self) -> Option<&'a str> {
        self.arena().names().namespace(self.name_id())
    }

    /// The parent. An attribute, an entity and a notation have none.
    #[doc(alias = "parentNode")]
    #[inline]
    pub fn parent_node(self) -> Option<Node<'a>> {
        self.in_tree(self.arena().owner_of(self.index))
    }

    /// The nearest element above this node, or for an attribute its owner.
    #[doc(alias = "parentElement")]
    pub fn parent_element(self) -> Option<Element<'a>> {
        self.as_attr()
            .map_or_else(|| self.ancestors().find_map(Node::as_element), Attr::owner_element)
    }

    /// The next child of the same parent.
    #[doc(alias = "nextSibling")]
    #[inline]
    pub fn next_sibling(self) -> Option<Node<'a>> {
        self.in_tree(self.arena().next(self.index))
    }

    /// The previous child of the same parent.
    #[doc(alias = "previousSibling")]
    #[inline]
    pub fn previous_sibling(self) -> Option<Node<'a>> {
        self.in_tree(self.arena().previous(self.index))
    }

    #[inline]
    fn in_tree(self, linked: Option<Index>) -> Option<Node<'a>> {
        if self.node_type().is_named_item() { None } else { linked.map(|index| self.at(index)) }
    }

    /// The first child.
    #[doc(alias = "firstChild")]
    #[inline]
    pub fn first_child(self) -> Option<Node<'a>> {
        self.arena().first_child(self.index).map(|index| self.at(index))
    }

    /// The last child.
    #[doc(alias = "lastChild")]
    #[inline]
    pub fn last_child(self) -> Option<Node<'a>> {
        self.arena().last_child(self.index).map(|index| self.at(index))
    }

    /// Whether there is a child.
    #[doc(alias = "hasChildNodes")]
    pub fn has_child_nodes(self) -> bool {
        self.first_child().is_some()
    }

    /// The children, of every type.
    #[doc(alias = "childNodes", alias = "children")]
    #[inline]
    pub fn child_nodes(self) -> NodeList<'a> {
        NodeList::of(self)
    }

    /// The children that are elements.
    #[inline]
    pub fn child_elements(self) -> impl DoubleEndedIterator<Item = Element<'a>> + Clone {
        self.child_nodes().filter_map(Node::as_element)
    }

    /// Every node below this one, in document order. Attributes are not among them.
    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> + Clone {
        let mut last = self.first_child().map(|first| first.index);
        let mut is_first = true;
        std::iter::from_fn(
            #[inline(always)]
            move || {
                if !std::mem::take(&mut is_first) {
                    last = self.arena().next_below(last?, self.index);
                }
                last.map(|index| self.at(index))
            },
        )
    }

    /// The parent, its parent and so on, up to the document.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'a>> + Clone {
        std::iter::successors(self.parent_node(), |node| node.parent_node())
    }

    /// The siblings after this node, nearest first.
    pub fn following_siblings(self) -> impl Iterator<Item = Node<'a>> + Clone {
        std::iter::successors(self.next_sibling(), |node| node.next_sibling())
    }

    /// The siblings before this node, nearest first.
    pub fn preceding_siblings(self) -> impl Iterator<Item = Node<'a>> + Clone {
        std::iter::successors(self.previous_sibling(), |node| node.previous_sibling())
    }

    /// The attributes, if this is an element.
    pub fn attributes(self) -> Option<NamedNodeMap<'a, Attr<'a>>> {
        self.as_element().map(|_| NamedNodeMap::new(self, MapKind::Attributes, Attr))
    }

    /// Whether this is an element with an attribute.
    #[doc(alias = "hasAttributes")]
    pub fn has_attributes(self) -> bool {
        self.attributes().is_some_and(|attributes| !attributes.is_empty())
    }

    /// The document that owns the node. The document itself and a new doctype have none.
    #[doc(alias = "ownerDocument")]
    pub fn owner_document(self) -> Option<&'a Document> {
        (self.node_type() != NodeType::Document && self.document.role != Role::Placeholder)
            .then_some(self.document)
    }

    /// Whether both are one node, as `==` tells.
    #[doc(alias = "isSameNode")]
    pub fn is_same_node(self, other: Node<'_>) -> bool {
        std::ptr::eq(self.document, other.document) && self.index == other.index
    }

    /// As [`DomImplementation::has_feature`](crate::DomImplementation::has_feature).
    #[doc(alias = "isSupported")]
    pub fn is_supported<'v>(self, feature: &str, version: impl Into<Option<&'v str>>) -> bool {
        self.document.implementation.has_feature(feature, version)
    }

    /// Whether the node's value and children cannot change: a doctype, an entity, a notation, an
    /// entity reference, or anything inside one of those.
    #[inline]
    pub fn is_read_only(self) -> bool {
        use NodeType::{DocumentType, Entity, EntityReference, Notation};
        self.arena().is_read_only(self.index)
            || matches!(self.node_type(), DocumentType | Entity | EntityReference | Notation)
    }

    /// The node's value if it has one, and otherwise all the text and CDATA below it, joined.
    /// A [skipped reference](crate::Document::skipped_references) is not left out.
    #[doc(alias = "textContent")]
    pub fn text_content(self) -> Cow<'a, str> {
        let only_child = self.first_child().filter(|child| child.next_sibling().is_none());
        match (self.node_value(), only_child) {
            (Some(value), _) => value.into(),
            (None, Some(child)) if child.node_type().is_text() => child.raw_data().into(),
            _ => self.arena().text_below(self.index).into(),
        }
    }

    /// Where the node stood in the input, if [`Parser::locations`](crate::Parser::locations) was on.
    /// An element's range runs to the end of its end tag. A record's root always has a location.
    pub fn location(self) -> Option<&'a Location> {
        self.arena().location(self.index)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.is_same_node(*other)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}
