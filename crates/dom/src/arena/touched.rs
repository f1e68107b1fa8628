//! Which subtrees no edit has reached, so that a preserved source can stand for them.
//!
//! Each method of the arena that changes what a node would be written as calls [`Arena::touch`]. To move
//! a node changes its old parent and its new one, but not the node itself.

use std::ops::Range;

use super::{Arena, Index, NodeType, flag};

impl Arena {
    /// Marks a node and all around it. The ancestors of a marked node are marked already, so each node
    /// is passed once however many edits there are.
    #[inline]
    pub(super) fn touch(&mut self, mut index: Index) {
        // The top's parent is `NONE`, which has no slot. An attribute only passes the mark on, since it is
        // copied with its element or not at all.
        while let Some(slot) = self.slots.get_mut(index as usize)
            && !slot.has(flag::TOUCHED)
        {
            slot.set(flag::TOUCHED, slot.kind != NodeType::Attribute);
            index = slot.parent;
        }
    }

    /// Whether a node and all in it are as they were made.
    #[inline]
    pub(crate) fn is_untouched(&self, index: Index) -> bool {
        self.slots
            .get(index as usize)
            .is_some_and(|slot| !slot.has(flag::TOUCHED) && slot.generation == 0)
    }

    /// The indices of an untouched node that a parser has made, and of all in it.
    #[inline]
    pub(crate) fn untouched_subtree(&self, root: Index) -> Range<Index> {
        let mut last = root;
        while let Some(child) = self.last_child(last) {
            last = child;
        }
        root..self.untouched_tag(last).end
    }

    /// The indices of such a node and of its attributes.
    #[inline]
    pub(crate) fn untouched_tag(&self, index: Index) -> Range<Index> {
        debug_assert!(self.is_untouched(index));
        let last = self.attributes(index).next().map_or(index, |first| self.slot(first).previous);
        index..last + 1
    }
}
