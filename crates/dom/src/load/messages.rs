//! A parser that is kept from one message to the next.

use std::fmt;

use quick_sax::reader::MessageParser as SaxMessageParser;
use quick_sax::{Error, InputSource};

use super::{Builder, Parser};
use crate::arena::KeptNames;
use crate::document::Document;

/// A parser that keeps its buffers and names from one message for the next. [`Parser::for_messages`]
/// makes it.
///
/// It gives the same trees and errors as its [`Parser`], and saves time on inputs in memory of up to
/// 16 KiB. The trees are independent of it and of each other, but share up to 8 KiB of names.
///
/// ```
/// let mut parser = quick_dom::Parser::new().for_messages();
/// for (message, id) in [("<ping id='1'/>", "1"), ("<ping id='2'/>", "2")] {
///     assert_eq!(parser.parse(message)?.root()?.attribute("id"), Some(id));
/// }
/// # Ok::<(), quick_dom::Error>(())
/// ```
pub struct MessageParser {
    parser: Parser,
    sax: SaxMessageParser,
    names: Option<KeptNames>,
}

impl Parser {
    /// A parser for many short messages, which keeps its buffers and names from each for the next.
    pub fn for_messages(&self) -> MessageParser {
        MessageParser {
            parser: self.clone(),
            sax: self.for_one_document().for_messages(),
            names: None,
        }
    }
}

impl MessageParser {
    /// As [`Parser::parse`]. After an error it is ready for the next message too.
    pub fn parse<'a>(&mut self, input: impl Into<InputSource<'a>>) -> Result<Document, Error> {
        self.parse_source(input.into())
    }

    fn parse_source(&mut self, input: InputSource<'_>) -> Result<Document, Error> {
        let len = input.size_hint();
        // A longer input gains nothing from what is kept.
        if len.is_none_or(|len| len > SaxMessageParser::LONGEST as u64) {
            return self.parser.parse(input);
        }
        let options = self.parser.options.clone().effective();
        // The names of earlier messages would count towards the limit, and could change the verdict.
        let keeps_names = options.limits.max_tree_bytes == u64::MAX;
        let mut builder = Builder::for_message(options, len, self.names.take());
        self.sax.parse(input, &mut builder)?;
        if keeps_names {
            self.names = builder.kept_names();
        }
        builder.finish()
    }
}

impl fmt::Debug for MessageParser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MessageParser").field("parser", &self.parser).finish_non_exhaustive()
    }
}
