//! Lets other tasks run while an input is always ready.

use std::future::poll_fn;
use std::io;
use std::task::{Context, Poll, ready};

use super::AsyncInput;
use crate::report::Error;

/// So many bytes are read in one turn. They take about a millisecond to parse.
const BYTES_PER_TURN: usize = 256 << 10;

/// What a read counts beyond its bytes, so that many tiny or interrupted ones end a turn too.
const BYTES_PER_READ: usize = 64;

/// An input that is now and then not ready, and asks to be polled again at once.
///
/// A runtime can only fire a timeout, or run another task, when a future returns `Pending`.
#[derive(Debug)]
pub struct FairInput<I> {
    input: I,
    spent: usize,
}

impl<I> FairInput<I> {
    /// Wraps an input.
    pub fn new(input: I) -> Self {
        FairInput { input, spent: 0 }
    }

    /// The input.
    pub fn get_mut(&mut self) -> &mut I {
        &mut self.input
    }

    /// The input.
    pub fn get_ref(&self) -> &I {
        &self.input
    }

    /// Gives the input back.
    pub fn into_inner(self) -> I {
        self.input
    }
}

impl<I: AsyncInput> FairInput<I> {
    /// Waits for the next bytes, and gives them to `take`. There are none at the end.
    pub async fn read<T>(&mut self, mut take: impl FnMut(&[u8]) -> T) -> Result<T, Error> {
        poll_fn(|cx| {
            loop {
                match ready!(self.poll_bytes(cx)) {
                    Ok(bytes) => return Poll::Ready(Ok(take(bytes))),
                    Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                    Err(cause) => return Poll::Ready(Err(Error::of_input("the input", cause))),
                }
            }
        })
        .await
    }
}

impl<I: AsyncInput> AsyncInput for FairInput<I> {
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        if self.spent >= BYTES_PER_TURN {
            self.spent = 0;
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        let polled = self.input.poll_bytes(cx);
        match &polled {
            Poll::Ready(Ok(bytes)) => self.spent += BYTES_PER_READ + bytes.len(),
            Poll::Ready(Err(_)) => self.spent += BYTES_PER_READ,
            Poll::Pending => self.spent = 0,
        }
        polled
    }

    fn encoding(&self) -> Option<&str> {
        self.input.encoding()
    }
}
