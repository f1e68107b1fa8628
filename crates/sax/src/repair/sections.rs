//! A CDATA section that lacks its end, or that seems to end too soon.
//!
//! ```xml
//! <d><![CDATA[one</d> <d>two</d>
//! <d><![CDATA[<script><![CDATA[x]]></script>]]></d>
//! ```
//!
//! The first ends with its element, and the second at its last `]]>`.

use super::ahead::{Ahead, FAR, Looked, NeedMore, VERY_FAR};
use super::nesting::NEAR;
use super::tags::{Effort, PassedMarkup, SECTION_START, TagKind, next_tag, skip_opaque};
use super::{Answer, Patch, Surroundings};
use crate::report::RepairKind;

const SECTION_END: &str = "]]>";

/// The end of a section is awaited this far after an end tag in its text that fits the document.
const LONGEST_SECTION: usize = 4 * VERY_FAR;

/// What people leave of `]]>` before the end tag, the longest first.
const BROKEN_ENDS: [&str; 4] = ["]] >", "]]", "]>", "]"];
const LONGEST_BROKEN_END: usize = BROKEN_ENDS[0].len();

/// What has been found out about the open section. All are positions in the decoded text.
#[derive(Clone, Copy)]
enum Plan {
    /// It ends with this `]]>`, as it should.
    EndsAt(u64),
    /// It ends before the end tag here.
    LacksEnd(u64),
    /// The `]]>` at `first` is text, and so is any other before that at `last`.
    GoesOn { first: u64, last: u64 },
}

/// The section that is open.
#[derive(Default)]
struct Section {
    plan: Option<Plan>,
    has_inner_start: bool,
    /// How many elements with the name of its own have started in its text, and not ended.
    inner_namesakes: usize,
    /// Whether its end is known to be its own, so that no end tag in it matters.
    has_end: bool,
}

#[derive(Default)]
pub(super) struct Sections {
    open: Section,
    /// The position up to which the text has been looked through, and that up to which it was called
    /// sound. Between the two lies what could still turn out to be a broken end.
    seen_until: u64,
    sound_until: u64,
    /// No `]]>` begins before this position.
    no_end_before: u64,
    /// No stray `]]>` stands before the end tag of a section's element, up to this position.
    no_later_end_before: u64,
}

/// The offset in the text ahead of a position.
fn offset_of(position: u64, around: &dyn Surroundings) -> usize {
    position.saturating_sub(around.offset()) as usize
}

fn is_end_tag_of(name: &str, ahead: Ahead<'_>, at: usize) -> Looked<bool> {
    let ahead = ahead.up_to(at + FAR);
    Ok(ahead.has(at, "</")?
        && ahead.name(at + 2)? == name
        && ahead.has(ahead.skip_gap(at + 2 + name.len())?, ">")?)
}

impl Sections {
    /// Says how much more of the open section can be read as it is, or else mends it.
    pub(super) fn check(
        &mut self,
        ahead: Ahead<'_>,
        effort: &mut Effort,
        around: &dyn Surroundings,
    ) -> Looked<Answer> {
        // A flaw's patch may have been read since, and even the end of the section.
        self.seen_until = self.seen_until.max(around.offset());
        let looked =
            if self.open.plan.is_none() { self.look(ahead, effort, around) } else { Ok(()) };
        let sound_len = match self.open.plan {
            Some(Plan::EndsAt(end)) => {
                self.open = Section::default();
                self.seen_until = end + SECTION_END.len() as u64;
                offset_of(self.seen_until, around)
            }
            Some(Plan::LacksEnd(tag)) => {
                let tag = offset_of(tag, around);
                let broken = BROKEN_ENDS.iter().find(|end| ahead.text()[..tag].ends_with(**end));
                let start = tag - broken.map_or(0, |end| end.len());
                if start <= offset_of(self.sound_until, around) {
                    self.open = Section::default();
                    let mut patch = Patch::default().of_len(tag);
                    let action = "the CDATA section has no end, so ended it with its element";
                    patch.replace(start..tag, SECTION_END, RepairKind::Comment, action);
                    return Ok(Answer::Patch(patch));
                }
                start
            }
            Some(Plan::GoesOn { first, last })
                if first <= self.sound_until.max(around.offset()) =>
            {
                self.open = Section::default();
                return Ok(Answer::Patch(keep_inner_ends(ahead, offset_of(last, around), around)));
            }
            Some(Plan::GoesOn { first, .. }) => offset_of(first, around),
            None if looked.is_ok() && offset_of(self.seen_until, around) == ahead.text().len() => {
                ahead.text().len()
            }
            None => {
                let len = offset_of(self.seen_until, around).saturating_sub(LONGEST_BROKEN_END);
                let len = ahead.up_to(len).text().len();
                if len <= offset_of(self.sound_until, around) {
                    return Err(NeedMore);
                }
                len
            }
        };
        self.sound_until = around.offset() + sound_len as u64;
        Ok(Answer::Sound(sound_len))
    }

    /// Goes through the section's text until it has a plan, or the input ends.
    fn look(
        &mut self,
        ahead: Ahead<'_>,
        effort: &mut Effort,
        around: &dyn Surroundings,
    ) -> Looked<()> {
        let element = around.open_names().next();
        let position = |at: usize| around.offset() + at as u64;
        loop {
            let found = ahead.find_either(offset_of(self.seen_until, around), b'<', b']');
            let Ok(Some(at)) = found else {
                self.seen_until = position(ahead.text().len());
                return found.map(drop);
            };
            self.seen_until = position(at);
            if ahead.has(at, SECTION_END)? {
                self.open.plan = Some(match self.later_end(element, ahead, at, around)? {
                    Some(last) => Plan::GoesOn { first: position(at), last: position(last) },
                    None => Plan::EndsAt(position(at)),
                });
                return Ok(());
            } else if ahead.has(at, SECTION_START)? && ahead.text()[at..].starts_with(SECTION_START)
            {
                self.open.has_inner_start = true;
            } else if !self.open.has_end
                && let Some(name) = element
                && self.ends_before(name, ahead, at, effort, around)?
            {
                self.open.plan = Some(Plan::LacksEnd(position(at)));
                return Ok(());
            }
            self.seen_until += 1;
        }
    }

    /// Whether the section, which is in an element of this name, ends before the markup at `at`.
    fn ends_before(
        &mut self,
        name: &str,
        ahead: Ahead<'_>,
        at: usize,
        effort: &mut Effort,
        around: &dyn Surroundings,
    ) -> Looked<bool> {
        if !ahead.has(at, "</")? {
            let is_namesake = ahead.has(at, "<")? && ahead.up_to(at + FAR).name(at + 1)? == name;
            self.open.inner_namesakes += usize::from(is_namesake);
            return Ok(false);
        }
        let is_own = is_end_tag_of(name, ahead, at)?;
        if is_own && self.open.inner_namesakes == 0 {
            let lacks_end = self.lacks_end(ahead, at, effort, around)?;
            self.open.has_end = !lacks_end;
            return Ok(lacks_end);
        }
        // In `<i><![CDATA[see <i>x</i>` and in `<i><d><![CDATA[x</i>`, the end tag looks like text. It is
        // none if the section never ends, and the document goes on from there as it should.
        let ended = ahead.up_to(at + FAR).name(at + "</".len())?;
        if let Some(levels) = around.open_names().take(NEAR).position(|open| open == ended)
            && self.never_ends_in_whole_document(ahead, at, around)?
            && fits_open_elements(ahead, at, levels, effort, around)?
        {
            return Ok(true);
        }
        self.open.inner_namesakes -= usize::from(is_own);
        Ok(false)
    }

    /// The next `]]>` within sight. No text is searched twice.
    fn next_end(
        &mut self,
        whole: Ahead<'_>,
        from: usize,
        around: &dyn Surroundings,
    ) -> Looked<Option<usize>> {
        let ahead = whole.up_to(from + LONGEST_SECTION);
        let found = ahead.find(from.max(offset_of(self.no_end_before, around)), SECTION_END);
        let searched = match found {
            Ok(Some(end)) => end,
            _ => ahead.text().len().saturating_sub(SECTION_END.len()),
        };
        self.no_end_before = self.no_end_before.max(around.offset() + searched as u64);
        found
    }

    /// Whether no `]]>` comes, although the input is not cut but ends with the end tag of the root.
    fn never_ends_in_whole_document(
        &mut self,
        whole: Ahead<'_>,
        from: usize,
        around: &dyn Surroundings,
    ) -> Looked<bool> {
        const LONGEST_TAIL: usize = 256;
        if self.next_end(whole, from, around)?.is_some()
            || whole.up_to(from + LONGEST_SECTION).is_shorter_than(whole)
        {
            return Ok(false);
        }
        let text = whole.text().as_bytes();
        let tail = text[text.len().saturating_sub(LONGEST_TAIL)..].trim_ascii_end();
        let root = around.open_names().next_back().unwrap_or_default();
        let before_name = tail.strip_suffix(b">").and_then(|tag| tag.strip_suffix(root.as_bytes()));
        Ok(before_name.is_some_and(|before| before.ends_with(b"</")))
    }

    /// Whether the end tag at `tag`, which has the name of the section's element, is not just text.
    fn lacks_end(
        &mut self,
        whole: Ahead<'_>,
        tag: usize,
        effort: &mut Effort,
        around: &dyn Surroundings,
    ) -> Looked<bool> {
        let Some(end) = self.next_end(whole, tag, around)? else {
            // Beyond the horizon it may yet end. But hardly, if its text goes on as the document would.
            let sees_all = !whole.up_to(tag + LONGEST_SECTION).is_shorter_than(whole);
            return Ok(sees_all || fits_open_elements(whole, tag, 0, effort, around)?);
        };
        // In `<a><![CDATA[one</a><b><![CDATA[two]]></b>`, that end is a later section's. If the second
        // element were an `a` too, this would be well-formed, and must stay as it is.
        let has_own_start = whole.up_to(end).find(tag, SECTION_START)?.is_some();
        Ok(has_own_start && !fits_open_elements(whole, end + SECTION_END.len(), 0, effort, around)?)
    }

    /// The `]]>` that stands right before the end tag of the section's element, if that is not the one
    /// at `first`, and belongs to no other section. Well-formed text has none.
    fn later_end(
        &mut self,
        element: Option<&str>,
        whole: Ahead<'_>,
        first: usize,
        around: &dyn Surroundings,
    ) -> Looked<Option<usize>> {
        let Some(element) = element else { return Ok(None) };
        let ahead = whole.up_to(first + FAR);
        let mut at = first + SECTION_END.len();
        let ends_plainly = !self.open.has_inner_start && ahead.has(ahead.skip_gap(at)?, "</")?;
        if ends_plainly || at < offset_of(self.no_later_end_before, around) {
            return Ok(None);
        }
        while let Some(found) = ahead.find_either(at, b'<', b']')? {
            at = found + 1;
            if ahead.has(found, SECTION_END)? {
                if is_end_tag_of(element, ahead, ahead.skip_gap(found + SECTION_END.len())?)? {
                    return Ok(Some(found));
                }
            } else if is_end_tag_of(element, ahead, found)? {
                self.no_later_end_before = around.offset() + found as u64;
                return Ok(None);
            } else if ahead.has(found, "<")? {
                match skip_opaque(ahead, found)? {
                    PassedMarkup::Nothing => {}
                    PassedMarkup::Until(end) => at = end,
                    PassedMarkup::All => break,
                }
            }
        }
        self.no_later_end_before = around.offset() + (first + FAR / 2) as u64;
        Ok(None)
    }
}

/// Whether the end tags from an offset on are those that the open elements need, as far as one can see.
/// So many of the innermost are taken to get no end tag.
fn fits_open_elements(
    whole: Ahead<'_>,
    from: usize,
    unended: usize,
    effort: &mut Effort,
    around: &dyn Surroundings,
) -> Looked<bool> {
    // The position of the text itself, since the parser's may be anywhere in the section.
    let ahead = whole.up_to(from + effort.horizon(around.offset() + from as u64));
    let mut open: Vec<_> = around.open_names().skip(unended).take(NEAR).collect();
    open.reverse();
    let mut at = from;
    let mut fits = true;
    while fits && !open.is_empty() {
        let Some(tag) = next_tag(ahead, at)? else {
            at = ahead.text().len().max(at);
            break;
        };
        at = tag.end;
        match tag.kind {
            TagKind::Start => open.push(tag.name),
            TagKind::Empty => {}
            TagKind::End => fits = open.pop() == Some(tag.name),
        }
    }
    effort.spend(at - from);
    Ok(fits)
}

/// The patch that makes text of each `]]>` before that at `last`.
fn keep_inner_ends(ahead: Ahead<'_>, last: usize, around: &dyn Surroundings) -> Patch {
    let mut patch = Patch::with_room(around.repairs_left()).of_len(last + SECTION_END.len());
    for (at, _) in ahead.text()[..last].match_indices(SECTION_END) {
        let action = "the CDATA section ends later, so kept it as text";
        patch.replace(at..at + SECTION_END.len(), "]]]]><![CDATA[>", RepairKind::CdataEnd, action);
    }
    patch
}
