//! Bits of a document, cut to fit into a message.

use std::fmt::{self, Write};

use super::Assured;

const CHARS_BEFORE: usize = 60;
const CHARS_AFTER: usize = 30;

/// The parts of an error's [excerpt](crate::Error::excerpt), for a program that draws its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceLine {
    text: String,
    caret: usize,
}

impl SourceLine {
    /// The line, cut to fit and without control characters.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// How many cells of a terminal the text takes before the spot.
    pub fn caret(&self) -> usize {
        self.caret
    }
}

/// The source line around an error.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    line: String,
    /// The offset of the spot in the line.
    spot: usize,
}

impl Excerpt {
    /// `earlier` is the [`line_tail`] of the input that came before `text`.
    pub(crate) fn new(earlier: &str, text: &str, at: usize) -> Self {
        let (head, rest) = text.split_at_checked(at).assured("an error lies in its text");
        let tail = line_tail(head);
        let earlier = if tail.len() == head.len() { earlier } else { "" };
        let line = earlier.chars().chain(tail.chars());
        let mut before: Vec<char> =
            line.filter(|&character| character != '\u{FEFF}').map(printable).collect();
        if before.len() > CHARS_BEFORE {
            before.splice(..before.len() - CHARS_BEFORE, "...".chars());
        }
        let mut line =
            rest.chars().take_while(|character| !matches!(character, '\n' | '\r')).map(printable);
        let mut after: String = line.by_ref().take(CHARS_AFTER).collect();
        if line.next().is_some() {
            after.push_str("...");
        }
        let before: String = before.into_iter().collect();
        Excerpt { spot: before.len(), line: before + &after }
    }

    /// The line, and the offset of the spot in it.
    pub(super) fn parts(&self) -> (&str, usize) {
        (&self.line, self.spot)
    }

    pub(crate) fn source_line(&self) -> SourceLine {
        let (line, spot) = self.parts();
        SourceLine { text: line.to_owned(), caret: line[..spot].chars().map(columns).sum() }
    }

    pub(crate) fn render(&self, line: u64) -> String {
        let SourceLine { text, caret } = self.source_line();
        let number = line.to_string();
        let gutter = " ".repeat(number.len());
        format!("{number} | {text}\n{gutter} | {}^", " ".repeat(caret))
    }
}

/// As much of the last line of `text` as an excerpt can show.
pub(crate) fn line_tail(text: &str) -> &str {
    let mut start = text.len().saturating_sub(4 * (CHARS_BEFORE + 2));
    while !text.is_char_boundary(start) {
        start += 1;
    }
    let tail = &text[start..];
    memchr::memrchr2(b'\n', b'\r', tail.as_bytes()).map_or(tail, |at| &tail[at + 1..])
}

/// Keeps a document from sending control sequences to the user's terminal.
fn printable(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => ' ',
        c if c.is_control() => '\u{FFFD}',
        c => c,
    }
}

/// The cells that a terminal usually gives a character.
fn columns(c: char) -> usize {
    match u32::from(c) {
        0x300..=0x36F | 0x200B..=0x200F | 0xFE00..=0xFE0F => 0,
        0x1100..=0x115F | 0x2E80..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF => 2,
        0xFF01..=0xFF60 | 0x1F300..=0x1FAFF | 0x20000..=0x3FFFD => 2,
        _ => 1,
    }
}

/// Shows a text whole, with each control character as an escape such as `\u{1b}`.
pub(crate) struct Escaped<T>(pub(crate) T);

impl<T: fmt::Display> fmt::Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for letter in self.0.to_string().chars() {
            if letter.is_control() {
                write!(f, "{}", letter.escape_debug())?;
            } else {
                f.write_char(letter)?;
            }
        }
        Ok(())
    }
}
