//! Moves the nodes of a part, which another thread has built, to the end of an arena.

use super::slot::List;
use super::text::MAX_TEXT;
use super::{Arena, DOCUMENT, Index, MAX_NODES, NONE, NameId};
use crate::error::DomResult;

/// From the indices of a part to those that its nodes have got.
#[derive(Clone, Copy)]
pub(crate) struct Shift(Index);

impl Shift {
    /// An absent link stays absent.
    #[inline]
    pub(crate) fn of(self, index: Index) -> Index {
        index.saturating_add(self.0)
    }
}

impl Arena {
    /// How many nodes there are, which is the index of the next while none has been freed.
    pub(crate) fn len(&self) -> Index {
        self.slots.len() as Index
    }

    /// Whether a part's nodes can be moved here. What few documents need is not moved.
    pub(crate) fn can_take(&self, part: &Arena) -> bool {
        part.extras.is_none()
            && self.text.shared_len() == part.text.shared_len()
            && self.slots.len() + part.slots.len() < MAX_NODES
            && part.text.len() < MAX_TEXT - self.text.len()
    }

    /// Adds copies of a part's nodes. The links of its topmost ones are left for the caller to set.
    pub(super) fn take(&mut self, part: &Arena) -> DomResult<Shift> {
        let names = part.names.ids().map(|id| self.names.intern(&part.names.get(id)));
        let names = names.collect::<DomResult<Vec<_>>>()?;
        let shift = Shift(self.len() - 1);
        let move_data = self.text.append(&part.text);
        self.slots.extend(part.slots[DOCUMENT as usize + 1..].iter().map(|&(mut slot)| {
            slot.parent = shift.of(slot.parent);
            slot.next = shift.of(slot.next);
            slot.previous = shift.of(slot.previous);
            slot.name = names.get(slot.name.index()).copied().unwrap_or(NameId::NONE);
            if slot.kind.has_data() {
                slot.set_data(move_data(slot.data()));
            } else {
                for list in [List::Main, List::Side] {
                    *slot.head_mut(list) = shift.of(*slot.head_mut(list));
                }
            }
            slot
        }));
        Ok(shift)
    }
}

const _: () = assert!(NONE == Index::MAX, "a shift saturates at an absent link");
