//! Finds the parts of a broken start tag. It changes nothing.

use std::ops::Range;

use super::ahead::{Ahead, Looked, is_gap};

/// Past a `<` in a value, its closing quote is sought this far.
const MARKUP_IN_VALUE: usize = 8 << 10;

pub(super) enum LooseValue {
    Absent,
    /// After an `=`. It may be empty.
    Bare(Range<usize>),
    Quoted {
        inside: Range<usize>,
        quote: char,
        is_closed: bool,
    },
}

pub(super) enum TagPiece {
    Attribute { name: Range<usize>, value: LooseValue, end: usize },
    Junk(Range<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TagEnding {
    Bracket,
    Slash,
    /// The next markup begins.
    Missing,
    /// The input ends.
    Cut,
}

pub(super) struct LooseTag {
    pub(super) parts: Vec<TagPiece>,
    pub(super) ending: TagEnding,
    /// Where its `>` or `/>` begins, or should.
    pub(super) closer: usize,
    pub(super) end: usize,
}

/// Whether what follows a quote goes on as a tag would.
fn goes_on_as_tag(ahead: Ahead<'_>, mut at: usize) -> Looked<bool> {
    let ahead = ahead.up_to(at + 1024);
    let glued = at;
    // Some programs put commas between attributes.
    if ahead.has(at, ", ")? {
        let name = ahead.name(at + 2)?;
        return Ok(!name.is_empty() && ahead.has(at + 2 + name.len(), "=")?);
    }
    loop {
        let start = ahead.skip_gap(at)?;
        let name = ahead.name(start)?;
        at = start + name.len();
        match ahead.byte(if name.is_empty() { start } else { ahead.skip_gap(at)? })? {
            // `">` and `" checked>` end a tag, but `"word>` does not.
            None | Some(b'>') => {
                return Ok(name.is_empty() || start > glued || ahead.ends_at(at)?);
            }
            // `"/>` ends a tag, but `"/path` does not.
            Some(b'/') => {
                let next = ahead.skip_gap(ahead.skip_gap(at)? + 1)?;
                return Ok(ahead.has(next, ">")? || ahead.ends_at(next)?);
            }
            // `" id=` and `"id=` begin the next attribute.
            Some(b'=') => return Ok(!name.is_empty()),
            // `"word more` and `"!` are text.
            _ if name.is_empty() || start == glued => return Ok(false),
            // In `" checked selected`, what follows the names decides.
            _ => {}
        }
    }
}

/// The closing quote of the value that begins at `from`, unless it has none.
fn closing_quote(mut ahead: Ahead<'_>, from: usize, quote: char) -> Looked<Option<usize>> {
    let mut at = from;
    let mut first = None;
    let mut has_markup = false;
    let mut is_in_tag = false;
    let mut depth = 0_usize;
    loop {
        at = ahead
            .skip(at, |character| character != quote && character != '<' && character != '>')?;
        let Some(byte) = ahead.byte(at)? else { return Ok(first) };
        match byte {
            // `title="<b>x</b>"` holds markup. `title="x><b>` lacks its quote.
            b'<' => {
                if !std::mem::replace(&mut has_markup, true) {
                    ahead = ahead.up_to(at + MARKUP_IN_VALUE);
                }
                if ahead.has(at, "</")? {
                    // This ends an element from outside the value.
                    let Some(less) = depth.checked_sub(1) else { return Ok(first) };
                    depth = less;
                } else if !ahead.name(at + 1)?.is_empty() {
                    is_in_tag = true;
                }
            }
            // The `>` of `<b>` opens an element inside the value, and that of `<br/>` does not.
            b'>' => {
                depth += usize::from(
                    std::mem::take(&mut is_in_tag) && !ahead.text()[..at].ends_with('/'),
                )
            }
            // In `title="<a href="x">"`, these quotes are those of the inner tag.
            _ if is_in_tag && ahead.text()[..at].ends_with('=') => {
                at = ahead.skip(at + 1, |character| character != quote)?.min(ahead.text().len() - 1)
            }
            // In `title="a "b" c" id="1"`, only the last quote of the title is followed by more of
            // a tag.
            _ if goes_on_as_tag(ahead, at + 1)? => return Ok(Some(at)),
            // After markup, as in `title="x><b>say "so"`, a quote may well lie in content.
            _ if has_markup => {}
            // In `title="x"!>`, the first quote closes the value unless a better one follows.
            _ => {
                first = first.or(Some(at));
                ahead = ahead.up_to(first.unwrap_or(at) + MARKUP_IN_VALUE);
            }
        }
        at = (at + 1..)
            .find(|&offset| ahead.text().is_char_boundary(offset) || offset > ahead.text().len())
            .unwrap_or(at)
            .min(ahead.text().len());
    }
}

/// The value that begins at `start`, and the offset after it.
fn value(
    ahead: Ahead<'_>,
    start: usize,
    follows_gap: bool,
    is_void: bool,
) -> Looked<(LooseValue, usize)> {
    if let Some(quote @ (b'"' | b'\'')) = ahead.byte(start)? {
        let quote = char::from(quote);
        let from = start + 1;
        if let Some(end) = closing_quote(ahead, from, quote)? {
            return Ok((LooseValue::Quoted { inside: from..end, quote, is_closed: true }, end + 1));
        }
        // With no closing quote, it ends with its tag if more markup comes, and else with the input.
        let next_markup = ahead.skip(from, |character| character != '<')?;
        let before = &ahead.text()[from..next_markup];
        let bracket = if next_markup < ahead.text().len() { before.find('>') } else { None };
        let end = bracket.map_or(next_markup, |len| {
            from + before[..len].trim_end_matches('/').len().max(len.saturating_sub(1))
        });
        return Ok((LooseValue::Quoted { inside: from..end, quote, is_closed: false }, end));
    }
    let name = ahead.name(start)?;
    if follows_gap && !name.is_empty() && ahead.has(start + name.len(), "=")? {
        // In `<a x= y="1">`, the value of `x` is missing.
        return Ok((LooseValue::Bare(start..start), start));
    }
    let word_end = |from| ahead.skip(from, |letter| letter > ' ' && letter != '>' && letter != '<');
    let mut end = word_end(start)?;
    // A word processor's quotes hold a value together.
    if ahead.has(start, "“")? {
        let closing = ahead
            .skip(start + "“".len(), |character| !matches!(character, '“' | '”' | '<' | '>'))?;
        end = if ahead.has(closing, "”")? { word_end(closing)? } else { end };
    }
    // No attribute begins with a digit, so in `title=Top 10` the value goes on.
    while end > start && ahead.byte(ahead.skip_gap(end)?)?.is_some_and(|byte| byte.is_ascii_digit())
    {
        end = word_end(ahead.skip_gap(end)?)?;
    }
    // In `<a href=http://x/>` the slash is the value's.
    let own =
        ahead.text()[start..end].strip_suffix('/').filter(|value| is_void || !value.contains('/'));
    end -= usize::from(own.is_some() && ahead.has(end, ">")?);
    Ok((LooseValue::Bare(start..end), end))
}

/// Reads on from the end of a tag's name. Parts beyond `most_parts` are passed, but not kept.
pub(super) fn read_tag(
    ahead: Ahead<'_>,
    mut at: usize,
    is_void: bool,
    most_parts: usize,
) -> Looked<LooseTag> {
    let mut parts = Vec::new();
    loop {
        let start = ahead.skip_gap(at)?;
        let (ending, closer, end) = match ahead.byte(start)? {
            None => (TagEnding::Cut, at, start),
            Some(b'>') => (TagEnding::Bracket, start, start + 1),
            Some(b'<') => (TagEnding::Missing, at, start),
            Some(b'/') if ahead.has(ahead.skip_gap(start + 1)?, ">")? => {
                (TagEnding::Slash, start, ahead.skip_gap(start + 1)? + 1)
            }
            Some(_) => {
                let name = start..start + ahead.name(start)?.len();
                let equals = ahead.skip_gap(name.end)?;
                let (part, end) = if name.is_empty() {
                    let first = ahead.text()[start..].chars().next().map_or(1, char::len_utf8);
                    let end = ahead.skip(start + first, |character| {
                        !is_gap(character)
                            && !"<>/".contains(character)
                            && !character.is_alphabetic()
                    })?;
                    (TagPiece::Junk(start..end), end)
                } else if ahead.has(equals, "=")? {
                    let from = ahead.skip_gap(equals + 1)?;
                    let (value, end) = value(ahead, from, from > equals + 1, is_void)?;
                    (TagPiece::Attribute { name, value, end }, end)
                } else {
                    (
                        TagPiece::Attribute {
                            name: name.clone(),
                            value: LooseValue::Absent,
                            end: name.end,
                        },
                        name.end,
                    )
                };
                if parts.len() < most_parts {
                    parts.push(part);
                }
                at = end;
                continue;
            }
        };
        return Ok(LooseTag { parts, ending, closer, end });
    }
}
