//! Reading in a loop: `while let Some(event) = reader.next()?`.
//!
//! [`Parser::pull`](crate::Parser::pull) makes a [`PullReader`], which reads its input itself.
//! [`Parser::pull_feed`](crate::Parser::pull_feed) makes a [`PullFeed`], which does no I/O.
//!
//! ```
//! use quick_sax::pull::Event;
//!
//! let mut reader = quick_sax::Parser::new().pull("<menu><dish price='9'>Fish &amp; chips</dish></menu>")?;
//! while let Some(event) = reader.next()? {
//!     if let Event::Start(tag) = event && tag.name() == "dish" {
//!         assert_eq!(tag.attribute("price"), Some("9"));
//!         assert_eq!(reader.read_text()?, "Fish & chips");
//!     }
//! }
//! # Ok::<(), quick_sax::Error>(())
//! ```

// The data's way: the push core gives its events to the `recorder`, which fills a `batch`. The
// `cursor` goes through that, and the `feed` fetches the next.
mod batch;
mod cursor;
mod event;
mod feed;
mod input;
mod owned;
mod reader;
mod recorder;
mod run;
mod send;
mod state;

pub(crate) use cursor::Goal;
pub use event::{Event, StartTag};
pub(crate) use feed::CallProgress;
pub use feed::PullFeed;
pub use input::PullInput;
pub use owned::{OwnedEvent, OwnedEvents, OwnedName, OwnedStartTag};
pub use reader::PullReader;
pub use send::ElementSource;
