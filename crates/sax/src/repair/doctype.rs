//! A DOCTYPE. It is tried before the parser reads it, since its events could not be taken back.

use std::ops::Range;

use super::ahead::{Ahead, FAR, Looked};
use super::{Answer, DocumentPhase, Patch, Surroundings, Trouble};
use crate::report::RepairKind;
use crate::syntax::is_char;
use crate::syntax::is_space;

const KEYWORD: &str = "<!DOCTYPE";

/// So many declarations of a broken subset are tried together with the entities before them.
const MOST_TRIED_IN_CONTEXT: usize = 256;

/// Whether the strict parser takes a DOCTYPE.
fn is_sound(doctype: &str, around: &dyn Surroundings) -> bool {
    // The root must get no defaults from it, since their prefixes would not be declared.
    let longest_run = doctype.split(|letter| letter != '_').map(str::len).max().unwrap_or(0);
    around.is_well_formed(&format!("{doctype}<{}/>", "_".repeat(longest_run + 1)))
}

/// The length of the declaration, comment, instruction or reference with which a text begins.
fn declaration_len(text: &str) -> Option<usize> {
    for (opening, closing) in [("<!--", "-->"), ("<?", "?>"), ("%", ";")] {
        if let Some(body) = text.strip_prefix(opening) {
            return Some(opening.len() + body.find(closing)? + closing.len());
        }
    }
    let mut at = text.starts_with("<!").then_some("<!".len())?;
    loop {
        at += text[at..].find(['"', '\'', '<', '>'])?;
        match text.as_bytes()[at] {
            b'>' => return Some(at + 1),
            b'<' => return None,
            quote => at += text[at + 1..].find(char::from(quote))? + 2,
        }
    }
}

/// The sound declarations of a broken subset, with the white space between them. `start` is the
/// DOCTYPE up to the subset.
fn salvage(start: &str, subset: &str, around: &dyn Surroundings) -> String {
    let mut kept = String::new();
    // Only a declaration that has a reference depends on those before it, and then only on entities.
    let mut entities = String::new();
    let mut tried_in_context = 0;
    let mut rest = subset;
    while let Some(first) = rest.chars().next() {
        if is_space(first) {
            kept.push(first);
            rest = &rest[1..];
            continue;
        }
        let declaration = &rest[..declaration_len(rest).unwrap_or(0)];
        let needs_context = declaration.starts_with('%')
            || declaration.starts_with("<!ATTLIST") && declaration.contains('&');
        tried_in_context += usize::from(needs_context);
        let context = if needs_context { &entities } else { "" };
        let may_try = !needs_context || tried_in_context <= MOST_TRIED_IN_CONTEXT;
        if !declaration.is_empty()
            && may_try
            && is_sound(&format!("{start}[{context}{declaration}]>"), around)
        {
            kept.push_str(declaration);
            if declaration.starts_with('%') || declaration.starts_with("<!ENTITY") {
                entities.push_str(declaration);
            }
            rest = &rest[declaration.len()..];
        } else {
            // Its quotes cannot be trusted, so it is taken to end where the next begins.
            let after_first = &rest[first.len_utf8()..];
            rest = &after_first[after_first.find("<!").unwrap_or(after_first.len())..];
        }
    }
    kept
}

/// The end of a well-formed DOCTYPE, and what a broken one is likely to have there.
fn end_by_grammar(ahead: Ahead<'_>) -> Looked<Option<usize>> {
    let mut at = KEYWORD.len();
    let mut is_in_subset = false;
    loop {
        at = ahead.skip(at, |character| !"\"'<>[]".contains(character))?;
        let (body, closer) = match ahead.byte(at)? {
            None => return Ok(None),
            Some(b'>') if !is_in_subset => return Ok(Some(at + 1)),
            Some(b'"') => (1, "\""),
            Some(b'\'') => (1, "'"),
            Some(b'<') if ahead.has(at, "<!--")? => (4, "-->"),
            Some(b'<') if ahead.has(at, "<?")? => (2, "?>"),
            // The root has begun.
            Some(b'<') if !is_in_subset || !ahead.has(at, "<!")? => return Ok(Some(at)),
            Some(byte) => {
                is_in_subset = byte == b'[' || is_in_subset && byte != b']';
                (1, "")
            }
        };
        let Some(found) = ahead.find(at + body, closer)? else { return Ok(None) };
        at = found + closer.len();
    }
}

/// The end and the subset of a DOCTYPE whose quotes cannot be trusted.
fn parts_by_brackets(text: &str) -> (usize, Option<Range<usize>>) {
    let stop = text[1..].find(['>', '[', '<']).map_or(text.len(), |at| at + 1);
    if !text[stop..].starts_with('[') {
        return (stop + usize::from(text[stop..].starts_with('>')), None);
    }
    let after = |at: usize| {
        text[at + 1..].trim_start().strip_prefix('>').map(|rest| (at, text.len() - rest.len()))
    };
    let closed = text.match_indices(']').filter(|&(at, _)| at > stop).find_map(|(at, _)| after(at));
    let root = || {
        text.match_indices('<')
            .map(|(at, _)| at)
            .find(|&at| at > stop && !text[at + 1..].starts_with(['!', '?']))
    };
    let (subset_end, end) =
        closed.unwrap_or_else(|| root().map_or((text.len(), text.len()), |at| (at, at)));
    (end, Some(stop + 1..subset_end))
}

pub(super) fn mend(
    whole: Ahead<'_>,
    trouble: Trouble,
    clean_len: usize,
    around: &dyn Surroundings,
) -> Looked<Answer> {
    let ahead = whole.up_to(FAR);
    let legal = |text: &str| {
        text.chars()
            .filter(|&character| is_char(character, around.document().version))
            .collect::<String>()
    };
    let is_in_place =
        around.phase() == DocumentPhase::BeforeRoot && around.document().dtd.is_none();
    let seen = match end_by_grammar(ahead)? {
        Some(end)
            if is_in_place
                && ahead.text()[..end].ends_with('>')
                && is_sound(&legal(&ahead.text()[..end]), around) =>
        {
            return Ok(if clean_len >= end && trouble == Trouble::Suspicion {
                Answer::Sound(1)
            } else {
                Answer::Patch(Patch::default().of_len(end))
            });
        }
        // One that is too long to try is left to the parser.
        None if ahead.text().len() < whole.text().len()
            && is_in_place
            && trouble == Trouble::Suspicion =>
        {
            return Ok(Answer::Sound(1));
        }
        Some(end) => &ahead.text()[..end],
        None => ahead.text(),
    };
    let (len, subset) = parts_by_brackets(seen);
    let name = Ahead::new(&seen[..len], true)
        .name(Ahead::new(&seen[..len], true).skip_gap(KEYWORD.len())?)?;
    let as_written = legal(
        seen[KEYWORD.len()..subset.as_ref().map_or(len, |subset| subset.start - 1)]
            .trim_end_matches('>'),
    );
    let starts = [format!("{KEYWORD}{as_written}"), format!("{KEYWORD} {name}")];
    let Some(mut mended) =
        starts.into_iter().find(|start| is_in_place && is_sound(&format!("{start}>"), around))
    else {
        return Ok(Answer::Patch(Patch::replacing(
            len,
            "",
            RepairKind::Doctype,
            "it is out of place or has no name, so dropped it",
        )));
    };
    if let Some(subset) = subset {
        // The `]` is a part of the subset if no `>` has followed it.
        let subset = legal(seen[subset].trim_end().trim_end_matches(']'));
        let whole = format!("{mended}[{}]", salvage(&mended, &subset, around));
        if is_sound(&format!("{whole}>"), around) {
            mended = whole;
        }
    }
    mended.push('>');
    let action = "kept what is well-formed of it";
    Ok(Answer::Patch(Patch::replacing(len, mended, RepairKind::Doctype, action)))
}
