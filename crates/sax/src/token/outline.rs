//! A copy of a window that quick-xml tokenises much faster than the window itself.
//!
//! The `Reader` checks the UTF-8 of every token, which the decoder has done already, and stops at
//! every quote, which the attribute parser does again. In the outline all such bytes are DEL.
//! It also measures and copies the name of each start tag, so in the outline that begins with a space:
//! `<a k="é">` becomes `<  k=␡␡␡␡>`.
//!
//! That is safe because only the tokens' offsets are used, and those stay the same, with one
//! exception: a `>` in a value seems to end its tag. So a start tag's own parser has the last word
//! on where it ends.

/// The most text that is tokenised at a time. It stays in the cache with its outline, and bounds
/// the `Reader`'s own stack of names.
pub(crate) const WINDOW: usize = 16 << 10;

const DEL: u8 = 0x7F;

/// A text, and the bytes that the `Reader` is given in its place.
#[derive(Clone, Copy)]
pub(crate) struct Outline<'a> {
    text: &'a str,
    bytes: &'a [u8],
}

impl<'a> Outline<'a> {
    /// For a text that is not worth a copy, such as an entity's.
    pub(crate) fn verbatim(text: &'a str) -> Self {
        Outline { text, bytes: text.as_bytes() }
    }

    pub(super) fn text(self) -> &'a str {
        self.text
    }

    pub(super) fn bytes(self) -> &'a [u8] {
        self.bytes
    }
}

/// Holds the outline of one window at a time.
#[derive(Default)]
pub(crate) struct Outliner {
    bytes: Vec<u8>,
}

impl Outliner {
    #[inline]
    pub(crate) fn prepare(&mut self, window: &str) {
        if !is_worth_a_copy(window) {
            return;
        }
        if self.bytes.len() < window.len() {
            self.bytes = vec![0; window.len().next_power_of_two()];
        }
        draw(window.as_bytes(), &mut self.bytes[..window.len()]);
    }

    /// The outline of the window that was prepared last.
    pub(crate) fn outline<'a>(&'a self, window: &'a str) -> Outline<'a> {
        if !is_worth_a_copy(window) {
            return Outline::verbatim(window);
        }
        Outline { text: window, bytes: &self.bytes[..window.len()] }
    }
}

/// A token that is longer than a window is not. With `fast-tags` no text is, since the `Reader`
/// then sees little of it.
fn is_worth_a_copy(window: &str) -> bool {
    window.len() <= WINDOW && !cfg!(feature = "fast-tags")
}

/// Fills `outline`, which is as long as `text`.
fn draw(text: &[u8], outline: &mut [u8]) {
    const BLOCK: usize = 32;
    let (Some((&first, rest)), Some((first_drawn, outline))) =
        (text.split_first(), outline.split_first_mut())
    else {
        return;
    };
    *first_drawn = hidden(b' ', first);
    let before = &text[..rest.len()];
    // Blocks of a known size become vector instructions. The last one overlaps the others.
    let (Some(last_before), Some(last), Some(last_drawn)) = (
        before.last_chunk::<BLOCK>(),
        rest.last_chunk::<BLOCK>(),
        outline.last_chunk_mut::<BLOCK>(),
    ) else {
        return draw_block(before, rest, outline);
    };
    draw_block(last_before, last, last_drawn);
    let blocks = before.as_chunks::<BLOCK>().0.iter().zip(rest.as_chunks::<BLOCK>().0);
    for ((before, block), drawn) in blocks.zip(outline.as_chunks_mut::<BLOCK>().0) {
        draw_block(before, block, drawn);
    }
}

#[inline]
fn draw_block(before: &[u8], block: &[u8], outline: &mut [u8]) {
    for ((&before, &byte), drawn) in before.iter().zip(block).zip(outline) {
        *drawn = hidden(before, byte);
    }
}

/// What stands for a byte that follows `before`. It has no branch, for the sake of those instructions.
#[inline]
fn hidden(before: u8, byte: u8) -> u8 {
    let is_quote = (byte == b'"') | (byte == b'\'');
    // Adding 5 moves `z` to the last positive byte, so one comparison finds the letters.
    let is_letter = (byte | 0x20).wrapping_add(5).cast_signed() >= (b'a' + 5).cast_signed();
    let highest = if (before == b'<') & is_letter { b' ' } else { DEL };
    (byte | if is_quote { u8::MAX } else { 0 }).min(highest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(not(feature = "fast-tags"))]
    fn only_quotes_and_bytes_beyond_ascii_are_hidden() {
        let text: String = ('\0'..='\u{FF}').chain(['日', '😀']).collect();
        let mut outliner = Outliner::default();
        outliner.prepare(&text);
        let outline = outliner.outline(&text).bytes();
        assert_eq!(outline.len(), text.len());
        for (byte, &shown) in text.bytes().zip(outline) {
            let is_hidden = !byte.is_ascii() || byte == b'"' || byte == b'\'';
            assert_eq!(shown, if is_hidden { DEL } else { byte });
        }
    }

    #[test]
    #[cfg(not(feature = "fast-tags"))]
    fn only_a_letter_after_a_bracket_becomes_a_space() {
        for padding in 0..100 {
            let text = format!("{}<a><Z/></a><!--<]]><_><?p<é", ".".repeat(padding));
            let mut outliner = Outliner::default();
            outliner.prepare(&text);
            let outline = &outliner.outline(&text).bytes()[padding..];
            assert_eq!(outline, b"< >< /></a><!--<]]><_><?p<\x7F\x7F");
        }
    }

    #[test]
    fn a_text_longer_than_a_window_is_not_copied() {
        let text = "'".repeat(WINDOW + 1);
        let mut outliner = Outliner::default();
        outliner.prepare(&text);
        assert_eq!(outliner.outline(&text).bytes(), text.as_bytes());
        assert_eq!(outliner.bytes.capacity(), 0);
    }
}
