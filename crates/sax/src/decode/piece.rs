//! Decoded text, with what is needed to find its original bytes.

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Piece<'a> {
    pub(crate) text: &'a str,
    /// For each byte of `text`, the original bytes that it accounts for. Only multi-byte legacy
    /// encodings need it; in the others a character's width follows from the character.
    pub(crate) widths: &'a [u8],
}

impl<'a> Piece<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Piece { text, widths: &[] }
    }

    pub(crate) fn split_at(self, at: usize) -> (Self, Self) {
        let text = self.text.split_at(at);
        let widths =
            if self.widths.is_empty() { Default::default() } else { self.widths.split_at(at) };
        (Piece { text: text.0, widths: widths.0 }, Piece { text: text.1, widths: widths.1 })
    }
}

/// A [`Piece`] that owns its text.
#[derive(Clone, Debug, Default)]
pub(crate) struct TextBuf {
    text: String,
    widths: Vec<u8>,
}

impl TextBuf {
    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        &self.text
    }

    #[inline]
    pub(crate) fn piece(&self) -> Piece<'_> {
        Piece { text: &self.text, widths: &self.widths }
    }

    #[inline]
    pub(crate) fn push(&mut self, piece: Piece<'_>) {
        if !piece.widths.is_empty() {
            // Text that came without widths is a declaration, and so is ASCII.
            self.widths.resize(self.text.len(), 1);
            self.widths.extend_from_slice(piece.widths);
        }
        self.text.push_str(piece.text);
    }

    /// Appends text that an error will show, and that is never parsed or measured.
    pub(crate) fn push_for_excerpt(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.text.truncate(len);
        self.widths.truncate(len);
    }

    pub(crate) fn drop_front(&mut self, len: usize) {
        self.text.drain(..len);
        self.widths.drain(..len.min(self.widths.len()));
    }

    pub(crate) fn shrink_to(&mut self, capacity: usize) {
        self.text.shrink_to(capacity);
        self.widths.shrink_to(capacity);
    }
}
