//! Content models: the particles of a type, laid out so that its children can be checked one by one.
//!
//! A model is the tree of its particles, with each group written out. It is never turned into an
//! automaton, so an occurrence bound is only a number. The state after a child is the leaf that took
//! it, and a count for each particle above that has a bound to keep.

mod counts;
mod cursor;
mod model;
mod ways;

pub(crate) use cursor::Cursor;
pub(crate) use model::{Leaf, Match, Model, NodeId};
