//! Records from an input that is awaited.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures_core::Stream;
use quick_sax::Error;
use quick_sax::asynchronous::{AsyncInput, FairInput};

use super::sources::{Fed, OnBadRecord};
use crate::document::Document;
use crate::load::{NeedsInput, Parser, Pump};
use crate::view::Element;

/// As [`RecordReader`](crate::RecordReader), as a `Stream`. [`Parser::records_async`] makes it.
///
/// A record is delivered as soon as its end tag has come, and a future that is dropped loses nothing.
#[derive(Debug)]
pub struct AsyncRecords<I> {
    pump: Pump<Fed>,
    input: FairInput<I>,
}

impl Parser {
    /// As [`records`](Self::records), for an input of [`quick_sax::asynchronous`].
    pub fn records_async<I: AsyncInput>(
        &self,
        input: I,
        path: &str,
    ) -> Result<AsyncRecords<I>, Error> {
        AsyncRecords::new(self.fed(path, OnBadRecord::Stop)?, input)
    }
}

impl<I: AsyncInput> AsyncRecords<I> {
    pub(super) fn new(mut parse: Fed, input: I) -> Result<Self, Error> {
        if let Some(label) = input.encoding() {
            parse.parser_mut().set_encoding(label)?;
        }
        Ok(AsyncRecords { pump: Pump::new(parse), input: FairInput::new(input) })
    }

    /// As [`Records::bytes_read`](crate::Records::bytes_read).
    pub fn bytes_read(&self) -> u64 {
        self.pump.parse().bytes_read()
    }

    /// The next record, or `None` at the end. It needs no extension trait of `Stream`.
    pub async fn next_record(&mut self) -> Result<Option<Document>, Error> {
        poll_fn(|cx| Pin::new(&mut *self).poll_next(cx)).await.transpose()
    }

    /// As [`RecordReader::until_root_closes`](crate::RecordReader::until_root_closes).
    #[must_use]
    pub fn until_root_closes(mut self) -> Self {
        self.pump.end_with_root();
        self
    }

    /// The root element with its attributes and without its content, such as a stream's header,
    /// once its start tag has been read.
    pub fn envelope(&self) -> Option<Element<'_>> {
        self.pump.envelope()
    }

    /// Waits for that start tag, as a server must before it answers with its own. There is none if
    /// the root is itself a record.
    pub async fn wait_for_envelope(&mut self) -> Result<Option<Element<'_>>, Error> {
        loop {
            match self.pump.run_to_root() {
                Ok(outcome) => return outcome.map(|()| self.envelope()),
                Err(NeedsInput) => poll_fn(|cx| self.poll_feed(cx)).await,
            }
        }
    }

    /// The input, as for writing to a socket.
    pub fn get_mut(&mut self) -> &mut I {
        self.input.get_mut()
    }

    /// The input.
    pub fn get_ref(&self) -> &I {
        self.input.get_ref()
    }

    /// Gives the input back, as when an XMPP stream restarts. What has been read from it is dropped.
    pub fn into_inner(self) -> I {
        self.input.into_inner()
    }

    fn poll_feed(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.input.poll_bytes(cx).map(|read| self.pump.feed_from_io(read))
    }
}

impl<I: AsyncInput> Stream for AsyncRecords<I> {
    type Item = Result<Document, Error>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        loop {
            match self.pump.next() {
                Ok(item) => return Poll::Ready(item),
                Err(NeedsInput) => ready!(self.poll_feed(cx)),
            }
        }
    }
}
