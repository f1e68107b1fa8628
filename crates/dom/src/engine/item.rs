//! A node of the data model.

use crate::arena::Index;
use crate::view::Node;

/// A node of a [`Tree`](super::Tree).
///
/// It is like an index into a list: it means something only to the tree that it came from, and only
/// until the document is edited. Another document gives a wrong node for it, or panics. Its own order
/// serves sorted sets; for document order, see [`Tree::order`](super::Tree::order).
// The high half is the index of a node. The low half is, for a namespace node, one more than its
// place in that element's scope. So where the indices are in document order, the items are too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item(u64);

/// The seven kinds of node in XPath.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemKind {
    /// A document or a fragment.
    Document,
    /// An element.
    Element,
    /// An attribute that is no namespace declaration.
    Attribute,
    /// A namespace that is in scope at an element.
    Namespace,
    /// A run of text, CDATA and references.
    Text,
    /// A comment.
    Comment,
    /// A processing instruction.
    Instruction,
}

impl Item {
    /// The document node of any document.
    #[doc(hidden)]
    pub const DOCUMENT: Item = Item(0);

    /// The node that a [`TreeBuilder`](super::TreeBuilder) has added first.
    #[doc(hidden)]
    pub const FIRST_BUILT: Item = Item(1 << 32);

    /// A number that no other item of its document has.
    pub fn number(self) -> u64 {
        self.0.rotate_left(32)
    }

    #[inline]
    pub(super) fn of(index: Index) -> Self {
        Item(u64::from(index) << 32)
    }

    pub(super) fn namespace_of(element: Index, place: usize) -> Self {
        Item(Item::of(element).0 + place as u64 + 1)
    }

    /// For a namespace node, that of its element.
    #[inline]
    pub(super) fn index(self) -> Index {
        (self.0 >> 32) as Index
    }

    /// Its node in the DOM, given any node of its document. For text that is the first part, and for a
    /// namespace its element.
    #[inline]
    pub fn node_beside(self, other: Node<'_>) -> Node<'_> {
        other.at(self.index())
    }

    /// For a namespace node, its element. Any other stays as it is.
    #[inline]
    pub fn without_namespace(self) -> Item {
        Item::of(self.index())
    }

    /// For a namespace node, its index in the [scope](super::Tree::scope) of its element.
    #[inline]
    pub fn place_in_scope(self) -> Option<usize> {
        (self.0 as u32 as usize).checked_sub(1)
    }
}
