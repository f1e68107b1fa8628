//! A file's new content, ready to be written.

use std::io::Write;

use quick_dom::{Document, Error, WriteOptions};

use crate::rehearsal::Rehearsal;

/// How a document that has been changed is to be written.
pub(crate) enum Outcome {
    /// In the layout that it has.
    Write(WriteOptions),
    /// In a new layout.
    Format(WriteOptions),
}

impl Outcome {
    pub(super) fn options(&self) -> WriteOptions {
        let (Outcome::Write(options) | Outcome::Format(options)) = self;
        options.clone()
    }

    /// How much output of an input of this length is kept, rather than written a second time.
    ///
    /// After an edit most of it is a copy of the source, which is quick to write again. A new layout is
    /// not, but it can be hundreds of times larger than the input.
    pub(super) fn most_kept(&self, input_len: u64) -> usize {
        const ALWAYS: usize = 1 << 20;
        const FACTOR_OF_LAYOUT: usize = 3;
        let input_len = usize::try_from(input_len).unwrap_or(usize::MAX);
        match self {
            Outcome::Format(_) => input_len.saturating_mul(FACTOR_OF_LAYOUT).saturating_add(ALWAYS),
            Outcome::Write(_) => ALWAYS,
        }
    }
}

pub(super) enum Rewritten {
    Tree {
        document: Box<Document>,
        options: WriteOptions,
        most_kept: usize,
    },
    /// The documents of a series are written one by one, since small trees take many times their bytes.
    Bytes(Vec<u8>),
}

impl Rewritten {
    pub(super) fn write_to(&self, sink: &mut dyn Write) -> Result<(), Error> {
        match self {
            Rewritten::Tree { document, options, .. } => document.write_to(sink, options.clone()),
            Rewritten::Bytes(bytes) => Ok(sink.write_all(bytes)?),
        }
    }

    /// Prints all or nothing, since stdout is often the file that will replace the original.
    pub(super) fn print(&self, stdout: &mut dyn Write) -> Result<(), Error> {
        if let Rewritten::Tree { most_kept, .. } = self {
            let mut rehearsal = Rehearsal::new(*most_kept);
            self.write_to(&mut rehearsal)?;
            if let Some(output) = rehearsal.output() {
                return Ok(stdout.write_all(output)?);
            }
        }
        self.write_to(stdout)
    }
}
