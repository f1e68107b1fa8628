//! The text that has come so far. Every look at it says when it has run into the end too soon.

use crate::syntax::{is_name_char, is_name_start};

/// How far a mender looks for the end of an element, a warning or a DOCTYPE.
pub(super) const FAR: usize = 64 << 10;

/// The answer depends on input that has not come yet.
pub(crate) struct NeedMore;

pub(super) type Looked<T> = Result<T, NeedMore>;

#[derive(Clone, Copy)]
pub(crate) struct Ahead<'a> {
    text: &'a str,
    /// Whether the input ends with it.
    is_all: bool,
}

/// Controls count, since they will be dropped, and so do the line ends of XML 1.1.
pub(super) fn is_gap(c: char) -> bool {
    c <= ' ' || matches!(c, '\u{85}' | '\u{2028}')
}

impl<'a> Ahead<'a> {
    pub(crate) fn new(text: &'a str, is_all: bool) -> Self {
        Ahead { text, is_all }
    }

    /// Only for the parts that a look has shown to be there.
    pub(super) fn text(self) -> &'a str {
        self.text
    }

    /// The same, as if the input ended after at most `len` bytes.
    pub(super) fn up_to(self, len: usize) -> Self {
        if len >= self.text.len() {
            return self;
        }
        let end = (0..=len).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        Ahead { text: &self.text[..end], is_all: true }
    }

    fn at_end<T>(self) -> Looked<Option<T>> {
        if self.is_all { Ok(None) } else { Err(NeedMore) }
    }

    pub(super) fn byte(self, at: usize) -> Looked<Option<u8>> {
        self.text.as_bytes().get(at).map_or_else(|| self.at_end(), |&byte| Ok(Some(byte)))
    }

    pub(super) fn ends_at(self, at: usize) -> Looked<bool> {
        Ok(self.byte(at)?.is_none())
    }

    /// Whether a word stands at an offset, in any case.
    pub(super) fn has(self, at: usize, word: &str) -> Looked<bool> {
        for (index, wanted) in word.bytes().enumerate() {
            if !self.byte(at + index)?.is_some_and(|byte| byte.eq_ignore_ascii_case(&wanted)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn find(self, from: usize, word: &str) -> Looked<Option<usize>> {
        let found = memchr::memmem::find(
            self.text.as_bytes().get(from..).unwrap_or_default(),
            word.as_bytes(),
        );
        found.map_or_else(|| self.at_end(), |len| Ok(Some(from + len)))
    }

    /// The offset of the first character that fails, or of the input's end.
    pub(super) fn skip(self, from: usize, passes: impl Fn(char) -> bool) -> Looked<usize> {
        match self.text[from..].find(|c| !passes(c)) {
            Some(len) => Ok(from + len),
            None => self.at_end::<()>().map(|_| self.text.len()),
        }
    }

    pub(super) fn skip_gap(self, from: usize) -> Looked<usize> {
        self.skip(from, is_gap)
    }

    /// The name at an offset. It is empty if there is none.
    pub(super) fn name(self, at: usize) -> Looked<&'a str> {
        if self.ends_at(at)? || !self.text[at..].starts_with(is_name_start) {
            return Ok("");
        }
        Ok(&self.text[at..self.skip(at, is_name_char)?])
    }
}
