//! Tree in, events or XML out.

#[cfg_attr(unix, path = "access_unix.rs")]
#[cfg_attr(not(unix), path = "access_other.rs")]
mod access;
mod canonical;
mod emit;
mod file;
mod replay;
mod scope;
mod unread;
mod write;
mod xml;

pub use file::replace_file;
pub use replay::{Replay, current_node};
