//! Canonical XML 1.0, 1.1 and Exclusive: the bytes that a signature is made over.
//!
//! ```
//! use quick_sax::canonical::{Canonicalizer, Options};
//!
//! let mut canonical = Canonicalizer::new(Vec::new(), &Options::new());
//! quick_sax::parse("<a z='1'  b='2'><!-- note --><e/></a>", &mut canonical)?;
//! assert_eq!(canonical.finish()?, br#"<a b="2" z="1"><e></e></a>"#);
//! # Ok::<(), quick_sax::Error>(())
//! ```
//!
//! For a part of a document, see `write_canonical` in quick-dom.

mod handler;
mod options;
mod ordered;
mod output;
mod scoped;
mod subset;
mod tags;

pub use handler::Canonicalizer;
pub use options::{Method, Options};
pub use subset::{Presence, Subset, TagPart};
