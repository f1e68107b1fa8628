//! What was passed over.

use std::fmt;

use quick_sax::{Error, Location};

use crate::document::Document;

/// A record that has been passed over, or a bad stretch between two records. It lies inside the
/// [`Error`] that tells what is wrong with it, and whose location is that of the fault.
pub struct BadRecord {
    location: Location,
    bytes: Vec<u8>,
}

impl BadRecord {
    /// The record behind an error. Without one, the error has ended the reading.
    pub fn of(error: &Error) -> Option<&BadRecord> {
        error.downcast_ref()
    }

    /// Where it starts, and the range of all its bytes in the input.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Its bytes as the input has them, in the input's encoding.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Whether the [`bytes`](Self::bytes) are all of it. They are only its start if it has passed both
    /// 16 MiB and [`max_record_bytes`](quick_sax::Limits::max_record_bytes).
    pub fn is_whole(&self) -> bool {
        let range = self.location.range();
        self.bytes.len() as u64 == range.end - range.start
    }

    pub(super) fn error(reason: Error, location: Location, bytes: Vec<u8>) -> Error {
        reason.with_quoted_cause(BadRecord { location, bytes })
    }
}

impl fmt::Display for BadRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the record at {} was passed over", self.location)
    }
}

impl fmt::Debug for BadRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BadRecord")
            .field("location", &self.location)
            .field("bytes", &String::from_utf8_lossy(&self.bytes))
            .finish()
    }
}

impl std::error::Error for BadRecord {}

/// ## Setting a record aside
impl Document {
    /// The bytes of a record as the input has them, if it was read with
    /// [`skip_bad_records`](crate::Parser::skip_bad_records). So one that fails your own checks can be
    /// set aside too. A record from an external entity has none.
    pub fn record_bytes(&self) -> Option<&[u8]> {
        self.record_bytes.as_deref()
    }

    /// Makes an error about this record that of a [`BadRecord`], for a reader that goes on.
    #[doc(hidden)]
    pub fn refuse_record(&self, reason: Error) -> Error {
        let location = self.document_element().and_then(|root| root.location());
        let bytes = self.record_bytes().unwrap_or_default();
        BadRecord::error(reason, location.cloned().unwrap_or_default(), bytes.to_vec())
    }
}
