//! The pull reader that reads its input itself.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Deref;

use super::input::buffered;
use super::input::sealed::Source;
use super::send::Sending;
use super::{CallProgress, ElementSource, Event, Goal, PullFeed, PullInput, StartTag};
use crate::handler::ContentHandler;
use crate::reader::Parser;
use crate::report::{Error, Limits};
use crate::source::EntityResolver;
use crate::token::WINDOW;

/// Reads a document one event at a time. [`Parser::pull`] and [`Parser::pull_from`] make it.
///
/// It has every setting, check and limit of its [`Parser`], and allocates nothing for an event. An
/// error comes after the events before it, and every later call gives it again. Only a validity
/// error and one that [is temporary](Error::is_temporary) let you go on.
///
/// [`depth`](PullFeed::depth), [`location`](PullFeed::location) and the other questions are those
/// of the [`PullFeed`] that it derefs to. As an [`IntoIterator`] it gives owned events.
///
/// A function that takes any reader needs the bound `R: BufRead`, as in
/// `fn read<R: BufRead>(xml: &mut PullReader<R>)`. [`Parser::pull_from`] adds the buffer to a `Read`.
///
/// ```compile_fail,E0277
/// fn skip<R: std::io::Read>(xml: &mut quick_sax::pull::PullReader<R>) {
///     xml.skip().unwrap();
/// }
/// ```
#[derive(Debug)]
pub struct PullReader<R> {
    feed: PullFeed,
    source: R,
    /// What an error of the source calls it.
    name: Option<String>,
}

impl Parser {
    /// Opens a string, bytes, a path, a file or an [`InputSource`](crate::InputSource), to read it in a
    /// loop. See [`pull`](crate::pull).
    pub fn pull<I: PullInput>(&self, input: I) -> Result<PullReader<I::Reader>, Error> {
        let Source { reader, ids, given } = input.open()?;
        let name = ids.as_ref().and_then(|ids| ids.system_id.clone());
        Ok(PullReader { feed: PullFeed::new(self, ids, given), source: reader, name })
    }

    /// As [`pull`](Self::pull), for any `Read`. The reader is `Send` if that is.
    pub fn pull_from<R: Read>(&self, reader: R) -> PullReader<BufReader<R>> {
        PullReader { feed: self.pull_feed(), source: buffered(reader), name: None }
    }
}

// The bound stands on each method. On the `impl`, it would hide them from a caller who lacks it, and
// the compiler would then complain about their namesakes in the `PullFeed`.
impl<R> PullReader<R> {
    /// Whether each run of text is one event, as by default. Otherwise it comes in pieces, and text
    /// of any length takes little memory.
    #[must_use]
    pub fn whole_text(self, on: bool) -> Self {
        PullReader { feed: self.feed.whole_text(on), ..self }
    }

    /// Whether a CDATA section is an [`Event::Cdata`]. By default it is part of the text around it.
    #[must_use]
    pub fn keep_cdata(self, on: bool) -> Self {
        PullReader { feed: self.feed.keep_cdata(on), ..self }
    }

    /// Who supplies external entities, once reading them is on.
    #[must_use]
    pub fn resolver(self, resolver: impl EntityResolver + Send + 'static) -> Self {
        PullReader { feed: self.feed.resolver(resolver), ..self }
    }

    /// The next event, or `None` at the end of the document.
    #[expect(clippy::should_implement_trait, reason = "an Iterator cannot lend")]
    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Event<'_>>, Error>
    where
        R: BufRead,
    {
        if !self.feed.step() {
            self.seek(Goal::Event)?;
        }
        Ok(self.feed.event())
    }

    pub(super) fn next_of_any_document(&mut self) -> Result<Option<Event<'_>>, Error>
    where
        R: BufRead,
    {
        self.seek(Goal::EventOfAnyDocument).map(|_| self.feed.event())
    }

    /// Goes to the next child element of the element at `depth`, past whatever is left of the child
    /// before. After the last it gives `None`, and stands on the parent's end tag. With 0 it goes
    /// to the root.
    ///
    /// ```
    /// let mut reader = quick_sax::Parser::new().pull("<row><c>1</c><note><b/></note><c>2</c></row>")?;
    /// let row = reader.next_child(0)?.unwrap().depth();
    /// let mut cells = Vec::new();
    /// while let Some(child) = reader.next_child(row)? {
    ///     if child.name() == "c" {
    ///         cells.push(reader.read_text()?.to_owned());
    ///     }
    /// }
    /// assert_eq!(cells, ["1", "2"]);
    /// # Ok::<(), quick_sax::Error>(())
    /// ```
    pub fn next_child(&mut self, depth: usize) -> Result<Option<StartTag<'_>>, Error>
    where
        R: BufRead,
    {
        self.seek(Goal::Child(depth)).map(|_| self.feed.start_tag())
    }

    /// Goes to the end tag of the innermost open element, which after a start tag is that one. What
    /// it skips is still checked.
    pub fn skip(&mut self) -> Result<(), Error>
    where
        R: BufRead,
    {
        self.seek(Goal::End).map(drop)
    }

    /// As [`skip`](Self::skip), and gives all the text on the way, that of child elements included.
    ///
    /// A skipped reference reads as `&name;`, or as its character under a DTD such as XHTML's.
    pub fn read_text(&mut self) -> Result<&str, Error>
    where
        R: BufRead,
    {
        self.seek(Goal::text()).map(|_| self.feed.gathered())
    }

    /// With [`Parser::several_documents`], goes to the start of the first or the next document, and
    /// gives whether there is one.
    ///
    /// ```
    /// let parser = quick_sax::Parser::new().several_documents(true);
    /// let mut log = parser.pull("<event>up</event>\n<?xml version='1.0'?><event>down</event>")?;
    /// let mut events = Vec::new();
    /// while log.next_document()? {
    ///     log.next_child(0)?;
    ///     events.push(log.read_text()?.to_owned());
    /// }
    /// assert_eq!(events, ["up", "down"]);
    /// # Ok::<(), quick_sax::Error>(())
    /// ```
    pub fn next_document(&mut self) -> Result<bool, Error>
    where
        R: BufRead,
    {
        self.seek(Goal::Document).map(|progress| progress == CallProgress::Found)
    }

    /// On a start tag, reads until all of its element has come, and does not move. After a temporary
    /// error this can be called again, which [`send_element`](ElementSource::send_element) cannot.
    pub fn wait_for_element(&mut self) -> Result<&mut Self, Error>
    where
        R: BufRead,
    {
        while !self.feed.has_whole_element()? {
            self.read()?;
        }
        Ok(self)
    }

    /// The source, as for writing to a socket. Bytes that you read from it are lost to the reader.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Gives the source back. The reader may have taken bytes beyond its current event.
    pub fn into_inner(self) -> R {
        self.source
    }

    #[inline(never)]
    fn seek(&mut self, goal: Goal) -> Result<CallProgress, Error>
    where
        R: BufRead,
    {
        self.with_input(|feed| feed.seek(goal))
    }

    /// Makes a call again with more input, until it has enough.
    fn with_input(
        &mut self,
        mut call: impl FnMut(&mut PullFeed) -> Result<CallProgress, Error>,
    ) -> Result<CallProgress, Error>
    where
        R: BufRead,
    {
        loop {
            match call(&mut self.feed)? {
                CallProgress::NeedsInput => self.read()?,
                progress => return Ok(progress),
            }
        }
    }

    fn read(&mut self) -> Result<(), Error>
    where
        R: BufRead,
    {
        match self.source.fill_buf() {
            Ok([]) => self.feed.close(),
            Ok(bytes) => {
                let len = bytes.len().min(WINDOW);
                self.feed.feed_bytes(&bytes[..len]);
                self.source.consume(len);
            }
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => {
                let name = self.name.as_deref().unwrap_or("the input");
                return self.feed.fail_to_read(Error::of_input(name, cause));
            }
        }
        Ok(())
    }
}

impl<R> Deref for PullReader<R> {
    type Target = PullFeed;

    fn deref(&self) -> &PullFeed {
        &self.feed
    }
}

impl<R: BufRead> ElementSource for PullReader<R> {
    fn send_element(&mut self, handler: impl ContentHandler) -> Result<(), Error> {
        self.feed.charge_for_sending()?;
        let mut sending = Sending::new(handler);
        let start = self.feed.location();
        let sent = self.with_input(|feed| feed.drive(false, |cursor| sending.go_on(cursor)));
        // The handler has had a part of the element, so the call cannot be made again. The error
        // is placed at that element, and is then temporary no longer.
        sent.map(drop)
            .map_err(|error| if error.is_temporary() { error.with_location(start) } else { error })
    }

    fn limits(&self) -> Limits {
        self.feed.limits()
    }
}
