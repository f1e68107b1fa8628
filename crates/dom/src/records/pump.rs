//! Records from bytes that are asked for only when no record is complete.

use std::io;

use quick_sax::{Error, IncrementalParser};

use super::splitter::Splitter;
use crate::document::Document;
use crate::load::Parser;
use crate::view::Element;

#[derive(Debug)]
pub(super) struct Pump {
    parser: IncrementalParser<Splitter>,
    /// It waits until the records before it have been taken.
    error: Option<Error>,
    has_ended: bool,
}

/// No record is complete, and the input has not ended.
pub(super) struct NeedsInput;

impl Pump {
    pub(super) fn new(parser: &Parser, path: &str) -> Result<Self, Error> {
        let splitter = Splitter::new(path, &parser.options)?;
        let parser = parser.sax_parser().keep_source(false).incremental(splitter);
        Ok(Pump { parser, error: None, has_ended: false })
    }

    /// The next item of an iterator.
    pub(super) fn next(&mut self) -> Result<Option<Result<Document, Error>>, NeedsInput> {
        loop {
            if let Some(record) = self.parser.handler_mut().take_record() {
                return Ok(Some(Ok(record)));
            }
            if self.has_ended || self.error.is_some() {
                return Ok(self.error.take().map(Err));
            }
            if !self.parser.is_paused() {
                return if self.parser.is_stopped() { Ok(None) } else { Err(NeedsInput) };
            }
            let resumed = self.parser.resume();
            self.note(resumed);
        }
    }

    /// Takes what a read has given, which is no bytes at the end.
    pub(super) fn feed(&mut self, read: io::Result<&[u8]>) {
        let fed = match read {
            Ok([]) => {
                self.has_ended = true;
                self.parser.close()
            }
            Ok(bytes) => self.parser.feed(bytes),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => Ok(()),
            Err(cause) => Err(Error::of_input("the input", cause)),
        };
        self.note(fed);
    }

    fn note(&mut self, result: Result<(), Error>) {
        self.error = result.err();
        self.has_ended |= self.error.as_ref().is_some_and(|error| !error.is_temporary());
    }

    pub(super) fn envelope(&self) -> Option<Element<'_>> {
        self.parser.handler().envelope().element()
    }

    /// Whether more input may yet bring the root's start tag. An error before that is given now.
    #[cfg(feature = "async")]
    pub(super) fn is_before_root(&mut self) -> Result<bool, Error> {
        let has_seen_root = self.parser.handler().envelope().has_seen_root();
        self.error.take_if(|_| !has_seen_root).map_or(Ok(!has_seen_root && !self.has_ended), Err)
    }

    pub(super) fn end_with_root(&mut self) {
        self.parser.end_with_root();
        self.parser.handler_mut().stop_with_root();
    }
}
