//! Comparing nodes: by their place, and by their data.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::{Attr, Node};
use crate::arena::{Edge, NamespaceId, NodeType, Walk};
use crate::document::Document;

/// The pairs of namespaces already found equal, so that a long one is compared once.
type SameNamespaces = HashSet<(NamespaceId, NamespaceId), foldhash::fast::RandomState>;

/// Where another node lies, as DOM Level 3's set of flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DocumentPosition(u16);

impl DocumentPosition {
    /// It is in another tree.
    pub const DISCONNECTED: Self = Self(1);
    /// It comes first.
    pub const PRECEDING: Self = Self(2);
    /// It comes later.
    pub const FOLLOWING: Self = Self(4);
    /// It holds this node.
    pub const CONTAINS: Self = Self(8);
    /// This node holds it.
    pub const CONTAINED_BY: Self = Self(16);
    /// The order is stable, but means nothing.
    pub const IMPLEMENTATION_SPECIFIC: Self = Self(32);

    /// Whether a flag is set.
    pub fn has(self, flag: Self) -> bool {
        self.0 & flag.0 == flag.0
    }

    /// The W3C's number. It is 0 for the same node.
    pub fn bits(self) -> u16 {
        self.0
    }
}

impl Node<'_> {
    /// Where another node lies, seen from this one. An element holds its attributes.
    #[doc(alias = "compareDocumentPosition")]
    pub fn compare_document_position<'o>(self, other: impl Into<Node<'o>>) -> DocumentPosition {
        use DocumentPosition as Flag;
        fn upwards(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
            std::iter::successors(Some(node), |inner| {
                inner.arena().owner_of(inner.index).map(|owner| inner.at(owner))
            })
        }
        let other = other.into();
        let owner = |node: Node<'_>| {
            node.node_type().is_named_item().then(|| node.arena().owner_of(node.index))
        };
        let (order, flags) = match self.document_order(other) {
            Some(Ordering::Equal) => return Flag(0),
            Some(order) if upwards(self).any(|ancestor| ancestor.is_same_node(other)) => {
                (order, Flag::CONTAINS.0)
            }
            Some(order) if upwards(other).any(|ancestor| ancestor.is_same_node(self)) => {
                (order, Flag::CONTAINED_BY.0)
            }
            Some(order) if owner(self).is_some() && owner(self) == owner(other) => {
                (order, Flag::IMPLEMENTATION_SPECIFIC.0)
            }
            Some(order) => (order, 0),
            None => {
                let top = |node| upwards(node).last().map(Node::id);
                (
                    top(self).cmp(&upwards(other).last().map(Node::id)),
                    Flag::DISCONNECTED.0 | Flag::IMPLEMENTATION_SPECIFIC.0,
                )
            }
        };
        Flag(flags | if order.is_lt() { Flag::FOLLOWING.0 } else { Flag::PRECEDING.0 })
    }

    /// Whether this node comes before or after another in document order, which is the order of
    /// their starts in the XML. It is `None` unless both are in one tree.
    ///
    /// On a tree that has not been edited it compares two numbers, and so it does for many
    /// questions in a row. The first ones after an edit walk the depth and the siblings in between.
    ///
    /// ```
    /// let document: quick_dom::Document = "<a><b k=''/><c/></a>".parse()?;
    /// let (b, c) = (document.root()?.child("b").unwrap(), document.root()?.child("c").unwrap());
    /// assert_eq!(b.document_order(c), Some(std::cmp::Ordering::Less));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn document_order<'o>(self, other: impl Into<Node<'o>>) -> Option<Ordering> {
        let other = other.into();
        std::ptr::eq(self.document, other.document)
            .then(|| self.arena().compare(self.index, other.index))?
    }

    /// Whether two subtrees, of any documents, have the same types, names, namespaces, values and
    /// children, and the same attributes in any order.
    ///
    /// Text that is split differently is unequal, so `normalize` edited trees first.
    #[doc(alias = "isEqualNode")]
    pub fn is_equal_node<'o>(self, other: impl Into<Node<'o>>) -> bool {
        let other = other.into();
        let mut ours = Walk::new(self.index);
        let mut theirs = Walk::new(other.index);
        let mut known = SameNamespaces::default();
        loop {
            match (ours.next(self.arena()), theirs.next(other.arena())) {
                (Some(Edge::Open(a)), Some(Edge::Open(b)))
                    if same(self.at(a), other.at(b), &mut known) => {}
                (Some(Edge::Close(_)), Some(Edge::Close(_))) => {}
                (a, b) => return a.is_none() && b.is_none(),
            }
        }
    }
}

fn same_label(a: Node<'_>, b: Node<'_>, known: &mut SameNamespaces) -> bool {
    let key = |node: Node<'_>| node.arena().names().namespace_id(node.name_id());
    (a.node_type(), a.qname(), a.node_value()) == (b.node_type(), b.qname(), b.node_value())
        && (known.contains(&(key(a), key(b)))
            || (a.namespace_uri() == b.namespace_uri() && known.insert((key(a), key(b)))))
}

fn same(a: Node<'_>, b: Node<'_>, known: &mut SameNamespaces) -> bool {
    fn identifiers(node: Node<'_>) -> [Option<&str>; 3] {
        match (node.as_document_type(), node.external_ids()) {
            (Some(doctype), _) => {
                [doctype.public_id(), doctype.system_id(), doctype.internal_subset()]
            }
            (_, Some(ids)) => [&ids.public_id, &ids.system_id, &ids.notation].map(Option::as_deref),
            _ => [None; 3],
        }
    }
    fn sorted(node: Node<'_>) -> Vec<Attr<'_>> {
        let mut attributes: Vec<_> = node.attributes().into_iter().flatten().collect();
        attributes.sort_by(|one, other| {
            one.name()
                .cmp(other.name())
                .then_with(|| one.namespace_uri().cmp(&other.namespace_uri()))
        });
        attributes
    }
    /// Each reference in a value, and the offset where it stands.
    fn references<'a>(attr: &Attr<'a>) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let placed = attr.child_nodes().scan(0, |end, child| {
            Some((std::mem::replace(end, *end + child.text_content().len()), child))
        });
        placed
            .filter(|(_, child)| child.node_type() == NodeType::EntityReference)
            .map(|(at, child)| (at, child.qname()))
    }
    let ours = sorted(a);
    let theirs = sorted(b);
    same_label(a, b, known)
        && identifiers(a) == identifiers(b)
        && ours.len() == theirs.len()
        && ours.iter().zip(&theirs).all(|(one, other)| {
            same_label(**one, **other, known) && references(one).eq(references(other))
        })
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        self.as_node().is_equal_node(other.as_node())
    }
}

impl Eq for Document {}

impl<'a> From<&'a Document> for Node<'a> {
    fn from(document: &'a Document) -> Self {
        document.as_node()
    }
}
