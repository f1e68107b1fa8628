//! The pull reader that does no I/O. The others wrap it.

use std::collections::VecDeque;
use std::fmt;
use std::sync::Arc;

use super::batch::Batch;
use super::cursor::{Cursor, Found, Goal};
use super::recorder::BatchRecorder;
use super::send::{Sending, start_tag_of, text_offset_of};
use super::state::{ReaderPhase, ReaderState};
use super::{ElementSource, Event, StartTag};
use crate::decode::{Given, XmlDeclaration};
use crate::dtd::Dtd;
use crate::event::NamespaceCopies;
use crate::handler::ContentHandler;
use crate::reader::{Chunk, Content, IncrementalParser, Parser};
use crate::report::{EntityIds, Error, Limit, Limits, Location};
use crate::source::EntityResolver;

/// How far a call has come with the input so far.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CallProgress {
    Found,
    NotThere,
    NeedsInput,
}

enum Input {
    Open,
    /// The caller has closed it, and the parser is told once it has parsed the rest.
    Closing,
    Closed,
    /// The error waits until the events before it have been taken.
    Failed(Error),
}

/// A pull reader that you feed, and that does no I/O. [`Parser::pull_feed`] makes it.
///
/// Its calls are those of [`PullReader`](super::PullReader). Where one gives `None` or `false`,
/// [`needs_input`](Self::needs_input) tells why. Feed more then, and make the same call again.
///
/// ```
/// use quick_sax::pull::Event;
///
/// let (mut feed, mut texts) = (quick_sax::Parser::new().pull_feed(), Vec::new());
/// for packet in ["<chat><line>Hel", "lo</line></ch", "at>"] {
///     feed.feed(packet);
///     while let Some(event) = feed.next()? {
///         if let Event::Text(text) = event {
///             texts.push(text.to_owned());
///         }
///     }
/// }
/// assert!(feed.has_root_closed());
/// assert_eq!(texts, ["Hello"]);
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub struct PullFeed {
    parser: IncrementalParser<BatchRecorder>,
    cursor: Cursor,
    /// Full batches between the cursor's and the recorder's, while a whole element is awaited.
    waiting: VecDeque<Batch>,
    input: Input,
    limits: Limits,
    needs_input: bool,
    /// The bytes of namespaces that the elements sent so far have declared again, beyond what is free.
    copies: NamespaceCopies,
}

impl Parser {
    /// A pull reader that you feed with bytes as they arrive.
    pub fn pull_feed(&self) -> PullFeed {
        PullFeed::new(self, None, Given::Nothing)
    }
}

impl PullFeed {
    pub(super) fn new(parser: &Parser, ids: Option<Arc<EntityIds>>, given: Given) -> Self {
        let state = ReaderState::new(parser.settings.string_interning);
        // The cursor joins text and interns names, and nothing could use the source.
        let own = parser.clone().whole_text(false).string_interning(false).keep_source(false);
        PullFeed {
            parser: IncrementalParser::for_input(own, ids, given, BatchRecorder::default()),
            cursor: Cursor::new(state),
            waiting: VecDeque::new(),
            input: Input::Open,
            limits: parser.current_limits(),
            needs_input: true,
            copies: NamespaceCopies::default(),
        }
    }

    /// As [`PullReader::whole_text`](super::PullReader::whole_text).
    #[must_use]
    pub fn whole_text(mut self, on: bool) -> Self {
        self.cursor.set_whole_text(on);
        self
    }

    /// As [`PullReader::keep_cdata`](super::PullReader::keep_cdata).
    #[must_use]
    pub fn keep_cdata(mut self, on: bool) -> Self {
        self.cursor.set_keeps_cdata(on);
        self
    }

    /// As [`PullReader::resolver`](super::PullReader::resolver).
    #[must_use]
    pub fn resolver(mut self, resolver: impl EntityResolver + Send + 'static) -> Self {
        self.parser.handler_mut().set_resolver(Box::new(resolver));
        self
    }

    /// As [`IncrementalParser::set_system_id`].
    pub fn set_system_id(&mut self, system_id: impl Into<String>) -> Result<(), Error> {
        self.parser.set_system_id(system_id)
    }

    /// As [`IncrementalParser::set_encoding`].
    pub fn set_encoding(&mut self, label: impl Into<String>) -> Result<(), Error> {
        self.parser.set_encoding(label)
    }

    /// Adds bytes or text, cut anywhere. An error in them comes after the events before it.
    ///
    /// What is fed is kept until its events are taken, so take them before you feed more.
    pub fn feed(&mut self, chunk: impl Chunk) {
        match chunk.content() {
            Content::Text(text) => self.feed_text(text),
            Content::Bytes(bytes) => self.feed_bytes(bytes),
        }
    }

    /// This and `feed_bytes` are neither generic nor inlined, so that a program gets no second copy of
    /// the parser's loop. They are two, so that one which feeds only bytes links no encoders.
    #[inline(never)]
    fn feed_text(&mut self, text: &str) {
        self.feed_by(|parser| parser.feed_text(text));
    }

    #[inline(never)]
    pub(super) fn feed_bytes(&mut self, bytes: &[u8]) {
        self.feed_by(|parser| parser.feed_bytes(bytes, false));
    }

    fn feed_by(
        &mut self,
        feed: impl FnOnce(&mut IncrementalParser<BatchRecorder>) -> Result<(), Error>,
    ) {
        self.needs_input = false;
        let fed = match self.input {
            Input::Open => feed(&mut self.parser),
            Input::Closing | Input::Closed => Err(Error::not_supported("the feed is closed")),
            Input::Failed(_) => Ok(()),
        };
        self.note(fed);
    }

    /// Ends the input. Go on taking events: an input that ends too soon gives its error last.
    pub fn close(&mut self) {
        self.needs_input = false;
        if matches!(self.input, Input::Open) {
            self.input = Input::Closing;
        }
    }

    /// Takes an error of the source. Only a temporary one comes back at once, and ends nothing.
    pub(crate) fn fail_to_read(&mut self, error: Error) -> Result<(), Error> {
        if error.is_temporary() {
            return Err(error);
        }
        self.input = Input::Failed(error);
        Ok(())
    }

    fn note(&mut self, parsed: Result<(), Error>) {
        if let Err(error) = parsed {
            self.input = Input::Failed(error);
        }
    }

    /// Whether the latest call came back only for want of input.
    pub fn needs_input(&self) -> bool {
        self.needs_input
    }

    /// The next event, if it is complete.
    #[expect(clippy::should_implement_trait, reason = "an Iterator cannot lend")]
    #[inline]
    pub fn next(&mut self) -> Result<Option<Event<'_>>, Error> {
        if !self.step() {
            self.seek(Goal::Event)?;
        }
        Ok(self.event())
    }

    /// As [`PullReader::next_child`](super::PullReader::next_child).
    pub fn next_child(&mut self, depth: usize) -> Result<Option<StartTag<'_>>, Error> {
        self.seek(Goal::Child(depth)).map(|_| self.start_tag())
    }

    /// As [`PullReader::skip`](super::PullReader::skip), and gives whether the end tag has come.
    /// If not, any later call first skips the rest.
    pub fn skip(&mut self) -> Result<bool, Error> {
        self.seek(Goal::End).map(|progress| progress == CallProgress::Found)
    }

    /// As [`PullReader::read_text`](super::PullReader::read_text), once the end tag has come.
    /// Until then, [`next`](Self::next) would give all that text as one event.
    pub fn read_text(&mut self) -> Result<Option<&str>, Error> {
        self.seek(Goal::text())
            .map(|progress| (progress == CallProgress::Found).then(|| self.gathered()))
    }

    /// As [`PullReader::next_document`](super::PullReader::next_document).
    pub fn next_document(&mut self) -> Result<bool, Error> {
        self.seek(Goal::Document).map(|progress| progress == CallProgress::Found)
    }

    /// On a start tag, whether all of its element has been fed, as [`ElementSource`] needs. The
    /// reader does not move, and keeps the events until then, up to the limits on a record and a tree.
    /// If the input fails before the element's end, this gives that error.
    pub fn has_whole_element(&mut self) -> Result<bool, Error> {
        let depth = start_tag_of(&self.cursor)?.depth();
        let has_end_tag = |batch: &Batch| batch.lowest_depth.is_below(depth);
        self.needs_input = false;
        if self.cursor.sees_end_tag() || self.waiting.iter().any(has_end_tag) {
            return Ok(true);
        }
        while !has_end_tag(self.parser.handler().batch()) {
            if let Input::Failed(error) = &mut self.input {
                return Err(error.take_for_first_to_ask());
            }
            if self.parser.is_paused() {
                self.set_batch_aside()?;
            }
            if !self.parse_on() {
                self.needs_input = true;
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Each element that is sent declares all the namespaces in scope, which a hostile input could
    /// make huge. That counts as growth, at the same rate as for records.
    pub(super) fn charge_for_sending(&mut self) -> Result<(), Error> {
        let scope = &self.cursor.state().document().namespaces;
        let bindings = (0..scope.len()).map(|index| scope.binding(index));
        let mut copies = self.copies;
        let counted = copies.count(bindings, || self.location().range().start, &self.limits);
        self.copies = copies;
        counted.map_err(|error| error.with_location(self.location()))
    }

    fn set_batch_aside(&mut self) -> Result<(), Error> {
        let start = text_offset_of(&self.cursor);
        if self.parser.handler().text_offset().saturating_sub(start) > self.limits.max_record_bytes
        {
            return Err(self
                .limits
                .error(Limit::RecordBytes, "this element")
                .with_location(self.location()));
        }
        // Batches are much alike, and adding them all up each time would be quadratic.
        let size = self.parser.handler().batch().size().saturating_mul(self.waiting.len());
        if size as u64 > self.limits.max_tree_bytes {
            return Err(self
                .limits
                .error(Limit::TreeBytes, "this element")
                .with_location(self.location()));
        }
        let mut full = Batch::default();
        self.parser.handler_mut().exchange(&mut full);
        self.waiting.push_back(full);
        Ok(())
    }

    /// The event that the reader stands on. Unlike `next`, it leaves the other methods free to call.
    #[inline(always)]
    pub fn event(&self) -> Option<Event<'_>> {
        self.cursor.event()
    }

    /// Where that event lies. Its lines are counted only when you ask.
    pub fn location(&self) -> Location {
        self.cursor.location()
    }

    /// How many elements are open. One counts from its start tag on, and no longer at its end tag.
    pub fn depth(&self) -> usize {
        self.cursor.state().depth()
    }

    /// The namespace that a prefix has here, or with `None` the default namespace.
    pub fn lookup_namespace_uri(&self, prefix: Option<&str>) -> Option<&str> {
        self.cursor.state().document().namespaces.uri_of(prefix.unwrap_or_default())
    }

    /// The XML declaration, if the document has one.
    pub fn declaration(&self) -> Option<&XmlDeclaration> {
        self.cursor.state().document().declaration.as_ref()
    }

    /// The DTD, from its event on.
    pub fn dtd(&self) -> Option<&Dtd> {
        self.cursor.state().document().dtd.as_ref()
    }

    /// The first 64 warnings that validation has had about the DTD.
    pub fn warnings(&self) -> &[Error] {
        self.parser.handler().warnings()
    }

    /// How many bytes the reader has taken from its input. The current event may lie well before that.
    pub fn bytes_read(&self) -> u64 {
        self.parser.bytes_read()
    }

    /// Whether the reader has come to the root's end tag. On a connection that stays open, that is
    /// how the other side ends its stream.
    pub fn has_root_closed(&self) -> bool {
        self.depth() == 0 && self.cursor.state().stage() != ReaderPhase::BeforeRoot
    }

    #[inline(always)]
    pub(crate) fn step(&mut self) -> bool {
        self.cursor.step()
    }

    #[inline]
    pub(crate) fn start_tag(&self) -> Option<StartTag<'_>> {
        self.cursor.start_tag()
    }

    pub(crate) fn gathered(&self) -> &str {
        self.cursor.gathered()
    }

    #[inline(never)]
    pub(crate) fn seek(&mut self, goal: Goal) -> Result<CallProgress, Error> {
        let gives_text = matches!(goal, Goal::Event | Goal::EventOfAnyDocument);
        self.drive(gives_text, |cursor| cursor.seek(goal))
    }

    /// Runs `step` on one batch after another. With `gives_text`, text that is being joined comes
    /// before an error.
    pub(super) fn drive(
        &mut self,
        gives_text: bool,
        mut step: impl FnMut(&mut Cursor) -> Result<Found, Error>,
    ) -> Result<CallProgress, Error> {
        self.needs_input = false;
        loop {
            match step(&mut self.cursor)? {
                Found::Yes => return Ok(CallProgress::Found),
                Found::No => return Ok(CallProgress::NotThere),
                Found::Drained if self.next_batch() => continue,
                Found::Drained => {}
            }
            return match &mut self.input {
                Input::Failed(_) if gives_text && self.cursor.end_run() => Ok(CallProgress::Found),
                Input::Failed(error) => Err(error.take_for_first_to_ask()),
                Input::Closed => Ok(CallProgress::NotThere),
                Input::Open | Input::Closing => {
                    self.needs_input = true;
                    Ok(CallProgress::NeedsInput)
                }
            };
        }
    }

    /// Gives the cursor the next events, if there are any yet.
    fn next_batch(&mut self) -> bool {
        let own = self.cursor.leave_batch();
        if let Some(waiting) = self.waiting.pop_front() {
            *own = waiting;
            return true;
        }
        let recorded = &self.parser.handler().batch().entries;
        // The recorder gets the memory back, so that one batch's worth serves both.
        if recorded.is_empty() && own.entries.capacity() > recorded.capacity() {
            self.parser.handler_mut().exchange(own);
        }
        while self.parser.handler().batch().entries.is_empty() {
            if !self.parse_on() {
                return false;
            }
        }
        self.parser.handler_mut().exchange(self.cursor.leave_batch());
        true
    }

    /// Lets the parser go on with the input that it has, unless it cannot.
    #[inline(never)]
    fn parse_on(&mut self) -> bool {
        let parsed = match self.input {
            Input::Open | Input::Closing if self.parser.is_paused() => self.parser.resume(),
            Input::Closing => {
                self.input = Input::Closed;
                self.parser.close()
            }
            Input::Open | Input::Closed | Input::Failed(_) => return false,
        };
        self.note(parsed);
        true
    }
}

/// It is an error unless [`has_whole_element`](Self::has_whole_element) is true.
impl ElementSource for PullFeed {
    fn send_element(&mut self, handler: impl ContentHandler) -> Result<(), Error> {
        // A handler gets the events before an error, as it does from a reader that does not wait.
        let is_ready = match self.has_whole_element() {
            Err(error) if matches!(self.input, Input::Failed(_)) => {
                self.input = Input::Failed(error);
                true
            }
            is_whole => is_whole?,
        };
        if !is_ready {
            return Err(Error::not_supported(
                "the end of this element has not been read yet; wait for it first",
            ));
        }
        self.charge_for_sending()?;
        let mut sending = Sending::new(handler);
        self.drive(false, |cursor| sending.go_on(cursor)).map(drop)
    }

    fn limits(&self) -> Limits {
        self.limits
    }
}

impl fmt::Debug for PullFeed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PullFeed").field("event", &self.event()).finish_non_exhaustive()
    }
}
