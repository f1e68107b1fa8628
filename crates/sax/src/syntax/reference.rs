//! Character and entity references (XML §4.1).

use super::{Version, expected, is_char, name_at};
use crate::report::{Halt, Quoted, malformed};

pub(crate) enum Reference<'a> {
    Char(char),
    /// One of the five entities that every document has (§4.6).
    Predefined(char),
    Entity(&'a str),
}

const ESCAPE_HINT: &str = "; a literal & must be written as &amp;";

/// Reads the reference whose `&` is at `start`, and gives the offset after it.
///
/// ```text
/// Reference ::= '&' Name ';' | '&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'
/// ```
#[inline]
pub(crate) fn reference(
    text: &str,
    start: usize,
    version: Version,
) -> Result<(Reference<'_>, usize), Halt> {
    let predefined = |c, len| Ok((Reference::Predefined(c), start + len));
    match &text.as_bytes()[start + 1..] {
        [b'a', b'm', b'p', b';', ..] => predefined('&', 5),
        [b'l', b't', b';', ..] => predefined('<', 4),
        [b'g', b't', b';', ..] => predefined('>', 4),
        [b'q', b'u', b'o', b't', b';', ..] => predefined('"', 6),
        [b'a', b'p', b'o', b's', b';', ..] => predefined('\'', 6),
        [b'#', b'x', ..] => char_reference(text, start, start + 3, 16, version),
        [b'#', ..] => char_reference(text, start, start + 2, 10, version),
        _ => match entity_name(text, start) {
            Ok((name, end)) => Ok((Reference::Entity(name), end)),
            Err(halt) => Err(halt.moved_to(start).noting(ESCAPE_HINT)),
        },
    }
}

/// Reads the parameter entity reference whose `%` is at `start`.
pub(crate) fn parameter_reference(text: &str, start: usize) -> Result<(&str, usize), Halt> {
    entity_name(text, start)
}

fn entity_name(text: &str, start: usize) -> Result<(&str, usize), Halt> {
    let end = name_at(text, start + 1).end;
    if end == start + 1 {
        return Err(expected(text, end, &format!("an entity name after {}", &text[start..end])));
    }
    if text.as_bytes().get(end) != Some(&b';') {
        let what = format!("; to end the entity reference {}", Quoted(&text[start..end]));
        return Err(expected(text, end, &what));
    }
    Ok((&text[start + 1..end], end + 1))
}

fn char_reference(
    text: &str,
    start: usize,
    digits: usize,
    radix: u32,
    version: Version,
) -> Result<(Reference<'_>, usize), Halt> {
    let bytes = text.as_bytes();
    let (mut code, mut end) = (0u32, digits);
    while let Some(digit) = bytes.get(end).and_then(|&b| char::from(b).to_digit(radix)) {
        code = code.saturating_mul(radix).saturating_add(digit);
        end += 1;
    }
    if end == digits || bytes.get(end) != Some(&b';') {
        let what = "a character reference such as &#38; or &#x26;";
        return Err(expected(text, end, what));
    }
    // WFC: Legal Character.
    match char::from_u32(code).filter(|&c| is_char(c, version)) {
        Some(c) => Ok((Reference::Char(c), end + 1)),
        None => {
            let (found, version) = (Quoted(&text[start..=end]), version.as_str());
            let message = format!("{found} refers to a character not allowed in XML {version}");
            Err(malformed(start, message))
        }
    }
}
