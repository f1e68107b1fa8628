//! A huge or endless input as a series of small trees.

#[cfg(feature = "async")]
mod asynchronous;
mod backlog;
mod envelope;
mod feed;
mod in_ancestors;
mod in_parts;
mod iterator;
mod outer;
mod path;
mod pulled;
mod queue;
mod reader;
mod record;
mod siblings;
mod splitter;

#[cfg(feature = "async")]
pub use asynchronous::AsyncRecords;
pub use feed::RecordFeed;
pub use iterator::Records;
pub use reader::RecordReader;
