//! A parser that is kept from one message to the next.

use std::fmt;

use super::Parser;
use crate::handler::ContentHandler;
use crate::parse::{Buffers, Direct};
use crate::report::Error;
use crate::source::InputSource;
use crate::token::WINDOW;

/// A parser that keeps its buffers from one message for the next. [`Parser::for_messages`] makes it.
///
/// It gives the same events and errors as its [`Parser`]. It saves time on inputs in memory of up to
/// 16 KiB in UTF-8, and keeps only as much memory as those need.
///
/// ```
/// let mut parser = quick_sax::Parser::new().for_messages();
/// for message in ["<ping id='1'/>", "<ping id='2'/>"] {
///     parser.parse(message, ())?;
/// }
/// # Ok::<(), quick_sax::Error>(())
/// ```
pub struct MessageParser {
    parser: Parser,
    buffers: Buffers,
}

impl MessageParser {
    /// The most bytes of an input that counts as a message, for the crates above this one too.
    #[doc(hidden)]
    pub const LONGEST: usize = WINDOW;

    pub(super) fn new(parser: Parser) -> Self {
        MessageParser { parser, buffers: Buffers::default() }
    }

    /// As [`Parser::parse`]. After an error it is ready for the next message too.
    pub fn parse<'a>(
        &mut self,
        input: impl Into<InputSource<'a>>,
        handler: impl ContentHandler,
    ) -> Result<(), Error> {
        let receiver = &mut Direct::unpausing(handler);
        self.parser.run(input.into(), None, Some(&mut self.buffers), receiver)
    }
}

impl fmt::Debug for MessageParser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MessageParser").field("parser", &self.parser).finish_non_exhaustive()
    }
}
