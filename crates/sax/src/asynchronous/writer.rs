//! The writer that waits for its output.

use std::future::poll_fn;
use std::io;
use std::ops::{Deref, DerefMut};
use std::task::{Context, Poll, ready};

use super::AsyncOutput;
use crate::report::Error;
use crate::write::{WriteOptions, Writer};

/// A [`Writer`] for an async output. Writing goes to memory and does not wait; only
/// [`drain`](Self::drain), [`flush`](Self::flush) and [`finish`](Self::finish) do.
///
/// Any of their futures may be dropped. The next one sends what is left, and nothing twice. The same
/// holds after an error that [is temporary](Error::is_temporary). After any other failure of the
/// output, and after `finish`, every call that writes fails.
#[derive(Debug)]
pub struct AsyncWriter<O> {
    writer: Writer<Vec<u8>>,
    output: O,
    /// How many of the bytes in memory the output has taken.
    sent: usize,
}

impl<O: AsyncOutput> AsyncWriter<O> {
    /// A writer of one UTF-8 document.
    pub fn new(output: O) -> Self {
        Self::with_options(output, WriteOptions::new())
    }

    /// A writer with settings.
    pub fn with_options(output: O, options: WriteOptions) -> Self {
        let writer = Writer::with_options(Vec::new(), options);
        AsyncWriter { writer, output, sent: 0 }
    }

    /// Sends what is certain so far, as [`Writer::drain`] does. Call it now and then in a long
    /// document, to keep memory small.
    pub async fn drain(&mut self) -> Result<(), Error> {
        self.writer.drain()?;
        poll_fn(|cx| self.poll_send(cx)).await.map_err(|cause| self.fail(cause))
    }

    /// Completes an open start tag and sends everything, as a protocol stream needs.
    pub async fn flush(&mut self) -> Result<(), Error> {
        if !self.writer.is_finished() {
            self.writer.flush()?;
        }
        self.send_and_flush().await
    }

    /// Checks that the document is complete, and sends the rest. It does not shut the output down.
    pub async fn finish(&mut self) -> Result<(), Error> {
        if !self.writer.is_finished() {
            self.writer.finish_in_place()?;
        }
        self.send_and_flush().await
    }

    /// The output.
    pub fn get_mut(&mut self) -> &mut O {
        &mut self.output
    }

    /// The output.
    pub fn get_ref(&self) -> &O {
        &self.output
    }

    /// Gives the output back. What has not been sent is dropped.
    pub fn into_inner(self) -> O {
        self.output
    }

    async fn send_and_flush(&mut self) -> Result<(), Error> {
        poll_fn(|cx| self.poll_send(cx)).await.map_err(|cause| self.fail(cause))?;
        poll_fn(|cx| self.output.poll_flush(cx)).await.map_err(|cause| self.fail(cause))
    }

    fn fail(&mut self, cause: io::Error) -> Error {
        let error = Error::io("cannot write the output", cause).temporary_if_waiting();
        if !error.is_temporary() {
            self.writer.mark_broken();
        }
        error
    }

    fn poll_send(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let bytes = self.writer.get_mut();
        while let Some(rest @ [_, ..]) = bytes.get(self.sent..) {
            match ready!(self.output.poll_write(cx, rest)) {
                Ok(0) => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                Ok(len) => self.sent += len,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Poll::Ready(Err(cause)),
            }
        }
        bytes.clear();
        self.sent = 0;
        Poll::Ready(Ok(()))
    }
}

impl<O> Deref for AsyncWriter<O> {
    type Target = Writer<Vec<u8>>;

    fn deref(&self) -> &Self::Target {
        &self.writer
    }
}

impl<O> DerefMut for AsyncWriter<O> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.writer
    }
}
