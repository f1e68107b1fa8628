//! Document order: which of two nodes comes first.
//!
//! A parser makes nodes in that order, so until the first edit their indices tell. After an edit,
//! the links tell, at a cost that follows the depth and the siblings between the two. Once such
//! walks have cost as much as one pass over the arena, that pass ranks every node, and the ranks
//! serve until the next edit.

use std::cmp::Ordering;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::attr_text::IMPLICIT;
use super::{Arena, DOCUMENT, Index};

#[derive(Default)]
pub(super) enum Order {
    /// Every node is in the document's tree, and the indices are in document order.
    ByIndex,
    /// No node has been linked since the arena was made, or a builder is at work.
    #[default]
    Building,
    Edited(Box<Learnt>),
}

/// What questions since the last edit have left behind. Asking only reads the document.
#[derive(Default)]
pub(super) struct Learnt {
    steps_walked: AtomicUsize,
    ranks: OnceLock<Vec<Rank>>,
}

#[derive(Clone, Copy, Default)]
struct Rank {
    /// The top of the node's tree.
    root: Index,
    position: u32,
}

impl Order {
    /// Forgets all, since a node has been made, linked or unlinked.
    #[inline]
    pub(super) fn note_edit(&mut self) {
        match self {
            Order::Edited(learnt) => **learnt = Learnt::default(),
            _ => *self = Order::Edited(Box::default()),
        }
    }

    /// What still holds in a clone of the arena.
    pub(super) fn for_clone(&self) -> Self {
        if matches!(self, Order::ByIndex) { Order::ByIndex } else { Order::Edited(Box::default()) }
    }
}

impl Arena {
    /// Says that the nodes were made in document order. Only an attribute's real children may not
    /// have been, since they come after all the attributes of their element.
    pub(super) fn note_built_in_order(&mut self) {
        if self.attr_text().is_none_or(|tables| tables.is_empty()) {
            self.order = Order::ByIndex;
            debug_assert!(
                self.rank_all().iter().zip(0..).all(|(rank, index)| rank.position == index)
            );
        }
    }

    #[inline]
    pub(crate) fn is_in_order_by_index(&self) -> bool {
        matches!(self.order, Order::ByIndex)
    }

    /// How two nodes stand in document order, unless they are in different trees. A node comes
    /// before its named items, and those come before its children.
    pub(crate) fn compare(&self, a: Index, b: Index) -> Option<Ordering> {
        // An attribute's implicit text comes right after that attribute.
        let by_text = (a & IMPLICIT).cmp(&(b & IMPLICIT));
        Some(self.compare_slots(a & !IMPLICIT, b & !IMPLICIT)?.then(by_text))
    }

    fn compare_slots(&self, a: Index, b: Index) -> Option<Ordering> {
        let learnt = match &self.order {
            Order::ByIndex => return Some(a.cmp(&b)),
            Order::Building => return self.compare_by_links(a, b, &mut 0),
            Order::Edited(learnt) => learnt,
        };
        if learnt.steps_walked.load(Relaxed) <= self.slots.len() {
            let mut steps = 0;
            let order = self.compare_by_links(a, b, &mut steps);
            learnt.steps_walked.fetch_add(steps, Relaxed);
            return order;
        }
        let ranks = learnt.ranks.get_or_init(|| self.rank_all());
        let a = ranks[a as usize];
        let b = ranks[b as usize];
        (a.root == b.root).then(|| a.position.cmp(&b.position))
    }

    fn compare_by_links(&self, a: Index, b: Index, steps: &mut usize) -> Option<Ordering> {
        let upwards = |from| std::iter::successors(Some(from), |&index| self.owner_of(index));
        let depth_a = upwards(a).count();
        let depth_b = upwards(b).count();
        *steps += depth_a + depth_b;
        let depth = depth_a.min(depth_b);
        let mut pairs = upwards(a).skip(depth_a - depth).zip(upwards(b).skip(depth_b - depth));
        let (a, b) = pairs.find(|&(one, other)| self.owner_of(one) == self.owner_of(other))?;
        if a == b {
            // One lies inside the other, or they are the same.
            return Some(depth_a.cmp(&depth_b));
        }
        self.owner_of(a)?;
        let by_list = self.is_in_main_list(a).cmp(&self.is_in_main_list(b));
        Some(by_list.then_with(|| self.compare_siblings(a, b, steps)))
    }

    /// Walks on from both at once, so it stops when either meets the other or the list's end.
    fn compare_siblings(&self, a: Index, b: Index, steps: &mut usize) -> Ordering {
        let mut after_a = a;
        let mut after_b = b;
        loop {
            *steps += 1;
            match (self.next(after_a), self.next(after_b)) {
                (Some(next), _) if next == b => return Ordering::Less,
                (_, Some(next)) if next == a => return Ordering::Greater,
                (_, None) => return Ordering::Less,
                (None, _) => return Ordering::Greater,
                (Some(next_a), Some(next_b)) => {
                    after_a = next_a;
                    after_b = next_b;
                }
            }
        }
    }

    fn rank_all(&self) -> Vec<Rank> {
        let mut ranks = vec![Rank::default(); self.slots.len()];
        let mut position = 0;
        let mut pending = Vec::new();
        for root in
            (DOCUMENT..self.slots.len() as Index).filter(|&index| self.owner_of(index).is_none())
        {
            pending.push(root);
            while let Some(index) = pending.pop() {
                ranks[index as usize] = Rank { root, position };
                position += 1;
                let first_member = pending.len();
                pending.extend(self.members(index));
                pending[first_member..].reverse();
            }
        }
        ranks
    }
}
