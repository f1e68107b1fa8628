//! Records from bytes that the caller pushes, which go on after a bad one.

use quick_sax::{Error, ErrorKind};

use crate::document::Document;
use crate::load::{NeedsInput, Pump};
use crate::records::sources::{Arrival, Fed};
use crate::view::Element;

/// As [`RecordFeed`](crate::RecordFeed), where each error comes in its turn among the records.
/// [`SkippingParser::record_feed`](super::SkippingParser::record_feed) makes it.
///
/// ```
/// let mut log = quick_dom::Parser::new().skip_bad_records().record_feed("event")?;
/// log.feed("<log><event>a & b</event><event>c</ev")?;
/// assert!(log.next_record().is_err());
/// assert!(log.next_record()?.is_none());
/// log.feed("ent></log>")?;
/// log.close();
/// assert!(log.next_record()?.is_some());
/// assert!(log.next_record()?.is_none());
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Debug)]
pub struct SkippingFeed {
    pump: Pump<Fed>,
    is_closed: bool,
}

impl SkippingFeed {
    pub(super) fn new(parse: Fed) -> Self {
        SkippingFeed { pump: Pump::new(parse), is_closed: false }
    }

    /// Before the first `feed`, overrides the encoding of the bytes, as a `Content-Type` header does.
    pub fn set_encoding(&mut self, label: impl Into<String>) -> Result<(), Error> {
        self.pump.parse_mut().parser_mut().set_encoding(label)
    }

    /// Takes the next bytes, which are parsed as records are asked for. It fails only after `close`, or
    /// after an error that has ended the reading.
    pub fn feed(&mut self, bytes: impl AsRef<[u8]>) -> Result<(), Error> {
        if self.is_closed || self.pump.has_ended() {
            return Err(Error::new(ErrorKind::NotSupported, "the feed has ended"));
        }
        self.pump.feed(Arrival::Bytes(bytes.as_ref()));
        Ok(())
    }

    /// Ends the input. Take the records afterwards, since the last of them and any error come only then.
    pub fn close(&mut self) {
        self.is_closed = true;
        self.pump.feed(Arrival::End);
    }

    /// The next record, or the next error. `None` means that more must be fed, or after `close` that all
    /// has been read.
    pub fn next_record(&mut self) -> Result<Option<Document>, Error> {
        match self.pump.next() {
            Ok(item) => item.transpose(),
            Err(NeedsInput) => Ok(None),
        }
    }

    /// As [`Records::envelope`](crate::Records::envelope), once `next_record` has read that far.
    pub fn envelope(&self) -> Option<Element<'_>> {
        self.pump.envelope()
    }

    /// How many bytes have been fed.
    pub fn bytes_read(&self) -> u64 {
        self.pump.parse().bytes_read()
    }
}
