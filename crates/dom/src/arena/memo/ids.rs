//! The attributes that are IDs, by value.

use std::cmp::Ordering;

use crate::arena::{Arena, DOCUMENT, Index, Map, NodeType};

/// It holds attributes in the tree or not, so a move changes nothing. An entry may be out of date,
/// so each is checked when it is found.
#[derive(Default)]
pub(super) struct IdIndex {
    by_value: Map<Box<str>, Vec<Index>>,
    is_built: bool,
    /// The attributes that may have become IDs, or taken another value, since the last question.
    changed: Vec<Index>,
    changes_since_built: usize,
}

impl IdIndex {
    pub(super) fn note_change(&mut self, arena: &Arena, attr: Index) {
        if !self.is_built {
            return;
        }
        self.changed.push(attr);
        self.changes_since_built += 1;
        // By now the changes have paid for building anew, which drops what is out of date.
        if self.changes_since_built > arena.slots.len() {
            *self = IdIndex::default();
        }
    }

    fn bring_up_to_date(&mut self, arena: &Arena, is_id: impl Fn(Index) -> bool) {
        let unseen = if self.is_built { 0 } else { arena.slots.len() as Index };
        self.is_built = true;
        for attr in (0..unseen).chain(self.changed.drain(..)).filter(|&attr| is_id(attr)) {
            self.by_value.entry(arena.data(attr).into()).or_default().push(attr);
        }
    }
}

impl Arena {
    /// The first attribute in the document's tree that has this value, of those that are IDs.
    pub(crate) fn find_id(&self, value: &str, is_id: impl Fn(Index) -> bool) -> Option<Index> {
        let is_id = |index| self.kind(index) == NodeType::Attribute && is_id(index);
        let mut answers = self.memo.open();
        answers.ids.bring_up_to_date(self, is_id);
        let answers_are_as_built = answers.ids.changes_since_built == 0;
        let found = answers.ids.by_value.get_mut(value)?;
        if self.is_in_order_by_index() && answers_are_as_built {
            return found.iter().copied().find(|&attr| self.is_in_tree(attr));
        }
        found.sort_unstable();
        found.dedup();
        found.retain(|&attr| is_id(attr) && self.data(attr) == value);
        let in_tree = found.iter().copied().filter(|&attr| self.is_in_tree(attr));
        in_tree.reduce(
            |one, other| if self.compare(other, one) == Some(Ordering::Less) { other } else { one },
        )
    }

    /// What an entity holds hangs below the doctype, but is not in the tree.
    fn is_in_tree(&self, index: Index) -> bool {
        let mut upwards = std::iter::successors(Some(index), |&node| self.owner_of(node))
            .take_while(|&node| self.is_read_only(node) || self.kind(node) == NodeType::Entity);
        self.compare(DOCUMENT, index).is_some()
            && upwards.all(|node| self.kind(node) != NodeType::Entity)
    }
}
