//! Records that are pulled from an input.

use quick_sax::{Error, InputSource};

use super::sources::{OnBadRecord, Pulled};
use crate::document::Document;
use crate::load::{Parse, Parser, Pump};
use crate::view::Element;

/// An iterator over the records of an input. [`Parser::records`] makes it.
///
/// An error comes after the good records before it, and ends the iteration, unless it
/// [is temporary](Error::is_temporary) or [bad records are skipped](Parser::skip_bad_records).
#[derive(Debug)]
pub struct Records<'a> {
    pump: Pump<Pulled<'a>>,
}

impl Parser {
    /// Reads each element that matches `path` as a [`Document`] of its own, so that memory follows
    /// the largest record and not the input.
    ///
    /// | Path | Matches |
    /// |---|---|
    /// | `page` | that local name in any namespace, at any depth |
    /// | `feed/entry` | an `entry` whose parent is a `feed` |
    /// | `/list/*` | every child of the root `list` |
    /// | `{urn:x}entry`, `{}entry` | `entry` in that namespace, or in none |
    /// | `atom:entry` | that name as written |
    /// | `node\|way`, `channel/title\|item` | either path |
    ///
    /// A match inside a record is part of that record. Each record's root declares the namespaces
    /// in scope and has a [`location`](crate::Node::location), and the record knows
    /// [its ancestors](Document::record_ancestors). `preserve` does not apply.
    ///
    /// ```
    /// let xml = "<feed><title/><entry id='1'/><entry id='2'/></feed>";
    /// for (record, id) in quick_dom::Parser::new().records(xml, "feed/entry")?.zip(["1", "2"]) {
    ///     assert_eq!(record?.root()?.attribute("id"), Some(id));
    /// }
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    #[doc(alias = "pulldom", alias = "iterparse")]
    pub fn records<'a>(
        &self,
        input: impl Into<InputSource<'a>>,
        path: &str,
    ) -> Result<Records<'a>, Error> {
        self.pulled(input.into(), path, OnBadRecord::Stop).map(Records::new)
    }

    /// Whether it is an error if a path of records matches nothing, although the root holds elements.
    ///
    /// That tells a misspelt path from an empty dump. The error comes at the end of the input, and its
    /// [`NoMatch`](super::NoMatch) has the nearest name that was there.
    ///
    /// ```
    /// let parser = quick_dom::Parser::new().require_records(true);
    /// assert_eq!(parser.records("<wiki/>", "pages")?.count(), 0);
    /// let error = parser.records("<wiki><page/></wiki>", "pages")?.next().unwrap().unwrap_err();
    /// assert_eq!(quick_dom::records::NoMatch::of(&error).unwrap().nearest_name(), "page");
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    #[must_use]
    pub fn require_records(mut self, on: bool) -> Self {
        self.options.requires_records = on;
        self
    }
}

impl<'a> Records<'a> {
    pub(super) fn new(parse: Pulled<'a>) -> Self {
        Records { pump: Pump::new(parse) }
    }

    /// How many bytes it has taken from the input, as for showing progress. That runs a little ahead
    /// of the records that it has given.
    pub fn bytes_read(&self) -> u64 {
        self.pump.parse().bytes_read()
    }

    /// The path of the first content so far that is in no record and around none, such as
    /// `/rss/channel/title`. It has no positions, and comments do not count.
    pub fn first_passed_over(&self) -> Option<&str> {
        self.pump.parse().handler().first_passed_over()
    }

    /// The input's root element with its attributes and without its content, once a record has
    /// been read. There is none if the root is itself a record.
    pub fn envelope(&self) -> Option<Element<'_>> {
        self.pump.envelope()
    }

    /// Reads as far as the root's start tag, and gives the [`envelope`](Self::envelope).
    pub fn wait_for_envelope(&mut self) -> Result<Option<Element<'_>>, Error> {
        let Ok(outcome) = self.pump.run_to_root();
        outcome.map(|()| self.envelope())
    }

    /// The next record, or `None` at the end. It suits a `while let` loop that also asks for the
    /// envelope.
    pub fn next_record(&mut self) -> Result<Option<Document>, Error> {
        self.next().transpose()
    }

    /// Ends the records with the root's end tag, rather than read on to the end of the input. That
    /// suits a connection that stays open after its stream.
    #[must_use]
    pub fn until_root_closes(mut self) -> Self {
        self.pump.end_with_root();
        self
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Ok(item) = self.pump.next();
        item
    }
}

impl std::iter::FusedIterator for Records<'_> {}
