//! How a document that was read with `preserve` was spelled.
//!
//! The tree keeps each node's range in the source, and a subtree that no edit has reached is
//! copied from there. For any other node that text is only offered, and is used where it still reads as
//! the node's data.
//!
//! The writer judges a tag, a comment or plain text by itself. Siblings that are spelled with
//! references can only be judged together, as a *group*, and that is done here. A *gap* is source
//! that made no node: white space outside the root, or references to entities that are empty.
//! Source that made no node because a filter dropped it is no gap, and is never written.

mod copies;
mod digest;
mod fidelity;
mod models;
mod prefixes;
mod recorder;
mod respeller;
mod source;
mod spans;
mod untouched;

pub(crate) use digest::entity_reads_as;
pub(crate) use fidelity::Fidelity;
pub(crate) use prefixes::prefixes_hold;
pub(crate) use recorder::{Preserving, SpanRecorder};
pub(crate) use respeller::Respeller;
pub(crate) use source::Source;
pub(crate) use untouched::Copier;
