//! JSON, to and from values and trees.
//!
//! The standard says what becomes of each escape, even of one for half a character, and the text of a number
//! is kept as it is written. No general reader of JSON offers those, so this has its own.

mod from_tree;
mod reader;
mod strings;
mod to_tree;
mod to_value;
mod writer;

pub(crate) use self::from_tree::from_tree;
pub(crate) use self::strings::Strings;
pub(crate) use self::to_tree::to_tree;
pub(crate) use self::to_value::to_value;
pub(crate) use self::writer::{JsonWriter, escape_into};

/// What to do when an object has a key twice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Duplicates {
    Reject,
    UseFirst,
    UseLast,
    Retain,
}
