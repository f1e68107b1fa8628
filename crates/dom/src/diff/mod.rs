//! The changes in data between two documents. It needs the feature `diff`.
//!
//! ```
//! use quick_dom::{Parser, diff, xpath::XPath};
//!
//! let parser = Parser::new().locations(true);
//! let old = parser.parse("<shop>\n  <item id='tea' price='3'/>\n  <item id='jam'/>\n</shop>")?;
//! let new = parser.parse(r#"<shop><item price="4" id="tea"></item></shop>"#)?;
//!
//! let changes = diff::Options::new().key(XPath::new("@id")?).compare(&old, &new)?;
//! let lines: Vec<_> = changes.map(|change| change.to_string()).collect();
//! assert_eq!(lines[0], r#"changed /shop/item/@price, line 2 -> 1: "3" -> "4""#);
//! assert_eq!(lines[1], r#"removed /shop/item[2], line 3: <item id="jam"/>"#);
//! # Ok::<(), quick_dom::Error>(())
//! ```
//!
//! Spelling is no change: indentation, prefixes, quotes, the order of attributes, CDATA, references, the
//! encoding and the DOCTYPE. White space counts in text, and wherever [formatting] takes it for text.
//!
//! The time is that of sorting each list of siblings, whatever the documents are. In exchange, two long
//! lists of equal-looking siblings that differ in many places may give more changes than are needed.
//!
//! [formatting]: crate::manual::editing#formatting

// The data's way: each element's content, a digest of it, pairs of siblings, changes, and their words.
mod change;
mod comparison;
mod content;
mod digests;
mod pairing;
mod sequences;
mod wording;

use quick_sax::Error;

pub use self::change::{Change, Changes, Kind, Side};
use self::comparison::Comparison;
use crate::document::Document;
use crate::xpath::XPath;

/// What counts as a change, and how siblings are paired.
#[derive(Clone, Debug, Default)]
pub struct Options {
    keys: Vec<XPath>,
    ignores_comments: bool,
    ignores_order: bool,
}

impl Options {
    /// Siblings are paired by their place and their likeness. Comments and order count.
    pub fn new() -> Self {
        Self::default()
    }

    /// Pairs elements of one name by the value of an expression, such as `@id`, wherever they have moved.
    ///
    /// An element at which the value is empty has no key. Of several expressions, it takes the first
    /// that gives one.
    #[must_use]
    pub fn key(mut self, key: XPath) -> Self {
        self.keys.push(key);
        self
    }

    /// Whether comments are left out.
    #[must_use]
    pub fn ignore_comments(self, on: bool) -> Self {
        Options { ignores_comments: on, ..self }
    }

    /// Whether a move among siblings is no change.
    #[must_use]
    pub fn ignore_order(self, on: bool) -> Self {
        Options { ignores_order: on, ..self }
    }

    /// The changes that lead from `old` to `new`. There are none only if both have the same data. It
    /// fails only if the expression of a key does.
    pub fn compare<'a>(&self, old: &'a Document, new: &'a Document) -> Result<Changes<'a>, Error> {
        let found = Comparison::new(self, old, new).run()?;
        Ok(Changes::new(found, old, new))
    }
}
