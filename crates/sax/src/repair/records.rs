//! A record of a dump that lacks its end tag, and an end tag of the root that stands among the records.
//!
//! ```xml
//! <list><item>a <item>b</item> <item>c</item></list>
//! ```
//!
//! Here the first item ends where the second begins. But one more `</item>` before `</list>` would make
//! this well-formed, and that may be a long way off. So the look ahead goes on until it is decided.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::ahead::{Ahead, Looked, VERY_FAR};
use super::nesting::{NEAR, levels_up};
use super::tags::{Effort, SeenTag, TagKind, next_tag};
use super::{Answer, Patch, Surroundings, html};
use crate::report::{Quoted, RepairKind};

/// A record lies at most so many levels below the root.
pub(crate) const RECORD_LEVELS: usize = 6;

/// So many whole elements of one name in a row show that they are the records of a dump.
const ROW: usize = 8;

/// An element that comes before such a row and holds others may well be their container, such as a
/// `Folder` of KML. Its end is awaited this far.
const FARTHEST: usize = 16 * VERY_FAR;

/// So many names of records are sought to the end. After that, as little is done for each as for any
/// other fault.
const MOST_NAMES: usize = 8;

/// An element that is open in the text ahead.
struct OpenAhead {
    name: u64,
    is_namesake: bool,
}

fn hash(name: &str) -> u64 {
    FixedState::default().hash_one(name)
}

enum Verdict {
    /// Elements of this name do lie inside each other.
    Nests,
    /// An element around the record ends first.
    NeverEnds,
    InputEnds,
    OutOfSight,
}

/// Follows the tags after a start tag that has the name of an open record. It goes on where it was when
/// more text comes.
struct Search {
    /// The position of that start tag, and how far the search has come from there.
    position: u64,
    at: usize,
    /// From the record inwards. The first `open_before` were open at that start tag.
    open: Vec<OpenAhead>,
    open_before: usize,
    /// For each open element of the record's name, whether another has started in it.
    holds_namesake: Vec<bool>,
    whole_namesakes: usize,
}

impl Search {
    fn new(levels: usize, around: &dyn Surroundings) -> Self {
        let names = around.open_names().take(levels + 1);
        let mut open: Vec<_> =
            names.map(|name| OpenAhead { name: hash(name), is_namesake: false }).collect();
        open.reverse();
        open[0].is_namesake = true;
        Search {
            position: around.offset(),
            at: 0,
            open_before: open.len(),
            open,
            holds_namesake: vec![false],
            whole_namesakes: 0,
        }
    }

    fn run(
        &mut self,
        records: [&str; 2],
        whole: Ahead<'_>,
        horizon: usize,
        enough: usize,
        around: &dyn Surroundings,
    ) -> Looked<Verdict> {
        let ahead = whole.up_to(horizon);
        while let Some(tag) = next_tag(ahead, self.at)? {
            self.at = tag.end;
            if let Some(verdict) = self.follow(&tag, records.contains(&tag.name), around) {
                return Ok(verdict);
            }
            if self.whole_namesakes >= enough {
                return Ok(Verdict::OutOfSight);
            }
        }
        Ok(if ahead.is_shorter_than(whole) { Verdict::OutOfSight } else { Verdict::InputEnds })
    }

    fn follow(
        &mut self,
        tag: &SeenTag<'_>,
        is_namesake: bool,
        around: &dyn Surroundings,
    ) -> Option<Verdict> {
        if tag.kind == TagKind::End {
            return self.end(tag.name, around);
        }
        if is_namesake && let Some(outer) = self.holds_namesake.last_mut() {
            *outer = true;
        }
        if tag.kind == TagKind::Empty {
            self.whole_namesakes += usize::from(is_namesake);
            return None;
        }
        self.open.push(OpenAhead { name: hash(tag.name), is_namesake });
        if is_namesake {
            self.holds_namesake.push(false);
        }
        None
    }

    fn end(&mut self, name: &str, around: &dyn Surroundings) -> Option<Verdict> {
        let wanted = hash(name);
        let Some(inside) = self.open.iter().rev().take(NEAR).position(|open| open.name == wanted)
        else {
            // A name that is open nowhere is a slip of its own, which decides nothing.
            return levels_up(name, around).map(|_| Verdict::NeverEnds);
        };
        let index = self.open.len() - 1 - inside;
        let unended = self.open[index + 1..].iter().filter(|open| open.is_namesake).count();
        self.holds_namesake.truncate(self.holds_namesake.len() - unended);
        let is_namesake = self.open[index].is_namesake;
        self.open.truncate(index);
        let held_namesake = is_namesake && self.holds_namesake.pop() == Some(true);
        self.whole_namesakes += usize::from(is_namesake);
        (held_namesake || index < self.open_before).then_some(Verdict::Nests)
    }
}

#[derive(Default)]
pub(super) struct Records {
    search: Option<Search>,
    /// The names of the records that have lacked an end tag.
    unended: Vec<String>,
}

pub(super) enum Suspicion {
    /// No open record has its name.
    Unrelated,
    Nests,
    /// The patch ends the record before it.
    NextRecord(Patch),
}

impl Records {
    /// How much of the text from `position` on a search has gone through.
    pub(super) fn settled_len(&self, position: u64) -> usize {
        self.search
            .as_ref()
            .filter(|search| search.position == position)
            .map_or(0, |search| search.at)
    }

    pub(super) fn is_searching(&self, position: u64) -> bool {
        self.search.as_ref().is_some_and(|search| search.position == position)
    }

    /// Judges the start tag with which the text begins.
    pub(super) fn check(
        &mut self,
        name: &str,
        ahead: Ahead<'_>,
        effort: &mut Effort,
        around: &dyn Surroundings,
    ) -> Looked<Suspicion> {
        let outermost_first = around.open_names().rev().take(RECORD_LEVELS + 1).enumerate();
        let level = outermost_first.skip(1).filter(|&(_, open)| open == name).last();
        // In `<article><title/><book>`, the book may be the next record too.
        let as_sibling = around.may_be_sibling_of_parent(name).then(|| around.depth() - 1);
        let Some(level) = level.map(|(level, _)| level).or(as_sibling) else {
            return Ok(Suspicion::Unrelated);
        };
        let levels = around.depth() - 1 - level;
        if levels >= NEAR || as_sibling.is_none() && around.allows_nesting(name) {
            return Ok(Suspicion::Nests);
        }
        let open_record = around.open_names().nth(levels).unwrap_or(name);
        // A record among others of several names has had at least one namesake.
        let earlier =
            (around.namesakes_before(level) as usize).max(usize::from(as_sibling.is_some()));
        let is_known = self.unended.iter().any(|unended| unended == name);
        let is_hasty = is_known || self.unended.len() >= MOST_NAMES;
        let horizon = match earlier {
            _ if is_hasty => effort.horizon(around.offset()),
            0..ROW => FARTHEST,
            _ => VERY_FAR,
        };
        // Once such records are known to lack their end tags, a long row is proof enough.
        let enough = if is_known { 4 * ROW } else { usize::MAX };
        let mut search = match self.search.take() {
            Some(search) if search.position == around.offset() => search,
            _ => Search::new(levels, around),
        };
        let Ok(verdict) = search.run([name, open_record], ahead, horizon, enough, around) else {
            self.search = Some(search);
            return Err(super::NeedMore);
        };
        if is_hasty {
            effort.spend(search.at);
        }
        // In a download that was cut, no element has its end tag. Only a row of records tells then.
        let is_in_row = search.whole_namesakes >= ROW || earlier > 0 && search.whole_namesakes >= 2;
        let has_ended = match verdict {
            Verdict::Nests => false,
            Verdict::NeverEnds => true,
            Verdict::InputEnds => is_known || is_in_row,
            Verdict::OutOfSight => is_known || !is_hasty && earlier > 0 && is_in_row,
        };
        if !has_ended {
            return Ok(Suspicion::Nests);
        }
        if !is_hasty {
            self.unended.push(name.to_owned());
        }
        let tags: String =
            around.open_names().take(levels + 1).map(|open| format!("</{open}>")).collect();
        let action = format!("added {} before the next {}", Quoted(&tags), Quoted(name));
        Ok(Suspicion::NextRecord(Patch::replacing(0, tags, RepairKind::MissingEndTag, action)))
    }
}

/// Whether another end tag of the root comes after an offset, which no start tag there accounts for. If
/// there is no end to what follows, it is taken to come.
pub(super) fn root_ends_later(root: &str, whole: Ahead<'_>, mut from: usize) -> Looked<bool> {
    let ahead = whole.up_to(from + VERY_FAR);
    let mut open_namesakes = 0_usize;
    while let Some(at) = ahead.find(from, root)? {
        from = at + root.len();
        let before = &ahead.text()[..at];
        let is_in_tag = before.ends_with('<') || before.ends_with("</");
        if !is_in_tag || ahead.name(at)? != root {
            continue;
        }
        if before.ends_with('<') {
            let tag = next_tag(ahead, at - "<".len())?;
            open_namesakes += usize::from(tag.is_some_and(|tag| tag.kind == TagKind::Start));
        } else if open_namesakes == 0 {
            return Ok(true);
        } else {
            open_namesakes -= 1;
        }
    }
    Ok(ahead.is_shorter_than(whole))
}

/// Judges the end tag with which the text begins, and which would end the root.
pub(super) fn check_end_of_root(whole: Ahead<'_>, around: &dyn Surroundings) -> Looked<Answer> {
    let near = whole.up_to(super::ahead::FAR);
    let root = near.name(2)?;
    let bracket = near.skip_gap(2 + root.len())?;
    let len = bracket + ">".len();
    let mut next = if near.has(bracket, ">")? { next_tag(near, len)? } else { None };
    // The stray tag may have been doubled.
    for _ in 0..ROW {
        let Some(same) = next.take_if(|tag| tag.kind == TagKind::End && tag.name == root) else {
            break;
        };
        next = next_tag(near, same.end)?;
    }
    // After `<list></list>`, another `<list>` is a second document.
    let Some(next) = next.filter(|tag| tag.kind != TagKind::End && tag.name != root) else {
        return Ok(Answer::Sound(1));
    };
    // A host's advertisement may have the name of the root's last child, but it is no record.
    let is_next_record = around.was_latest_at(1, next.name) && !html::is_chatter(next.name);
    if !is_next_record && !root_ends_later(root, whole, len)? {
        return Ok(Answer::Sound(1));
    }
    let action = "the root goes on after it, so dropped it";
    Ok(Answer::Patch(Patch::replacing(len, "", RepairKind::WrongEndTag, action)))
}
