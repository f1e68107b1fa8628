//! Which bytes every reader of a label takes for the same character.
//!
//! encoding_rs has the web's tables, in which a label such as Shift_JIS stands for a vendor's
//! superset. That suits reading. Other parsers keep to the label, so the writer must too. The
//! ranges are where those tables differ from glibc's iconv or from Python's codecs.

use encoding_rs as web;

use crate::decode::{Encoding, Scheme, label_key};

/// The first and the last of some codes. A code is a character's bytes as one big-endian number.
type Codes = (u32, u32);

#[rustfmt::skip]
mod disputed {
    use super::Codes;

    pub(super) const SHIFT_JIS: &[Codes] = &[
        (0x80, 0x80), (0x8160, 0x8161), (0x817C, 0x817C), (0x8191, 0x8192), (0x81CA, 0x81CA),
        (0x8740, 0x87FC), (0xED40, 0xFCFC),
    ];
    /// In the codes of EUC-JP. ISO-2022-JP has the same without their top bits.
    pub(super) const JIS_X_0208: &[Codes] = &[
        (0xA1C1, 0xA1C2), (0xA1DD, 0xA1DD), (0xA1F1, 0xA1F2), (0xA2CC, 0xA2CC), (0xADA1, 0xADFE),
        (0xF9A1, 0xFCFE),
    ];
    /// The filler, which Python takes for the start of a composed syllable.
    pub(super) const EUC_KR: &[Codes] = &[(0xA4D4, 0xA4D4)];
    pub(super) const GBK: &[Codes] = &[
        (0x80, 0x80), (0xA2E3, 0xA2E3), (0xA8BC, 0xA8BC), (0xA8BF, 0xA8BF), (0xA6D9, 0xA6DF),
        (0xA6EC, 0xA6ED), (0xA6F3, 0xA6F3), (0xA989, 0xA995), (0xFE50, 0xFEFE),
    ];
    pub(super) const GB2312: &[Codes] = &[
        (0x80, 0x80), (0xA1A4, 0xA1A4), (0xA1AA, 0xA1AA), (0xA2A1, 0xA2B0), (0xA2E3, 0xA2E3),
        (0xA6D9, 0xA6FE), (0xA8BB, 0xA8C4),
    ];
    pub(super) const GB18030: &[Codes] = &[
        (0xA6D9, 0xA6DF), (0xA6EC, 0xA6ED), (0xA6F3, 0xA6F3), (0xA8BC, 0xA8BC), (0xFE51, 0xFE53),
        (0xFE59, 0xFE59), (0xFE61, 0xFE61), (0xFE66, 0xFE67), (0xFE6C, 0xFE6D), (0xFE76, 0xFE76),
        (0xFE7E, 0xFE7E), (0xFE90, 0xFE91), (0xFEA0, 0xFEA0), (0x8135_F437, 0x8135_F437),
    ];
    pub(super) const BIG5: &[Codes] = &[
        (0xA145, 0xA145), (0xA14E, 0xA14E), (0xA1C2, 0xA1C2), (0xA1E3, 0xA1E3), (0xA1F2, 0xA1F3),
        (0xA241, 0xA242), (0xA244, 0xA244), (0xA246, 0xA247), (0xA3C0, 0xA3E1), (0xC6A1, 0xC8FE),
        (0xF9D6, 0xFEFE),
    ];
    pub(super) const BIG5_HKSCS: &[Codes] = &[
        (0xA145, 0xA145), (0xA14E, 0xA14E), (0xA15A, 0xA15A), (0xA1C2, 0xA1C3), (0xA1C5, 0xA1C5),
        (0xA1E3, 0xA1E3), (0xA1F2, 0xA1F3), (0xA1FE, 0xA242), (0xA244, 0xA244), (0xA246, 0xA247),
        (0xA3C0, 0xA3E1), (0xC6CF, 0xC6CF), (0xC6D3, 0xC6D3), (0xC6D5, 0xC6D5), (0xC6D7, 0xC6D7),
        (0xC6DF, 0xC6DF), (0xFB48, 0xFB48), (0xFBF9, 0xFBF9), (0xFC6C, 0xFC6C), (0xFE52, 0xFE52),
    ];
    pub(super) const WINDOWS_950: &[Codes] = &[(0xA3C0, 0xA3E0), (0xC6A1, 0xC8FE), (0xF9FE, 0xFEFE)];
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Repertoire {
    disputed: &'static [Codes],
    /// Whether both bytes of a pair must be 0xA1 or more, as in the EUC encodings.
    is_euc: bool,
    /// The web fills the gaps in some tables with control or private characters. Nobody else does.
    lacks_controls: bool,
    lacks_private_use: bool,
    /// Characters that every reader accepts, but that some read as another.
    ambiguous: &'static [(char, char)],
}

impl Repertoire {
    /// What the readers of an output in `encoding` share, if its declaration says `label`.
    pub(super) fn of(encoding: Encoding, label: &str) -> Self {
        let key = label_key(label);
        let says = |words: &[&str]| words.iter().any(|word| key.contains(word));
        let without = |disputed| Repertoire { disputed, ..Repertoire::default() };
        let table = match encoding.0 {
            Scheme::SingleByte(table) | Scheme::MultiByte(table) => table,
            Scheme::Iso8859(_) if says(&["tis620"]) => return without(&[(0x80, 0xA0)]),
            _ => return Repertoire::default(),
        };
        let windows = Repertoire { lacks_controls: true, ..Repertoire::default() };
        match table.name() {
            "Shift_JIS" if says(&["932", "31j"]) => windows,
            // iconv has ¥ and ‾ there.
            "Shift_JIS" => Repertoire {
                ambiguous: &[('\\', '\\'), ('~', '~')],
                ..without(disputed::SHIFT_JIS)
            },
            "EUC-JP" | "ISO-2022-JP" => without(disputed::JIS_X_0208),
            "EUC-KR" if says(&["949"]) => windows,
            "EUC-KR" => Repertoire { is_euc: true, ..without(disputed::EUC_KR) },
            "GBK" if says(&["gbk", "936"]) => {
                Repertoire { lacks_private_use: true, ..without(disputed::GBK) }
            }
            "GBK" => {
                Repertoire { is_euc: true, lacks_private_use: true, ..without(disputed::GB2312) }
            }
            "gb18030" => without(disputed::GB18030),
            "Big5" if says(&["hk"]) => without(disputed::BIG5_HKSCS),
            "Big5" if says(&["950"]) => without(disputed::WINDOWS_950),
            "Big5" => without(disputed::BIG5),
            "KOI8-U" if !says(&["koi8ru"]) => without(&[(0xAE, 0xAE), (0xBE, 0xBE)]),
            "macintosh" => without(&[(0xC6, 0xC6), (0xF0, 0xF0)]),
            "x-mac-cyrillic" => without(&[(0xFF, 0xFF)]),
            // iconv joins these marks with the letter before them.
            "windows-1255" => Repertoire {
                disputed: &[(0xCA, 0xCA)],
                ambiguous: &[('\u{5B4}', '\u{5C2}')],
                ..windows
            },
            "windows-1258" => Repertoire { ambiguous: &[('\u{300}', '\u{323}')], ..windows },
            name if name.starts_with("windows") => windows,
            _ => Repertoire::default(),
        }
    }

    /// Whether `c`, which is not ASCII, can be written as these bytes of the web's `table`.
    pub(super) fn has(&self, c: char, bytes: &[u8], table: Option<&'static web::Encoding>) -> bool {
        let code = match bytes {
            [_, b'$', b'B', high, low, ..] if table == Some(web::ISO_2022_JP) => {
                u32::from_be_bytes([0, 0, high | 0x80, low | 0x80])
            }
            _ => bytes.iter().fold(0, |code, &byte| code << 8 | u32::from(byte)),
        };
        let is_lacking = (self.is_euc && bytes.iter().any(|&byte| byte < 0xA1))
            || (self.lacks_controls && c.is_control())
            || (self.lacks_private_use && ('\u{E000}'..='\u{F8FF}').contains(&c))
            || self.disputed.iter().any(|&(first, last)| (first..=last).contains(&code));
        !is_lacking
    }

    /// Whether a reference is safer than `c` itself, where XML allows one.
    #[inline]
    pub(super) fn is_ambiguous(&self, c: char) -> bool {
        self.ambiguous.iter().any(|&(first, last)| (first..=last).contains(&c))
    }
}
