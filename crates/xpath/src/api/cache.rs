//! Documents that outlive an evaluation.

use std::fmt;

use crate::evaluate::SharedDocuments;

/// Keeps the documents that `doc()` has read, for all the evaluations that [are given it](super::Context::cache).
///
/// Without it, an expression that is evaluated for each record reads its table of codes each time. A clone
/// shares the documents, also with another thread.
#[derive(Clone, Default)]
pub struct DocumentCache(pub(super) SharedDocuments);

impl DocumentCache {
    /// One that has no document yet.
    pub fn new() -> Self {
        Self::default()
    }
}

impl fmt::Debug for DocumentCache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DocumentCache").finish_non_exhaustive()
    }
}
