//! Tree in, events or XML out.

mod emit;
mod layout;
mod references;
mod replay;
mod write;

pub use replay::{Replay, current_node};
