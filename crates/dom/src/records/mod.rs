//! A huge or endless input as a series of small trees.

mod backlog;
mod copies;
mod envelope;
mod feed;
mod in_parts;
mod iterator;
mod path;
mod queue;
mod record;
mod splitter;

pub use feed::RecordFeed;
pub use iterator::Records;
