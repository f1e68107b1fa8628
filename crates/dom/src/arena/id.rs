//! Ids that can be kept, and that never name the wrong node.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

use super::attr_text::IMPLICIT;
use super::{Arena, Index};
use crate::error::{DomErrorKind, DomResult};

/// Names a node of one [`Document`](crate::Document) without borrowing it.
///
/// It stays valid when the node moves or leaves the tree. In another document, a clone included,
/// and after the node is freed by `unlink`, it gives an error and never another node.
///
/// Ids have an order so that they can be the keys of a sorted map. For document order, see
/// [`Node::document_order`](crate::Node::document_order).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId {
    owner: u64,
    key: SlotKey,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct SlotKey {
    pub(super) index: Index,
    pub(super) generation: u16,
    /// For an attribute's implicit text: how many the attribute had before.
    pub(super) predecessors: u32,
}

/// Each thread takes its numbers in blocks, so that threads which make many records do not slow
/// each other down.
pub(super) fn new_owner() -> u64 {
    const BLOCK: u64 = 1 << 10;
    static NEXT_BLOCK: AtomicU64 = AtomicU64::new(0);
    thread_local!(static NEXT: Cell<u64> = const { Cell::new(0) });
    let owner = match NEXT.get() {
        next if next % BLOCK == 0 => NEXT_BLOCK.fetch_add(BLOCK, Ordering::Relaxed),
        next => next,
    };
    NEXT.set(owner + 1);
    owner
}

impl Arena {
    /// Differs between any two documents of a process.
    pub(crate) fn serial(&self) -> u64 {
        self.owner
    }

    #[inline]
    pub(crate) fn id(&self, index: Index) -> NodeId {
        let own = || SlotKey { index, generation: self.slot(index).generation, predecessors: 0 };
        NodeId { owner: self.owner, key: self.attr_text_key(index).unwrap_or_else(own) }
    }

    #[inline]
    pub(crate) fn resolve(&self, id: NodeId) -> DomResult<Index> {
        if id.owner != self.owner {
            return Err(DomErrorKind::WrongDocument.because("the node belongs to another document"));
        }
        self.find(id)
            .ok_or_else(|| DomErrorKind::InvalidState.because("the node has been unlinked"))
    }

    /// As [`Self::resolve`], for an id that is known to be of this document or its original.
    #[inline]
    pub(crate) fn find(&self, id: NodeId) -> Option<Index> {
        let SlotKey { index, generation, .. } = id.key;
        if index & IMPLICIT != 0 {
            return self.find_attr_text(id.key);
        }
        self.slots.get(index as usize).filter(|slot| slot.generation == generation).map(|_| index)
    }
}
