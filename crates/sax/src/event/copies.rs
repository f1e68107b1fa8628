//! An element that is taken out of its document gets a copy of the namespaces in scope, which a
//! hostile input could make huge.

use crate::report::{Error, Limit, Limits};

/// Each element may copy this many bytes, which is far more than real documents declare. So a long
/// stream is not refused for its length, nor a file for how it is cut.
const FREE_BYTES: u64 = 8 << 10;

/// About what a declaration takes beside its text.
const BYTES_PER_DECLARATION: usize = 32;

/// A copy is dropped with its element, so this many bytes of it count as one of growth.
const BYTES_PER_GROWTH: u64 = 8;

/// What the elements of one document have copied beyond what is free.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct NamespaceCopies {
    copied: u64,
    read: u64,
}

impl NamespaceCopies {
    /// Whether no element so far has counted against the limit.
    pub fn are_free(&self) -> bool {
        self.copied == 0
    }

    /// Counts one element's copy of these prefixes and URIs. `offset` gives where it is in the input.
    #[inline]
    pub fn count<'a>(
        &mut self,
        bindings: impl Iterator<Item = (&'a str, &'a str)>,
        offset: impl FnOnce() -> u64,
        limits: &Limits,
    ) -> Result<(), Error> {
        let sizes = bindings.map(|(prefix, uri)| prefix.len() + uri.len() + BYTES_PER_DECLARATION);
        let excess = sizes.map(|size| size as u64).sum::<u64>().saturating_sub(FREE_BYTES);
        if excess == 0 {
            return Ok(());
        }
        self.copied += excess;
        // In an external entity, offsets begin anew.
        self.read = self.read.max(offset());
        if limits.allows_growth(self.copied / BYTES_PER_GROWTH, self.read) {
            return Ok(());
        }
        Err(limits.error(Limit::Growth, "copying the namespaces in scope into each element"))
    }
}
