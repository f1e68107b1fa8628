//! The bytes of several documents in one input.
//!
//! Where one ends is known only once the next has begun to be decoded, perhaps in the wrong
//! encoding. So the bytes are kept until they are used, and the next document reads them again.

use std::sync::Arc;

use super::Settings;
use crate::decode::{BLOCK, Given};
use crate::report::{EntityIds, Position};
use crate::syntax::is_space_byte;

/// The fewest bytes that a document is given at a time.
const SMALLEST_PIECE: usize = 128;

/// What each document of a series starts with.
pub(super) struct Template {
    pub(super) settings: Settings,
    pub(super) ids: Option<Arc<EntityIds>>,
    pub(super) given: Given,
}

pub(super) struct Series {
    template: Template,
    bytes: Vec<u8>,
    /// The offsets in the input of `bytes`, of the current document, and of what it gets next.
    bytes_start: u64,
    document_start: u64,
    next: u64,
    /// What is decoded beyond a document's end is wasted, so pieces follow the documents' size.
    piece_len: usize,
    has_all_input: bool,
    /// Until the first document begins, the position after the white space so far, and whether that
    /// ends in CR.
    lead: Option<(Position, bool)>,
}

/// How far a series has come before its first document.
pub(super) enum Lead {
    /// There has been only white space.
    Blank,
    EndsAt(Position, u64),
    Passed,
}

impl Series {
    pub(super) fn new(template: Template) -> Self {
        Series {
            template,
            bytes: Vec::new(),
            bytes_start: 0,
            document_start: 0,
            next: 0,
            piece_len: SMALLEST_PIECE,
            has_all_input: false,
            lead: Some((Position { line: 1, column: 1 }, false)),
        }
    }

    pub(super) fn template(&self) -> &Template {
        &self.template
    }

    /// Takes more input. Nothing before the offset `used` will be asked for again.
    pub(super) fn push(&mut self, bytes: &[u8], last: bool, used: u64) {
        let used = if self.lead.is_some() { self.next } else { used };
        let used_len = (used - self.bytes_start) as usize;
        // Moving the rest only once half has been used keeps the copying linear.
        if used_len > self.bytes.len() / 2 {
            self.bytes.drain(..used_len);
            self.bytes_start = used;
        }
        self.bytes.extend_from_slice(bytes);
        self.has_all_input |= last;
    }

    fn rest(&self) -> &[u8] {
        &self.bytes[(self.next - self.bytes_start) as usize..]
    }

    /// Moves past the white space before the first document, as that before any other is.
    pub(super) fn skip_lead(&mut self) -> Lead {
        let Some((mut at, mut after_cr)) = self.lead.take() else { return Lead::Passed };
        // Under the caller's label a byte may be half a character.
        let may_skip = !matches!(self.template.given, Given::Label(_));
        let is_within_limit = |offset| offset < self.template.settings.limits.max_input_bytes;
        while let Some(&byte) = self.rest().first() {
            if !(may_skip && is_space_byte(byte) && is_within_limit(self.next)) {
                self.document_start = self.next;
                return Lead::EndsAt(at, self.next);
            }
            at.line += u64::from(byte == b'\r' || byte == b'\n' && !after_cr);
            at.column = if matches!(byte, b'\r' | b'\n') { 1 } else { at.column + 1 };
            after_cr = byte == b'\r';
            self.next += 1;
        }
        self.lead = Some((at, after_cr));
        Lead::Blank
    }

    pub(super) fn is_used_up(&self) -> bool {
        self.has_all_input && self.rest().is_empty()
    }

    /// The next bytes for the current document, and whether they are the last.
    pub(super) fn next_piece(&mut self) -> (&[u8], bool) {
        let start = (self.next - self.bytes_start) as usize;
        let len = self.rest().len().min(self.piece_len);
        self.next += len as u64;
        self.piece_len = BLOCK.min(self.piece_len + len);
        (&self.bytes[start..start + len], self.is_used_up())
    }

    /// Drops all its bytes. Those that come next stand at this offset.
    pub(super) fn restart_at(&mut self, offset: u64) {
        self.bytes.clear();
        self.bytes_start = offset;
        self.next = offset;
        self.piece_len = SMALLEST_PIECE;
        self.has_all_input = false;
    }

    /// Goes back to where the next document starts, and gives the length of the one before.
    pub(super) fn rewind(&mut self, start: u64) -> u64 {
        let len = start - std::mem::replace(&mut self.document_start, start);
        self.next = start;
        self.piece_len = len.min(BLOCK as u64) as usize + SMALLEST_PIECE;
        len
    }
}
