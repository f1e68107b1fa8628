//! Passing over a stretch of the input that has an error. quick-dom's `skip_bad_records` does this.

use std::fmt;

use crate::decode::Tracker;
use crate::repair::{Decoded, LenientDecoder};
use crate::report::Location;

/// Decodes any bytes as a parser's document would be, and counts their lines.
pub struct Skimmer {
    decoder: LenientDecoder,
    text: Decoded,
    tracker: Tracker,
}

impl Skimmer {
    pub(super) fn new(tracker: Tracker) -> Self {
        Skimmer {
            decoder: LenientDecoder::new(tracker.encoding, tracker.version),
            text: Decoded::for_skimming(tracker.encoding),
            tracker,
        }
    }

    /// Decodes the next bytes. No more follow the `last`.
    pub fn push(&mut self, bytes: &[u8], last: bool) {
        self.decoder.decode(bytes, last, &mut self.text);
    }

    /// The text that has not been passed yet.
    pub fn text(&self) -> &str {
        self.text.rest().text
    }

    /// Moves past so many bytes of the text.
    pub fn pass(&mut self, len: usize) {
        self.tracker.retire(self.text.rest(), len);
        self.text.pass(len);
    }

    /// The location of the first `len` bytes of the text.
    pub fn locate(&self, len: usize) -> Location {
        self.tracker.locate(self.text.rest(), 0, 0..len)
    }
}

impl fmt::Debug for Skimmer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Skimmer").finish_non_exhaustive()
    }
}
