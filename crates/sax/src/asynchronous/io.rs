//! What the async reader and writer need of any runtime.

use std::io;
use std::task::{Context, Poll};

/// A source of bytes that may not have come yet.
pub trait AsyncInput: Unpin {
    /// Lends the next bytes, each of them once. There are none at the end.
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>>;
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
