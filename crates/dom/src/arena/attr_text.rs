//! An attribute's children.
//!
//! The W3C gives each attribute a Text child, which hardly anyone visits. So that child is only
//! implied by the value, until someone edits the children. It then becomes a real node and keeps
//! its id, and the attribute's own data becomes a cache of what its children say.

use std::sync::{Mutex, PoisonError};

use super::id::SlotKey;
use super::{Arena, Index, Map, NONE, NameId, NodeType, Slot, flag, link};
use crate::error::DomResult;
use crate::invariant::Assured;

/// Added to an attribute's index, this names its implicit text.
pub(super) const IMPLICIT: Index = 1 << 31;

/// The attributes whose implicit text has had its id taken, and so must outlive a new value.
/// Taking an id only reads the document, hence the lock.
#[derive(Default)]
pub(super) struct Watched(Mutex<Vec<u64>>);

impl Watched {
    fn add(&self, attr: Index) {
        let mut bits = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let word = attr as usize / 64;
        let len = bits.len().max(word + 1);
        bits.resize(len, 0);
        bits[word] |= 1 << (attr % 64);
    }

    pub(super) fn take(&mut self, attr: Index) -> bool {
        let bits = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let bit = 1 << (attr % 64);
        bits.get_mut(attr as usize / 64)
            .is_some_and(|word| std::mem::replace(word, *word & !bit) & bit != 0)
    }
}

#[derive(Clone, Default)]
pub(super) struct AttrText {
    /// An attribute's slot holds its value, so the head of its real children is here.
    first_children: Map<Index, Index>,
    /// How many implicit texts an attribute had before its current one, so that ids differ.
    predecessors: Map<Index, u32>,
    /// For a text that began as implicit, its slot by the id that it had then, and the way back.
    made_real: Map<SlotKey, Index>,
    keys: Map<Index, SlotKey>,
}

impl AttrText {
    /// Whether no attribute has real children.
    pub(super) fn is_empty(&self) -> bool {
        self.first_children.is_empty()
    }

    pub(super) fn forget(&mut self, index: Index) {
        self.first_children.remove(&index);
        self.predecessors.remove(&index);
        if let Some(key) = self.keys.remove(&index) {
            self.made_real.remove(&key);
        }
    }
}

impl Arena {
    #[cold]
    pub(super) fn implicit_text(&self, index: Index) -> Slot {
        let parent = index & !IMPLICIT;
        let attr = self.slots[parent as usize];
        let mut text = Slot::new(NodeType::Text, NameId::NONE);
        text.parent = parent;
        text.previous = index;
        text.flags = attr.flags & flag::READ_ONLY;
        text.set_data(attr.data());
        text
    }

    fn implicit_key(&self, attr: Index) -> SlotKey {
        let predecessors = self.attr_text().and_then(|tables| tables.predecessors.get(&attr));
        let generation = self.slot(attr).generation;
        SlotKey {
            index: attr | IMPLICIT,
            generation,
            predecessors: predecessors.copied().unwrap_or(0),
        }
    }

    /// The key of a node that is, or began as, an attribute's implicit text.
    #[inline]
    pub(super) fn attr_text_key(&self, index: Index) -> Option<SlotKey> {
        if index & IMPLICIT == 0 {
            return self.attr_text()?.keys.get(&index).copied();
        }
        self.watched.add(index & !IMPLICIT);
        Some(self.implicit_key(index & !IMPLICIT))
    }

    pub(super) fn find_attr_text(&self, key: SlotKey) -> Option<Index> {
        let real = self.attr_text().and_then(|tables| tables.made_real.get(&key));
        let attr = key.index & !IMPLICIT;
        let is_current =
            || self.implicit_key(attr) == key && self.first_child(attr) == Some(key.index);
        real.copied().or_else(|| is_current().then_some(key.index))
    }

    /// Gives an attribute a new value. Its old children leave it, as the W3C says.
    pub(crate) fn set_attr_value(&mut self, attr: Index, value: &str) -> DomResult<()> {
        self.check_room(value.len() + self.data(attr).len())?;
        if self.watched.take(attr) {
            self.make_real(attr)?;
        }
        if self.slot(attr).has(flag::EXPLICIT_CHILDREN) {
            while let Some(child) = self.explicit_first_child(attr) {
                self.detach(child);
            }
            let predecessors = self.attr_text_mut().predecessors.entry(attr).or_default();
            *predecessors = predecessors.wrapping_add(1);
        }
        self.slot_mut(attr).flags &= !(flag::EXPLICIT_CHILDREN | flag::DEFAULTED);
        self.set_own_data(attr, value)
    }

    pub(super) fn attr_first_child(&self, attr: Index) -> Option<Index> {
        match self.slot(attr) {
            slot if slot.has(flag::EXPLICIT_CHILDREN) => self.explicit_first_child(attr),
            slot => (slot.data().len > 0).then_some(attr | IMPLICIT),
        }
    }

    pub(super) fn explicit_first_child(&self, attr: Index) -> Option<Index> {
        link(*self.attr_text()?.first_children.get(&attr)?)
    }

    pub(super) fn attr_head(&mut self, attr: Index) -> &mut Index {
        self.attr_text_mut().first_children.entry(attr).or_insert(NONE)
    }

    /// Gives a node a slot of its own, and makes its children real, so that either can be edited.
    /// No reader can tell the difference. Gives the node's index from now on.
    pub(super) fn make_real(&mut self, index: Index) -> DomResult<Index> {
        let attr = index & !IMPLICIT;
        let slot = self.slot(attr);
        if slot.kind != NodeType::Attribute {
            return Ok(index);
        }
        if slot.has(flag::EXPLICIT_CHILDREN) {
            // An earlier step of the same change may have made this very text real.
            let real = (index != attr).then(|| self.find_attr_text(self.implicit_key(attr)));
            return Ok(real.map_or(attr, |real| real.assured("an implicit text keeps its id")));
        }
        let value = self.data(attr).to_owned();
        let text = (!value.is_empty())
            .then(|| self.add(NodeType::Text, NameId::NONE, &value))
            .transpose()?;
        self.slot_mut(attr).flags |= flag::EXPLICIT_CHILDREN;
        let Some(text) = text else { return Ok(attr) };
        self.slot_mut(text).flags = slot.flags & flag::READ_ONLY;
        self.insert(attr, text, None);
        let key = self.implicit_key(attr);
        let tables = self.attr_text_mut();
        tables.made_real.insert(key, text);
        tables.keys.insert(text, key);
        Ok(if index == attr { attr } else { text })
    }

    /// After a change to the children of `parent`: if it is an attribute, updates its value.
    #[inline]
    pub(crate) fn children_changed(&mut self, parent: Option<Index>) -> DomResult<()> {
        let Some(attr) = parent.filter(|&parent| self.kind(parent) == NodeType::Attribute) else {
            return Ok(());
        };
        self.set_defaulted(attr, false);
        self.refresh_value(attr)
    }

    /// Whether an attribute's children are real nodes, and so may be more than its value.
    #[inline]
    pub(crate) fn has_explicit_children(&self, attr: Index) -> bool {
        self.slot(attr).has(flag::EXPLICIT_CHILDREN)
    }

    /// Takes away a new attribute's implicit text, for a caller who inserts children in its place.
    pub(crate) fn expect_explicit_children(&mut self, attr: Index) {
        self.note_references_in_values();
        self.touch(attr);
        self.slot_mut(attr).set(flag::EXPLICIT_CHILDREN, true);
    }
}
