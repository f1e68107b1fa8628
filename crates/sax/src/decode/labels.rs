//! The labels that people write for encodings: those of the web, IANA, Java, Windows and Python.

use super::code_pages::{IBM437, IBM850, IBM852};
use super::{Encoding, Scheme};

/// A label in lower case and without punctuation.
pub(crate) fn label_key(label: &str) -> String {
    label
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .map(|character| character.to_ascii_lowercase())
        .collect()
}

/// Whether a label of UTF-16 or UTF-32 says which byte order it means.
pub(crate) fn names_byte_order(label: &str) -> bool {
    let key = label_key(label);
    ["le", "be", "big", "unmarked"].iter().any(|order| key.ends_with(order))
}

pub(super) fn find(label: &str) -> Option<Scheme> {
    let key = label_key(label);
    // `x-` marks an unregistered name, and `cs` begins an alias in IANA's register.
    let bare = key.strip_prefix('x').or(key.strip_prefix("cs")).unwrap_or(&key);
    own(&key)
        .or_else(|| own(bare))
        .or_else(|| on_the_web(label))
        .or_else(|| on_the_web(&web_label(&key)))
        .or_else(|| on_the_web(&web_label(bare)))
}

/// The number in a label such as `cp850`, `IBM00858` or `windows-1252`.
fn code_page(key: &str) -> Option<u32> {
    let words = ["windows", "mswin", "win", "ms", "cp", "ibm", "ansi", ""];
    words.iter().find_map(|word| key.strip_prefix(word)?.parse().ok())
}

/// The encodings that the web does not know, or takes for another.
fn own(key: &str) -> Option<Scheme> {
    let latin5 = Scheme::Iso8859(encoding_rs::WINDOWS_1254);
    Some(match (key, code_page(key)) {
        ("utf8" | "utf8bom" | "utf8sig", _) | (_, Some(65001)) => Scheme::Utf8,
        ("utf16le" | "utf16lebom" | "unicodelittle" | "unicodelittleunmarked", _) => {
            Encoding::UTF_16LE.0
        }
        ("utf16" | "utf16be" | "unicodebig" | "unicodebigunmarked", _)
        | ("ucs2" | "iso10646ucs2" | "unicode", _) => Encoding::UTF_16BE.0,
        ("utf32le" | "utf32lebom", _) => Encoding::UTF_32LE.0,
        ("utf32" | "utf32be" | "utf32bebom" | "ucs4" | "iso10646ucs4", _) => Encoding::UTF_32BE.0,
        ("usascii" | "ascii" | "ascii7" | "us" | "ansix341968" | "ansix341986", _)
        | ("iso646us" | "iso646irv1983" | "iso646irv1991" | "isoir6", _)
        | (_, Some(367 | 646)) => Scheme::Ascii,
        ("iso88591" | "iso885911987" | "88591" | "latin1" | "isolatin1" | "l1" | "isoir100", _)
        | (_, Some(819 | 28591)) => Encoding::ISO_8859_1.0,
        ("iso88599" | "iso885991989" | "88599" | "latin5" | "isolatin5" | "l5" | "isoir148", _)
        | (_, Some(920)) => latin5,
        ("iso885911" | "tis620" | "tis6202533", _) => Scheme::Iso8859(encoding_rs::WINDOWS_874),
        ("pc8codepage437", _) | (_, Some(437)) => Scheme::CodePage(&IBM437),
        ("pc850multilingual", _) | (_, Some(850)) => Scheme::CodePage(&IBM850),
        ("pcp852", _) | (_, Some(852)) => Scheme::CodePage(&IBM852),
        _ => return None,
    })
}

fn on_the_web(label: &str) -> Option<Scheme> {
    let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
    Some(match found.name() {
        "UTF-8" => Scheme::Utf8,
        "UTF-16LE" => Encoding::UTF_16LE.0,
        "UTF-16BE" => Encoding::UTF_16BE.0,
        _ if found.is_single_byte() => Scheme::SingleByte(found),
        _ => Scheme::MultiByte(found),
    })
}

/// The label under which encoding_rs knows an encoding.
fn web_label(key: &str) -> String {
    let label = match (key, code_page(key)) {
        ("shiftjis" | "mskanji" | "windows31j" | "ms31j" | "31j", _) | (_, Some(932)) => {
            "shift_jis"
        }
        ("eucjp" | "eucjis" | "extendedunixcodepackedformatforjapanese", _) => "euc-jp",
        ("iso2022jp" | "jis" | "jisencoding", _) => "iso-2022-jp",
        ("euccn" | "gb231280" | "gb23121980" | "isoir58", _) | (_, Some(936)) => "gbk",
        ("gb180302022", _) => "gb18030",
        ("euckr" | "ksc5601" | "ksc56011987" | "ksc56011989" | "isoir149", _)
        | (_, Some(949 | 5601)) => "euc-kr",
        ("big5hkscs" | "big5hk", _) | (_, Some(950)) => "big5",
        ("koi8r", _) => "koi8-r",
        ("koi8u", _) => "koi8-u",
        ("macroman", _) => "macintosh",
        ("maccyrillic" | "macukraine" | "macukrainian", _) => "x-mac-cyrillic",
        ("isoir101" | "iso885921987", _) | (_, Some(912)) => "iso-8859-2",
        ("isoir109" | "iso885931988", _) | (_, Some(913)) => "iso-8859-3",
        ("isoir110" | "iso885941988", _) | (_, Some(914)) => "iso-8859-4",
        ("isoir144" | "iso885951988", _) | (_, Some(915)) => "iso-8859-5",
        ("isoir127" | "iso885961987", _) | (_, Some(1089)) => "iso-8859-6",
        ("isoir126" | "iso885971987", _) | (_, Some(813)) => "iso-8859-7",
        ("isoir138" | "iso885981988", _) | (_, Some(916)) => "iso-8859-8",
        ("isoir157" | "iso8859101992", _) => "iso-8859-10",
        ("latin7" | "l7" | "isoir179", _) => "iso-8859-13",
        ("latin8" | "l8" | "isoir199" | "isoceltic" | "iso8859141998", _) => "iso-8859-14",
        ("latin9" | "latin0" | "isolatin0" | "iso885915fdis", _) | (_, Some(923)) => "iso-8859-15",
        ("latin10" | "l10" | "isoir226" | "iso8859162001", _) => "iso-8859-16",
        (_, Some(866)) => "ibm866",
        (_, Some(number @ (874 | 1250..=1258))) => return format!("windows-{number}"),
        // IBM's numbers for the Windows pages with the euro sign.
        (_, Some(number @ 5346..=5354)) => return format!("windows-{}", number - 4096),
        _ => match key.strip_prefix("iso").unwrap_or(key).strip_prefix("8859") {
            Some(part) => return format!("iso-8859-{part}"),
            None => key,
        },
    };
    label.to_owned()
}
