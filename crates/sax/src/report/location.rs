//! A place in a document.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::Escaped;

/// How the document or an external entity is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct EntityIds {
    pub(crate) public_id: Option<String>,
    pub(crate) system_id: Option<String>,
    /// The exact path, which `system_id` can only approximate when it is not Unicode.
    pub(crate) path: Option<PathBuf>,
}

/// Where an event, a node or an error lies: SAX's Locator as an owned value.
///
/// Inside an external entity everything refers to that entity. Inside an internal entity it refers
/// to the reference that brought the text in. `Display` gives `SYSTEM_ID:LINE:COLUMN`.
#[doc(alias = "Locator")]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub(crate) line: u64,
    pub(crate) column: u64,
    pub(crate) range: Range<u64>,
    pub(crate) ids: Option<Arc<EntityIds>>,
}

impl Location {
    /// The line of the start, counted from 1. It is 0 for an event that came from no source text.
    #[doc(alias = "getLineNumber")]
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The column of the start in characters, counted from 1. It is 0 when the line is.
    #[doc(alias = "getColumnNumber")]
    pub fn column(&self) -> u64 {
        self.column
    }

    /// The bytes in the original input, before any decoding. The range of a parser's error is empty.
    /// That of a schema's violation covers the tag or the attribute.
    pub fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// The public identifier of the document or entity.
    #[doc(alias = "getPublicId")]
    pub fn public_id(&self) -> Option<&str> {
        self.ids.as_ref()?.public_id.as_deref()
    }

    /// The path or URL of the document or entity.
    #[doc(alias = "getSystemId")]
    pub fn system_id(&self) -> Option<&str> {
        self.ids.as_ref()?.system_id.as_deref()
    }

    /// Stretches the range to the end of `later`, if both lie in one entity.
    pub fn extend_to(&mut self, later: &Location) {
        if self.ids == later.ids {
            self.range.end = self.range.end.max(later.range.end);
        }
    }

    /// Whether both lie in the document itself, or both in one external entity.
    #[doc(hidden)]
    #[inline]
    pub fn is_in_same_text(&self, other: &Location) -> bool {
        self.ids.as_ref().map(Arc::as_ptr) == other.ids.as_ref().map(Arc::as_ptr)
    }

    pub(crate) fn position(&self) -> Position {
        Position { line: self.line, column: self.column }
    }
}

/// A line and a column, to be named inside a message.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(system_id) = self.system_id() {
            write!(f, "{}:", Escaped(system_id))?;
        }
        write!(f, "{}:{}", self.line, self.column)
    }
}
