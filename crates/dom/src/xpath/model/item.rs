//! A node of the data model.

use crate::arena::Index;

/// The index of a node, and below it, for a namespace node, one more than its place in that
/// element's scope. So where the indices are in document order, the items are too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::xpath) struct Item(u64);

impl Item {
    #[inline(always)]
    pub(in crate::xpath) fn of(index: Index) -> Self {
        Item(u64::from(index) << 32)
    }

    pub(super) fn namespace_of(element: Index, place: usize) -> Self {
        Item(Item::of(element).0 + place as u64 + 1)
    }

    /// For a namespace node, that of its element.
    #[inline(always)]
    pub(in crate::xpath) fn index(self) -> Index {
        (self.0 >> 32) as Index
    }

    #[inline(always)]
    pub(in crate::xpath) fn place_in_scope(self) -> Option<usize> {
        (self.0 as u32 as usize).checked_sub(1)
    }
}
