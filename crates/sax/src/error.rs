//! The parts of an [`Error`](crate::Error), and what it takes to word one as this library does.

pub use crate::report::{Limit, NodePath, Quoted, Remedy, SourceLine};
