//! NodeList and NamedNodeMap. Both are iterators over a borrowed document, so neither goes stale.

use std::fmt;

use super::live::Members;
use super::positions::Positions;
use super::{LiveList, NameQuery, Node};
use crate::arena::{Index, ListKey, NodeId, NodeType};
use crate::document::Document;
use crate::error::DomError;

/// A node's children. It is an iterator, and its own methods speak of what it has not yet given.
///
/// To change children by position, see [`Document::set_child`](crate::Document::set_child).
#[derive(Clone)]
pub struct NodeList<'a> {
    parent: Node<'a>,
    /// The first and the last of what remains.
    ends: Option<(Index, Index)>,
    positions: Positions,
}

impl<'a> NodeList<'a> {
    #[inline]
    pub(super) fn of(parent: Node<'a>) -> Self {
        let arena = parent.arena();
        NodeList {
            parent,
            ends: arena.first_child(parent.index).zip(arena.last_child(parent.index)),
            positions: Positions::default(),
        }
    }

    /// The node at a position, or `None` past the end.
    pub fn item(&self, index: usize) -> Option<Node<'a>> {
        self.positions.item(self.parent, ListKey::Main(self.parent.index), self.clone(), index)
    }

    /// All the children, as a list that can be held across edits.
    pub fn live(&self) -> LiveList {
        LiveList::new(self.parent, Members::Children)
    }

    /// How many nodes there are.
    pub fn length(&self) -> usize {
        self.positions.length(self.parent, ListKey::Main(self.parent.index), self.clone())
    }
}

impl<'a> Iterator for NodeList<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        let (first, last) = self.ends?;
        let node = self.parent.at(first);
        self.ends =
            if first != last { node.arena().next(first).map(|next| (next, last)) } else { None };
        self.positions.take_first();
        Some(node)
    }
}

impl DoubleEndedIterator for NodeList<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        let (first, last) = self.ends?;
        let node = self.parent.at(last);
        self.ends = if first != last {
            node.arena().previous(last).map(|previous| (first, previous))
        } else {
            None
        };
        self.positions.take_last();
        Some(node)
    }
}

impl fmt::Debug for NodeList<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum MapKind {
    Attributes,
    Entities,
    Notations,
}

/// Names a [`NamedNodeMap`] without borrowing its document, for
/// [`Document::set_named_item`](crate::Document::set_named_item) and its kin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MapId {
    pub(crate) owner: NodeId,
    pub(crate) kind: MapKind,
}

impl MapId {
    /// The map as it is now, so that an id serves as the W3C's live map.
    pub fn get(self, document: &Document) -> Result<NamedNodeMap<'_, Node<'_>>, DomError> {
        Ok(NamedNodeMap::new(document.node(self.owner)?, self.kind, |node| node))
    }
}

/// An element's attributes, or a doctype's entities or notations, in a stable order.
///
/// It is an iterator, and its own methods speak of what it has not yet given.
#[derive(Clone)]
pub struct NamedNodeMap<'a, T> {
    owner: Node<'a>,
    kind: MapKind,
    next: Option<Index>,
    positions: Positions,
    typed: fn(Node<'a>) -> T,
}

impl<'a, T> NamedNodeMap<'a, T> {
    #[inline]
    pub(super) fn new(owner: Node<'a>, kind: MapKind, typed: fn(Node<'a>) -> T) -> Self {
        let item = match kind {
            MapKind::Attributes => NodeType::Attribute,
            MapKind::Entities => NodeType::Entity,
            MapKind::Notations => NodeType::Notation,
        };
        let next = owner.arena().first_item(owner.index, item);
        NamedNodeMap { owner, kind, next, positions: Positions::default(), typed }
    }

    fn key(&self) -> ListKey {
        match self.kind {
            MapKind::Entities => ListKey::Main(self.owner.index),
            MapKind::Attributes | MapKind::Notations => ListKey::Side(self.owner.index),
        }
    }

    fn nodes(&self) -> impl Iterator<Item = Node<'a>> + use<'a, T> {
        let owner = self.owner;
        owner.arena().list(self.next).map(move |index| owner.at(index))
    }

    /// The id by which the document changes this map.
    pub fn id(&self) -> MapId {
        MapId { owner: self.owner.id(), kind: self.kind }
    }

    /// The node at a position, or `None` past the end.
    pub fn item(&self, index: usize) -> Option<T> {
        self.positions.item(self.owner, self.key(), self.nodes(), index).map(self.typed)
    }

    /// How many nodes there are.
    pub fn length(&self) -> usize {
        self.positions.length(self.owner, self.key(), self.nodes())
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.next.is_none()
    }

    /// The node with this name as written.
    #[doc(alias = "getNamedItem")]
    pub fn get_named_item(&self, name: &str) -> Option<T> {
        self.nodes().find(|node| node.qname() == name).map(self.typed)
    }

    /// The attribute with this namespace and local name. Entities and notations have neither.
    #[doc(alias = "getNamedItemNS")]
    pub fn get_named_item_ns<'n>(
        &self,
        namespace: impl Into<Option<&'n str>>,
        local_name: &str,
    ) -> Option<T> {
        let query = NameQuery::exactly(namespace.into(), local_name);
        self.nodes()
            .find(|&node| self.kind == MapKind::Attributes && query.matches(node))
            .map(self.typed)
    }
}

impl<T> Iterator for NamedNodeMap<'_, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let node = self.owner.at(self.next?);
        self.next = node.arena().next(node.index);
        self.positions.take_first();
        Some((self.typed)(node))
    }
}

impl<T> fmt::Debug for NamedNodeMap<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.nodes()).finish()
    }
}
