//! Records from a `Read` of a known type.

use std::io::{BufRead, BufReader, Read};

use quick_sax::{Error, IncrementalParser};

use super::splitter::Splitter;
use crate::document::Document;
use crate::load::{NeedsInput, Parse, Parser, Pump};
use crate::view::Element;

/// Records from bytes that are asked for only when no record is complete.
pub(super) type FedPump = Pump<IncrementalParser<Splitter>>;

/// What every reader of records asks of its pump, wherever the bytes come from.
impl<P: Parse<Handler = Splitter>> Pump<P> {
    pub(super) fn envelope(&self) -> Option<Element<'_>> {
        self.parse().handler().envelope().element()
    }

    /// Parses as far as the root's start tag.
    pub(super) fn run_to_root(&mut self) -> Result<Result<(), Error>, P::Wait> {
        self.parse_mut().handler_mut().await_envelope();
        self.run_until(|parse| parse.handler().has_reached_root())
    }

    pub(super) fn end_with_root(&mut self) {
        self.parse_mut().end_with_root();
        self.parse_mut().handler_mut().stop_with_root();
    }
}

/// As [`Records`](crate::Records), and `Send` if its reader is. [`Parser::records_from`] makes it.
#[derive(Debug)]
pub struct RecordReader<R> {
    pump: FedPump,
    reader: BufReader<R>,
}

impl Parser {
    /// As [`records`](Self::records), with an iterator that can move to another thread.
    ///
    /// ```
    /// let records = quick_dom::Parser::new().records_from(&b"<a><b/><b/></a>"[..], "b")?;
    /// assert_eq!(std::thread::spawn(|| records.count()).join().unwrap(), 2);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn records_from<R: Read>(&self, reader: R, path: &str) -> Result<RecordReader<R>, Error> {
        Ok(RecordReader {
            pump: self.fed_pump(path)?,
            reader: BufReader::with_capacity(16 << 10, reader),
        })
    }

    pub(super) fn fed_pump(&self, path: &str) -> Result<FedPump, Error> {
        let splitter = Splitter::new(path, &self.options)?;
        Ok(Pump::new(self.sax_parser().keep_source(false).incremental(splitter)))
    }
}

impl<R> RecordReader<R> {
    /// As [`Records::envelope`](crate::Records::envelope).
    pub fn envelope(&self) -> Option<Element<'_>> {
        self.pump.envelope()
    }

    /// As [`Records::until_root_closes`](crate::Records::until_root_closes).
    #[must_use]
    pub fn until_root_closes(mut self) -> Self {
        self.pump.end_with_root();
        self
    }

    /// The reader, as for writing to a socket.
    pub fn get_mut(&mut self) -> &mut R {
        self.reader.get_mut()
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        self.reader.get_ref()
    }

    /// Gives the reader back. What has been read from it is dropped.
    pub fn into_inner(self) -> R {
        self.reader.into_inner()
    }
}

impl<R: Read> RecordReader<R> {
    /// As [`Records::next_record`](crate::Records::next_record).
    pub fn next_record(&mut self) -> Result<Option<Document>, Error> {
        self.next().transpose()
    }

    /// As [`Records::wait_for_envelope`](crate::Records::wait_for_envelope).
    pub fn wait_for_envelope(&mut self) -> Result<Option<Element<'_>>, Error> {
        loop {
            match self.pump.run_to_root() {
                Ok(outcome) => return outcome.map(|()| self.envelope()),
                Err(NeedsInput) => self.read_once(),
            }
        }
    }

    fn read_once(&mut self) {
        self.pump.feed(self.reader.fill_buf());
        self.reader.consume(self.reader.buffer().len());
    }
}

impl<R: Read> Iterator for RecordReader<R> {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.pump.next() {
                Ok(item) => return item,
                Err(NeedsInput) => self.read_once(),
            }
        }
    }
}

impl<R: Read> std::iter::FusedIterator for RecordReader<R> {}
