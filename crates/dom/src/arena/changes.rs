//! Changes that may touch an attribute's children.
//!
//! Each first makes any implicit text real, and afterwards brings the attribute's value up to date,
//! so that no caller need know of either.

use std::ops::Range;

use super::{Arena, Index, NameId, NodeType};
use crate::error::DomResult;

/// Where a node goes among the children of its new parent.
#[derive(Clone, Copy)]
pub(crate) enum Placement {
    Last,
    Before(Index),
    InsteadOf(Index),
}

impl Placement {
    /// The child that the new node goes before, or instead of.
    pub(crate) fn anchor(self) -> Option<Index> {
        match self {
            Placement::Last => None,
            Placement::Before(child) | Placement::InsteadOf(child) => Some(child),
        }
    }
}

impl Arena {
    /// Moves a node, or the children of a fragment, into `parent`.
    pub(crate) fn place(
        &mut self,
        parent: Index,
        node: Index,
        placement: Placement,
    ) -> DomResult<()> {
        self.make_real(parent)?;
        let node = self.make_real(node)?;
        let anchor = placement.anchor().map(|anchor| self.make_real(anchor)).transpose()?;
        let old_parent = self.owner_of(node);
        if self.kind(node) == NodeType::DocumentFragment {
            while let Some(child) = self.first_child(node) {
                self.detach(child);
                self.insert(parent, child, anchor);
            }
        } else {
            self.detach(node);
            self.insert(parent, node, anchor);
        }
        if let (Placement::InsteadOf(_), Some(old)) = (placement, anchor) {
            self.detach(old);
        }
        self.children_changed(old_parent)?;
        self.children_changed(Some(parent))
    }

    /// Takes a node out of its parent, and gives the index that it has from now on.
    pub(crate) fn remove(&mut self, index: Index) -> DomResult<Index> {
        let index = if self.kind(index) == NodeType::Text { self.make_real(index)? } else { index };
        let parent = self.owner_of(index);
        self.detach(index);
        self.children_changed(parent)?;
        Ok(index)
    }

    /// Replaces a range, in bytes, of the data of a node that is no attribute.
    pub(crate) fn splice(
        &mut self,
        index: Index,
        range: Range<usize>,
        with: &str,
    ) -> DomResult<()> {
        debug_assert_ne!(self.kind(index), NodeType::Attribute);
        let index = self.make_real(index)?;
        self.splice_own_data(index, range, with)?;
        self.children_changed(self.owner_of(index))
    }

    /// Cuts text or CDATA at a byte offset, and gives the new node that holds the rest.
    pub(crate) fn split(&mut self, index: Index, at: usize) -> DomResult<Index> {
        let index = self.make_real(index)?;
        let new = self.add(self.kind(index), NameId::NONE, "")?;
        // Both parts stay where they are in the text.
        let (first, rest) = self.slot(index).data().split_at(at as u32);
        self.slot_mut(index).set_data(first);
        self.slot_mut(new).set_data(rest);
        self.touch(index);
        self.note_split(index, new);
        if let Some(parent) = self.owner_of(index) {
            self.insert(parent, new, self.next(index));
            self.forget_data_children(parent);
        }
        Ok(new)
    }

    /// Sets the data in a node's own slot, and leaves its children and its owner's value alone.
    pub(crate) fn set_own_data(&mut self, index: Index, data: &str) -> DomResult<()> {
        self.splice_own_data(index, 0..self.data(index).len(), data)
    }

    /// As [`Self::set_own_data`], for a range in bytes.
    pub(crate) fn splice_own_data(
        &mut self,
        index: Index,
        range: Range<usize>,
        with: &str,
    ) -> DomResult<()> {
        self.check_room(self.data(index).len() - range.len() + with.len())?;
        self.note_splice(index, &self.data(index)[range.clone()], with);
        let data = self.text.splice(self.slot(index).data(), range, with);
        self.slot_mut(index).set_data(data);
        self.touch(index);
        self.text.collect_garbage(&mut self.slots);
        Ok(())
    }
}
