//! End tags that are missing, stray, swapped or misspelt.

use super::ahead::{Ahead, FAR, Looked, is_gap, is_odd_space};
use super::records::{Records, Suspicion, root_ends_later};
use super::start_tags::qualified;
use super::tags::{Effort, TagKind, next_tag};
use super::{Answer, Patch, Surroundings, references};
use crate::report::{Quoted, RepairKind};

/// A name is sought among so many open elements, and the root.
pub(super) const NEAR: usize = 64;

/// So many names are remembered.
const REMEMBERED: usize = 16;

/// What the text ahead says of an open element.
#[derive(PartialEq, Eq)]
pub(super) enum Fate {
    /// Every tag that starts within so many bytes ends as it should.
    Sound(usize),
    /// As `Sound`, but the element's own end is beyond the horizon.
    SoundSoFar(usize),
    /// It has its end tag at this offset, but the way there is broken.
    EndsLater(usize),
    /// An outer element or the input ends first, or it does not end as far as one can see in broken text.
    NeverEnds,
}

/// The element at this depth is known not to end before this offset.
#[derive(Default)]
struct StaysOpen {
    depth: usize,
    until: u64,
}

#[derive(Default)]
pub(super) struct Nesting {
    /// The elements that this input is known to leave without an end tag.
    unended: Vec<String>,
    /// Those that were ended early, and whose own end tags may still come.
    ended_early: Vec<String>,
    stays_open: StaysOpen,
    records: Records,
    effort: Effort,
    /// The position of an end tag that waits to see whether the root ends again.
    awaits_root_at: Option<u64>,
}

fn remember(list: &mut Vec<String>, name: &str) {
    if list.len() == REMEMBERED {
        list.remove(0);
    }
    list.push(name.to_owned());
}

/// How many elements lie inside the open one of this name.
pub(super) fn levels_up(name: &str, around: &dyn Surroundings) -> Option<usize> {
    let is_root = || around.open_names().next_back() == Some(name);
    around
        .open_names()
        .take(NEAR)
        .position(|other| other == name)
        .or_else(|| is_root().then(|| around.depth() - 1))
}

/// Whether one name may be a slip for the other: by case, by its prefix, or by a letter or two.
fn resembles(written: &str, open: &str) -> bool {
    // No slip makes a name so much longer, and a huge one must not be read for each wrong tag.
    if written.len().abs_diff(open.len()) > 64 {
        return false;
    }
    let local = |name: &str| name.rsplit(':').next().unwrap_or(name).to_lowercase().into_bytes();
    let written = local(written);
    let open = local(open);
    let same_start = written.iter().zip(&open).take_while(|(one, other)| one == other).count();
    let same_end = written[same_start..]
        .iter()
        .rev()
        .zip(open[same_start..].iter().rev())
        .take_while(|(one, other)| one == other)
        .count();
    let longer = written.len().max(open.len());
    longer - same_start - same_end <= (longer / 3).min(2)
}

impl Nesting {
    pub(super) fn effort(&mut self) -> &mut Effort {
        &mut self.effort
    }

    pub(super) fn settled_len(&self, position: u64) -> usize {
        self.records.settled_len(position)
    }

    /// Whether the question at this position is one about the records of a dump.
    pub(super) fn looks_far(&self, position: u64) -> bool {
        self.records.is_searching(position) || self.awaits_root_at == Some(position)
    }

    /// Whether the start tag with which the text begins is that of the next record.
    pub(super) fn check_record(
        &mut self,
        name: &str,
        ahead: Ahead<'_>,
        around: &dyn Surroundings,
    ) -> Looked<Suspicion> {
        self.records.check(name, ahead, &mut self.effort, around)
    }

    /// Follows the tags from an offset on, at which `name` is the innermost open element.
    pub(super) fn fate_of(
        &mut self,
        name: &str,
        whole: Ahead<'_>,
        from: usize,
        around: &dyn Surroundings,
    ) -> Looked<Fate> {
        let horizon = self.effort.horizon(around.offset());
        let ahead = whole.up_to(from + horizon);
        let mut open = vec![name];
        let mut is_sound = true;
        let mut at = from;
        let fate = loop {
            let Some(tag) = next_tag(ahead, at)? else {
                at = ahead.text().len();
                let is_out_of_sight = ahead.is_shorter_than(whole) && is_sound;
                break if is_out_of_sight {
                    Fate::SoundSoFar(horizon / 2)
                } else {
                    Fate::NeverEnds
                };
            };
            at = tag.end;
            if tag.kind != TagKind::End {
                open.extend((tag.kind == TagKind::Start).then_some(tag.name));
                continue;
            }
            let inner = open.iter().rev().take(NEAR).position(|open| *open == tag.name);
            match inner.or((tag.name == name).then(|| open.len() - 1)) {
                // In `<a><b></a>`, the end of `a` skips that of `b`.
                Some(skipped) => {
                    is_sound &= skipped == 0;
                    open.truncate(open.len() - skipped - 1);
                }
                // In `<list><item></list>`, an outer element ends before `item` does.
                None if levels_up(tag.name, around).is_some() => break Fate::NeverEnds,
                // In `<a></x>`, the end tag is a stray one.
                None => is_sound = false,
            }
            if open.is_empty() {
                break if is_sound { Fate::Sound(tag.start) } else { Fate::EndsLater(tag.start) };
            }
        };
        self.effort.spend(at.saturating_sub(from));
        Ok(fate)
    }

    /// As [`Self::fate_of`], for an element of HTML. One that lacks its end tag once is taken to lack it again.
    pub(super) fn fate_of_suspect(
        &mut self,
        name: &str,
        ahead: Ahead<'_>,
        from: usize,
        around: &dyn Surroundings,
    ) -> Looked<Fate> {
        if self.unended.iter().any(|other| other == name) {
            let near = ahead.up_to(from + FAR);
            let next = near.find(from, "<")?;
            let ends_next =
                next.map_or(Ok(false), |at| Ok(near.has(at, "</")? && near.name(at + 2)? == name))?;
            return Ok(if ends_next { Fate::EndsLater(from) } else { Fate::NeverEnds });
        }
        let fate = self.fate_of(name, ahead, from, around)?;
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
        let stop = rest.skip(name_end, |character| !matches!(character, '<' | '>'))?;
        let is_closed = rest.byte(stop)? == Some(b'>');
        let replace = |len, text: &str, kind, action: &str| {
            Ok(Answer::Patch(Patch::replacing(len, text.to_owned(), kind, action.to_owned())))
        };
        if ahead.ends_at(ahead.skip_gap(name_end)?)? {
            // The input ends with `</ite`.
            return replace(
                ahead.text().len(),
                "",
                RepairKind::Truncated,
                "the input ends in this end tag, so dropped it",
            );
        }
        let name = &*qualified(written, around);
        let top = around.open_names().next().unwrap_or_default();
        let levels = levels_up(name, around);
        let is_bare = is_closed && ahead.text()[name_end..stop].chars().all(is_gap);
        if levels.is_none() && !is_bare || written.is_empty() && name_start > 2 {
            // `</x y` and `</ >` are text.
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
        let is_root = levels.is_some_and(|levels| levels > 0 && levels == around.depth() - 1);
        if is_root {
            self.awaits_root_at = Some(around.offset());
        }
        let has_odd_space = ahead.text()[name_end..stop].contains(is_odd_space);
        match levels {
            // Only a flaw among its characters has stopped the parser.
            Some(0) if is_bare && !has_odd_space && name_start == 2 && name == written => {
                Ok(Answer::Patch(Patch::default().of_len(len)))
            }
            // `</ item>`, `</item x>` and `</item<next>` are all meant to end `item`.
            Some(0) => correct(),
            // In `<root><a></root><b/></root>`, to believe the first would drop all that follows.
            Some(_) if is_root && root_ends_later(name, ahead, len)? => {
                if self.fate_of(top, ahead, len, around)? == Fate::NeverEnds {
                    correct()
                } else {
                    drop()
                }
            }
            // In `<a><b><c></a>`, the end tags of `c` and `b` are missing.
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
            // At the top of a fragment, as in `text</x>`, nothing is open.
            None if top.is_empty() => drop(),
            None => {
                if let Some(known) = self.ended_early.iter().rposition(|other| other == name) {
                    // In `<p><b><i></b></i></p>`, the `i` was ended together with `b`.
                    self.ended_early.remove(known);
                    return drop();
                }
                if self.stays_open.depth == around.depth()
                    && around.offset() < self.stays_open.until
                {
                    // In `<a></x></y></a>`, the look ahead from `</x>` has answered for `</y>` too.
                    return drop();
                }
                match self.fate_of(top, ahead, len, around)? {
                    // In `<list><item></entry></list>`, `item` has no other end tag. The root ends
                    // only at a near miss such as `</Root>`, since all that follows it would be
                    // lost.
                    Fate::NeverEnds if around.depth() > 1 || resembles(name, top) => correct(),
                    // In `<list><item></Item>`, with sound XML as far as the look ahead goes, a slip
                    // is likelier than an end tag that is out of sight.
                    Fate::SoundSoFar(_) if resembles(name, top) && around.depth() > 1 => correct(),
                    // In `<item></x></item>`, `item` has an end tag of its own.
                    Fate::Sound(until) | Fate::SoundSoFar(until) | Fate::EndsLater(until) => {
                        let until = around.offset() + until as u64;
                        self.stays_open = StaysOpen { depth: around.depth(), until };
                        drop()
                    }
                    // In `<root></x><a/>`, the root goes on to the end of the input.
                    Fate::NeverEnds => {
                        let until = around.offset() + FAR as u64;
                        self.stays_open = StaysOpen { depth: 1, until };
                        drop()
                    }
                }
            }
        }
    }
}
