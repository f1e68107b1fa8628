//! The parts of an [`Error`](crate::Error), and what it takes to word one as this library does.
//!
//! The manual has [a page on errors](crate::manual::errors).

pub use crate::report::{Limit, NodePath, Quoted, Remedy, SourceLine};
