//! Writes a document once to nowhere, to learn whether it can be written.

use std::io::{self, Write};

/// A sink that keeps what it gets while that is small.
pub(crate) struct Rehearsal {
    kept: Option<Vec<u8>>,
    most_kept: usize,
}

impl Rehearsal {
    pub(crate) fn new(most_kept: usize) -> Self {
        Rehearsal { kept: Some(Vec::new()), most_kept }
    }

    /// The output, unless it was too large and must be written again.
    pub(crate) fn output(&self) -> Option<&[u8]> {
        self.kept.as_deref()
    }
}

impl Write for Rehearsal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.kept {
            Some(kept) if kept.len() + bytes.len() <= self.most_kept => {
                kept.extend_from_slice(bytes)
            }
            _ => self.kept = None,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
