//! The pull reader that waits for its input.

use std::future::poll_fn;
use std::io;
use std::ops::Deref;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::Stream;

use super::{AsyncInput, FairInput};
use crate::handler::ContentHandler;
use crate::pull::{
    CallProgress, ElementSource, Event, Goal, OwnedEvent, OwnedEvents, PullFeed, StartTag,
};
use crate::reader::Parser;
use crate::report::{Error, Limits};
use crate::source::EntityResolver;

/// As [`PullReader`](crate::pull::PullReader), with calls that are awaited. [`Parser::pull_async`]
/// makes it.
///
/// Any of its futures may be dropped. A `skip` or a `read_text` that was begun is then finished by
/// the next call: the same one again, or `next`, which gives the text as one event.
#[derive(Debug)]
pub struct AsyncPullReader<I> {
    feed: PullFeed,
    input: FairInput<I>,
    /// Whether `next_whole_child` has found its child, and was dropped while it waited for the rest.
    awaits_child: bool,
}

impl Parser {
    /// A pull reader for an async input. See [`asynchronous`](crate::asynchronous).
    pub fn pull_async<I: AsyncInput>(&self, input: I) -> AsyncPullReader<I> {
        AsyncPullReader::new(self.pull_feed(), input)
    }
}

impl<I: AsyncInput> AsyncPullReader<I> {
    /// A reader that feeds `feed`, which can have options of its own, such as a system id.
    pub fn new(mut feed: PullFeed, input: I) -> Self {
        if let Some(label) = input.encoding()
            && let Err(too_late) = feed.set_encoding(label)
        {
            // The next call gives this error.
            _ = feed.fail_to_read(too_late);
        }
        AsyncPullReader { feed, input: FairInput::new(input), awaits_child: false }
    }

    /// As [`PullFeed::whole_text`].
    #[must_use]
    pub fn whole_text(self, on: bool) -> Self {
        AsyncPullReader { feed: self.feed.whole_text(on), ..self }
    }

    /// As [`PullFeed::keep_cdata`].
    #[must_use]
    pub fn keep_cdata(self, on: bool) -> Self {
        AsyncPullReader { feed: self.feed.keep_cdata(on), ..self }
    }

    /// As [`PullFeed::resolver`].
    #[must_use]
    pub fn resolver(self, resolver: impl EntityResolver + Send + 'static) -> Self {
        AsyncPullReader { feed: self.feed.resolver(resolver), ..self }
    }

    /// The next event, or `None` at the end of the document.
    pub async fn next(&mut self) -> Result<Option<Event<'_>>, Error> {
        self.awaits_child = false;
        if !self.feed.step() {
            self.seek(Goal::Event).await?;
        }
        Ok(self.feed.event())
    }

    /// As [`PullReader::next_child`](crate::pull::PullReader::next_child).
    pub async fn next_child(&mut self, depth: usize) -> Result<Option<StartTag<'_>>, Error> {
        self.seek(Goal::Child(depth)).await.map(|_| self.feed.start_tag())
    }

    /// As [`PullReader::skip`](crate::pull::PullReader::skip).
    pub async fn skip(&mut self) -> Result<(), Error> {
        self.seek(Goal::End).await.map(drop)
    }

    /// As [`PullReader::read_text`](crate::pull::PullReader::read_text).
    pub async fn read_text(&mut self) -> Result<&str, Error> {
        self.seek(Goal::text()).await.map(|_| self.feed.gathered())
    }

    /// As [`PullReader::next_document`](crate::pull::PullReader::next_document).
    pub async fn next_document(&mut self) -> Result<bool, Error> {
        self.seek(Goal::Document).await.map(|progress| progress == CallProgress::Found)
    }

    /// On a start tag, waits until all of its element has come, and does not move. The reader is
    /// then an [`ElementSource`], from which quick-dom reads a tree.
    pub async fn wait_for_element(&mut self) -> Result<&mut Self, Error> {
        let has_come = |feed: &mut PullFeed| {
            Ok(if feed.has_whole_element()? {
                CallProgress::Found
            } else {
                CallProgress::NeedsInput
            })
        };
        poll_fn(|cx| self.poll_with_input(cx, has_come)).await.map(|_| self)
    }

    /// [`next_child`](Self::next_child) and [`wait_for_element`](Self::wait_for_element) in one call.
    /// If it is dropped and made again, it goes on with the same child, as the two would not.
    pub async fn next_whole_child(&mut self, depth: usize) -> Result<Option<&mut Self>, Error> {
        if !self.awaits_child && self.next_child(depth).await?.is_none() {
            return Ok(None);
        }
        self.awaits_child = true;
        let waited = self.wait_for_element().await.map(drop);
        self.awaits_child = waited.as_ref().is_err_and(Error::is_temporary);
        waited.map(|()| Some(self))
    }

    /// The events as a `Stream`, each owned.
    pub fn into_stream(self) -> OwnedEvents<Self> {
        OwnedEvents::new(self)
    }

    /// The input, as for writing to a socket.
    pub fn get_mut(&mut self) -> &mut I {
        self.input.get_mut()
    }

    /// The input.
    pub fn get_ref(&self) -> &I {
        self.input.get_ref()
    }

    /// Gives the input back, as when an XMPP stream restarts. The reader may have taken bytes
    /// beyond its current event.
    pub fn into_inner(self) -> I {
        self.input.into_inner()
    }

    async fn seek(&mut self, goal: Goal) -> Result<CallProgress, Error> {
        self.awaits_child = false;
        poll_fn(|cx| self.poll_with_input(cx, |feed| feed.seek(goal))).await
    }

    /// Makes a call again with more input, until it has enough.
    fn poll_with_input(
        &mut self,
        cx: &mut Context<'_>,
        call: impl Fn(&mut PullFeed) -> Result<CallProgress, Error>,
    ) -> Poll<Result<CallProgress, Error>> {
        loop {
            match call(&mut self.feed)? {
                CallProgress::NeedsInput => {}
                progress => return Poll::Ready(Ok(progress)),
            }
            match ready!(self.input.poll_bytes(cx)) {
                Ok([]) => self.feed.close(),
                Ok(bytes) => self.feed.feed(bytes),
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => self.feed.fail_to_read(Error::of_input("the input", cause))?,
            }
        }
    }
}

impl<I> Deref for AsyncPullReader<I> {
    type Target = PullFeed;

    fn deref(&self) -> &PullFeed {
        &self.feed
    }
}

/// It is an error unless [`wait_for_element`](Self::wait_for_element) has come first.
impl<I> ElementSource for AsyncPullReader<I> {
    fn send_element(&mut self, handler: impl ContentHandler) -> Result<(), Error> {
        self.feed.send_element(handler)
    }

    fn limits(&self) -> Limits {
        self.feed.limits()
    }
}

impl<I: AsyncInput> Stream for OwnedEvents<AsyncPullReader<I>> {
    type Item = Result<OwnedEvent, Error>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Some(reader) = self.reader() else { return Poll::Ready(None) };
        let found = ready!(reader.poll_with_input(cx, |feed| feed.seek(Goal::EventOfAnyDocument)));
        let read = found.map(|_| reader.event().map(Event::into_owned));
        Poll::Ready(self.item(read))
    }
}
