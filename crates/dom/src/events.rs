//! From SAX events to a tree, and back.

pub use crate::load::Builder;
pub use crate::save::{Replay, current_node};
