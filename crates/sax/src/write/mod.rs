//! Events in, XML out. The output reads back as the same data, or the call fails.
//!
//! `writer` and `events` are the two public faces. Both drive the `serializer`, which checks and
//! spells each event into text, and `output` encodes that text.

mod bindings;
mod charset;
mod content;
mod doctype;
mod escape;
mod events;
mod markup;
mod options;
mod output;
mod plain;
mod serializer;
mod spelling;
mod tag_names;
mod tags;
mod writer;

pub use options::WriteOptions;
pub use writer::Writer;

use crate::report::{Error, ErrorKind};

type Written = Result<(), Error>;

#[cold]
fn unwritable(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unwritable, message)
}
