//! Names (XML §2.3) and qualified names (Namespaces §4).

use std::ops::RangeInclusive;

use crate::report::{ErrorKind, Flow, Quoted, fault};

const START: u8 = 1;
const PART: u8 = 2;

/// The classes of ASCII characters other than the colon.
static ASCII: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => START | PART,
            b'0'..=b'9' | b'-' | b'.' => PART,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

/// The characters that a name can begin with, in rising order: production 4, NameStartChar.
#[rustfmt::skip]
pub const NAME_START_CHARS: &[RangeInclusive<char>] = &[
    ':'..=':', 'A'..='Z', '_'..='_', 'a'..='z', '\u{C0}'..='\u{D6}', '\u{D8}'..='\u{F6}',
    '\u{F8}'..='\u{2FF}', '\u{370}'..='\u{37D}', '\u{37F}'..='\u{1FFF}', '\u{200C}'..='\u{200D}',
    '\u{2070}'..='\u{218F}', '\u{2C00}'..='\u{2FEF}', '\u{3001}'..='\u{D7FF}',
    '\u{F900}'..='\u{FDCF}', '\u{FDF0}'..='\u{FFFD}', '\u{10000}'..='\u{EFFFF}',
];

/// The further characters that a name can hold, in rising order: production 4a, NameChar.
pub const OTHER_NAME_CHARS: &[RangeInclusive<char>] =
    &['-'..='.', '0'..='9', '\u{B7}'..='\u{B7}', '\u{300}'..='\u{36F}', '\u{203F}'..='\u{2040}'];

/// Whether a name can begin with this character.
#[inline]
pub fn is_name_start(character: char) -> bool {
    NAME_START_CHARS.iter().any(|range| range.contains(&character))
}

/// Whether a name can hold this character.
#[inline]
pub fn is_name_char(character: char) -> bool {
    is_name_start(character) || OTHER_NAME_CHARS.iter().any(|range| range.contains(&character))
}

/// A name found in a text.
#[derive(Clone, Copy)]
pub(crate) struct NameSpan {
    /// The offset after the name: its start, if there is no name.
    pub(crate) end: usize,
    /// Where the local part begins within the name, or [`NameSpan::NOT_QUALIFIED`].
    pub(crate) local_at: usize,
}

impl NameSpan {
    pub(crate) const NOT_QUALIFIED: usize = usize::MAX;
}

/// The offset after the ASCII name without colons at `at`.
#[inline(always)]
fn ascii_part_end(bytes: &[u8], mut at: usize) -> usize {
    let is = |byte: u8, class: u8| ASCII[usize::from(byte)] & class != 0;
    if !bytes.get(at).is_some_and(|&byte| is(byte, START)) {
        return at;
    }
    at += 1;
    // Within a block of known size, the loop is unrolled and checks no bounds.
    while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk::<8>) {
        match block.iter().position(|&byte| !is(byte, PART)) {
            Some(len) => return at + len,
            None => at += block.len(),
        }
    }
    while bytes.get(at).is_some_and(|&byte| is(byte, PART)) {
        at += 1;
    }
    at
}

/// Reads the name at `start`.
#[inline(always)]
pub(crate) fn name_at(text: &str, start: usize) -> NameSpan {
    let bytes = text.as_bytes();
    let ends_name = |at: usize| bytes.get(at).is_none_or(|&byte| byte != b':' && byte.is_ascii());
    let first = ascii_part_end(bytes, start);
    if ends_name(first) {
        return NameSpan { end: first, local_at: 0 };
    }
    if bytes[first] == b':' && first > start {
        let end = ascii_part_end(bytes, first + 1);
        if end > first + 1 && ends_name(end) {
            return NameSpan { end, local_at: first + 1 - start };
        }
    }
    unusual_name_at(text, start)
}

#[inline(never)]
fn unusual_name_at(text: &str, start: usize) -> NameSpan {
    let end =
        if text[start..].starts_with(is_name_start) { nmtoken_end(text, start) } else { start };
    let local_at = match text[start..end].split_once(':') {
        None => 0,
        Some((prefix, local)) => {
            let qualified =
                !prefix.is_empty() && local.starts_with(is_name_start) && !local.contains(':');
            if qualified { prefix.len() + 1 } else { NameSpan::NOT_QUALIFIED }
        }
    };
    NameSpan { end, local_at }
}

/// The offset after the name characters at `start`.
pub(crate) fn nmtoken_end(text: &str, start: usize) -> usize {
    text[start..].find(|character| !is_name_char(character)).map_or(text.len(), |len| start + len)
}

/// One of 64 bits, by a name's local part. Names with different bits cannot be duplicates.
#[inline]
pub(crate) fn name_bit(name: &[u8], local_at: usize) -> u64 {
    let Some(local @ ([first, .., last] | [first @ last])) = name.get(local_at..) else { return 1 };
    1 << ((local.len() * 9 + usize::from(*last) + 5 * usize::from(*first)) & 63)
}

/// Whether `text` is made of the characters of a name, as `2d` is: production 7, Nmtoken.
pub fn is_name_token(text: &str) -> bool {
    !text.is_empty() && nmtoken_end(text, 0) == text.len()
}

/// Whether `text` is a name in XML. It may hold colons anywhere.
#[inline]
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_at(text, 0).end == text.len()
}

/// Whether `text` is a name under Namespaces in XML: `local` or `prefix:local`.
#[inline]
pub fn is_qualified_name(text: &str) -> bool {
    let span = name_at(text, 0);
    !text.is_empty() && span.end == text.len() && span.local_at != NameSpan::NOT_QUALIFIED
}

/// Whether `text` is a name without a colon, which Namespaces in XML calls an NCName.
#[inline]
pub fn is_plain_name(text: &str) -> bool {
    let span = name_at(text, 0);
    !text.is_empty() && span.end == text.len() && span.local_at == 0
}

/// The prefix of a name, if it has one, and what follows the first colon. The name is not checked.
#[inline]
pub fn split_name(qname: &str) -> (Option<&str>, &str) {
    match qname.split_once(':') {
        Some((prefix, local)) => (Some(prefix), local),
        None => (None, qname),
    }
}

pub(crate) fn check_qname(name: &str, at: usize) -> Flow {
    if is_qualified_name(name) {
        return Ok(());
    }
    let message = format!(
        "{} is not a qualified name: expected \"local\" or \"prefix:local\" with one colon",
        Quoted(name)
    );
    Err(fault(ErrorKind::Namespace, at, message))
}

/// Namespaces §7: entity names, notation names and instruction targets hold no colon.
pub(crate) fn check_no_colon(name: &str, at: usize, what: &str) -> Flow {
    if !name.contains(':') {
        return Ok(());
    }
    let message =
        format!("{what} {} must not contain a colon when namespaces are on", Quoted(name));
    Err(fault(ErrorKind::Namespace, at, message))
}

/// The prefix of a name, or `""`, which is the key of the default namespace.
#[inline]
pub(crate) fn prefix_of(qname: &str) -> &str {
    split_name(qname).0.unwrap_or_default()
}

/// What follows the prefix of a name, or all of a name that has none.
#[inline]
pub(crate) fn local_part(qname: &str) -> &str {
    split_name(qname).1
}
