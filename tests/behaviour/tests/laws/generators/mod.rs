//! The inputs of all the laws. They aim at the corners where features meet.

mod damage;
mod documents;
mod dumps;
mod edits;
mod prose;
mod settings;

pub(crate) use damage::{Trickle, damaged, hostile_text};
pub(crate) use documents::{SCHEMA, Sample, sample};
pub(crate) use dumps::{Dump, Slip, dump, mangled_dump, slip};
pub(crate) use edits::{apply_all, edits};
pub(crate) use prose::prose;
pub(crate) use settings::{seeded, tight_limits, tree_parser};
