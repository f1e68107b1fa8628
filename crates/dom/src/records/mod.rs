//! A huge or endless input as a series of small trees. [`Parser::records`](crate::Parser::records) is the
//! place to begin.
//!
//! The four readers of records differ only in where their bytes come from.
//!
//! | The bytes come from | Call | Which gives |
//! |---|---|---|
//! | a string, bytes, a path or any reader | [`records`](crate::Parser::records) | [`Records`] |
//! | a reader that is to move to another thread | [`records_from`](crate::Parser::records_from) | [`RecordReader`] |
//! | an async input | `records_async`, with the feature `tokio`, `futures-io` or `stream` | `AsyncRecords` |
//! | your own calls | [`record_feed`](crate::Parser::record_feed) | [`RecordFeed`] |
//!
//! Each stops at the first error. After [`skip_bad_records`](crate::Parser::skip_bad_records), the same
//! calls go on past a [`BadRecord`].

#[cfg(feature = "async")]
mod asynchronous;
mod backlog;
mod copies;
mod envelope;
mod feed;
mod in_ancestors;
mod in_parts;
mod iterator;
mod landmark;
mod no_match;
mod outer;
mod passed_over;
mod path;
mod pulled;
mod queue;
mod reader;
mod record;
mod siblings;
mod skipping;
mod sources;
#[cfg(feature = "rearrange")]
mod split;
mod splitter;

pub use crate::load::Documents;
#[cfg(feature = "async")]
pub use asynchronous::AsyncRecords;
#[doc(hidden)]
pub use copies::CopyBudget;
pub use feed::RecordFeed;
pub use iterator::Records;
pub use no_match::NoMatch;
pub use reader::RecordReader;
pub use skipping::{BadRecord, SkippingFeed, SkippingParser};
#[cfg(feature = "rearrange")]
pub use split::Split;
