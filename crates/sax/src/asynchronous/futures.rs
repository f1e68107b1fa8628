//! The adapter for futures-io's traits.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_io::{AsyncRead, AsyncWrite};

use super::io::ReadBuffer;
use super::{AsyncInput, AsyncOutput};

/// Makes futures-io's `AsyncRead` an input, and its `AsyncWrite` an output. It needs no other buffer.
#[derive(Debug)]
pub struct FuturesIo<T> {
    inner: T,
    buffer: ReadBuffer,
}

impl<T> FuturesIo<T> {
    /// Wraps a socket, a file or the like. Give one that is not `Unpin` as `Box::pin(it)`.
    pub fn new(inner: T) -> Self {
        FuturesIo { inner, buffer: ReadBuffer::default() }
    }

    /// What it wraps.
    pub fn get_mut(&mut self) -> &mut T {
        &mut self.inner
    }

    /// Gives back what it wraps.
    pub fn into_inner(self) -> T {
        self.inner
    }
}

impl<T: AsyncRead + Unpin> AsyncInput for FuturesIo<T> {
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        self.buffer.poll_fill(|room| Pin::new(&mut self.inner).poll_read(cx, room))
    }
}

impl<T: AsyncWrite + Unpin> AsyncOutput for FuturesIo<T> {
    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.inner).poll_write(cx, bytes)
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_flush(cx)
    }
}
