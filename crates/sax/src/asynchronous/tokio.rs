//! The adapter for tokio's traits.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use ::tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::io::ReadBuffer;
use super::{AsyncInput, AsyncOutput};

/// Makes tokio's `AsyncRead` an input, and its `AsyncWrite` an output. It needs no other buffer.
#[derive(Debug)]
pub struct TokioIo<T> {
    inner: T,
    buffer: ReadBuffer,
}

impl<T> TokioIo<T> {
    /// Wraps a socket, a file or the like. Give one that is not `Unpin` as `Box::pin(it)`.
    pub fn new(inner: T) -> Self {
        TokioIo { inner, buffer: ReadBuffer::default() }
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

impl<T: AsyncRead + Unpin> AsyncInput for TokioIo<T> {
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        self.buffer.poll_fill(|room| {
            let mut room = ReadBuf::new(room);
            Pin::new(&mut self.inner).poll_read(cx, &mut room).map_ok(|()| room.filled().len())
        })
    }
}

impl<T: AsyncWrite + Unpin> AsyncOutput for TokioIo<T> {
    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.inner).poll_write(cx, bytes)
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.inner).poll_flush(cx)
    }
}
