//! A copy of a window that quick-xml tokenises much faster than the window itself.
//!
//! The Reader checks the UTF-8 of every token, which the decoder has done already, and stops at
//! every quote, which the attribute parser does again. In the outline all such bytes are DEL.
//! Only the tokens' offsets are used, and those stay the same, with one exception: a `>` in a value
//! seems to end its tag, so a tag's own parser has the last word on its end.

/// The most text that is tokenised at a time. It stays in the cache with its outline, and bounds
/// the Reader's own stack of names.
pub(super) const WINDOW: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Outline(Vec<u8>);

impl Outline {
    pub(super) fn of<'a>(&'a mut self, text: &'a str) -> &'a [u8] {
        // A token that is longer than a window is not worth a second copy.
        if text.len() > WINDOW {
            return text.as_bytes();
        }
        let hidden =
            |byte: u8| (byte | if (byte == b'"') | (byte == b'\'') { 0xFF } else { 0 }).min(0x7F);
        self.0.clear();
        self.0.reserve_exact(text.len().next_power_of_two());
        self.0.extend(text.bytes().map(hidden));
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_quotes_and_bytes_beyond_ascii_are_hidden() {
        let text: String = ('\0'..='\u{FF}').chain(['日', '😀']).collect();
        let mut outline = Outline::default();
        let outline = outline.of(&text);
        assert_eq!(outline.len(), text.len());
        for (byte, &shown) in text.bytes().zip(outline) {
            let is_hidden = !byte.is_ascii() || byte == b'"' || byte == b'\'';
            assert_eq!(shown, if is_hidden { 0x7F } else { byte });
        }
    }

    #[test]
    fn a_text_longer_than_a_window_is_not_copied() {
        let text = "'".repeat(WINDOW + 1);
        let mut outline = Outline::default();
        assert_eq!(outline.of(&text), text.as_bytes());
        assert_eq!(outline.0.capacity(), 0);
    }
}
