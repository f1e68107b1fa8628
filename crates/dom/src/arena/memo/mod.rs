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

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use self::bindings::BindingIndex;
use self::ids::IdIndex;
pub(crate) use self::lists::ListKey;
use self::lists::Lists;
pub(crate) use self::mixed::is_layout;
use super::{Arena, Index, Map, NodeId, NodeType};

/// It takes no memory until the first question.
#[derive(Default)]
pub(super) struct Memo(OnceLock<Box<dyn Observer>>);

/// What edits know of the answers. So a program that edits and never asks does not link those.
trait Observer: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn note(&self, arena: &Arena, change: Change<'_>);
}

#[derive(Clone, Copy)]
enum Change<'a> {
    Linking { owner: Index, index: Index, linking: Linking },
    Renamed(Index),
    Splice { index: Index, old: &'a str, new: &'a str },
    Freed(Index),
}

impl Observer for Mutex<Answers> {
    fn note(&self, arena: &Arena, change: Change<'_>) {
        let answers = &mut self.lock().unwrap_or_else(PoisonError::into_inner);
        match change {
            Change::Linking { owner, index, linking } => {
                answers.note_linking(arena, owner, index, linking)
            }
            Change::Renamed(index) => answers.note_renamed(arena, index),
            Change::Splice { index, old, new } => answers.note_splice(arena, index, old, new),
            Change::Freed(index) => answers.note_freed(index),
        }
    }
}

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
        let observer: &dyn Any = &**self.0.get_or_init(|| Box::<Mutex<Answers>>::default());
        let answers = observer.downcast_ref::<Mutex<Answers>>().expect("it was just made so");
        answers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn open_if_used(&self) -> Option<MutexGuard<'_, Answers>> {
        self.0.get().map(|_| self.open())
    }
}

impl Arena {
    #[inline]
    fn note(&self, change: Change<'_>) {
        if let Some(observer) = self.memo.0.get() {
            observer.note(self, change);
        }
    }

    #[inline]
    pub(super) fn note_linking(&self, owner: Index, index: Index, linking: Linking) {
        self.note(Change::Linking { owner, index, linking });
    }

    pub(super) fn note_renamed(&self, index: Index) {
        self.note(Change::Renamed(index));
    }

    /// A part of the node's data is about to be replaced.
    #[inline]
    pub(super) fn note_splice(&self, index: Index, old: &str, new: &str) {
        self.note(Change::Splice { index, old, new });
    }

    #[inline]
    pub(super) fn note_freed(&self, index: Index) {
        self.note(Change::Freed(index));
    }
}

impl Answers {
    fn note_linking(&mut self, arena: &Arena, owner: Index, index: Index, linking: Linking) {
        self.lists.note_linking(arena, owner, index, linking);
        if let Some(count) = self.data_children.get_mut(&owner)
            && arena.is_data(index)
        {
            *count =
                if linking == Linking::Inserted { *count + 1 } else { count.saturating_sub(1) };
        }
        if arena.kind(index) == NodeType::Attribute {
            self.ids.note_change(arena, index);
            if arena.is_indexed_attribute(index) {
                self.bindings.remove(&owner);
            }
        }
    }

    fn note_renamed(&mut self, arena: &Arena, index: Index) {
        if arena.kind(index) == NodeType::Attribute {
            self.ids.note_change(arena, index);
            arena.owner_of(index).and_then(|owner| self.bindings.remove(&owner));
        } else {
            self.lists.forget_searches();
            // The DTD says by an element's name which of its attributes is an ID.
            arena.attributes(index).for_each(|attr| self.ids.note_change(arena, attr));
        }
    }

    fn note_splice(&mut self, arena: &Arena, index: Index, old: &str, new: &str) {
        if arena.kind(index) == NodeType::Attribute {
            self.ids.note_change(arena, index);
            if matches!(arena.binding_prefix(index), Some((_, true))) {
                arena.owner_of(index).and_then(|owner| self.bindings.remove(&owner));
            }
        }
        if arena.kind(index) == NodeType::Text
            && mixed::may_become_other(arena.data(index), old, new)
        {
            arena.owner_of(index).and_then(|parent| self.data_children.remove(&parent));
        }
        if let Some(length) = self.lengths.get_mut(&index) {
            *length = *length - lengths::count_units(old) + lengths::count_units(new);
        }
    }

    fn note_freed(&mut self, index: Index) {
        self.lists.forget_below(index);
        self.lengths.remove(&index);
        self.bindings.remove(&index);
        self.data_children.remove(&index);
    }
}
