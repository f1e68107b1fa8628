//! Takes records and documents, and writes a table or JSON.

use std::fmt;

use quick_dom::{Document, Parser};
use quick_sax::{Error, Flow, InputSource};

use super::notes::Note;
use super::pipeline::{AnyPipeline, Unit};

/// A conversion under way. [`Table::to`](super::Table::to) and [`Json::to`](super::Json::to) make one.
///
/// All that is added goes into one output, with one header and one choice of arrays. Some of it is held
/// back until [`finish`](Self::finish). After an error in one input, the records before it are kept, and
/// another input can be added.
#[must_use = "the output is complete only after `finish`"]
pub struct Converter<'w>(Box<dyn AnyPipeline + 'w>);

impl<'w> Converter<'w> {
    pub(super) fn new(pipeline: impl AnyPipeline + 'w) -> Self {
        Converter(Box::new(pipeline))
    }

    /// Streams the [records](Parser::records) of an input, on the parser's [`threads`](Parser::threads).
    pub fn add_records<'a>(
        &mut self,
        parser: &Parser,
        input: impl Into<InputSource<'a>>,
        path: &str,
    ) -> Result<(), Error> {
        self.0.add_records(parser, input.into(), path, None)
    }

    /// As [`add_records`](Self::add_records), but gives the error of each [`BadRecord`](crate::BadRecord) to `on_bad` and goes on.
    pub fn add_good_records<'a>(
        &mut self,
        parser: &Parser,
        input: impl Into<InputSource<'a>>,
        path: &str,
        mut on_bad: impl FnMut(&Error) -> Flow,
    ) -> Result<(), Error> {
        self.0.add_records(parser, input.into(), path, Some(&mut on_bad))
    }

    /// Adds one record that you have read or built.
    pub fn add_record(&mut self, record: &Document) -> Result<(), Error> {
        self.0.add_tree(record, Unit::Record)
    }

    /// Adds a whole document. JSON then has the root's name too, and a table has the root as one row.
    pub fn add_document(&mut self, document: &Document) -> Result<(), Error> {
        self.0.add_tree(document, Unit::Document)
    }

    /// How many records and documents have been taken, not counting those that a filter has refused.
    pub fn count(&self) -> u64 {
        self.0.count()
    }

    /// Writes what has been held back, and tells what the conversion has lost or changed. It fails if an
    /// expression has a prefix that no record has known.
    pub fn finish(self) -> Result<Vec<Note>, Error> {
        Ok(self.0.finish()?.into_list())
    }
}

impl fmt::Debug for Converter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Converter").field("count", &self.count()).finish_non_exhaustive()
    }
}
