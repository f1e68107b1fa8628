//! How a tree is stored.
//!
//! The arena keeps its own data consistent: the links, the text, and an attribute's value with its
//! children. Whether the DOM allows a change is for `edit` to say.

mod appender;
mod attr_text;
mod carried;
mod changes;
mod extras;
mod graft;
mod id;
mod links;
mod memo;
mod name_test;
mod names;
mod order;
mod seldom;
mod slot;
mod stand_ins;
mod text;
mod touched;
mod walk;
mod words;

use std::collections::HashMap;

use foldhash::fast::RandomState;
use quick_sax::Location;

pub(crate) use appender::{Appender, KeptNames, NoInput};
use attr_text::{IMPLICIT, Watched};
pub(crate) use carried::CarriedBinding;
pub(crate) use changes::Placement;
use extras::Extras;
pub(crate) use extras::{ExternalIds, OwnSpelling};
pub(crate) use graft::Shift;
pub use id::NodeId;
use memo::Memo;
pub(crate) use memo::{ListKey, is_layout};
pub(crate) use name_test::{NameSearch, Part};
pub use names::NameId;
pub(crate) use names::SharedNames;
pub(crate) use names::{Names, NamespaceId};
use order::Order;
use seldom::Seldom;
pub use slot::NodeType;
pub(crate) use slot::{DOCUMENT, Index};
use slot::{NONE, Slot, flag, link};
use text::TextStore;
pub(crate) use walk::{Edge, Walk};
pub(crate) use words::Words;

use crate::error::{DomErrorKind, DomResult};

pub(crate) type Map<K, V> = HashMap<K, V, RandomState>;

const RECORD_ROOT: Index = DOCUMENT + 1;

/// The top bit of an index marks an attribute's implicit text.
const MAX_NODES: usize = (1 << 31) - 1;

pub(crate) struct Arena {
    /// Tells this document's ids from any other's.
    owner: u64,
    slots: Vec<Slot>,
    /// The first free slot. The others follow through `next`.
    free: Index,
    text: TextStore,
    names: SharedNames,
    order: Order,
    memo: Memo,
    watched: Watched,
    extras: Seldom<Extras>,
    /// Where the first node lies, in a record that has no other locations.
    record_location: Option<Location>,
}

impl Arena {
    pub(crate) fn with_capacity(nodes: usize, text: usize) -> Self {
        Self::with_names(SharedNames::default(), nodes, text)
    }

    #[inline]
    pub(crate) fn with_names(names: SharedNames, nodes: usize, text: usize) -> Self {
        let mut slots = Vec::with_capacity(nodes.max(1));
        slots.push(Slot::new(NodeType::Document, NameId::NONE));
        Arena {
            owner: id::new_owner(),
            slots,
            free: NONE,
            text: TextStore::with_capacity(text),
            names,
            order: Order::default(),
            memo: Memo::default(),
            watched: Watched::default(),
            extras: Seldom::default(),
            record_location: None,
        }
    }

    /// A copy of the node's slot. An attribute's implicit text has none, so one is made up.
    #[inline]
    fn slot(&self, index: Index) -> Slot {
        match self.slots.get(index as usize) {
            Some(slot) => *slot,
            None => self.implicit_text(index),
        }
    }

    /// Whether a node has a flag. It reads the slot in place, which is quicker than a copy.
    #[inline]
    fn has_flag(&self, index: Index, flag: u8) -> bool {
        match self.slots.get(index as usize) {
            Some(slot) => slot.has(flag),
            None => self.implicit_text(index).has(flag),
        }
    }

    #[inline]
    fn slot_mut(&mut self, index: Index) -> &mut Slot {
        &mut self.slots[index as usize]
    }

    #[inline]
    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// A table with which a tree of much the same names can begin.
    pub(crate) fn names_for_next(&self) -> SharedNames {
        self.names.for_next_record()
    }

    pub(crate) fn intern(&mut self, name: &quick_sax::Name<'_>) -> DomResult<NameId> {
        self.names.intern(name)
    }

    /// How many nodes there is room for without growing.
    pub(crate) fn capacity(&self) -> usize {
        self.slots.capacity()
    }

    /// The bytes that the nodes, their data and their names take, without the room to grow.
    pub(crate) fn used_size(&self) -> usize {
        size_of_val(&*self.slots) + self.text.len() - self.text.shared_len()
            + self.names.used_size()
    }

    /// About how many bytes the arena and the document around it take.
    pub(crate) fn rough_size(&self) -> usize {
        let extras = if self.extras.is_some() { 1024 + 48 * self.capacity() } else { 0 };
        let text = self.text.len() + self.text.spare();
        512 + self.capacity() * size_of::<Slot>() + text + self.names.rough_share() + extras
    }

    #[inline]
    pub(crate) fn kind(&self, index: Index) -> NodeType {
        self.slots.get(index as usize).map_or(NodeType::Text, |slot| slot.kind)
    }

    #[inline]
    pub(crate) fn name(&self, index: Index) -> NameId {
        self.slots.get(index as usize).map_or(NameId::NONE, |slot| slot.name)
    }

    pub(crate) fn set_name(&mut self, index: Index, name: NameId) {
        self.slot_mut(index).name = name;
        self.touch(index);
        self.note_renamed(index);
    }

    /// The data of a node whose type has some.
    #[inline]
    pub(crate) fn data(&self, index: Index) -> &str {
        // An attribute's implicit text has that attribute's data.
        self.text.get(self.slots[(index & !IMPLICIT) as usize].data())
    }

    /// Whether the data of a node is empty or all white space. Indentation need not be read for that.
    #[inline]
    pub(crate) fn is_blank(&self, index: Index) -> bool {
        let data = self.slots[(index & !IMPLICIT) as usize].data();
        self.text.is_shared(data) || quick_sax::syntax::is_blank(self.text.get(data))
    }

    /// Whether the node lies inside an entity or a reference.
    #[inline]
    pub(crate) fn is_read_only(&self, index: Index) -> bool {
        self.has_flag(index, flag::READ_ONLY)
    }

    pub(crate) fn set_read_only(&mut self, index: Index, on: bool) {
        self.slot_mut(index).set(flag::READ_ONLY, on);
    }

    /// Whether the node is an attribute that the DTD supplied.
    #[inline]
    pub(crate) fn is_defaulted(&self, index: Index) -> bool {
        self.has_flag(index, flag::DEFAULTED)
    }

    pub(crate) fn set_defaulted(&mut self, index: Index, on: bool) {
        self.slot_mut(index).set(flag::DEFAULTED, on);
        self.touch(index);
    }

    /// Whether the node is a reference whose children may not be what its entity says.
    pub(crate) fn is_maybe_filtered(&self, index: Index) -> bool {
        self.has_flag(index, flag::MAYBE_FILTERED)
    }

    pub(crate) fn set_maybe_filtered(&mut self, index: Index, on: bool) {
        self.slot_mut(index).set(flag::MAYBE_FILTERED, on);
    }

    pub(crate) fn is_marked_id(&self, attr: Index) -> bool {
        self.has_flag(attr, flag::ID)
    }

    pub(crate) fn mark_as_id(&mut self, attr: Index, on: bool) {
        self.slot_mut(attr).set(flag::ID, on);
        self.note_renamed(attr);
    }

    pub(crate) fn is_added_layout(&self, text: Index) -> bool {
        self.has_flag(text, flag::ADDED_LAYOUT)
    }

    pub(crate) fn mark_as_added_layout(&mut self, text: Index) {
        self.slot_mut(text).set(flag::ADDED_LAYOUT, true);
    }

    #[inline]
    pub(crate) fn is_unescaped(&self, text: Index) -> bool {
        self.has_flag(text, flag::UNESCAPED)
    }

    pub(crate) fn mark_as_unescaped(&mut self, text: Index) {
        self.slot_mut(text).set(flag::UNESCAPED, true);
    }

    /// Empties a text node. Unlike a removal, that leaves the indices in document order.
    pub(crate) fn clear_text(&mut self, text: Index) {
        self.text.discard(self.slot(text).data());
        self.slot_mut(text).set_data(text::Data::default());
        self.touch(text);
    }

    /// Whether an attribute is no more than its name and its value.
    #[inline]
    pub(crate) fn is_bare(&self, attr: Index) -> bool {
        self.slots[attr as usize].flags == 0
    }

    /// Whether the node is the first that has had its index.
    pub(crate) fn is_first_at_index(&self, index: Index) -> bool {
        self.slots.get(index as usize).is_some_and(|slot| slot.generation == 0)
    }

    /// Whether there is a node of this type, in the tree or not.
    pub(crate) fn has_any(&self, kind: NodeType) -> bool {
        self.slots.iter().any(|slot| slot.kind == kind)
    }

    /// A new node that is in no tree yet.
    pub(crate) fn add(&mut self, kind: NodeType, name: NameId, data: &str) -> DomResult<Index> {
        self.check_room(data.len())?;
        if self.free == NONE && self.slots.len() >= MAX_NODES {
            let message = "a document holds at most 2^31 - 1 nodes";
            return Err(DomErrorKind::DomstringSize.because(message));
        }
        self.order.note_edit();
        let mut slot = Slot::new(kind, name);
        if kind.has_data() {
            slot.set_data(self.text.push(data));
        }
        let Some(index) = link(self.free) else {
            self.slots.push(slot);
            return Ok(self.slots.len() as Index - 1);
        };
        let freed = self.slot(index);
        self.free = freed.next;
        slot.generation = freed.generation;
        *self.slot_mut(index) = slot;
        Ok(index)
    }

    /// Checks that `len` more bytes of data fit.
    fn check_room(&mut self, len: usize) -> DomResult<()> {
        self.text.make_room(len, &mut self.slots)
    }

    /// Frees a node that is in no list, and everything under it.
    pub(crate) fn free_tree(&mut self, root: Index) {
        debug_assert_eq!(self.owner_of(root), None, "the node is in no list");
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            pending.extend(self.members(index));
            self.free_one(index);
        }
        self.text.collect_garbage(&mut self.slots);
    }

    fn free_one(&mut self, index: Index) {
        let slot = self.slot(index);
        if slot.kind.has_data() {
            self.text.discard(slot.data());
        }
        self.note_freed(index);
        self.watched.take(index);
        self.record_location.take_if(|_| index == RECORD_ROOT);
        if let Some(extras) = &mut *self.extras {
            extras.forget(index);
        }
        let mut freed = Slot::new(NodeType::DocumentFragment, NameId::NONE);
        freed.generation = slot.generation + 1;
        // A slot whose generations have run out is never used again, so no old id can match.
        if freed.generation < u16::MAX {
            freed.next = std::mem::replace(&mut self.free, index);
        }
        *self.slot_mut(index) = freed;
    }

    /// Makes the top node a fragment, for content that was parsed on its own.
    pub(crate) fn turn_into_fragment(&mut self) {
        self.slot_mut(DOCUMENT).kind = NodeType::DocumentFragment;
    }
}

/// The clone is another document, so ids do not carry over.
impl Clone for Arena {
    fn clone(&self) -> Self {
        Arena {
            owner: id::new_owner(),
            slots: self.slots.clone(),
            free: self.free,
            text: self.text.clone(),
            names: self.names.clone(),
            order: self.order.for_clone(),
            memo: Memo::default(),
            watched: Watched::default(),
            extras: self.extras.clone(),
            record_location: self.record_location.clone(),
        }
    }
}
