//! Tree in, events or XML out.

mod emit;
mod file;
mod layout;
mod replay;
mod scope;
mod write;
mod xml;

pub use replay::{Replay, current_node};
