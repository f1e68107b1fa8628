//! What questions have found out, so that asking in a loop does not walk the tree each time.
//!
//! Asking only reads the document, hence the lock. Every edit passes through one of the `note_`
//! methods here, which drop or correct just what it outdates.

mod bindings;
mod ids;
mod lengths;
mod lists;
mod mixed;
mod root;

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use self::bindings::BindingIndex;
use self::ids::IdIndex;
pub(crate) use self::lists::ListKey;
use self::lists::Lists;
pub(crate) use self::mixed::is_layout;
use super::{Arena, Index, Map, NodeId, NodeType};

/// It takes no memory until the first question.
#[derive(Default)]
pub(super) struct Memo(OnceLock<Box<Mutex<Answers>>>);

#[derive(Default)]
struct Answers {
    lists: Lists,
    ids: IdIndex,
    /// The length of long data in UTF-16 units.
    lengths: Map<Index, usize>,
    /// For the elements that have many attributes.
    bindings: Map<Index, BindingIndex>,
    /// For the elements that have many children, how many of those are data.
    data_children: Map<Index, usize>,
    /// The root element as it last was, if a long prolog stands before it.
    root: Option<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Linking {
    /// The node has just been put into its list.
    Inserted,
    /// The node is about to leave its list.
    Leaving,
}

impl Memo {
    fn open(&self) -> MutexGuard<'_, Answers> {
        self.0.get_or_init(Box::default).lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn open_if_used(&self) -> Option<MutexGuard<'_, Answers>> {
        self.0.get().map(|_| self.open())
    }
}

impl Arena {
    #[inline]
    pub(super) fn note_linking(&self, owner: Index, index: Index, linking: Linking) {
        let Some(mut answers) = self.memo.open_if_used() else { return };
        answers.lists.note_linking(self, owner, index, linking);
        if let Some(count) = answers.data_children.get_mut(&owner)
            && self.is_data(index)
        {
            *count =
                if linking == Linking::Inserted { *count + 1 } else { count.saturating_sub(1) };
        }
        if self.kind(index) == NodeType::Attribute {
            answers.ids.note_change(self, index);
            if self.is_indexed_attribute(index) {
                answers.bindings.remove(&owner);
            }
        }
    }

    pub(super) fn note_renamed(&self, index: Index) {
        let Some(mut answers) = self.memo.open_if_used() else { return };
        if self.kind(index) == NodeType::Attribute {
            answers.ids.note_change(self, index);
            self.owner_of(index).and_then(|owner| answers.bindings.remove(&owner));
        } else {
            answers.lists.forget_searches();
            // The DTD says by an element's name which of its attributes is an ID.
            self.attributes(index).for_each(|attr| answers.ids.note_change(self, attr));
        }
    }

    /// A part of the node's data is about to be replaced.
    #[inline]
    pub(super) fn note_splice(&self, index: Index, old: &str, new: &str) {
        let Some(mut answers) = self.memo.open_if_used() else { return };
        if self.kind(index) == NodeType::Attribute {
            answers.ids.note_change(self, index);
            if matches!(self.binding_prefix(index), Some((_, true))) {
                self.owner_of(index).and_then(|owner| answers.bindings.remove(&owner));
            }
        }
        if self.kind(index) == NodeType::Text && mixed::may_become_other(self.data(index), old, new)
        {
            self.owner_of(index).and_then(|parent| answers.data_children.remove(&parent));
        }
        if let Some(length) = answers.lengths.get_mut(&index) {
            *length = *length - lengths::count_units(old) + lengths::count_units(new);
        }
    }

    #[inline]
    pub(super) fn note_freed(&self, index: Index) {
        let Some(mut answers) = self.memo.open_if_used() else { return };
        answers.lists.forget_below(index);
        answers.lengths.remove(&index);
        answers.bindings.remove(&index);
        answers.data_children.remove(&index);
    }
}
