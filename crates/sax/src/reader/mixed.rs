//! Strings and bytes that are fed to one parse. Its first chunk decides which of them it reads, and
//! a chunk of the other kind is converted, so that text is never decoded a second time.

use std::borrow::Cow;

use crate::decode::{BlockEnding, Decoder, Encoding};
use crate::report::{Error, ErrorKind, Quoted};
use crate::syntax::Version;

/// Turns bytes under the caller's label into text, for a parse that began with a string.
pub(super) struct LateBytes(Decoder);

impl LateBytes {
    pub(super) fn new(label: &str) -> Result<Self, Error> {
        let encoding = Encoding::for_label(label).ok_or_else(|| {
            Error::new(ErrorKind::Encoding, format!("the encoding {} is unknown", Quoted(label)))
        })?;
        // What XML 1.0 allows as it stands, 1.1 may not. The parse checks that again.
        Ok(LateBytes(Decoder::new(encoding, Version::V1_0)))
    }

    /// The text, and what is wrong with the bytes after it, if anything.
    pub(super) fn decode(&mut self, bytes: &[u8], last: bool) -> (String, Option<Error>) {
        let mut text = String::new();
        match self.0.all(bytes, last, |piece| text.push_str(piece.text)) {
            BlockEnding::More | BlockEnding::Last => (text, None),
            BlockEnding::Fault(error, _) => (text, Some(error)),
        }
    }
}

/// The bytes that a parse in `encoding` will read as `text`.
pub(super) fn late_text(text: &str, encoding: Encoding) -> Result<Cow<'_, [u8]>, Error> {
    if encoding == Encoding::UTF_8 {
        return Ok(text.as_bytes().into());
    }
    encoding.encode_exactly(text).map(Cow::from).ok_or_else(|| {
        let message = format!(
            "this parse began with bytes in {encoding}, which cannot hold the string {}; feed \
            strings from the start, or bytes to the end",
            Quoted(text)
        );
        Error::new(ErrorKind::Encoding, message)
    })
}
