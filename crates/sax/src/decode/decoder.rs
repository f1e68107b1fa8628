//! Turns the bytes of a document or an external entity into blocks of legal text.

use std::ops::Range;

use super::transcoder::{Failure, Transcoder};
use super::{Encoding, Piece};
use crate::report::{Error, ErrorKind};
use crate::syntax::{Version, first_illegal_char, illegal_char_message};

/// How much of what follows a fault is kept, which is more than an excerpt shows.
const FOLLOWING: usize = 80;

/// What comes after the text of a [`Block`].
pub(crate) enum BlockEnding {
    More,
    /// The input ends here.
    Last,
    /// Something that is no legal text: the error, and what follows for its excerpt.
    Fault(Error, String),
}

/// Some decoded text, which [`Decoder::text`] gives. It does not borrow the decoder.
pub(crate) struct Block<'i> {
    /// The input itself, where that is UTF-8. Other text is in the decoder until its next block.
    in_place: Option<&'i str>,
    /// The part that is legal and has not been used yet.
    unused: Range<usize>,
    ending: BlockEnding,
}

impl Block<'_> {
    pub(crate) fn is_last(&self) -> bool {
        matches!(self.ending, BlockEnding::Last)
    }

    pub(crate) fn into_ending(self) -> BlockEnding {
        self.ending
    }
}

pub(crate) struct Decoder {
    transcoder: Transcoder,
    version: Version,
    /// Whether anything so far would not be there in a file of a single-byte encoding.
    is_surely_utf8: bool,
}

impl Decoder {
    pub(crate) fn new(encoding: Encoding, version: Version) -> Self {
        Decoder { transcoder: Transcoder::new(encoding), version, is_surely_utf8: false }
    }

    /// Tells the decoder what came before its bytes. A byte order mark there proves their encoding.
    pub(crate) fn after_head(self, head: &str) -> Self {
        Decoder { is_surely_utf8: !head.is_ascii(), ..self }
    }

    pub(crate) fn holds_cut_character(&self) -> bool {
        self.transcoder.holds_cut_character()
    }

    pub(crate) fn is_surely_utf8(&self) -> bool {
        self.is_surely_utf8
    }

    /// Takes over what another decoder has learnt from a part of the same input.
    pub(crate) fn note_part(&mut self, is_surely_utf8: bool) {
        self.is_surely_utf8 |= is_surely_utf8;
    }

    /// Decodes some bytes from the front of `input`. With `last`, nothing comes after `input`.
    pub(crate) fn next<'i>(&mut self, input: &mut &'i [u8], last: bool) -> Block<'i> {
        let (in_place, failure) = self.transcoder.next(input, last);
        let text = in_place.unwrap_or(self.transcoder.piece().text);
        // Checking production 2, Char, here spares every token's parser that work.
        if let Some((at, c)) = first_illegal_char(text, self.version) {
            let error = Error::new(ErrorKind::Syntax, illegal_char_message(c, self.version));
            let ending = BlockEnding::Fault(error, text[at..].chars().take(FOLLOWING).collect());
            return Block { in_place, unused: 0..at, ending };
        }
        // The last block needs no search, unless it has failed.
        if !self.is_surely_utf8 && (failure.is_some() || !last || !input.is_empty()) {
            self.is_surely_utf8 =
                encoding_rs::Encoding::ascii_valid_up_to(text.as_bytes()) < text.len();
        }
        let ending = match failure {
            Some(failure) => {
                let message = match failure {
                    Failure::NotUtf8(byte) => not_utf8(byte, self.is_surely_utf8),
                    Failure::Other(message) => message,
                };
                BlockEnding::Fault(Error::new(ErrorKind::Encoding, message), self.guess_text(input))
            }
            None if last && input.is_empty() => BlockEnding::Last,
            None => BlockEnding::More,
        };
        Block { in_place, unused: 0..text.len(), ending }
    }

    /// Decodes all of `input`, or as far as its first fault, and gives each piece to `take`.
    pub(crate) fn all(
        &mut self,
        mut input: &[u8],
        last: bool,
        mut take: impl FnMut(Piece<'_>),
    ) -> BlockEnding {
        loop {
            let block = self.next(&mut input, last);
            take(self.text(&block));
            match block.into_ending() {
                BlockEnding::More if last || !input.is_empty() => {}
                ending => return ending,
            }
        }
    }

    /// The unused text of the block that came last.
    pub(crate) fn text<'a>(&'a self, block: &Block<'a>) -> Piece<'a> {
        let whole = block.in_place.map_or(self.transcoder.piece(), Piece::new);
        whole.split_at(block.unused.end).0.split_at(block.unused.start).1
    }

    /// Makes the block that came last outlive the input, with only its last `len` bytes unused.
    pub(crate) fn keep(&mut self, block: Block<'_>, len: usize) -> Block<'static> {
        let mut unused = block.unused.end - len..block.unused.end;
        if let Some(text) = block.in_place {
            self.transcoder.hold(&text[unused]);
            unused = 0..len;
        }
        Block { in_place: None, unused, ending: block.ending }
    }

    /// What bytes that begin with a fault may have meant. Only UTF-8 can find its feet again.
    fn guess_text(&self, bytes: &[u8]) -> String {
        if self.transcoder.encoding() != Encoding::UTF_8 {
            return String::new();
        }
        String::from_utf8_lossy(&bytes[..bytes.len().min(FOLLOWING)]).into_owned()
    }
}

#[cold]
fn not_utf8(byte: u8, is_surely_utf8: bool) -> String {
    // windows-1252 has every printing character of Latin-1, and the quotes and dashes that Latin-1
    // would read as controls.
    let advice = if is_surely_utf8 {
        "the text before it is UTF-8, so a character here is damaged, or comes from another encoding"
    } else {
        "if the file is in Latin-1 or windows-1252, convert it, or declare that as in \
        <?xml version=\"1.0\" encoding=\"windows-1252\"?>"
    };
    format!("the byte 0x{byte:02X} begins no valid UTF-8 sequence; {advice}")
}
