//! The encodings, and the labels that people write for them.

use std::fmt;

use super::code_pages::CodePage;
use super::labels;

/// A character encoding that can be read and written.
///
/// ```
/// use quick_sax::Encoding;
///
/// assert_eq!(Encoding::for_label("latin1"), Some(Encoding::ISO_8859_1));
/// assert_eq!(Encoding::for_label("Cp1252").unwrap().name(), "windows-1252");
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Encoding(pub(crate) Scheme);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scheme {
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    Ascii,
    /// An ISO 8859 part that encoding_rs knows only by its Windows superset. Bytes 0x80 to 0x9F
    /// are control characters in it.
    Iso8859(&'static encoding_rs::Encoding),
    SingleByte(&'static encoding_rs::Encoding),
    CodePage(&'static CodePage),
    MultiByte(&'static encoding_rs::Encoding),
}

impl Encoding {
    /// UTF-8.
    pub const UTF_8: Self = Encoding(Scheme::Utf8);
    /// UTF-16, little-endian.
    pub const UTF_16LE: Self = Encoding(Scheme::Utf16 { big_endian: false });
    /// UTF-16, big-endian.
    pub const UTF_16BE: Self = Encoding(Scheme::Utf16 { big_endian: true });
    /// UTF-32, little-endian.
    pub const UTF_32LE: Self = Encoding(Scheme::Utf32 { big_endian: false });
    /// UTF-32, big-endian.
    pub const UTF_32BE: Self = Encoding(Scheme::Utf32 { big_endian: true });
    /// True ISO-8859-1, in which every byte is the character of that number.
    pub const ISO_8859_1: Self = Encoding(Scheme::Iso8859(encoding_rs::WINDOWS_1252));
    /// True US-ASCII, in which a byte above 127 is an error.
    pub const US_ASCII: Self = Encoding(Scheme::Ascii);

    /// The encoding that a label names. Case and punctuation do not matter.
    ///
    /// `UTF-16` and `UTF-32` give the big-endian forms. In a document, its first bytes decide.
    pub fn for_label(label: &str) -> Option<Self> {
        if label.eq_ignore_ascii_case("utf-8") {
            return Some(Self::UTF_8);
        }
        labels::find(label).map(Encoding)
    }

    /// The encoding's registered name.
    pub fn name(self) -> &'static str {
        match self.0 {
            Scheme::Utf8 => "UTF-8",
            Scheme::Utf16 { big_endian: false } => "UTF-16LE",
            Scheme::Utf16 { big_endian: true } => "UTF-16BE",
            Scheme::Utf32 { big_endian: false } => "UTF-32LE",
            Scheme::Utf32 { big_endian: true } => "UTF-32BE",
            Scheme::Ascii => "US-ASCII",
            Scheme::Iso8859(superset) if superset == encoding_rs::WINDOWS_1254 => "ISO-8859-9",
            Scheme::Iso8859(superset) if superset == encoding_rs::WINDOWS_874 => "ISO-8859-11",
            Scheme::Iso8859(_) => "ISO-8859-1",
            Scheme::CodePage(page) => page.name(),
            Scheme::SingleByte(legacy) | Scheme::MultiByte(legacy) => legacy.name(),
        }
    }

    /// Whether it has bytes for a character.
    #[doc(hidden)]
    pub fn has(self, character: char) -> bool {
        self.is_unicode() || self.encode_exactly(character.encode_utf8(&mut [0; 4])).is_some()
    }

    /// The text of some bytes that are no XML, unless they are not in this encoding.
    #[doc(hidden)]
    pub fn decode(self, mut bytes: &[u8]) -> Option<String> {
        let mut transcoder = super::Transcoder::new(self);
        let mut text = String::new();
        while !bytes.is_empty() {
            let (in_place, None) = transcoder.next(&mut bytes, true) else { return None };
            text += in_place.unwrap_or(transcoder.piece().text);
        }
        Some(text)
    }

    /// The bytes that an ASCII character takes.
    pub(crate) fn unit_len(self) -> usize {
        match self.0 {
            Scheme::Utf16 { .. } => 2,
            Scheme::Utf32 { .. } => 4,
            _ => 1,
        }
    }

    pub(crate) fn is_big_endian(self) -> bool {
        matches!(self.0, Scheme::Utf16 { big_endian: true } | Scheme::Utf32 { big_endian: true })
    }

    pub(crate) fn is_unicode(self) -> bool {
        self == Self::UTF_8 || self.unit_len() > 1
    }

    /// The bytes that decode to exactly `text`, if there are any.
    #[doc(hidden)]
    pub fn encode_exactly(self, text: &str) -> Option<Vec<u8>> {
        let units = || text.encode_utf16();
        let codes = || text.chars().map(u32::from);
        Some(match self.0 {
            Scheme::Utf8 => text.into(),
            Scheme::Utf16 { big_endian: true } => units().flat_map(u16::to_be_bytes).collect(),
            Scheme::Utf16 { big_endian: false } => units().flat_map(u16::to_le_bytes).collect(),
            Scheme::Utf32 { big_endian: true } => codes().flat_map(u32::to_be_bytes).collect(),
            Scheme::Utf32 { big_endian: false } => codes().flat_map(u32::to_le_bytes).collect(),
            Scheme::MultiByte(legacy) => {
                let bytes = legacy.encode(text).0;
                (legacy.decode_without_bom_handling(&bytes).0 == text).then(|| bytes.into())?
            }
            Scheme::Ascii | Scheme::Iso8859(_) | Scheme::SingleByte(_) | Scheme::CodePage(_) => {
                let high =
                    |character| (0x80..=0xFF).find(|&byte| self.high_char(byte) == Some(character));
                let byte = |character: char| {
                    if character.is_ascii() { Some(character as u8) } else { high(character) }
                };
                text.chars().map(byte).collect::<Option<_>>()?
            }
        })
    }

    /// What a byte above 127 means in a single-byte encoding.
    pub(crate) fn high_char(self, byte: u8) -> Option<char> {
        match self.0 {
            Scheme::CodePage(page) => page.high_char(byte),
            Scheme::Iso8859(_) if byte < 0xA0 => Some(char::from(byte)),
            Scheme::Iso8859(table) | Scheme::SingleByte(table) => {
                table.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
            }
            _ => None,
        }
    }

    /// Whether decoding can begin at any byte `<`.
    pub(crate) fn can_be_cut(self) -> bool {
        self.unit_len() == 1 && !matches!(self.0, Scheme::MultiByte(_))
    }
}

impl Default for Encoding {
    fn default() -> Self {
        Self::UTF_8
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
