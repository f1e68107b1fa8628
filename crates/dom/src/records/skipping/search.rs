//! Takes a scanner through the bytes of one bad stretch, and words its error.

use quick_sax::error::Quoted;
use quick_sax::reader::Skimmer;
use quick_sax::syntax::{boundary_below, is_space};
use quick_sax::{Error, ErrorKind, Location};

use super::bad_record::BadRecord;
use super::kept::Kept;
use super::lookahead::FARTHEST;
use super::scanner::{Ending, Lack, Scanner};
use super::surroundings::{Place, Surroundings};
use super::tokens::{Beyond, Window};

/// How many bytes are decoded at first, and at most at a time. Most stretches are short.
const FIRST_STEP: u64 = 256;
const LONGEST_STEP: u64 = 64 << 10;

/// Up to so much white space at the end of a stretch is left out of it.
const MOST_TRIMMED: usize = 1024;

pub(super) struct Search {
    scanner: Scanner,
    skimmer: Skimmer,
    /// How much text the skimmer has passed.
    passed: usize,
    start: Location,
    /// The offsets in the input up to which it has decoded, and of the next checkpoint.
    decoded: u64,
    checkpoint: u64,
    /// A copy of the bytes that the skimmer has passed, up to `most_bytes`.
    bytes: Vec<u8>,
    most_bytes: u64,
}

/// A stretch whose end has been found.
pub(super) struct Stretch {
    /// Where it starts, and the range of its bytes.
    pub(super) location: Location,
    bytes: Vec<u8>,
    own_name: String,
    lack: Option<Lack>,
    /// Where the parser goes on.
    pub(super) next: Location,
    pub(super) place: Place,
    /// Whether no whole character follows it.
    pub(super) ends_input: bool,
    /// About how many bytes were scanned beyond that.
    pub(super) overrun: u64,
}

impl Search {
    /// `skimmer` stands at the start of the stretch.
    pub(super) fn new(
        scanner: Scanner,
        skimmer: Skimmer,
        first_checkpoint: u64,
        most_bytes: u64,
    ) -> Self {
        let start = skimmer.locate(0);
        let decoded = start.range().start;
        Search {
            scanner,
            skimmer,
            passed: 0,
            start,
            decoded,
            checkpoint: first_checkpoint.max(decoded + 1),
            bytes: Vec::new(),
            most_bytes,
        }
    }

    /// The offset in the input before which it needs no more bytes.
    pub(super) fn needed_from(&self) -> u64 {
        self.skimmer.locate(0).range().start
    }

    /// Scans the bytes up to the offset `until`. With `is_last`, the input ends there.
    pub(super) fn go_on(
        &mut self,
        kept: &Kept,
        until: u64,
        is_last: bool,
        around: Surroundings<'_>,
    ) -> Option<Stretch> {
        loop {
            let beyond = self.decode_step(kept, until, is_last);
            let window = Window { text: self.skimmer.text(), start: self.passed, beyond };
            if let Some(ending) = self.scanner.scan(window, around) {
                return Some(self.finish(ending, kept, beyond));
            }
            let unneeded = (self.scanner.needed_from() - self.passed).saturating_sub(MOST_TRIMMED);
            self.pass(boundary_below(self.skimmer.text(), unneeded), kept);
            // A checkpoint at the very end counts before the end does, as it would if that came later.
            if self.decoded == until && !is_last {
                return None;
            }
        }
    }

    fn decode_step(&mut self, kept: &Kept, until: u64, is_last: bool) -> Beyond {
        if self.decoded == until && is_last {
            self.skimmer.push(&[], true);
            return Beyond::End;
        }
        let len_so_far = self.decoded - self.start.range().start;
        let end = until
            .min(self.checkpoint)
            .min(self.decoded + len_so_far.clamp(FIRST_STEP, LONGEST_STEP));
        self.skimmer.push(kept.get(self.decoded..end), false);
        self.decoded = end;
        if end < self.checkpoint {
            return Beyond::MoreText;
        }
        self.checkpoint += (end - self.start.range().start).min(FARTHEST);
        Beyond::Checkpoint
    }

    /// Moves past so much text, which belongs to the stretch.
    fn pass(&mut self, len: usize, kept: &Kept) {
        let passed = kept.get(self.skimmer.locate(len).range());
        let room = self.most_bytes - self.bytes.len() as u64;
        self.bytes.extend_from_slice(&passed[..room.min(passed.len() as u64) as usize]);
        self.skimmer.pass(len);
        self.passed += len;
    }

    fn finish(&mut self, ending: Ending, kept: &Kept, beyond: Beyond) -> Stretch {
        let rest = &self.skimmer.text()[..ending.offset - self.passed];
        let spaces =
            rest.chars().rev().take_while(|&letter| is_space(letter)).take(MOST_TRIMMED).count();
        self.pass(rest.len() - spaces, kept);
        let mut location = self.start.clone();
        location.extend_to(&self.skimmer.locate(0));
        self.skimmer.pass(spaces);
        Stretch {
            location,
            bytes: std::mem::take(&mut self.bytes),
            own_name: self.scanner.own_name().to_owned(),
            lack: self.scanner.lack(),
            next: self.skimmer.locate(0),
            place: ending.place,
            ends_input: beyond == Beyond::End && self.skimmer.text().is_empty(),
            overrun: self.scanner.farthest().saturating_sub(ending.offset) as u64,
        }
    }
}

impl Stretch {
    pub(super) fn is_empty(&self) -> bool {
        self.location.range().is_empty()
    }

    /// For a stretch that is a start tag, the bytes of that tag without its attributes. `skimmer` stands
    /// at the stretch's start.
    pub(super) fn bare_tag(&self, mut skimmer: Skimmer) -> Option<Vec<u8>> {
        skimmer.push(&self.bytes, true);
        skimmer.text().strip_prefix('<')?.strip_prefix(&self.own_name)?;
        let first_bytes = |text_len| {
            let range = skimmer.locate(text_len).range();
            self.bytes.get(..(range.end - range.start) as usize)
        };
        // In every encoding, the two brackets differ in this one byte.
        let closing =
            first_bytes("<".len())?.iter().map(|&byte| if byte == b'<' { b'>' } else { byte });
        Some(first_bytes("<".len() + self.own_name.len())?.iter().copied().chain(closing).collect())
    }

    /// The error of the stretch. `refusal` is the parser's, unless the stretch was found at a checkpoint.
    pub(super) fn into_error(self, refusal: Option<Error>) -> Error {
        BadRecord::error(self.reason(refusal), self.location, self.bytes)
    }

    /// What is wrong with it.
    pub(super) fn reason(&self, refusal: Option<Error>) -> Error {
        match refusal {
            Some(refusal) if self.is_cause_of(&refusal) => refusal,
            _ => self.own_reason(),
        }
    }

    /// Where an end is missing, the parser has run on into later records, and its error may be theirs.
    fn is_cause_of(&self, refusal: &Error) -> bool {
        let lies_beyond = refusal.location().is_some_and(|fault| {
            fault.is_in_same_text(&self.next) && fault.range().start > self.next.range().start
        });
        let is_about_size = matches!(refusal.kind(), ErrorKind::Limit(_));
        !(lies_beyond || is_about_size && self.lack.is_some())
    }

    fn own_reason(&self) -> Error {
        let message = match self.lack {
            Some(Lack::EndOf(section)) => format!(
                "expected {} to close a {} in what starts here",
                section.closer(),
                section.opener()
            ),
            Some(Lack::EndTag) | None => {
                let end_tag = format!("</{}>", self.own_name);
                format!("expected {} to close the element that starts here", Quoted(&end_tag))
            }
        };
        Error::new(ErrorKind::Syntax, message).with_location(self.location.clone())
    }
}
