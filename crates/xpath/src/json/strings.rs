//! The escapes in the strings of JSON.

use std::borrow::Cow;

use quick_sax::syntax::{Version, is_char};

use super::escape_into;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::TextBuilder;

/// What the caller wants done with the strings that are read.
pub(crate) trait Strings {
    fn meter(&mut self) -> &mut Meter;

    /// Whether control characters, backslashes and what XML lacks stay escaped.
    fn keeps_escapes(&self) -> bool;

    /// What stands for an escape whose character XML lacks.
    fn replacement_for(&mut self, escape: &str) -> Outcome<String>;
}

pub(super) struct Escape {
    pub(super) len: usize,
    /// It is `None` for half of a surrogate pair.
    character: Option<char>,
}

/// The escape at the start of a text.
pub(super) fn first_escape(text: &str) -> Option<Escape> {
    let unit = |text: &str| {
        let digits = text
            .strip_prefix("\\u")?
            .get(..4)
            .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let character = match text.strip_prefix('\\')?.chars().next()? {
        itself @ ('"' | '\\' | '/') => itself,
        'b' => '\u{8}',
        'f' => '\u{C}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        _ => {
            let units = [unit(text)?].into_iter().chain(unit(&text[6..]));
            let character = char::decode_utf16(units).next()?.ok();
            return Some(Escape { len: 6 * character.map_or(1, char::len_utf16), character });
        }
    };
    Some(Escape { len: 2, character: Some(character) })
}

/// Each character of a string with its spelling. A backslash that begins no escape is a character.
pub(super) fn characters(mut written: &str) -> impl Iterator<Item = (Option<char>, &str)> {
    std::iter::from_fn(move || {
        let first = written.chars().next()?;
        let Escape { len, character } = first_escape(written)
            .unwrap_or(Escape { len: first.len_utf8(), character: Some(first) });
        let (spelling, rest) = written.split_at(len);
        written = rest;
        Some((character, spelling))
    })
}

/// A string in a spelling by which two that mean the same are the same.
pub(super) fn normalized(written: &str) -> String {
    let mut normal = String::new();
    for (character, spelling) in characters(written) {
        match character {
            Some(character) => escape_into(&mut normal, character),
            None => normal += &spelling.to_ascii_uppercase(),
        }
    }
    normal
}

/// The value of a string as the options want it.
pub(super) fn decoded<'t>(written: &'t str, strings: &mut dyn Strings) -> Outcome<Cow<'t, str>> {
    strings.meter().spend_on_text(written.len())?;
    let is_plain = |character: char| {
        character != '\\' && !character.is_control() && is_char(character, Version::V1_0)
    };
    if written.chars().all(is_plain) {
        return Ok(written.into());
    }
    let mut value = TextBuilder::default();
    for (character, spelling) in characters(written) {
        let mut piece = String::new();
        match character {
            Some(character) if is_plain(character) => piece.push(character),
            Some(character) if strings.keeps_escapes() => escape_into(&mut piece, character),
            None if strings.keeps_escapes() => {
                piece = format!("\\u{}", spelling[2..].to_ascii_uppercase())
            }
            Some(character) if is_char(character, Version::V1_0) => piece.push(character),
            Some(character) if !spelling.starts_with('\\') => {
                escape_into(&mut piece, character);
                piece = strings.replacement_for(&piece)?;
            }
            _ => piece = strings.replacement_for(spelling)?,
        }
        value.push(&piece, strings.meter())?;
    }
    Ok(value.into_string().into())
}
