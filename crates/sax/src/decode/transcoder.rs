//! Turns input of any encoding, cut anywhere, into UTF-8.

use encoding_rs::DecoderResult;
use smallvec::SmallVec;

use super::{Encoding, Piece, Scheme};
use crate::report::Assured;

/// The most bytes that are read or checked at a time.
pub(crate) const BLOCK: usize = 64 << 10;

/// The most bytes that are transcoded at a time. They give at most three times as many.
const BATCH: usize = BLOCK / 4;

/// Why bytes cannot be decoded.
pub(crate) enum Failure {
    /// This byte begins no UTF-8 sequence. The advice depends on what came before.
    NotUtf8(u8),
    Other(String),
}

enum Decoding {
    Utf8,
    Utf16(Box<encoding_rs::Decoder>),
    Utf32,
    Table(Box<[Option<char>; 128]>),
    MultiByte(Box<encoding_rs::Decoder>),
}

pub(crate) struct Transcoder {
    encoding: Encoding,
    method: Decoding,
    /// The bytes of a character that the last input cut.
    cut: SmallVec<[u8; 4]>,
    text: String,
    widths: Vec<u8>,
    /// Bytes that a multi-byte decoder has taken since its last character.
    unaccounted: u8,
    /// Why decoding cannot go on after the last piece.
    failure: Option<Failure>,
}

impl Transcoder {
    pub(crate) fn new(encoding: Encoding) -> Self {
        let decoder =
            |of: &'static encoding_rs::Encoding| Box::new(of.new_decoder_without_bom_handling());
        let method = match encoding.0 {
            Scheme::Utf8 => Decoding::Utf8,
            Scheme::Utf16 { big_endian: true } => Decoding::Utf16(decoder(encoding_rs::UTF_16BE)),
            Scheme::Utf16 { big_endian: false } => Decoding::Utf16(decoder(encoding_rs::UTF_16LE)),
            Scheme::Utf32 { .. } => Decoding::Utf32,
            Scheme::MultiByte(legacy) => Decoding::MultiByte(decoder(legacy)),
            Scheme::Ascii | Scheme::Iso8859(_) | Scheme::SingleByte(_) | Scheme::CodePage(_) => {
                Decoding::Table(Box::new(std::array::from_fn(|low| {
                    encoding.high_char(low as u8 | 0x80)
                })))
            }
        };
        Transcoder {
            encoding,
            method,
            cut: SmallVec::new(),
            text: String::new(),
            widths: Vec::new(),
            unaccounted: 0,
            failure: None,
        }
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether the last input ended in the middle of a character that takes no state to decode.
    pub(super) fn holds_cut_character(&self) -> bool {
        !self.cut.is_empty()
    }

    /// The text of the last call of [`Self::next`], unless that lent it from the input.
    pub(crate) fn piece(&self) -> Piece<'_> {
        Piece { text: &self.text, widths: &self.widths }
    }

    /// Makes a copy of text that was lent from the input the current [`Self::piece`].
    pub(super) fn hold(&mut self, text: &str) {
        debug_assert!(self.text.is_empty(), "the last text was lent");
        self.text.push_str(text);
    }

    /// Decodes some bytes from the front of `input`. Gives the text if those bytes are UTF-8
    /// already, and says what is wrong with the bytes that follow, if anything.
    ///
    /// Once `last` input is used up, the transcoder is spent.
    pub(crate) fn next<'i>(
        &mut self,
        input: &mut &'i [u8],
        last: bool,
    ) -> (Option<&'i str>, Option<Failure>) {
        self.text.clear();
        self.widths.clear();
        let mut in_place = None;
        match self.method {
            Decoding::Utf8 if self.cut.is_empty() => in_place = Some(self.utf8(input)),
            Decoding::Utf8 => self.complete_utf8(input),
            _ => self.transcode_batch(input),
        }
        if last && input.is_empty() && self.failure.is_none() && !self.ends_whole() {
            self.failure = Some(Failure::Other(format!(
                "the input ends in the middle of a {} character",
                self.encoding
            )));
        }
        (in_place, self.failure.take())
    }

    fn ends_whole(&mut self) -> bool {
        match &mut self.method {
            Decoding::Utf16(decoder) | Decoding::MultiByte(decoder) => {
                transcode(decoder, &[], &mut String::with_capacity(16), true)
            }
            _ => self.cut.is_empty(),
        }
    }

    fn utf8<'i>(&mut self, input: &mut &'i [u8]) -> &'i str {
        let window = &input[..input.len().min(BLOCK)];
        // Leaving a cut character out lets the window pass in one go.
        let whole = &window[..window.len() - cut_len(window)];
        let text = simdutf8::basic::from_utf8(whole)
            .unwrap_or_else(|_| whole.utf8_chunks().next().map_or("", |chunk| chunk.valid()));
        *input = &input[text.len()..];
        if text.len() < whole.len() {
            self.failure = Some(Failure::NotUtf8(whole[text.len()]));
        } else if window.len() < BLOCK && !input.is_empty() {
            match str::from_utf8(input) {
                Err(error) if error.error_len().is_some() => {
                    self.failure = Some(Failure::NotUtf8(input[0]))
                }
                _ => self.cut.extend_from_slice(std::mem::take(input)),
            }
        }
        text
    }

    fn complete_utf8(&mut self, input: &mut &[u8]) {
        self.cut.extend(input.split_off_first().copied());
        match str::from_utf8(&self.cut) {
            Ok(character) => {
                self.text.push_str(character);
                self.cut.clear();
            }
            Err(error) if error.error_len().is_some() => {
                self.failure = Some(Failure::NotUtf8(self.cut[0]))
            }
            Err(_) => {}
        }
    }

    fn transcode_batch(&mut self, input: &mut &[u8]) {
        let (batch, rest) = input.split_at(input.len().min(BATCH));
        *input = rest;
        self.text.reserve(3 * batch.len() + 16);
        let complete = match &mut self.method {
            Decoding::Utf8 => true,
            Decoding::Utf16(decoder) => transcode(decoder, batch, &mut self.text, false),
            Decoding::Utf32 => self.utf32(batch),
            Decoding::MultiByte(_) => self.multi_byte(batch),
            Decoding::Table(table) => {
                if let Some(byte) = single_byte(table, batch, &mut self.text) {
                    let encoding = self.encoding;
                    self.failure = Some(Failure::Other(format!(
                        "the byte 0x{byte:02X} is not valid in {encoding}"
                    )));
                }
                true
            }
        };
        if !complete {
            self.failure =
                Some(Failure::Other(format!("the bytes here are not valid {}", self.encoding)));
        }
    }

    fn utf32(&mut self, batch: &[u8]) -> bool {
        let read =
            if self.encoding.is_big_endian() { u32::from_be_bytes } else { u32::from_le_bytes };
        for &byte in batch {
            self.cut.push(byte);
            if let Ok(unit) = <[u8; 4]>::try_from(&self.cut[..]) {
                let Some(c) = char::from_u32(read(unit)) else { return false };
                self.text.push(c);
                self.cut.clear();
            }
        }
        true
    }

    /// Goes byte by byte, to learn how many bytes each character took.
    fn multi_byte(&mut self, batch: &[u8]) -> bool {
        let Decoding::MultiByte(decoder) = &mut self.method else { return true };
        let stateful = decoder.encoding() == encoding_rs::ISO_2022_JP;
        let mut output = [0; 16];
        for &byte in batch {
            if byte.is_ascii() && self.unaccounted == 0 && !stateful {
                self.text.push(char::from(byte));
                self.widths.push(1);
                continue;
            }
            let (result, _, len) =
                decoder.decode_to_utf8_without_replacement(&[byte], &mut output, false);
            let (DecoderResult::InputEmpty, Ok(decoded)) = (result, str::from_utf8(&output[..len]))
            else {
                return false;
            };
            self.unaccounted = self.unaccounted.saturating_add(1);
            if !decoded.is_empty() {
                self.text.push_str(decoded);
                self.widths.push(std::mem::take(&mut self.unaccounted));
                self.widths.resize(self.text.len(), 0);
            }
        }
        true
    }
}

fn transcode(
    decoder: &mut encoding_rs::Decoder,
    bytes: &[u8],
    out: &mut String,
    last: bool,
) -> bool {
    decoder.decode_to_string_without_replacement(bytes, out, last).0 == DecoderResult::InputEmpty
}

/// Decodes up to the first byte that the table lacks, and gives that byte.
fn single_byte(table: &[Option<char>; 128], mut bytes: &[u8], out: &mut String) -> Option<u8> {
    loop {
        let (ascii, rest) = bytes.split_at(encoding_rs::Encoding::ascii_valid_up_to(bytes));
        out.push_str(str::from_utf8(ascii).ok().assured("ASCII is UTF-8"));
        let (&byte, rest) = rest.split_first()?;
        let Some(c) = table[usize::from(byte & 0x7F)] else { return Some(byte) };
        out.push(c);
        bytes = rest;
    }
}

/// How many bytes at the end begin a UTF-8 sequence without completing it.
fn cut_len(bytes: &[u8]) -> usize {
    match bytes {
        [.., 0xC0..=0xFF] => 1,
        [.., 0xE0..=0xFF, 0x80..0xC0] => 2,
        [.., 0xF0..=0xFF, 0x80..0xC0, 0x80..0xC0] => 3,
        _ => 0,
    }
}
