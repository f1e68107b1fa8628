//! An `&` or a `<` in text or in a value.

use super::ahead::{Ahead, Looked};
use super::{Patch, Surroundings};
use crate::dtd::html_entity;
use crate::report::RepairKind;
use crate::syntax::is_char;

/// No entity of HTML has a longer name.
const LONGEST_NAME: usize = 32;

pub(super) fn less_than() -> Patch {
    Patch::replacing(1, "&lt;", RepairKind::LessThan, "it begins no markup, so kept it as text")
}

/// As references, which any encoding and any place can hold.
fn spelled(text: &str) -> String {
    text.chars().map(|character| format!("&#{};", u32::from(character))).collect()
}

/// A reference by number, which may lack its `;`.
struct Numbered {
    code: u32,
    end: usize,
    is_sound: bool,
}

fn numbered(ahead: Ahead<'_>, start: usize) -> Looked<Option<Numbered>> {
    if !ahead.has(start, "&#")? {
        return Ok(None);
    }
    let (radix, digits) =
        if ahead.has(start + 2, "x")? { (16, start + 3) } else { (10, start + 2) };
    let end = ahead.skip(digits, |character| character.is_digit(radix))?;
    // Where the input ends, digits may be missing.
    if end == digits || ahead.ends_at(end)? {
        return Ok(None);
    }
    let has_semicolon = ahead.has(end, ";")?;
    let code = u32::from_str_radix(&ahead.text()[digits..end], radix).unwrap_or(u32::MAX);
    Ok(Some(Numbered {
        code,
        end: end + usize::from(has_semicolon),
        is_sound: has_semicolon && ahead.byte(start + 2)? != Some(b'X'),
    }))
}

/// Adds what the `&` at `start` needs, if anything, and gives the offset after what it begins.
pub(super) fn mend_reference(
    ahead: Ahead<'_>,
    start: usize,
    patch: &mut Patch,
    around: &dyn Surroundings,
) -> Looked<usize> {
    let mut replace = |end: usize, text: &str, kind, action: &'static str| {
        patch.replace(start..end, text.to_owned(), kind, action);
        Ok(end)
    };
    if let Some(Numbered { code, end, is_sound }) = numbered(ahead, start)? {
        let partner = if (0xD800..0xDC00).contains(&code) { numbered(ahead, end)? } else { None };
        if let Some(low) = partner.filter(|reference| (0xDC00..0xE000).contains(&reference.code)) {
            // `&#55357;&#56832;` spells one character as the two halves of UTF-16.
            let whole = 0x10000 + ((code - 0xD800) << 10) + (low.code - 0xDC00);
            return replace(
                low.end,
                &format!("&#{whole};"),
                RepairKind::Surrogates,
                "joined the pair into one character",
            );
        }
        return match char::from_u32(code)
            .map(|character| is_char(character, around.document().version_of_references()))
        {
            Some(true) if is_sound => Ok(end),
            // `&#233 ` lacks its `;`, and `&#XE9;` has a capital.
            Some(true) => {
                replace(end, &format!("&#{code};"), RepairKind::Semicolon, "read it as a reference")
            }
            // `&#0;` names a character that XML forbids.
            Some(false) => {
                replace(end, "", RepairKind::Control, "XML forbids that character, so dropped it")
            }
            // `&#xD800;` and `&#x110000;` name no character.
            None => replace(
                end,
                "&#xFFFD;",
                RepairKind::Damage,
                "that is no character, so put U+FFFD there",
            ),
        };
    }
    let name = ahead.name(start + 1)?;
    let end = start + 1 + name.len();
    if !name.is_empty() && ahead.has(end, ";")? {
        if ["amp", "lt", "gt", "quot", "apos"].contains(&name) || around.knows_entity(name) {
            return Ok(end + 1);
        } else if let Some(text) = html_entity(name) {
            // `&nbsp;` is declared only in HTML.
            return replace(end + 1, &spelled(text), RepairKind::Entity, "read it as HTML does");
        }
    }
    // In `?a=1&copy=2`, the `=` shows that `copy` is the name of a parameter.
    let entity =
        if ahead.text().as_bytes().get(end) != Some(&b'=') { unended_entity(name) } else { None };
    match entity {
        // `&copy 2020` and `caf&eacutes` lack only the `;`.
        Some((len, text)) => replace(
            start + 1 + len,
            &spelled(text),
            RepairKind::Semicolon,
            "read it as a reference",
        ),
        // In `R&D` and `&unknown;`, the `&` is meant as itself.
        None => replace(
            start + 1,
            "&amp;",
            RepairKind::Ampersand,
            "it begins no reference, so kept it as text",
        ),
    }
}

/// The entity that `name` is or begins with, if it is one that people write without `;`, and the length of its name.
fn unended_entity(name: &str) -> Option<(usize, &'static str)> {
    let word = &name
        [..name.find(|character: char| !character.is_ascii_alphanumeric()).unwrap_or(name.len())];
    let is_old = |text: &&str| {
        text.chars().all(|character| {
            "&<>\"".contains(character) || ('\u{A0}'..='\u{FF}').contains(&character)
        })
    };
    // In a URL, `&reg_id` and `&copyright` are names of their own.
    let stands_alone = !name[word.len()..].starts_with(['_', '-']);
    let whole = if stands_alone {
        html_entity(word).filter(is_old).map(|text| (word.len(), text))
    } else {
        None
    };
    let runs_on = |start: &&str| {
        ["nbsp", "acute", "grave", "uml", "circ", "tilde", "cedil", "szlig"]
            .iter()
            .any(|ending| start.ends_with(ending))
    };
    let mut starts = (4..word.len().min(LONGEST_NAME)).map(|len| &word[..len]).filter(runs_on);
    whole.or_else(|| {
        starts.find_map(|start| Some((start.len(), html_entity(start).filter(is_old)?)))
    })
}
