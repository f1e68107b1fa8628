//! The small vocabularies of attributes, which are read when compiling or, in braces, when running.

use quick_sax::syntax::trimmed;

/// §2.2: `yes` may also be written `true` or `1`, and `no` likewise.
pub(crate) fn read_flag(text: &str) -> Option<bool> {
    match trimmed(text) {
        "yes" | "true" | "1" => Some(true),
        "no" | "false" | "0" => Some(false),
        _ => None,
    }
}

/// Whether it has the form of `xml:lang`, where it may also be empty.
pub(crate) fn is_language(text: &str) -> bool {
    let text = trimmed(text);
    let is_part = |(index, part): (usize, &str)| {
        (1..=8).contains(&part.len())
            && part
                .bytes()
                .all(|byte| byte.is_ascii_alphabetic() || index > 0 && byte.is_ascii_digit())
    };
    text.is_empty() || text.split('-').enumerate().all(is_part)
}
