//! The two ways to get records: pulled from an input, or pushed by the caller.

use std::io;

use quick_sax::{Chunk, Error, IncrementalParser, InputSource, ProgressiveParser};

use super::splitter::Splitter;
use crate::document::Document;
use crate::load::Parser;
use crate::view::Element;

/// An iterator over the records of an input. [`Parser::records`] makes it.
///
/// An error comes after the good records before it, and ends the iteration.
#[derive(Debug)]
pub struct Records<'a> {
    parse: ProgressiveParser<'a, Splitter>,
    error: Option<Error>,
}

/// Records from bytes that you feed, as from a socket. [`Parser::record_feed`] makes it.
///
/// ```
/// let mut stanzas = quick_dom::Parser::new().record_feed("/stream/*")?;
/// stanzas.feed("<stream xmlns='jabber:client'><message>hi</mess")?;
/// assert!(stanzas.next_record().is_none());
/// stanzas.feed("age><presence")?;
/// let message = stanzas.next_record().unwrap();
/// assert_eq!(message.to_xml()?, r#"<message xmlns="jabber:client">hi</message>"#);
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Debug)]
pub struct RecordFeed(IncrementalParser<Splitter>);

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
    ///
    /// A match inside a record is part of that record. Each record's root declares the namespaces
    /// in scope and has a [`location`](crate::Node::location). `preserve` does not apply.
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
        let splitter = Splitter::new(path, &self.options)?;
        Ok(Records {
            parse: self.sax_parser().keep_source(false).progressive(input, splitter)?,
            error: None,
        })
    }

    /// As [`records`](Self::records), for bytes that you feed.
    pub fn record_feed(&self, path: &str) -> Result<RecordFeed, Error> {
        let splitter = Splitter::new(path, &self.options)?;
        Ok(RecordFeed(self.sax_parser().keep_source(false).incremental(splitter)))
    }
}

impl Records<'_> {
    /// The input's root element with its attributes and without its content, once a record has
    /// been read. There is none if the root is itself a record.
    pub fn envelope(&self) -> Option<Element<'_>> {
        self.parse.handler().envelope.as_ref()?.document_element()
    }
}

impl Iterator for Records<'_> {
    type Item = Result<Document, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.parse.handler_mut().ready.is_empty() {
            match self.parse.step() {
                Ok(true) => {}
                Ok(false) => break,
                Err(error) => self.error = Some(error),
            }
        }
        self.parse.handler_mut().ready.pop_front().map(Ok).or_else(|| self.error.take().map(Err))
    }
}

impl std::iter::FusedIterator for Records<'_> {}

impl RecordFeed {
    /// Parses the next bytes. Complete records wait until they are taken, also after an error, so
    /// take them after each call and before you look at its result.
    pub fn feed(&mut self, chunk: impl Chunk) -> Result<(), Error> {
        self.0.feed(chunk)
    }

    /// Ends the input, and checks what only its end can show.
    pub fn close(&mut self) -> Result<(), Error> {
        self.0.close()
    }

    /// Readies the feed for a new document, as when an XMPP stream restarts. Waiting records stay.
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// The root element with its attributes and without its content, such as a stream's header,
    /// once its start tag has been fed.
    pub fn envelope(&self) -> Option<Element<'_>> {
        self.0.handler().envelope.as_ref()?.document_element()
    }

    /// Takes the oldest complete record. `None` means that more must be fed first.
    pub fn next_record(&mut self) -> Option<Document> {
        self.0.handler_mut().ready.pop_front()
    }
}

impl io::Write for RecordFeed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
