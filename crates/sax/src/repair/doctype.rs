//! A DOCTYPE. It is tried before the parser reads it, since its events could not be taken back.

use std::ops::Range;

use super::ahead::{Ahead, FAR, Looked};
use super::{Answer, Patch, Stand, Surroundings, Trouble};
use crate::report::RepairKind;
use crate::syntax::is_char;

const KEYWORD: &str = "<!DOCTYPE";

/// So many declarations of a broken subset are tried, each with those before it.
const MOST_TRIED: usize = 256;

/// The end of a well-formed DOCTYPE, and what a broken one is likely to have there.
fn end_by_grammar(ahead: Ahead<'_>) -> Looked<Option<usize>> {
    let (mut at, mut is_in_subset) = (KEYWORD.len(), false);
    loop {
        at = ahead.skip(at, |c| !"\"'<>[]".contains(c))?;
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
    let closed = text.match_indices(']').filter(|it| it.0 > stop).find_map(|(at, _)| after(at));
    let root = || {
        text.match_indices('<')
            .map(|it| it.0)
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
        text.chars().filter(|&c| is_char(c, around.document().version)).collect::<String>()
    };
    let is_in_place = around.stand() == Stand::BeforeRoot && around.document().dtd.is_none();
    let seen = match end_by_grammar(ahead)? {
        Some(end)
            if is_in_place
                && ahead.text()[..end].ends_with('>')
                && !around.is_malformed(&(legal(&ahead.text()[..end]) + "<a>")) =>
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
    let is_sound = |start: &str| !around.is_malformed(&format!("{start}>"));
    let as_written = legal(
        seen[KEYWORD.len()..subset.as_ref().map_or(len, |it| it.start - 1)].trim_end_matches('>'),
    );
    let starts = [format!("{KEYWORD}{as_written}"), format!("{KEYWORD} {name}")];
    let Some(mut mended) = starts
        .into_iter()
        .find(|it| is_in_place && it.matches(['"', '\'']).count() % 2 == 0 && is_sound(it))
    else {
        return Ok(Answer::Patch(Patch::replacing(
            len,
            "",
            RepairKind::Doctype,
            "it is out of place or has no name, so dropped it",
        )));
    };
    if let Some(subset) = subset {
        mended.push('[');
        // The `]` is a part of the subset if no `>` has followed it.
        for declaration in
            seen[subset].trim_end().trim_end_matches(']').split("<!").skip(1).take(MOST_TRIED)
        {
            let longer = format!("{mended}<!{}", legal(declaration));
            // An open quote or comment would only look cut.
            if around.is_malformed(&format!("{longer}]><a/><a/>"))
                && is_sound(&format!("{longer}]"))
            {
                mended = longer;
            }
        }
        mended.push(']');
    }
    mended.push('>');
    Ok(Answer::Patch(Patch::replacing(
        len,
        &mended,
        RepairKind::Doctype,
        "kept what is well-formed of it",
    )))
}
