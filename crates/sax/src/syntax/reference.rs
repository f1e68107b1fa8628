//! Character and entity references (XML §4.1).

use std::ops::Range;

use super::{Version, expected, is_char, name_at};
use crate::report::{Halt, Quoted, Remedy, cut, malformed};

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
    let predefined = |character, len| Ok((Reference::Predefined(character), start + len));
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
    let mut code = 0u32;
    let mut end = digits;
    while let Some(digit) = bytes.get(end).and_then(|&byte| char::from(byte).to_digit(radix)) {
        code = code.saturating_mul(radix).saturating_add(digit);
        end += 1;
    }
    if end == digits || bytes.get(end) != Some(&b';') {
        let what = "a character reference such as &#38; or &#x26;";
        return Err(expected(text, end, what));
    }
    // WFC: Legal Character.
    match char::from_u32(code).filter(|&character| is_char(character, version)) {
        Some(c) => Ok((Reference::Char(c), end + 1)),
        None if (0xD800..=0xDFFF).contains(&code) => Err(surrogate(text, start..end + 1, code)),
        None => Err(forbidden(text, start..end + 1, code)),
    }
}

/// The error for a reference to any other character that is forbidden.
#[cold]
fn forbidden(text: &str, reference: Range<usize>, code: u32) -> Halt {
    let found = Quoted(&text[reference.clone()]);
    let message = format!("{found} refers to a character not allowed in XML");
    if char::from_u32(code).is_some_and(|character| is_char(character, Version::V1_1)) {
        malformed(reference.start, message + " 1.0").advising(Remedy::ControlReferences)
    } else {
        malformed(reference.start, message)
    }
}

/// The error for a reference to one of UTF-16's surrogates, which some programs write in pairs.
#[cold]
fn surrogate(text: &str, reference: Range<usize>, code: u32) -> Halt {
    const LONGEST_PARTNER: usize = "&#x0000DE00;".len();
    let half = format!("{} is half of a surrogate pair", Quoted(&text[reference.clone()]));
    let rest = &text[reference.end..];
    let is_unfinished =
        |digits: &str| digits.bytes().all(|byte| byte == b'x' || byte.is_ascii_hexdigit());
    let may_become_partner =
        "&#".starts_with(rest) || rest.strip_prefix("&#").is_some_and(is_unfinished);
    if code < 0xDC00 && rest.len() < LONGEST_PARTNER && may_become_partner {
        return cut(
            reference.start,
            format!("{half}, which has no other half before the "),
            String::new(),
        );
    }
    let partner =
        rest.bytes().take(LONGEST_PARTNER).position(|byte| byte == b';').and_then(|len| {
            let digits = rest[..len].strip_prefix("&#")?;
            let (digits, radix) = digits.strip_prefix('x').map_or((digits, 10), |hex| (hex, 16));
            let units = [code as u16, u16::from_str_radix(digits, radix).ok()?];
            Some((char::decode_utf16(units).next()?.ok()?, len + 1))
        });
    let message = match partner {
        Some((c, len)) => format!(
            "{} is a surrogate pair, which is not allowed in XML; write the one reference &#x{:X}; or &#{1};",
            Quoted(&text[reference.start..reference.end + len]),
            u32::from(c)
        ),
        None => format!(
            "{half}, which is not allowed in XML; write one reference to the whole character"
        ),
    };
    malformed(reference.start, message)
}
