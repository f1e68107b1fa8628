//! Records from a `Read` of a known type.

use std::io::{BufRead, BufReader, Read};

use quick_sax::Error;

use super::sources::{Fed, OnBadRecord, READ_LEN};
use crate::document::Document;
use crate::load::{NeedsInput, Parser, Pump};
use crate::view::Element;

/// As [`Records`](crate::Records), and `Send` if its reader is. [`Parser::records_from`] makes it.
#[derive(Debug)]
pub struct RecordReader<R> {
    pump: Pump<Fed>,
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
        Ok(RecordReader::new(self.fed(path, OnBadRecord::Stop)?, reader))
    }
}

impl<R> RecordReader<R> {
    /// As [`Records::bytes_read`](crate::Records::bytes_read).
    pub fn bytes_read(&self) -> u64 {
        self.pump.parse().bytes_read()
    }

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
    pub(super) fn new(parse: Fed, reader: R) -> Self {
        RecordReader { pump: Pump::new(parse), reader: BufReader::with_capacity(READ_LEN, reader) }
    }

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
        self.pump.feed_from_io(self.reader.fill_buf());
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
