//! `item` and `length` for the lists, which are iterators and speak of what they have not yet given.

use super::Node;
use crate::arena::ListKey;

/// So few steps are walked. Beyond them, the arena remembers the list.
const NEAR: usize = 16;

/// How many nodes an iterator has given from each end of its list.
#[derive(Clone, Copy, Default)]
pub(super) struct Positions {
    from_front: usize,
    from_back: usize,
}

impl Positions {
    #[inline]
    pub(super) fn take_first(&mut self) {
        self.from_front += 1;
    }

    pub(super) fn take_last(&mut self) {
        self.from_back += 1;
    }

    pub(super) fn item<'a>(
        self,
        owner: Node<'a>,
        key: ListKey,
        mut remaining: impl Iterator<Item = Node<'a>>,
        position: usize,
    ) -> Option<Node<'a>> {
        if position < NEAR {
            return remaining.nth(position);
        }
        if self.from_back > 0 && position >= self.length(owner, key, remaining) {
            return None;
        }
        let index = owner.arena().list_item(key, self.from_front.checked_add(position)?)?;
        Some(owner.at(index))
    }

    pub(super) fn length(self, owner: Node<'_>, key: ListKey, remaining: impl Iterator) -> usize {
        // Between the few elements that a search finds, there may be a long way.
        let near = if matches!(key, ListKey::Search(..)) { 0 } else { NEAR };
        match remaining.take(near).count() {
            count if count < near => count,
            _ => owner.arena().list_len(key) - self.from_front - self.from_back,
        }
    }
}
