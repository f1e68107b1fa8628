//! How a tree is stored. Nothing here knows the DOM's rules.

mod attr_text;
mod id;
mod links;
mod names;
mod slot;
mod source;
mod text;
mod walk;

use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;
use quick_sax::Location;

use attr_text::{AttrText, Watched};
pub use id::NodeId;
pub(crate) use names::{NameId, Names, RecentNames};
pub use slot::NodeType;
pub(crate) use slot::{DOCUMENT, Index, NONE, Slot, flag, link};
pub(crate) use source::{Group, Source, Span};
pub(crate) use walk::{Edge, Walk};

use crate::error::{DomErrorKind, DomResult};

pub(crate) type Map<K, V> = HashMap<K, V, RandomState>;

/// The top bit of an index marks an attribute's implicit text.
pub(crate) const MAX_NODES: usize = (1 << 31) - 1;

/// The identifiers of an Entity or a Notation.
#[derive(Debug)]
pub(crate) struct ExternalIds {
    pub(crate) public_id: Option<String>,
    pub(crate) system_id: Option<String>,
    pub(crate) notation: Option<String>,
}

/// What few documents need, kept out of the way of those that do not.
#[derive(Clone, Default)]
pub(crate) struct Extras {
    attr_text: AttrText,
    pub(crate) external_ids: Map<Index, Arc<ExternalIds>>,
    /// The Entity node of each name.
    pub(crate) entities: Map<NameId, NodeId>,
    /// By index. It may be shorter than the arena.
    pub(crate) locations: Vec<Option<Location>>,
    pub(crate) source: Option<Source>,
}

pub(crate) struct Arena {
    /// Tells this document's ids from any other's.
    owner: u64,
    pub(crate) slots: Vec<Slot>,
    /// The first free slot. The others follow through `next`.
    free: Index,
    /// The data of all nodes, end to end, and how much of it no node uses any more.
    pub(crate) text: String,
    garbage: usize,
    /// How much at the start of the text many nodes may point to.
    pub(crate) shared_len: usize,
    pub(crate) names: Names,
    watched: Watched,
    pub(crate) extras: Option<Box<Extras>>,
}

impl Arena {
    pub(crate) fn with_capacity(nodes: usize, text: usize) -> Self {
        let mut slots = Vec::with_capacity(nodes.max(1));
        slots.push(Slot::new(NodeType::Document, NameId::NONE));
        let (text, names) = (String::with_capacity(text), Names::default());
        let (owner, watched) = (id::new_owner(), Watched::default());
        Arena {
            owner,
            slots,
            free: NONE,
            text,
            garbage: 0,
            shared_len: 0,
            names,
            watched,
            extras: None,
        }
    }

    /// A copy of the node's slot. An attribute's implicit text has none, so one is made up.
    #[inline(always)]
    pub(crate) fn get(&self, index: Index) -> Slot {
        match self.slots.get(index as usize) {
            Some(slot) => *slot,
            None => self.implicit_text(index),
        }
    }

    #[inline(always)]
    pub(crate) fn kind(&self, index: Index) -> NodeType {
        self.slots.get(index as usize).map_or(NodeType::Text, |slot| slot.kind)
    }

    #[inline(always)]
    pub(crate) fn slot_mut(&mut self, index: Index) -> &mut Slot {
        &mut self.slots[index as usize]
    }

    pub(crate) fn extras_mut(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    /// A new node that is in no tree yet.
    pub(crate) fn add(&mut self, kind: NodeType, name: NameId, data: &str) -> DomResult<Index> {
        self.check_room(data.len())?;
        let mut slot = Slot::new(kind, name);
        if self.free == NONE && self.slots.len() >= MAX_NODES {
            return Err(
                DomErrorKind::DomstringSize.because("a document holds at most 2^31 - 1 nodes")
            );
        }
        if kind.has_data() {
            (slot.first, slot.second) = (self.text.len() as u32, data.len() as u32);
            self.text.push_str(data);
        }
        let Some(index) = link(self.free) else {
            self.slots.push(slot);
            return Ok(self.slots.len() as Index - 1);
        };
        let freed = self.get(index);
        self.free = freed.next;
        *self.slot_mut(index) = Slot { generation: freed.generation, ..slot };
        Ok(index)
    }

    /// Frees a node that is in no list, and everything under it.
    pub(crate) fn free_tree(&mut self, root: Index) {
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            let slot = self.get(index);
            let heads = match slot.kind {
                NodeType::Attribute => [self.explicit_first_child(index), None],
                kind if kind.has_data() => [None, None],
                _ => [link(slot.first), link(slot.second)],
            };
            pending.extend(heads.into_iter().flat_map(|head| self.list(head)));
            self.free_one(index);
        }
        self.collect_garbage();
    }

    fn free_one(&mut self, index: Index) {
        let slot = self.get(index);
        if slot.kind.has_data() {
            self.discard_data(index);
        }
        self.watched.take(index);
        if let Some(extras) = &mut self.extras {
            extras.attr_text.forget(index);
            extras.external_ids.remove(&index);
            extras.locations.get_mut(index as usize).map(Option::take);
            extras.source.iter_mut().for_each(|source| source.forget(index));
        }
        let generation = slot.generation + 1;
        *self.slot_mut(index) =
            Slot { generation, ..Slot::new(NodeType::DocumentFragment, NameId::NONE) };
        // A slot whose generations have run out is never used again, so no old id can match.
        if generation < u16::MAX {
            self.slot_mut(index).next = std::mem::replace(&mut self.free, index);
        }
    }
}

/// The clone is another document, so ids do not carry over.
impl Clone for Arena {
    fn clone(&self) -> Self {
        let (slots, text, names) = (self.slots.clone(), self.text.clone(), self.names.clone());
        let (owner, watched) = (id::new_owner(), Watched::default());
        Arena { owner, slots, text, names, watched, extras: self.extras.clone(), ..*self }
    }
}
