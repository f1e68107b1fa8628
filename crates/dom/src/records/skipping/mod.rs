//! Records that go on after a bad one.
//!
//! The strict parser reads everything. Where it fails, a tolerant scan finds the end of the bad stretch,
//! and the parser is restarted there. So no record is given that the grammar has not checked.
//!
//! | Part | Job |
//! |---|---|
//! | `skipper` | feeds the parser, and restarts it |
//! | `kept` | the bytes that may have to be read again |
//! | `lookahead` | how far a record may run on before it is suspected of lacking its end |
//! | `beginning` | where a bad stretch begins, if the fault lies between records |
//! | `search`, `scanner`, `tokens` | where it ends |
//! | `surroundings` | which tags can follow it |

mod bad_record;
mod beginning;
mod feed;
mod kept;
mod lookahead;
mod scanner;
mod search;
mod skipper;
mod surroundings;
mod tokens;

use std::io::Read;

use quick_sax::{Error, Flow, InputSource};

pub use self::bad_record::BadRecord;
pub use self::feed::SkippingFeed;
pub(super) use self::kept::attach_bytes;
pub(super) use self::skipper::Skipper;
use super::sources::OnBadRecord;
use super::{RecordReader, Records};
use crate::document::Document;
use crate::load::Parser;

/// A [`Parser`] whose readers of records go on after a bad one. [`Parser::skip_bad_records`] makes it.
#[derive(Clone, Debug)]
pub struct SkippingParser(Parser);

impl Parser {
    /// Readers of records that give one which is malformed or too large as an error, and go on at the next.
    ///
    /// Such an error has a [`BadRecord`], with the record's place and bytes. Any other error ends the
    /// reading, and means that records may be missing. The [manual](crate::manual::records#bad-records)
    /// tells how the end of a bad record is found.
    ///
    /// ```
    /// use quick_dom::records::BadRecord;
    ///
    /// let dump = "<list><item>tea</item><item>fish & chips</item><item>milk</item></list>";
    /// let (mut good, mut rejects) = (0, Vec::new());
    /// for item in quick_dom::Parser::new().skip_bad_records().records(dump, "item")? {
    ///     match item {
    ///         Ok(_) => good += 1,
    ///         Err(error) => match BadRecord::of(&error) {
    ///             Some(bad) => rejects.extend_from_slice(bad.bytes()),
    ///             None => return Err(error),
    ///         },
    ///     }
    /// }
    /// assert_eq!((good, &rejects[..]), (2, &b"<item>fish & chips</item>"[..]));
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn skip_bad_records(&self) -> SkippingParser {
        SkippingParser(self.clone())
    }
}

impl SkippingParser {
    /// As [`Parser::records`].
    pub fn records<'a>(
        &self,
        input: impl Into<InputSource<'a>>,
        path: &str,
    ) -> Result<Records<'a>, Error> {
        self.0.pulled(input.into(), path, OnBadRecord::GoOn).map(Records::new)
    }

    /// As [`Parser::records_from`].
    pub fn records_from<R: Read>(&self, reader: R, path: &str) -> Result<RecordReader<R>, Error> {
        Ok(RecordReader::new(self.0.fed(path, OnBadRecord::GoOn)?, reader))
    }

    /// As [`Parser::records_async`].
    #[cfg(feature = "async")]
    pub fn records_async<I: quick_sax::asynchronous::AsyncInput>(
        &self,
        input: I,
        path: &str,
    ) -> Result<super::AsyncRecords<I>, Error> {
        super::AsyncRecords::new(self.0.fed(path, OnBadRecord::GoOn)?, input)
    }

    /// As [`Parser::record_feed`].
    pub fn record_feed(&self, path: &str) -> Result<SkippingFeed, Error> {
        self.0.fed(path, OnBadRecord::GoOn).map(SkippingFeed::new)
    }

    /// As [`Parser::map_records`]. `work` also gets the error of each bad record, in its turn. Any other
    /// error ends the call.
    pub fn map_records<'a, T: Send>(
        &self,
        input: impl Into<InputSource<'a>>,
        path: &str,
        work: impl Fn(Result<Document, Error>) -> T + Sync,
        mut take: impl FnMut(T) -> Flow,
    ) -> Result<(), Error> {
        self.0.map_items(input.into(), path, OnBadRecord::GoOn, &work, &mut take)
    }
}
