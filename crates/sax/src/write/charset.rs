//! Text to bytes, and which characters survive that.

use std::collections::HashMap;

use encoding_rs::EncoderResult;
use foldhash::fast::RandomState;

use super::repertoire::Repertoire;
use crate::decode::{Encoding, Scheme};
use crate::report::Assured;

/// The byte that begins a shift in ISO-2022-JP, and the shift back to ASCII.
pub(super) const ESCAPE: u8 = 0x1B;
pub(super) const TO_ASCII: &[u8] = b"\x1B(B";

#[derive(Debug)]
pub(super) struct Charset {
    encoding: Encoding,
    has_all: bool,
    is_ascii_only: bool,
    repertoire: Repertoire,
    /// The byte of each character beyond ASCII, in a single-byte encoding.
    high_bytes: HashMap<char, u8, RandomState>,
    /// Which characters read back as themselves, in a multi-byte encoding.
    tried: HashMap<char, bool, RandomState>,
}

impl Charset {
    pub(super) fn new(encoding: Encoding) -> Self {
        let mut high_bytes = HashMap::default();
        if matches!(encoding.0, Scheme::Iso8859(_) | Scheme::SingleByte(_) | Scheme::CodePage(_)) {
            high_bytes
                .extend((0x80..=0xFF).filter_map(|byte| Some((encoding.high_char(byte)?, byte))));
        }
        let repertoire = if encoding.is_unicode() {
            Repertoire::default()
        } else {
            Repertoire::of(encoding, encoding.name())
        };
        Charset {
            encoding,
            has_all: encoding.is_unicode(),
            is_ascii_only: false,
            repertoire,
            high_bytes,
            tried: HashMap::default(),
        }
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(super) fn has_all(&self) -> bool {
        self.has_all
    }

    /// Keeps to what readers take the encoding for, under a declaration with this label.
    pub(super) fn set_label(&mut self, label: &str) {
        self.repertoire = Repertoire::of(self.encoding, label);
        self.tried.clear();
    }

    /// For an output whose declaration names another encoding. Only ASCII reads the same in both.
    pub(super) fn keep_to_ascii(&mut self) {
        self.has_all = false;
        self.is_ascii_only = true;
    }

    /// Whether `c` is better written as a reference, although the encoding has it.
    #[inline]
    pub(super) fn is_ambiguous(&self, c: char) -> bool {
        self.repertoire.is_ambiguous(c)
    }

    pub(super) fn has(&mut self, c: char) -> bool {
        match self.encoding.0 {
            _ if c.is_ascii() || self.has_all => true,
            _ if self.is_ascii_only => false,
            // Some encoders swap a character for a look-alike without saying so.
            Scheme::MultiByte(legacy) => *self.tried.entry(c).or_insert_with(|| {
                let text = c.to_string();
                let mut bytes = Vec::new();
                encode_legacy(legacy, &text, &mut bytes)
                    && legacy.decode_without_bom_handling(&bytes).0 == text
                    && self.repertoire.has(c, &bytes, Some(legacy))
            }),
            _ => self.high_bytes.get(&c).is_some_and(|&byte| self.repertoire.has(c, &[byte], None)),
        }
    }

    /// The first character of `text` that the encoding lacks.
    #[inline]
    pub(super) fn first_lacking(&mut self, text: &str) -> Option<char> {
        if self.has_all { None } else { text.chars().find(|&character| !self.has(character)) }
    }

    /// Appends `text`, all of which the encoding must have.
    pub(super) fn encode(&self, text: &str, out: &mut Vec<u8>) {
        match self.encoding.0 {
            Scheme::Utf8 => out.extend_from_slice(text.as_bytes()),
            Scheme::Utf16 { big_endian: true } => {
                out.extend(text.encode_utf16().flat_map(u16::to_be_bytes))
            }
            Scheme::Utf16 { .. } => out.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Scheme::Utf32 { big_endian } => {
                let bytes = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                out.extend(text.chars().map(u32::from).flat_map(bytes));
            }
            Scheme::MultiByte(legacy) => {
                let is_whole = encode_legacy(legacy, text, out);
                debug_assert!(is_whole, "{} lacks a character of {text:?}", self.encoding);
            }
            Scheme::Ascii | Scheme::Iso8859(_) | Scheme::SingleByte(_) | Scheme::CodePage(_) => {
                let byte = |character: char| {
                    if character.is_ascii() {
                        Some(character as u8)
                    } else {
                        self.high_bytes.get(&character).copied()
                    }
                };
                out.extend(
                    text.chars()
                        .map(|character| byte(character).assured("the encoding has all the text")),
                );
            }
        }
    }
}

/// Gives whether all of `text` could be encoded. A stateful encoding ends in its first state.
fn encode_legacy(
    encoding: &'static encoding_rs::Encoding,
    mut text: &str,
    out: &mut Vec<u8>,
) -> bool {
    let mut encoder = encoding.new_encoder();
    let mut block = [0; 1024];
    loop {
        let (result, read, written) =
            encoder.encode_from_utf8_without_replacement(text, &mut block, true);
        out.extend_from_slice(&block[..written]);
        text = &text[read..];
        if result != EncoderResult::OutputFull {
            return result == EncoderResult::InputEmpty;
        }
    }
}
