//! What checking a value finds out about it.

use quick_sax::syntax::words;

use crate::work::Work;

/// What a name means to the document as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameRole {
    /// It is an `xs:ID`.
    Id,
    /// It is an `xs:IDREF`.
    IdReference,
    /// It is an `xs:ENTITY`.
    Entity,
}

/// What [`Datatype::check`](crate::Datatype::check) has found out about a value. It keeps its memory
/// from one value to the next.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub(super) key: String,
    /// The names that have a role, each before a space. A list may have millions, so they share a text.
    names: String,
    roles: Vec<NameRole>,
    pub(super) work: Work,
}

/// How much had been found at some moment.
#[derive(Clone, Copy, Default)]
pub(super) struct Checkpoint {
    key: usize,
    names: usize,
    roles: usize,
}

impl Findings {
    /// The steps that the value has taken, which whoever has asked for the check pays.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.work.steps()
    }

    /// A text that two values share exactly if they are equal, if it was asked for.
    #[inline]
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The IDs, the references to IDs and the names of entities in the value.
    #[inline]
    pub fn names(&self) -> impl Iterator<Item = (NameRole, &str)> {
        self.roles.iter().copied().zip(words(&self.names))
    }

    /// How many [`names`](Self::names) there are.
    #[inline]
    pub fn name_count(&self) -> usize {
        self.roles.len()
    }

    pub(super) fn add_name(&mut self, role: NameRole, name: &str) {
        self.roles.push(role);
        self.names.extend([name, " "]);
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { key: self.key.len(), names: self.names.len(), roles: self.roles.len() }
    }

    /// Forgets what has been found since, but not the work that it took.
    pub(super) fn go_back_to(&mut self, checkpoint: Checkpoint) {
        self.key.truncate(checkpoint.key);
        self.names.truncate(checkpoint.names);
        self.roles.truncate(checkpoint.roles);
    }
}
