//! Writes a document once to nowhere, to learn whether it can be written and whether it has changed.

use std::io::{self, BufRead, Write};

/// A sink that compares what it gets with the original, and keeps it while it is small.
pub(crate) struct Rehearsal<'a> {
    /// What is left of the original. There is none once a byte has differed.
    original: Option<Box<dyn BufRead + 'a>>,
    kept: Option<Vec<u8>>,
    most_kept: usize,
}

impl<'a> Rehearsal<'a> {
    /// Without an original, the output counts as changed.
    pub(crate) fn new(original: Option<Box<dyn BufRead + 'a>>, most_kept: usize) -> Self {
        Rehearsal { original, kept: Some(Vec::new()), most_kept }
    }

    /// The output, unless it was too large and must be written again.
    pub(crate) fn output(&self) -> Option<&[u8]> {
        self.kept.as_deref()
    }

    /// Whether all that has been written is the whole original.
    pub(crate) fn is_unchanged(&mut self) -> io::Result<bool> {
        match &mut self.original {
            Some(original) => Ok(original.fill_buf()?.is_empty()),
            None => Ok(false),
        }
    }
}

/// Whether `bytes` come next in `original`, which moves past them if so.
fn comes_next(mut bytes: &[u8], original: &mut dyn BufRead) -> io::Result<bool> {
    while !bytes.is_empty() {
        let next = original.fill_buf()?;
        let len = next.len().min(bytes.len());
        if len == 0 || next[..len] != bytes[..len] {
            return Ok(false);
        }
        original.consume(len);
        bytes = &bytes[len..];
    }
    Ok(true)
}

impl Write for Rehearsal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(original) = &mut self.original
            && !comes_next(bytes, original)?
        {
            self.original = None;
        }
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
