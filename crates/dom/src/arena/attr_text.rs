//! An attribute's children.
//!
//! The W3C gives each attribute a Text child, which hardly anyone visits. So that child is only
//! implied by the value, until someone edits the children. It then becomes a real node and keeps
//! its id, and the attribute's own data becomes a cache of what its children say.

use std::sync::{Mutex, PoisonError};

use super::id::Key;
use super::{Arena, Edge, Index, Map, NONE, NameId, NodeType, Slot, Walk, flag, link};
use crate::error::DomResult;

/// Added to an attribute's index, this names its implicit text.
pub(super) const IMPLICIT: Index = 1 << 31;

/// The attributes whose implicit text has had its id taken, and so must outlive a new value.
/// Taking an id only reads the document, hence the lock.
#[derive(Default)]
pub(super) struct Watched(Mutex<Vec<u64>>);

impl Watched {
    fn add(&self, attr: Index) {
        let (mut bits, word) =
            (self.0.lock().unwrap_or_else(PoisonError::into_inner), attr as usize / 64);
        let len = bits.len().max(word + 1);
        bits.resize(len, 0);
        bits[word] |= 1 << (attr % 64);
    }

    pub(super) fn take(&mut self, attr: Index) -> bool {
        let (bits, bit) =
            (self.0.get_mut().unwrap_or_else(PoisonError::into_inner), 1 << (attr % 64));
        bits.get_mut(attr as usize / 64)
            .is_some_and(|word| std::mem::replace(word, *word & !bit) & bit != 0)
    }
}

#[derive(Clone, Default)]
pub(super) struct AttrText {
    first_children: Map<Index, Index>,
    predecessors: Map<Index, u32>,
    made_real: Map<Key, Index>,
    keys: Map<Index, Key>,
}

impl AttrText {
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
        let (kind, name, flags) = (NodeType::Text, NameId::NONE, attr.flags & flag::READ_ONLY);
        Slot { parent, next: NONE, previous: index, kind, name, flags, ..attr }
    }

    fn implicit_key(&self, attr: Index) -> Key {
        let predecessors = self.extras.as_ref().and_then(|it| it.attr_text.predecessors.get(&attr));
        let generation = self.get(attr).generation;
        Key { index: attr | IMPLICIT, generation, predecessors: predecessors.copied().unwrap_or(0) }
    }

    /// The key of a node that is, or began as, an attribute's implicit text.
    #[inline]
    pub(super) fn attr_text_key(&self, index: Index) -> Option<Key> {
        if index & IMPLICIT == 0 {
            return self.extras.as_ref()?.attr_text.keys.get(&index).copied();
        }
        self.watched.add(index & !IMPLICIT);
        Some(self.implicit_key(index & !IMPLICIT))
    }

    pub(super) fn find_attr_text(&self, key: Key) -> Option<Index> {
        let real = self.extras.as_ref().and_then(|extras| extras.attr_text.made_real.get(&key));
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
        if self.get(attr).has(flag::EXPLICIT_CHILDREN) {
            while let Some(child) = self.explicit_first_child(attr) {
                self.detach(child);
            }
            let predecessors = self.extras_mut().attr_text.predecessors.entry(attr).or_default();
            *predecessors = predecessors.wrapping_add(1);
        }
        self.slot_mut(attr).flags &= !(flag::EXPLICIT_CHILDREN | flag::DEFAULTED);
        self.set_data(attr, value)
    }

    pub(super) fn attr_first_child(&self, attr: Index) -> Option<Index> {
        match self.get(attr) {
            slot if slot.has(flag::EXPLICIT_CHILDREN) => self.explicit_first_child(attr),
            slot => (slot.second > 0).then_some(attr | IMPLICIT),
        }
    }

    pub(super) fn explicit_first_child(&self, attr: Index) -> Option<Index> {
        link(*self.extras.as_ref()?.attr_text.first_children.get(&attr)?)
    }

    pub(super) fn attr_head(&mut self, attr: Index) -> &mut Index {
        self.extras_mut().attr_text.first_children.entry(attr).or_insert(NONE)
    }

    /// Gives a node a slot of its own, and makes its children real, so that either can be edited.
    /// No reader can tell the difference.
    pub(crate) fn make_real(&mut self, index: Index) -> DomResult<Index> {
        let attr = index & !IMPLICIT;
        let slot = self.get(attr);
        if slot.kind != NodeType::Attribute || slot.has(flag::EXPLICIT_CHILDREN) {
            return Ok(index);
        }
        let value = self.data(attr).to_owned();
        let text = (!value.is_empty())
            .then(|| self.add(NodeType::Text, NameId::NONE, &value))
            .transpose()?;
        self.slot_mut(attr).flags |= flag::EXPLICIT_CHILDREN;
        let Some(text) = text else { return Ok(attr) };
        self.slot_mut(text).flags = slot.flags & flag::READ_ONLY;
        self.insert(attr, text, None);
        let (key, tables) = (self.implicit_key(attr), &mut self.extras_mut().attr_text);
        tables.made_real.insert(key, text);
        tables.keys.insert(text, key);
        Ok(if index == attr { attr } else { text })
    }

    /// After a change to the children of `parent`: if it is an attribute, updates its value.
    #[inline]
    pub(crate) fn children_changed(&mut self, parent: Index) -> DomResult<()> {
        if parent == NONE || self.kind(parent) != NodeType::Attribute {
            return Ok(());
        }
        let value = self.text_below(parent);
        self.slot_mut(parent).flags &= !flag::DEFAULTED;
        self.set_data(parent, &value)
    }

    /// The text and CDATA under a node, joined.
    pub(crate) fn text_below(&self, root: Index) -> String {
        let (mut walk, mut text) = (Walk::new(root), String::new());
        while let Some(edge) = walk.next(self) {
            match edge {
                Edge::Open(index) if self.kind(index).is_text() => text.push_str(self.data(index)),
                _ => {}
            }
        }
        text
    }
}
