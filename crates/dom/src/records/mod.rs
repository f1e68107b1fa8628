//! A huge or endless input as a series of small trees.

mod path;
mod readers;
mod splitter;

pub use readers::{RecordFeed, Records};
