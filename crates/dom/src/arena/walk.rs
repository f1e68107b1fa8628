//! Walks over a subtree. They need no stack, and do not borrow the arena between steps.

use std::ops::Range;

use super::{Arena, Index, NameId, NodeType, link};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    Open(Index),
    Close(Index),
}

#[derive(Clone, Debug)]
pub(crate) struct Walk {
    root: Index,
    last: Option<Edge>,
    skips_children: bool,
}

impl Walk {
    pub(crate) fn new(root: Index) -> Self {
        Walk { root, last: None, skips_children: false }
    }

    #[inline]
    pub(crate) fn next(&mut self, arena: &Arena) -> Option<Edge> {
        let edge = match self.last {
            None => Edge::Open(self.root),
            Some(Edge::Open(index)) if std::mem::take(&mut self.skips_children) => {
                Edge::Close(index)
            }
            Some(Edge::Open(index)) => {
                arena.first_child(index).map_or(Edge::Close(index), Edge::Open)
            }
            Some(Edge::Close(index)) if index == self.root => return None,
            Some(Edge::Close(index)) => match arena.next(index) {
                Some(next) => Edge::Open(next),
                None => Edge::Close(arena.owner_of(index)?),
            },
        };
        self.last = Some(edge);
        Some(edge)
    }

    /// Makes the node that was just opened close next.
    pub(crate) fn skip_children(&mut self) {
        self.skips_children = true;
    }

    /// Goes on as if `index` had just closed.
    #[inline]
    pub(crate) fn resume_after(&mut self, index: Index) {
        self.last = Some(Edge::Close(index));
    }
}

impl Arena {
    /// The node after `index` in document order, within the subtree of `root`.
    #[inline]
    pub(crate) fn following(&self, mut index: Index, root: Index) -> Option<Index> {
        if let Some(child) = self.first_child(index) {
            return Some(child);
        }
        while index != root {
            let slot = self.slot(index);
            if let Some(next) = link(slot.next) {
                return Some(next);
            }
            index = slot.parent;
        }
        None
    }

    /// As [`Self::following`], and quicker while the indices are in document order.
    #[inline]
    pub(crate) fn next_below(&self, index: Index, root: Index) -> Option<Index> {
        if self.is_in_order_by_index() {
            // An attribute's implicit text has no slot, and none comes after it.
            let mut next = index.saturating_add(1);
            while let Some(slot) = self.slots.get(next as usize) {
                match slot.kind {
                    NodeType::Attribute => next += 1,
                    // What a doctype holds comes next by index, but is not in the tree.
                    NodeType::Entity | NodeType::Notation => break,
                    // The nodes after a subtree hang from nodes before it.
                    _ if slot.parent >= root => return Some(next),
                    _ => break,
                }
            }
        }
        self.following(index, root)
    }

    /// The first node after the subtree of `index`, in its tree.
    #[inline]
    pub(crate) fn after_subtree(&self, index: Index) -> Option<Index> {
        std::iter::successors(Some(index), |&node| self.owner_of(node))
            .find_map(|node| self.next(node))
    }

    /// One more than the highest index.
    pub(crate) fn end(&self) -> Index {
        self.slots.len() as Index
    }

    /// The nodes with these indices, for a search that follows no links.
    #[inline]
    pub(crate) fn stretch(
        &self,
        indices: Range<Index>,
    ) -> impl DoubleEndedIterator<Item = (Index, NodeType, NameId)> + ExactSizeIterator {
        let slots = &self.slots[indices.start as usize..indices.end as usize];
        indices.zip(slots).map(|(index, slot)| (index, slot.kind, slot.name))
    }

    /// `root` and all below it, in document order.
    pub(crate) fn subtree(&self, root: Index) -> impl Iterator<Item = Index> {
        std::iter::successors(Some(root), move |&index| self.following(index, root))
    }
}
