//! What the async reader and writer need of any runtime.

use std::io;
use std::task::{Context, Poll};

use crate::source::charset_in;

/// A source of bytes that may not have come yet.
pub trait AsyncInput: Unpin {
    /// Lends the next bytes, each of them once. There are none at the end.
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>>;

    /// The label of the bytes' encoding, if something outside the document has named it.
    fn encoding(&self) -> Option<&str> {
        None
    }

    /// Sets the encoding of the bytes, overriding the document's declaration. A byte order mark
    /// still wins.
    fn with_encoding(self, label: impl Into<String>) -> WithEncoding<Self>
    where
        Self: Sized,
    {
        WithEncoding { input: self, label: Some(label.into()) }
    }

    /// As [`with_encoding`](Self::with_encoding), with the charset of a `Content-Type` header, if
    /// there is such a header and it names one.
    fn with_content_type(self, header: Option<impl AsRef<[u8]>>) -> WithEncoding<Self>
    where
        Self: Sized,
    {
        WithEncoding { input: self, label: header.and_then(|header| charset_in(header.as_ref())) }
    }
}

/// An input whose encoding may be known. [`AsyncInput::with_content_type`] makes it.
#[derive(Debug)]
pub struct WithEncoding<I> {
    input: I,
    label: Option<String>,
}

impl<I> WithEncoding<I> {
    /// What it wraps.
    pub fn get_mut(&mut self) -> &mut I {
        &mut self.input
    }

    /// Gives back what it wraps.
    pub fn into_inner(self) -> I {
        self.input
    }
}

impl<I: AsyncInput> AsyncInput for WithEncoding<I> {
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        self.input.poll_bytes(cx)
    }

    fn encoding(&self) -> Option<&str> {
        self.label.as_deref().or(self.input.encoding())
    }
}

/// A sink for bytes that may not be ready yet.
pub trait AsyncOutput: Unpin {
    /// Takes some bytes from the front, and says how many.
    fn poll_write(&mut self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>>;

    /// Sends on what it has taken.
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>>;
}

/// Room to read into. It grows only when reads fill it, so that an idle connection stays cheap.
#[cfg(any(feature = "tokio", feature = "futures-io"))]
#[derive(Debug, Default)]
pub(super) struct ReadBuffer {
    bytes: Vec<u8>,
    last_len: usize,
}

#[cfg(any(feature = "tokio", feature = "futures-io"))]
impl ReadBuffer {
    pub(super) fn poll_fill(
        &mut self,
        read: impl FnOnce(&mut [u8]) -> Poll<io::Result<usize>>,
    ) -> Poll<io::Result<&[u8]>> {
        if std::mem::take(&mut self.last_len) == self.bytes.len() {
            self.bytes.resize((self.bytes.len() * 4).clamp(1 << 10, crate::token::WINDOW), 0);
        }
        self.last_len = std::task::ready!(read(&mut self.bytes))?.min(self.bytes.len());
        Poll::Ready(Ok(&self.bytes[..self.last_len]))
    }
}
