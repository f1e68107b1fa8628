//! What a user calls to read: the parser's settings, and the ways to give it input.

mod chunk;
mod feature;
mod incremental;
mod mixed;
mod parser;
mod parts;
mod progressive;

pub use chunk::Chunk;
pub use feature::Feature;
pub use incremental::IncrementalParser;
pub use parser::{Parser, parse};
pub use parts::{Part, PartParser, RawInput};
pub use progressive::ProgressiveParser;

use crate::report::{Error, ErrorKind};

/// The error for going on with a parse after a panic in it was caught.
pub(crate) fn after_panic() -> Error {
    Error::new(ErrorKind::Handler, "a panic has interrupted this parse, so events have been lost")
}
