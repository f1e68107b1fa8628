//! End tags that are missing, stray, swapped or misspelt.

use super::ahead::{Ahead, FAR, Looked, is_gap};
use super::start_tags::qualified;
use super::{Answer, Patch, Surroundings, references};
use crate::report::{Quoted, RepairKind};

/// A name is sought among so many open elements, and the root.
const NEAR: usize = 64;

/// So many names are remembered.
const REMEMBERED: usize = 16;

/// What the text ahead says of an open element.
#[derive(PartialEq, Eq)]
pub(super) enum Fate {
    /// Every tag that starts within so many bytes ends as it should.
    Sound(usize),
    /// It has its end tag at this offset, but the way there is broken.
    EndsLater(usize),
    /// An outer element or the input ends first, or it does not end as far as one can see in broken text.
    NeverEnds,
}

#[derive(Default)]
pub(super) struct Nesting {
    /// The elements that this input is known to leave without an end tag.
    unended: Vec<String>,
    /// Those that were ended early, and whose own end tags may still come.
    ended_early: Vec<String>,
    /// A depth, and the offset before which the element at that depth is known not to end.
    stays_open: (usize, u64),
}

fn remember(list: &mut Vec<String>, name: &str) {
    if list.len() == REMEMBERED {
        list.remove(0);
    }
    list.push(name.to_owned());
}

/// How many elements lie inside the open one of this name.
fn levels_up(name: &str, around: &dyn Surroundings) -> Option<usize> {
    let is_root = || around.open_names().next_back() == Some(name);
    around
        .open_names()
        .take(NEAR)
        .position(|it| it == name)
        .or_else(|| is_root().then(|| around.depth() - 1))
}

/// Whether one name may be a slip for the other: by case, by its prefix, or by a letter or two.
fn resembles(a: &str, b: &str) -> bool {
    let local = |name: &str| name.rsplit(':').next().unwrap_or(name).to_lowercase().into_bytes();
    let (a, b) = (local(a), local(b));
    let same_start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let same_end = a[same_start..]
        .iter()
        .rev()
        .zip(b[same_start..].iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let longer = a.len().max(b.len());
    longer - same_start - same_end <= (longer / 3).min(2)
}

/// Where a start tag ends, and whether it is that of an empty element.
fn tag_end(ahead: Ahead<'_>, mut at: usize) -> Looked<(usize, bool)> {
    loop {
        at = ahead.skip(at, |c| !matches!(c, '<' | '>' | '"' | '\''))?;
        match ahead.byte(at)? {
            Some(b'>') => return Ok((at + 1, ahead.text()[..at].ends_with('/'))),
            Some(b'<') | None => return Ok((at, false)),
            Some(quote) => {
                let end = ahead.skip(at + 1, |c| c != char::from(quote) && c != '<')?;
                at = if ahead.byte(end)? == Some(quote) { end + 1 } else { at + 1 };
            }
        }
    }
}

/// Follows the tags from an offset on, at which `name` is the innermost open element.
pub(super) fn fate_of(
    name: &str,
    whole: Ahead<'_>,
    mut at: usize,
    around: &dyn Surroundings,
) -> Looked<Fate> {
    let (ahead, mut open, mut is_sound) = (whole.up_to(at + FAR), vec![name], true);
    while let Some(start) = ahead.find(at, "<")? {
        let mut closer = None;
        for (opening, closing) in [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")] {
            closer =
                closer.or(ahead.has(start, opening)?.then_some((start + opening.len(), closing)));
        }
        if let Some((body, closing)) = closer {
            let Some(end) = ahead.find(body, closing)? else { break };
            at = end;
        } else if ahead.has(start, "</")? {
            let found = ahead.name(start + 2)?;
            at = start + 2 + found.len();
            let inner = open
                .iter()
                .rev()
                .take(NEAR)
                .position(|it| *it == found)
                .or((found == name).then(|| open.len() - 1));
            match inner {
                // The name may go on beyond the horizon.
                _ if ahead.ends_at(at)? => break,
                Some(skipped) => {
                    is_sound &= skipped == 0;
                    open.truncate(open.len() - skipped - 1);
                }
                None if levels_up(found, around).is_some() => return Ok(Fate::NeverEnds),
                None => is_sound = false,
            }
            if open.is_empty() {
                return Ok(if is_sound { Fate::Sound(start) } else { Fate::EndsLater(start) });
            }
        } else {
            let found = ahead.name(start + 1)?;
            let (end, is_empty) =
                if found.is_empty() { (start + 1, true) } else { tag_end(ahead, start + 1)? };
            open.extend((!is_empty).then_some(found));
            at = end;
        }
    }
    let is_at_horizon = ahead.text().len() < whole.text().len();
    Ok(if is_at_horizon && is_sound { Fate::Sound(FAR / 2) } else { Fate::NeverEnds })
}

/// Whether another end tag of the root comes after an offset, before any start tag of that name.
fn root_ends_later(name: &str, ahead: Ahead<'_>, from: usize) -> Looked<bool> {
    let later = ahead.up_to(from + FAR).find(from, &format!("</{name}>"))?;
    Ok(later.is_some_and(|at| !ahead.text()[from..at].contains(&format!("<{name}"))))
}

impl Nesting {
    /// As [`fate_of`], for an element of HTML. One that lacks its end tag once is taken to lack it again.
    pub(super) fn fate_of_suspect(
        &mut self,
        name: &str,
        ahead: Ahead<'_>,
        from: usize,
        around: &dyn Surroundings,
    ) -> Looked<Fate> {
        if self.unended.iter().any(|it| it == name) {
            let near = ahead.up_to(from + FAR);
            let next = near.find(from, "<")?;
            let ends_next =
                next.map_or(Ok(false), |at| Ok(near.has(at, "</")? && near.name(at + 2)? == name))?;
            return Ok(if ends_next { Fate::EndsLater(from) } else { Fate::NeverEnds });
        }
        let fate = fate_of(name, ahead, from, around)?;
        if fate == Fate::NeverEnds {
            remember(&mut self.unended, name);
        }
        Ok(fate)
    }

    pub(super) fn mend_end_tag(
        &mut self,
        ahead: Ahead<'_>,
        around: &dyn Surroundings,
    ) -> Looked<Answer> {
        let name_start = ahead.skip_gap(2)?;
        let written = ahead.name(name_start)?;
        let name_end = name_start + written.len();
        let rest = ahead.up_to(name_end + 256);
        let stop = rest.skip(name_end, |c| !matches!(c, '<' | '>'))?;
        let is_closed = rest.byte(stop)? == Some(b'>');
        let replace = |len, text: &str, kind, action: &str| {
            Ok(Answer::Patch(Patch::replacing(len, text, kind, action)))
        };
        if ahead.ends_at(ahead.skip_gap(name_end)?)? {
            return replace(
                ahead.text().len(),
                "",
                RepairKind::Truncated,
                "the input ends in this end tag, so dropped it",
            );
        }
        let (name, top) =
            (&*qualified(written, around), around.open_names().next().unwrap_or_default());
        let levels = levels_up(name, around);
        let is_bare = is_closed && ahead.text()[name_end..stop].chars().all(is_gap);
        if levels.is_none() && !is_bare || written.is_empty() && name_start > 2 {
            return Ok(Answer::Patch(references::less_than()));
        }
        let len = if is_closed { stop + 1 } else { name_end };
        let drop = || replace(len, "", RepairKind::WrongEndTag, "it ends nothing, so dropped it");
        let correct = || {
            replace(
                len,
                &format!("</{top}>"),
                RepairKind::WrongEndTag,
                &format!("took it for the end of {}", Quoted(top)),
            )
        };
        match levels {
            Some(0) if is_bare && name_start == 2 && name == written => {
                Ok(Answer::Patch(Patch::default().of_len(len)))
            }
            Some(0) => correct(),
            // To believe it would drop all that follows.
            Some(levels) if levels == around.depth() - 1 && root_ends_later(name, ahead, len)? => {
                if fate_of(top, ahead, len, around)? == Fate::NeverEnds {
                    correct()
                } else {
                    drop()
                }
            }
            Some(levels) => {
                let inner: Vec<_> = around.open_names().take(levels).collect();
                inner
                    .iter()
                    .rev()
                    .take(REMEMBERED)
                    .for_each(|name| remember(&mut self.ended_early, name));
                let tags: String = inner.iter().map(|name| format!("</{name}>")).collect();
                replace(
                    0,
                    &tags,
                    RepairKind::MissingEndTag,
                    &format!("added {} before the end of {}", Quoted(&tags), Quoted(name)),
                )
            }
            None if top.is_empty() => drop(),
            None => {
                if let Some(known) = self.ended_early.iter().rposition(|it| it == name) {
                    self.ended_early.remove(known);
                    return drop();
                }
                if self.stays_open.0 == around.depth() && around.offset() < self.stays_open.1 {
                    return drop();
                }
                match fate_of(top, ahead, len, around)? {
                    Fate::NeverEnds if around.depth() > 1 || resembles(name, top) => correct(),
                    Fate::Sound(until)
                        if until == FAR / 2 && resembles(name, top) && around.depth() > 1 =>
                    {
                        correct()
                    }
                    Fate::Sound(until) | Fate::EndsLater(until) => {
                        self.stays_open = (around.depth(), around.offset() + until as u64);
                        drop()
                    }
                    Fate::NeverEnds => {
                        self.stays_open = (1, around.offset() + FAR as u64);
                        drop()
                    }
                }
            }
        }
    }
}
