//! Writes a document once to nowhere, to learn whether it can be written and whether it has changed.

use std::io::{self, Write};

/// The output is kept while it is at most so many times the original, and [`ALWAYS_KEPT`] more.
const KEPT_FACTOR: usize = 3;
const ALWAYS_KEPT: usize = 1 << 20;

/// A sink that compares what it gets with the original. Indentation can make the output hundreds of
/// times larger than that, so it does not keep all output.
pub(crate) struct Rehearsal<'a> {
    original: &'a [u8],
    kept: Option<Vec<u8>>,
}

impl<'a> Rehearsal<'a> {
    pub(crate) fn new(original: &'a [u8]) -> Self {
        Rehearsal { original, kept: Some(Vec::new()) }
    }

    /// The output, unless it was too large and must be written again.
    pub(crate) fn output(&self) -> Option<&[u8]> {
        self.kept.as_deref()
    }

    pub(crate) fn is_unchanged(&self) -> bool {
        self.output() == Some(self.original)
    }
}

impl Write for Rehearsal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let most = self.original.len().saturating_mul(KEPT_FACTOR).saturating_add(ALWAYS_KEPT);
        match &mut self.kept {
            Some(kept) if kept.len() + bytes.len() <= most => kept.extend_from_slice(bytes),
            _ => self.kept = None,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
