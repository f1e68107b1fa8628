//! A whole document, from an input that is awaited, to a handler.

use std::ops::ControlFlow;

use super::{AsyncInput, FairInput};
use crate::handler::ContentHandler;
use crate::reader::{IncrementalParser, Parser};
use crate::report::Error;

impl Parser {
    /// As [`parse`](Self::parse), for an input of [`asynchronous`](crate::asynchronous).
    ///
    /// It parses the bytes as they arrive, and reads on to the end of the input, so whatever follows
    /// the root is checked too. Dropping the future gives the parse up.
    pub async fn parse_async(
        &self,
        input: impl AsyncInput,
        handler: impl ContentHandler,
    ) -> Result<(), Error> {
        let mut parser = self.incremental(handler);
        if let Some(label) = input.encoding() {
            parser.set_encoding(label)?;
        }
        let mut input = FairInput::new(input);
        loop {
            let parsed = input.read(|bytes| take_in(&mut parser, bytes)).await?;
            if parsed?.is_break() {
                return Ok(());
            }
        }
    }
}

/// Parses all that a read has given.
fn take_in(
    parser: &mut IncrementalParser<impl ContentHandler>,
    bytes: &[u8],
) -> Result<ControlFlow<()>, Error> {
    if bytes.is_empty() {
        parser.close()?;
        return Ok(ControlFlow::Break(()));
    }
    parser.feed(bytes)?;
    while parser.is_paused() {
        parser.resume()?;
    }
    Ok(if parser.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
}
