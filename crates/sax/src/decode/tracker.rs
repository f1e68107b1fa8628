//! Turns offsets in decoded text into lines, columns and original byte offsets, when asked.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use super::{Encoding, Piece, Scheme};
use crate::report::{Assured, EntityIds, Excerpt, Location, Position, Seam, line_tail};
use crate::syntax::{Version, find_line_end_or_wide};

#[derive(Clone, Copy, Debug)]
struct TextPosition {
    /// The offset in the current window.
    at: usize,
    line: u64,
    column: u64,
    byte: u64,
    after_cr: bool,
}

/// Follows one external entity from window to window.
///
/// Questions come in nearly rising order, so it counts on from the nearest earlier answer, and
/// asking at every event costs linear time.
#[derive(Debug)]
pub(crate) struct Tracker {
    pub(crate) ids: Option<Arc<EntityIds>>,
    pub(crate) encoding: Encoding,
    pub(crate) version: Version,
    /// The decoded bytes before the current window.
    pub(crate) text_offset: u64,
    /// While a patch is read, the offset in the input at which the text that it replaces ends.
    end_of_patched: Option<u64>,
    window_start: TextPosition,
    event_start: Cell<TextPosition>,
    latest: Cell<TextPosition>,
    /// The current line as far as earlier windows held it, for excerpts.
    line_so_far: String,
}

impl Tracker {
    pub(crate) fn new(ids: Option<Arc<EntityIds>>) -> Self {
        let start = TextPosition { at: 0, line: 1, column: 1, byte: 0, after_cr: false };
        Tracker {
            ids,
            encoding: Encoding::UTF_8,
            version: Version::V1_0,
            text_offset: 0,
            end_of_patched: None,
            window_start: start,
            event_start: Cell::new(start),
            latest: Cell::new(start),
            line_so_far: String::new(),
        }
    }

    /// The location of `range`, which lies in the event that begins at `event`.
    #[inline]
    pub(crate) fn locate(&self, window: Piece<'_>, event: usize, range: Range<usize>) -> Location {
        if self.event_start.get().at != event {
            self.event_start.set(self.mark(window, event));
        }
        let TextPosition { line, column, byte, .. } = if range.start == event {
            self.event_start.get()
        } else {
            self.mark(window, range.start)
        };
        let end = byte + self.original_len(window, range);
        let range = self.within_input(byte)..self.within_input(end);
        Location { line, column, range, ids: self.ids.clone() }
    }

    /// Says that a patch is read in the place of the input up to an offset, or with `None` no longer.
    pub(crate) fn set_end_of_patched(&mut self, offset: Option<u64>) {
        self.end_of_patched = offset;
    }

    /// A patch may be longer than what it replaces, but no range may reach beyond that.
    #[inline]
    pub(crate) fn within_input(&self, offset: u64) -> u64 {
        self.end_of_patched.map_or(offset, |end| offset.min(end))
    }

    /// A tracker for a copy of the text that begins at `at` in this window.
    pub(crate) fn starting_at(&self, window: Piece<'_>, at: usize) -> Self {
        let start = TextPosition { at: 0, ..self.mark(window, at) };
        Tracker {
            ids: self.ids.clone(),
            text_offset: self.text_offset + at as u64,
            window_start: start,
            event_start: Cell::new(start),
            latest: Cell::new(start),
            line_so_far: String::new(),
            ..*self
        }
    }

    /// Becomes the tracker for a copy that begins at `at` in the window of `other`, with the start
    /// of that line for excerpts.
    pub(crate) fn restart_as(&mut self, other: &Tracker, window: Piece<'_>, at: usize) {
        let mut line_so_far = std::mem::take(&mut self.line_so_far);
        line_so_far.clone_from(&other.line_so_far);
        *self = Tracker { line_so_far, ..other.starting_at(window, at) };
        let tail = line_tail(&window.text[..at]);
        self.extend_line(tail, tail.len() == at);
    }

    /// Whether both count in one reading of one entity, and by the same rules. Each reading of an
    /// external entity has ids of its own.
    pub(crate) fn follows_same_text(&self, other: &Tracker) -> bool {
        self.ids.as_ref().map(Arc::as_ptr) == other.ids.as_ref().map(Arc::as_ptr)
            && (self.encoding, self.version) == (other.encoding, other.version)
    }

    pub(crate) fn excerpt(&self, window: Piece<'_>, at: usize) -> Excerpt {
        Excerpt::new(&self.line_so_far, window.text, at)
    }

    /// Moves on to the window that begins at `len` in this one.
    pub(crate) fn retire(&mut self, window: Piece<'_>, len: usize) {
        self.move_window(TextPosition { at: 0, ..self.mark(window, len) });
        self.text_offset += len as u64;
        let tail = line_tail(&window.text[..len]);
        self.extend_line(tail, tail.len() == len);
    }

    /// Counts on from a place in the input, for a document that starts there.
    pub(crate) fn start_at(&mut self, Position { line, column }: Position, byte: u64) {
        self.move_window(TextPosition { at: 0, line, column, byte, after_cr: false });
    }

    /// A tracker for text of this encoding and version that begins at a place in the input.
    pub(crate) fn from_place(at: &Location, encoding: Encoding, version: Version) -> Self {
        // This only has to grow with the input, and to be the same however that was cut.
        let text_offset = at.range.start / encoding.unit_len() as u64;
        let mut tracker =
            Tracker { encoding, version, text_offset, ..Tracker::new(at.ids.clone()) };
        tracker.start_at(at.position(), at.range.start);
        tracker
    }

    fn move_window(&mut self, start: TextPosition) {
        self.window_start = start;
        self.event_start.set(start);
        self.latest.set(start);
    }

    /// The original bytes before the current window.
    #[inline]
    pub(crate) fn byte_offset(&self) -> u64 {
        self.window_start.byte
    }

    /// Where the next window begins.
    pub(crate) fn seam(&self) -> Seam {
        Seam(self.locate(Piece::default(), 0, 0..0))
    }

    /// Moves past a text that another tracker has followed from its start, and that began with `<`.
    pub(crate) fn pass_over(&mut self, part: &Tracker) {
        let TextPosition { line, column, byte, .. } = part.window_start;
        let is_on_same_line = part.line_so_far.len() as u64 == part.text_offset;
        let Position { line, column } = self.seam().corrected(Position { line, column });
        let byte = self.window_start.byte + byte;
        self.move_window(TextPosition { line, column, byte, ..part.window_start });
        self.text_offset += part.text_offset;
        self.extend_line(&part.line_so_far, is_on_same_line);
    }

    fn extend_line(&mut self, tail: &str, is_on_same_line: bool) {
        let kept = if is_on_same_line { line_tail(&self.line_so_far).len() } else { 0 };
        self.line_so_far.drain(..self.line_so_far.len() - kept);
        self.line_so_far.push_str(tail);
    }

    fn mark(&self, window: Piece<'_>, to: usize) -> TextPosition {
        let mut mark = match (self.latest.get(), self.event_start.get()) {
            (latest, _) if latest.at <= to => latest,
            (_, event_start) if event_start.at <= to => event_start,
            _ => self.window_start,
        };
        mark.byte += self.original_len(window, mark.at..to);
        if to - mark.at < LONG {
            pass_ascii(&mut mark, window.text.as_bytes(), to);
        }
        if mark.at < to {
            self.pass_any(&mut mark, window.text, to);
        }
        self.latest.set(mark);
        mark
    }

    #[inline(never)]
    fn pass_any(&self, mark: &mut TextPosition, window: &str, to: usize) {
        let mut text = window.get(mark.at..to).assured("a mark lies in the window");
        if mark.at == 0 && self.text_offset == 0 {
            text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        }
        mark.at = to;
        if text.len() < 24 || self.version == Version::V1_1 {
            text.chars().for_each(|character| self.step(mark, character));
        } else {
            leap(mark, text);
        }
    }

    fn step(&self, mark: &mut TextPosition, c: char) {
        let wide_ends = self.version == Version::V1_1;
        let follows_cr = c == '\n' || (wide_ends && c == '\u{85}');
        if follows_cr || c == '\r' || (wide_ends && c == '\u{2028}') {
            mark.line += u64::from(!(follows_cr && mark.after_cr));
            mark.column = 1;
        } else {
            mark.column += 1;
        }
        mark.after_cr = c == '\r';
    }

    #[inline]
    fn original_len(&self, window: Piece<'_>, range: Range<usize>) -> u64 {
        match self.encoding.0 {
            Scheme::Utf8 => (range.end - range.start) as u64,
            _ => self.transcoded_len(window, range),
        }
    }

    fn transcoded_len(&self, window: Piece<'_>, range: Range<usize>) -> u64 {
        let text = window.text.get(range.clone()).assured("the range lies in the window");
        let chars = || text.chars().count() as u64;
        match (self.encoding.0, window.widths.get(range)) {
            (Scheme::Utf16 { .. }, _) => {
                2 * (chars() + count(text.as_bytes(), |byte| byte >= 0xF0))
            }
            (Scheme::Utf32 { .. }, _) => 4 * chars(),
            (Scheme::MultiByte(_), Some(widths)) => {
                widths.iter().map(|&width| u64::from(width)).sum()
            }
            _ => chars(),
        }
    }

    pub(crate) fn system_id(&self) -> Option<&str> {
        self.ids.as_ref()?.system_id.as_deref()
    }
}

/// From this many bytes on, [`leap`] is quicker than going line by line.
const LONG: usize = 256;

/// Moves a mark towards `to`, a line at a time, as far as the text is ASCII.
#[inline]
fn pass_ascii(mark: &mut TextPosition, bytes: &[u8], to: usize) {
    while mark.at < to {
        let stop = find_line_end_or_wide(bytes, mark.at, to);
        mark.column += (stop - mark.at) as u64;
        mark.after_cr &= stop == mark.at;
        mark.at = stop;
        match bytes[..to].get(stop) {
            Some(&byte @ (b'\n' | b'\r')) => {
                mark.line += u64::from(!(byte == b'\n' && mark.after_cr));
                mark.column = 1;
                mark.after_cr = byte == b'\r';
            }
            _ => return,
        }
        mark.at += 1;
    }
}

/// Counts the lines and columns of a long XML 1.0 text with vector instructions.
fn leap(mark: &mut TextPosition, text: &str) {
    let bytes = text.as_bytes();
    match memchr::memrchr2(b'\n', b'\r', bytes) {
        Some(last) => {
            mark.line += memchr::memchr_iter(b'\n', bytes).count() as u64;
            mark.line -= u64::from(mark.after_cr && bytes[0] == b'\n');
            if memchr::memchr(b'\r', bytes).is_some() {
                mark.line += lone_crs(bytes);
            }
            mark.column = 1 + text[last + 1..].chars().count() as u64;
        }
        None => mark.column += text.chars().count() as u64,
    }
    mark.after_cr = text.ends_with('\r');
}

/// Blocks are short enough to be summed in bytes, sixteen or more to an instruction.
const BLOCK: usize = 224;

fn count(bytes: &[u8], test: impl Fn(u8) -> bool) -> u64 {
    let in_block = |block: &[u8]| {
        block.iter().fold(0u8, |count, &byte| count.wrapping_add(u8::from(test(byte))))
    };
    bytes.chunks(BLOCK).map(|block| u64::from(in_block(block))).sum()
}

fn lone_crs(bytes: &[u8]) -> u64 {
    let lone = |(&byte, &next): (&u8, &u8)| u8::from((byte == b'\r') & (next != b'\n'));
    let in_block = |(block, next): (&[u8], &[u8])| {
        u64::from(block.iter().zip(next).map(lone).fold(0, u8::wrapping_add))
    };
    let inner: u64 = bytes.chunks(BLOCK).zip(bytes[1..].chunks(BLOCK)).map(in_block).sum();
    inner + u64::from(bytes.ends_with(b"\r"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Long enough for the vector count, with every kind of line end and character.
    const TEXT: &str =
        "a\r\nbé\r日\n\r\r\n😀 and a line of more than twenty-four bytes\r\n\u{85}z\r";

    /// The line and column after `text`, counted in the plainest way.
    fn place_after(text: &str) -> (u64, u64) {
        let normalized = text.replace("\r\n", "\n").replace('\r', "\n");
        let last_line = normalized.rsplit('\n').next().unwrap();
        (1 + normalized.matches('\n').count() as u64, 1 + last_line.chars().count() as u64)
    }

    fn offsets() -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..=TEXT.len()).filter(|&at| TEXT.is_char_boundary(at))
    }

    fn locate(tracker: &Tracker, window: &str, at: usize) -> Location {
        tracker.locate(Piece::new(window), at, at..at)
    }

    #[test]
    fn an_answer_does_not_depend_on_the_one_before() {
        for earlier in offsets() {
            for at in offsets() {
                let tracker = Tracker::new(None);
                locate(&tracker, TEXT, earlier);
                let found = locate(&tracker, TEXT, at);
                assert_eq!((found.line, found.column), place_after(&TEXT[..at]), "{earlier}, {at}");
            }
        }
    }

    #[test]
    fn a_window_may_end_anywhere_even_inside_cr_lf() {
        for edge in offsets() {
            let mut tracker = Tracker::new(None);
            tracker.retire(Piece::new(TEXT), edge);
            let end = locate(&tracker, &TEXT[edge..], TEXT.len() - edge);
            assert_eq!((end.line, end.column), place_after(TEXT), "{edge}");
            assert_eq!(end.range.start, TEXT.len() as u64);
        }
    }

    #[test]
    fn byte_offsets_are_those_of_the_original_encoding() {
        let mut tracker = Tracker::new(None);
        tracker.encoding = Encoding::UTF_16LE;
        for at in offsets().rev() {
            let units = TEXT[..at].encode_utf16().count() as u64;
            assert_eq!(locate(&tracker, TEXT, at).range.start, 2 * units);
        }
    }

    #[test]
    fn a_byte_order_mark_takes_bytes_but_no_column() {
        let found = locate(&Tracker::new(None), "\u{FEFF}ab", 4);
        assert_eq!((found.column, found.range.start), (2, 4));
    }
}
