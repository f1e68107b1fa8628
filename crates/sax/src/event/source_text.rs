//! A document's whole source, kept so that a writer can spell unchanged parts as they were.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{DocumentState, SuppliedEntities};
use crate::decode::{Encoding, Piece, Scheme, XmlDeclaration};
use crate::syntax::Version;

/// Whether the source's declaration is true of its encoding. In a string, or under the caller's own
/// label, it need not be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Label {
    #[default]
    Right,
    RightForAscii,
    Wrong,
}

#[derive(Debug, Default)]
pub(crate) struct Recording {
    pub(crate) label: Label,
    pub(crate) version: Version,
    pub(crate) text: String,
    /// The length of the byte order mark and the declaration in `text`.
    pub(crate) head_len: usize,
    pub(crate) encoding: Encoding,
    pub(crate) supplied: SuppliedEntities,
    /// The input after the head, kept only where encoding the text again may not give it back.
    pub(crate) bytes: Vec<u8>,
    /// For each offset in the text after the head, the offset in `bytes` after that byte.
    ends: Vec<usize>,
}

impl Recording {
    /// Begins with the byte order mark and the declaration, once `document` knows what they say.
    pub(crate) fn new(head: &str, document: &DocumentState, supplied: SuppliedEntities) -> Self {
        Recording {
            text: head.to_owned(),
            head_len: head.len(),
            version: document.version,
            encoding: document.encoding,
            supplied,
            ..Recording::default()
        }
    }

    pub(crate) fn finish(mut self, document: &DocumentState) -> SourceText {
        let declared = document.declaration.as_ref().and_then(XmlDeclaration::encoding);
        let unit_len = self.encoding.unit_len();
        self.label = match declared.map_or(Some(Encoding::UTF_8), Encoding::for_label) {
            Some(named) if named == self.encoding => Label::Right,
            Some(named) if unit_len > 1 && (declared.is_none() || named.unit_len() == unit_len) => {
                Label::Right
            }
            Some(named)
                if self.encoding == Encoding::UTF_8
                    && named.unit_len() == 1
                    && self.text.is_ascii() =>
            {
                Label::RightForAscii
            }
            // Whoever gave the encoding from outside will give it again.
            _ if !self.encoding.is_unicode() => Label::Right,
            _ => Label::Wrong,
        };
        SourceText(Arc::new(self))
    }

    pub(crate) fn keeps_bytes(&self) -> bool {
        matches!(self.encoding.0, Scheme::MultiByte(_))
    }

    /// Adds the next input, and the text that it gave.
    pub(crate) fn add(&mut self, bytes: &[u8], piece: Piece<'_>) {
        if self.keeps_bytes() {
            self.bytes.extend_from_slice(bytes);
        }
        self.text.push_str(piece.text);
        for &width in piece.widths {
            self.ends.push(self.ends.last().unwrap_or(&0) + usize::from(width));
        }
    }

    /// The original bytes of a range of the text after the head.
    pub(crate) fn original(&self, range: Range<usize>) -> Option<&[u8]> {
        let offset = |at: usize| match at.checked_sub(self.head_len)? {
            _ if at == self.text.len() => Some(self.bytes.len()),
            0 => Some(0),
            after_head => self.ends.get(after_head - 1).copied(),
        };
        self.bytes.get(offset(range.start)?..offset(range.end)?)
    }

    /// Where `part` lies in the text, if it is borrowed from it.
    pub(crate) fn range_of(&self, part: &str) -> Option<Range<usize>> {
        let start = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?;
        Some(start..start + part.len()).filter(|range| range.end <= self.text.len())
    }
}

/// A document's whole source, decoded, with the way back to its bytes. Cloning it is cheap.
///
/// [`Parser::keep_source`](crate::Parser::keep_source) records it, and
/// [`WriteOptions::preserve`](crate::WriteOptions::preserve) writes by it.
#[derive(Clone)]
pub struct SourceText(pub(crate) Arc<Recording>);

impl SourceText {
    /// The text, with any byte order mark. [`Context::text_range`](crate::Context::text_range)
    /// points into it.
    pub fn as_str(&self) -> &str {
        &self.0.text
    }
}

impl fmt::Debug for SourceText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (len, encoding) = (self.0.text.len(), self.0.encoding);
        f.debug_struct("SourceText").field("len", &len).field("encoding", &encoding).finish()
    }
}
