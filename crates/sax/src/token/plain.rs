//! The short cut of the feature `fast-tags`: text, start tags and end tags without the `Reader`.

use wide::u8x16;

use super::{Token, TokenKind};

/// What the short cut has found after some text.
pub(super) enum PlainToken {
    Token(Token),
    /// Markup for the `Reader` starts here, or the text ends.
    Other(usize),
}

pub(super) struct PlainTokens<'a> {
    bytes: &'a [u8],
    /// A tag that starts after the last `>` may be cut, which the `Reader` must say.
    last_closer: usize,
}

impl<'a> PlainTokens<'a> {
    #[inline]
    pub(super) fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        PlainTokens { bytes, last_closer: memchr::memrchr(b'>', bytes).unwrap_or(0) }
    }

    #[inline(always)]
    pub(super) fn next(&self, from: usize) -> PlainToken {
        let start = find(self.bytes, from, [b'<', b'&']);
        let (kind, end) = match self.bytes.get(start..=self.last_closer) {
            Some([b'<', b'/', ..]) => (TokenKind::EndTag, find(self.bytes, start + 2, [b'>']) + 1),
            Some([b'<', b'!' | b'?', ..]) => return PlainToken::Other(start),
            // The tag's parser finds its end.
            Some([b'<', _, ..]) => (TokenKind::StartTag, start),
            _ => return PlainToken::Other(start),
        };
        PlainToken::Token(Token { text: from..start, kind, end })
    }
}

/// The first offset from `at` of one of `needles`, else the length.
///
/// Markup is seldom far, so this beats both a call of `memchr` and an index of the whole window.
#[inline]
fn find<const N: usize>(bytes: &[u8], mut at: usize, needles: [u8; N]) -> usize {
    while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk::<16>) {
        let marks_of = |needle| u8x16::new(*block).cmp_eq(u8x16::splat(needle));
        let marks =
            needles.into_iter().fold(u8x16::ZERO, |all, needle| all | marks_of(needle)).move_mask();
        if marks != 0 {
            return at + marks.trailing_zeros() as usize;
        }
        at += 16;
    }
    while bytes.get(at).is_some_and(|byte| !needles.contains(byte)) {
        at += 1;
    }
    at
}
