//! The encodings, and the labels that people write for them.

use std::fmt;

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
        let key = label_key(label);
        Some(match key.as_str() {
            "utf8" | "utf8bom" | "utf8sig" => Self::UTF_8,
            "utf16le" | "unicodelittle" => Self::UTF_16LE,
            "utf16be" | "unicodebig" => Self::UTF_16BE,
            "utf16" | "ucs2" | "iso10646ucs2" | "unicode" | "csunicode" => Self::UTF_16BE,
            "utf32le" => Self::UTF_32LE,
            "utf32be" | "utf32" | "ucs4" | "iso10646ucs4" => Self::UTF_32BE,
            "usascii" | "ascii" | "us" | "ansix341968" | "iso646us" | "cp367" | "ibm367"
            | "csascii" => Self::US_ASCII,
            "iso88591" | "iso885911987" | "latin1" | "isolatin1" | "l1" | "cp819" | "ibm819"
            | "isoir100" | "csisolatin1" => Self::ISO_8859_1,
            "iso88599" | "iso885991989" | "latin5" | "l5" | "isoir148" | "csisolatin5" => {
                Encoding(Scheme::Iso8859(encoding_rs::WINDOWS_1254))
            }
            "iso885911" | "tis620" => Encoding(Scheme::Iso8859(encoding_rs::WINDOWS_874)),
            _ => return Self::legacy(label).or_else(|| Self::legacy(&web_label(&key))),
        })
    }

    fn legacy(label: &str) -> Option<Self> {
        let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
        Some(match found.name() {
            "UTF-8" => Self::UTF_8,
            "UTF-16LE" => Self::UTF_16LE,
            "UTF-16BE" => Self::UTF_16BE,
            _ if found.is_single_byte() => Encoding(Scheme::SingleByte(found)),
            _ => Encoding(Scheme::MultiByte(found)),
        })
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
            Scheme::SingleByte(legacy) | Scheme::MultiByte(legacy) => legacy.name(),
        }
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

    /// What a byte above 127 means in a single-byte encoding.
    pub(crate) fn high_char(self, byte: u8) -> Option<char> {
        match self.0 {
            Scheme::Iso8859(_) if byte < 0xA0 => Some(char::from(byte)),
            Scheme::Iso8859(table) | Scheme::SingleByte(table) => {
                table.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
            }
            _ => None,
        }
    }
}

/// Whether a label of UTF-16 or UTF-32 says which byte order it means.
pub(super) fn names_byte_order(label: &str) -> bool {
    let key = label_key(label);
    ["le", "be", "big"].iter().any(|order| key.ends_with(order))
}

fn label_key(label: &str) -> String {
    label.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

/// The label under which encoding_rs knows a name from Java, Windows or Python.
fn web_label(key: &str) -> String {
    let code_page = ["windows", "win", "cp", "ms"].iter().find_map(|word| key.strip_prefix(word));
    match code_page.unwrap_or(key) {
        "932" | "31j" | "shiftjis" => "shift_jis".into(),
        "936" | "euccn" => "gbk".into(),
        "949" | "euckr" => "euc-kr".into(),
        "950" | "big5hkscs" => "big5".into(),
        "866" => "ibm866".into(),
        "65001" => "utf-8".into(),
        "eucjp" => "euc-jp".into(),
        "iso2022jp" => "iso-2022-jp".into(),
        "koi8r" => "koi8-r".into(),
        "koi8u" => "koi8-u".into(),
        "macroman" => "macintosh".into(),
        "maccyrillic" => "x-mac-cyrillic".into(),
        "latin9" => "iso-8859-15".into(),
        number if code_page.is_some() => format!("windows-{number}"),
        _ => key.strip_prefix("iso8859").map_or(key.into(), |part| format!("iso-8859-{part}")),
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
