//! The adapter for a stream of byte chunks.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{fmt, io};

use futures_core::Stream;

use super::AsyncInput;
use crate::token::WINDOW;

/// After so many empty chunks in a row, other tasks get their turn.
const EMPTY_CHUNKS_PER_TURN: usize = 1024;

/// Makes a `Stream` of `Result`s of bytes an input, such as the body of an HTTP request.
pub struct ByteStream<S, B> {
    stream: Pin<Box<S>>,
    /// The latest chunk, and how much of it has been lent.
    chunk: Option<B>,
    lent: usize,
}

// Nothing relies on the place of a chunk.
impl<S, B> Unpin for ByteStream<S, B> {}

impl<S: Stream<Item = Result<B, E>>, B, E> ByteStream<S, B> {
    /// Wraps a stream. An error of it becomes the cause of the reader's.
    pub fn new(stream: S) -> Self {
        ByteStream { stream: Box::pin(stream), chunk: None, lent: 0 }
    }
}

impl<S, B, E> AsyncInput for ByteStream<S, B>
where
    S: Stream<Item = Result<B, E>>,
    B: AsRef<[u8]>,
    E: Into<Box<dyn std::error::Error + Send + Sync>>,
{
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        let mut polls = 0;
        while self.chunk.as_ref().is_none_or(|chunk| self.lent == chunk.as_ref().len()) {
            self.chunk = None;
            polls += 1;
            if polls > EMPTY_CHUNKS_PER_TURN {
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
            let Some(next) = ready!(self.stream.as_mut().poll_next(cx)) else { break };
            self.chunk = Some(next.map_err(|error| as_io_error(error.into()))?);
            self.lent = 0;
        }
        // A large chunk is lent in pieces, or the parser would keep a copy of all of it.
        let rest = self.chunk.as_ref().map_or(&[][..], |chunk| &chunk.as_ref()[self.lent..]);
        let piece = &rest[..rest.len().min(WINDOW)];
        self.lent += piece.len();
        Poll::Ready(Ok(piece))
    }
}

fn as_io_error(error: Box<dyn std::error::Error + Send + Sync>) -> io::Error {
    match error.downcast::<io::Error>() {
        // A read that was interrupted is made again, since it has lost nothing. An item of a stream
        // makes no such promise, so it is wrapped until it has passed that retry.
        Ok(error) if error.kind() == io::ErrorKind::Interrupted => io::Error::other(*error),
        Ok(error) => *error,
        Err(other) => io::Error::other(other),
    }
}

impl<S, B> fmt::Debug for ByteStream<S, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ByteStream").finish_non_exhaustive()
    }
}
