//! Settings that are kept, with their buffers, from one message to the next.

use std::fmt;

use quick_sax::Error;
use quick_sax::reader::MessageParser;
use serde::{Deserialize, Serialize};

use crate::options::{Input, Options};
use crate::writing::Draft;

/// [`Options`] that keep their buffers from one message for the next. [`Options::for_messages`] makes it.
///
/// It gives the same values, XML and errors as the options, and saves time on messages of up to 16 KiB.
/// Each `String` that it gives is newly allocated.
///
/// ```
/// let mut messages = quick_serde::Options::new().root("count").for_messages();
/// for count in 1..4 {
///     let xml = messages.to_string(&count)?;
///     assert_eq!(messages.read_str::<u32>(&xml)?, count);
/// }
/// # Ok::<(), quick_serde::Error>(())
/// ```
pub struct Messages {
    options: Options,
    parser: MessageParser,
    draft: Draft,
}

impl Options {
    /// These options for many short messages, with buffers that are kept from each for the next.
    pub fn for_messages(&self) -> Messages {
        let parser = self.sax_parser().for_messages();
        Messages { options: self.clone(), parser, draft: Draft::new() }
    }
}

impl Messages {
    /// As [`from_str`](crate::from_str).
    pub fn read_str<'de, T: Deserialize<'de>>(&mut self, xml: &'de str) -> Result<T, Error> {
        self.options.read(Input::Text(xml), Some(&mut self.parser))
    }

    /// As [`from_slice`](crate::from_slice).
    pub fn read_slice<'de, T: Deserialize<'de>>(&mut self, xml: &'de [u8]) -> Result<T, Error> {
        self.options.read(Input::Bytes(xml, None), Some(&mut self.parser))
    }

    /// As [`to_string`](crate::to_string).
    pub fn to_string<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<String, Error> {
        let xml = self.options.to_string_by(value, &mut self.draft);
        // A longer message may have made the buffers large, so they are not kept after it.
        if !xml.as_ref().is_ok_and(|xml| xml.len() <= MessageParser::LONGEST) {
            self.draft = Draft::new();
        }
        xml
    }
}

impl fmt::Debug for Messages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages").field("options", &self.options).finish_non_exhaustive()
    }
}
