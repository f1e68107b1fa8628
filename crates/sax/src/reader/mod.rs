//! Further ways to drive a [`Parser`], and SAX's features by name.

mod chunk;
mod feature;
mod incremental;
mod messages;
mod mixed;
mod parser;
mod parts;
mod progressive;
mod restarts;

#[doc(no_inline)]
pub use self::incremental::IncrementalParser;
#[doc(no_inline)]
pub use self::parser::Parser;
#[doc(no_inline)]
pub use self::parser::parse;
pub use crate::parse::FragmentContext;
pub use chunk::Chunk;
pub(crate) use chunk::sealed::Content;
pub use feature::Feature;
pub use messages::MessageParser;
#[doc(hidden)]
pub use parts::{Part, PartParser, RawInput};
pub use progressive::ProgressiveParser;
#[doc(hidden)]
pub use {crate::parse::Restart, restarts::Skimmer};

use crate::report::{Error, ErrorKind};

/// The error for going on with a parse after a panic in it was caught.
pub(crate) fn after_panic() -> Error {
    Error::new(ErrorKind::Handler, "a panic has interrupted this parse, so events have been lost")
}
