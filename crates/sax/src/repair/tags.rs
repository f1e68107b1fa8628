//! Finds the tags in the text ahead, without judging them, and bounds how much is looked through.

use super::ahead::{Ahead, FAR, Looked};

pub(crate) const SECTION_START: &str = "<![CDATA[";

/// The constructs in which a `<` begins no tag.
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), (SECTION_START, "]]>"), ("<?", "?>")];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TagKind {
    Start,
    Empty,
    End,
}

pub(super) struct SeenTag<'a> {
    pub(super) kind: TagKind,
    pub(super) name: &'a str,
    pub(super) start: usize,
    /// Where to look for the next.
    pub(super) end: usize,
}

pub(super) enum PassedMarkup {
    /// No comment, section or instruction begins there.
    Nothing,
    Until(usize),
    /// One begins, and has no end as far as one can see.
    All,
}

/// Passes the comment, the CDATA section or the instruction that begins at `start`.
pub(super) fn skip_opaque(ahead: Ahead<'_>, start: usize) -> Looked<PassedMarkup> {
    if !matches!(ahead.byte(start + 1)?, Some(b'!' | b'?')) {
        return Ok(PassedMarkup::Nothing);
    }
    for (opening, closing) in OPAQUE {
        if ahead.has(start, opening)? {
            let end = ahead.find(start + opening.len(), closing)?;
            return Ok(end.map_or(PassedMarkup::All, |at| PassedMarkup::Until(at + closing.len())));
        }
    }
    Ok(PassedMarkup::Nothing)
}

/// The first tag from an offset on.
pub(super) fn next_tag(ahead: Ahead<'_>, mut at: usize) -> Looked<Option<SeenTag<'_>>> {
    while let Some(start) = ahead.find_byte(at, b'<')? {
        match skip_opaque(ahead, start)? {
            PassedMarkup::Until(end) => at = end,
            PassedMarkup::All => break,
            PassedMarkup::Nothing if ahead.has(start, "</")? => {
                let name = ahead.name(start + 2)?;
                let end = start + 2 + name.len();
                // The name may go on beyond the horizon.
                if ahead.ends_at(end)? {
                    break;
                }
                return Ok(Some(SeenTag { kind: TagKind::End, name, start, end }));
            }
            PassedMarkup::Nothing => {
                let name = ahead.name(start + 1)?;
                at = start + 1 + name.len();
                if !name.is_empty() {
                    let (end, kind) = end_of_start_tag(ahead, at)?;
                    return Ok(Some(SeenTag { kind, name, start, end }));
                }
            }
        }
    }
    Ok(None)
}

fn end_of_start_tag(ahead: Ahead<'_>, mut at: usize) -> Looked<(usize, TagKind)> {
    loop {
        at = ahead.skip(at, |letter| !matches!(letter, '<' | '>' | '"' | '\''))?;
        match ahead.byte(at)? {
            Some(b'>') if ahead.text()[..at].ends_with('/') => return Ok((at + 1, TagKind::Empty)),
            Some(b'>') => return Ok((at + 1, TagKind::Start)),
            Some(b'<') | None => return Ok((at, TagKind::Start)),
            Some(quote) => {
                let end =
                    ahead.skip(at + 1, |letter| letter != char::from(quote) && letter != '<')?;
                at = if ahead.byte(end)? == Some(quote) { end + 1 } else { at + 1 };
            }
        }
    }
}

/// How much text the menders have looked through.
///
/// Each fault may look [`FAR`] ahead, and `<r>` + n × `<item></itme>` has one in every few bytes. So
/// where faults are that dense, the horizon comes nearer, and the work stays linear.
#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    looked_through: u64,
}

impl Effort {
    const FREE: u64 = 4 * FAR as u64;
    const PER_BYTE_OF_INPUT: u64 = 4;
    const NEAREST_HORIZON: u64 = 128;

    /// How far one may look from this offset in the input.
    pub(super) fn horizon(self, offset: u64) -> usize {
        let allowed = Self::FREE + Self::PER_BYTE_OF_INPUT * offset;
        allowed.saturating_sub(self.looked_through).clamp(Self::NEAREST_HORIZON, FAR as u64)
            as usize
    }

    pub(super) fn spend(&mut self, len: usize) {
        self.looked_through += len as u64;
    }
}
