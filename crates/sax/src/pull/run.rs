//! Text that is being joined from its pieces.

use super::batch::{Batch, BatchEntry};
use crate::extracts::USUAL_TEXT;
use crate::report::Location;

/// Which event a text is.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum TextKind {
    #[default]
    Text,
    Cdata,
    IgnorableWhitespace,
}

#[derive(Default)]
pub(super) struct JoinedText {
    text: String,
    kind: TextKind,
    /// The first and the last piece in the current batch, and the location of any before that.
    pieces: Option<(BatchEntry, BatchEntry)>,
    earlier: Option<Location>,
}

impl JoinedText {
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn kind(&self) -> TextKind {
        self.kind
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.text.shrink_to(USUAL_TEXT);
        self.pieces = None;
        self.earlier = None;
    }

    #[inline]
    pub(super) fn push(&mut self, kind: TextKind, piece: BatchEntry, text: &str) {
        self.kind = kind;
        self.text.push_str(text);
        self.pieces.get_or_insert((piece, piece)).1 = piece;
    }

    pub(super) fn location(&self, batch: &Batch) -> Location {
        let first = || self.pieces.map(|(first, _)| batch.location(&first));
        let mut location = self.earlier.clone().or_else(first).unwrap_or_default();
        self.pieces.inspect(|(_, last)| location.extend_to(&batch.location(last)));
        location
    }

    /// Keeps what is needed of a batch that is about to go.
    pub(super) fn leave(&mut self, batch: &Batch) {
        if self.pieces.is_some() {
            self.earlier = Some(self.location(batch));
            self.pieces = None;
        }
    }
}
