//! The text that has come so far. Every look at it says when it has run into the end too soon.

use crate::syntax::boundary_below;
use crate::syntax::{is_name_char, is_name_start};

/// How far a mender looks for the end of an element, a warning or a DOCTYPE.
pub(super) const FAR: usize = 64 << 10;

/// How far it looks where a wrong guess would cost all the later records of a dump. That is all of an
/// input that `Limits::untrusted` allows.
pub(super) const VERY_FAR: usize = 16 << 20;

/// The answer depends on input that has not come yet.
pub(crate) struct NeedMore;

pub(super) type Looked<T> = Result<T, NeedMore>;

#[derive(Clone, Copy)]
pub(crate) struct Ahead<'a> {
    text: &'a str,
    /// Whether the input ends with it.
    is_all: bool,
}

/// Whether a character parts the words of a tag. Controls count, since they will be dropped.
pub(super) fn is_gap(letter: char) -> bool {
    letter <= ' ' || is_odd_space(letter)
}

/// White space that XML 1.0 does not take for such, as a no-break space or a line end of XML 1.1.
pub(super) fn is_odd_space(letter: char) -> bool {
    !letter.is_ascii() && letter.is_whitespace() && !is_name_char(letter)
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
        // At exactly that length, it is not yet known whether the text is cut short here.
        if len >= self.text.len() {
            return self;
        }
        let end = boundary_below(self.text, len);
        Ahead { text: &self.text[..end], is_all: true }
    }

    /// Whether this view ends before the one that it was made from.
    pub(super) fn is_shorter_than(self, whole: Ahead<'_>) -> bool {
        self.text.len() < whole.text.len()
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

    pub(super) fn find_byte(self, from: usize, byte: u8) -> Looked<Option<usize>> {
        self.find_either(from, byte, byte)
    }

    pub(super) fn find_either(self, from: usize, one: u8, other: u8) -> Looked<Option<usize>> {
        let found =
            memchr::memchr2(one, other, self.text.as_bytes().get(from..).unwrap_or_default());
        found.map_or_else(|| self.at_end(), |len| Ok(Some(from + len)))
    }

    /// The offset of the first character that fails, or of the input's end.
    pub(super) fn skip(self, from: usize, passes: impl Fn(char) -> bool) -> Looked<usize> {
        match self.text[from..].find(|character| !passes(character)) {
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
        Ok(&self.text
            [at..self.skip(at, |letter| letter.is_ascii_alphabetic() || is_name_char(letter))?])
    }
}
