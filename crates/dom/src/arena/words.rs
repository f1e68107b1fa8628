//! A number for each name as written and each local part, so that a search compares numbers.
//!
//! A [`NameId`] stands for a prefix, a local part and a namespace together. A search cares for only
//! some of those, and many documents are never searched, so this table is made on first use.

use std::collections::HashSet;

use foldhash::fast::RandomState;

use super::{Map, NameId};

/// Stands for a string that some name of the document has as the whole or as its local part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word(u32);

#[derive(Clone, Copy, Debug)]
pub(crate) struct NameWords {
    pub(crate) as_written: Word,
    /// The part after the colon, whether or not the name is resolved.
    pub(crate) local_part: Word,
}

#[derive(Clone, Default)]
pub(crate) struct Words {
    by_name: Vec<NameWords>,
    by_text: Map<Box<str>, Word>,
    /// The latest name with each local part, and for each name the one before with the same.
    latest: Map<Word, NameId>,
    earlier: Vec<Option<NameId>>,
    /// The prefixes that some name has or declares, other than the reserved ones.
    prefixes: HashSet<Box<str>, RandomState>,
}

impl Words {
    /// Adds the name that has the next id.
    pub(super) fn push(&mut self, id: NameId, as_written: &str, local_part: &str) {
        let words =
            NameWords { as_written: self.intern(as_written), local_part: self.intern(local_part) };
        self.by_name.push(words);
        self.earlier.push(self.latest.insert(words.local_part, id));
        match as_written.split_once(':') {
            None | Some(("xml", _)) => {}
            Some(("xmlns", prefix) | (prefix, _)) => _ = self.prefixes.insert(prefix.into()),
        }
    }

    pub(super) fn prefixes(&self) -> &HashSet<Box<str>, RandomState> {
        &self.prefixes
    }

    fn intern(&mut self, text: &str) -> Word {
        self.find(text).unwrap_or_else(|| {
            let word = Word(self.by_text.len() as u32);
            self.by_text.insert(text.into(), word);
            word
        })
    }

    /// The word for a string. With `None`, no name of the document has it.
    pub(crate) fn find(&self, text: &str) -> Option<Word> {
        self.by_text.get(text).copied()
    }

    /// The names that have this local part, latest first.
    pub(crate) fn with_local_part(&self, text: &str) -> impl Iterator<Item = NameId> {
        let latest = self.find(text).and_then(|word| self.latest.get(&word).copied());
        std::iter::successors(latest, |id| self.earlier[id.index()])
    }

    #[inline]
    pub(crate) fn of(&self, name: NameId) -> NameWords {
        self.by_name[name.index()]
    }
}
