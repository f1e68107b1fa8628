//! Reading the parts of one document on several threads.

use std::fmt;
use std::sync::Arc;

use crate::handler::ContentHandler;
use crate::parse::{Assumptions, Direct, Stream, Summary};
use crate::report::Error;
use crate::source::Opened;

/// The bytes of an input, not yet parsed. [`Parser::in_parts`](crate::Parser::in_parts) opens it.
pub struct RawInput<'a>(pub(super) Opened<'a>);

impl RawInput<'_> {
    /// All the bytes that have not been read, if they are in memory.
    pub fn in_memory(&self) -> Option<&[u8]> {
        self.0.in_memory()
    }

    /// Reads the next bytes. There are none at the end.
    pub fn read(&mut self) -> Result<&[u8], Error> {
        self.read_at_most(usize::MAX)
    }

    /// As [`read`](Self::read), with a bound that is the same in every call.
    pub fn read_at_most(&mut self, most: usize) -> Result<&[u8], Error> {
        self.0.next(most).map(|(bytes, _)| bytes)
    }
}

/// Reads a later part of a document ahead of its turn, on any thread.
///
/// It guesses that the same namespaces are in scope there as where
/// [`IncrementalParser::part_parser`](crate::IncrementalParser::part_parser) made it.
#[derive(Clone, Debug)]
pub struct PartParser(pub(super) Arc<Assumptions>);

impl PartParser {
    /// Sends the events of `bytes`, which must start with `<`, to `handler`. They may end elements
    /// that they did not start. Their locations count from the part's start.
    ///
    /// Nothing that the handler sees is certain until [`join`](crate::IncrementalParser::join) has
    /// accepted the part. There is no part if the bytes end inside markup or have an error, or if
    /// the handler fails or wants a pause. Feed them to the parser of the whole then.
    pub fn parse(&self, bytes: &[u8], handler: impl ContentHandler) -> Option<Part> {
        Stream::read_part(&self.0, bytes, &mut Direct::pausing(handler)).map(Box::new).map(Part)
    }
}

/// What a [`PartParser`] has found out about some bytes, for the parser of the whole to check.
pub struct Part(pub(super) Box<Summary>);

impl fmt::Debug for RawInput<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RawInput").finish_non_exhaustive()
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Part").finish_non_exhaustive()
    }
}
