//! With repair on, stops before a start tag that may show that an end tag is missing.
//!
//! That fault shows only at some later end tag, when all in between has been delivered. It is suspected
//! at HTML's tags, and where an element starts inside another of its name, as the next record of a
//! dump does if the one before has not ended. Where records have several names, it is also suspected
//! where an element starts right inside a record, and has the name of one of that record's siblings.

use std::collections::HashSet;

use super::open_elements::OpenElements;
use crate::event::View;
use crate::repair::{RECORD_LEVELS, is_suspect, may_be_suspect};

/// Once so many names are known to nest, no more are suspected.
const MOST_NESTING_NAMES: usize = 1024;

/// A name's length and its two ends, which tell nearly all names apart at once.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Fingerprint(u64);

impl Fingerprint {
    #[inline]
    fn of(name: &str) -> Self {
        let bytes = name.as_bytes();
        let ends = match (bytes.first_chunk(), bytes.last_chunk()) {
            (Some(first), Some(last)) => {
                u64::from(u32::from_le_bytes(*first)) << 32 | u64::from(u32::from_le_bytes(*last))
            }
            _ => bytes.iter().fold(0, |ends, &byte| ends << 8 | u64::from(byte)),
        };
        Fingerprint(ends ^ (bytes.len() as u64).rotate_right(7))
    }
}

/// The names that have been seen at one level. A name may push another out, which only hides a fault.
#[derive(Clone, Copy)]
struct SeenNames([Fingerprint; 1 << SeenNames::BITS]);

impl Default for SeenNames {
    fn default() -> Self {
        SeenNames([Fingerprint::default(); 1 << SeenNames::BITS])
    }
}

impl SeenNames {
    const BITS: u32 = 7;

    #[inline]
    fn slot_of(name: Fingerprint) -> usize {
        // Multiplying by 2⁶⁴ divided by the golden ratio mixes all the bits into the highest.
        (name.0.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - Self::BITS)) as usize
    }

    #[inline]
    fn has(&self, name: Fingerprint) -> bool {
        self.0[Self::slot_of(name)] == name
    }

    /// Gives whether it had been seen.
    #[inline]
    fn add(&mut self, name: Fingerprint) -> bool {
        std::mem::replace(&mut self.0[Self::slot_of(name)], name) == name
    }
}

/// Elements of one name that have come in a row at one level.
#[derive(Clone, Copy, Default)]
struct Namesakes {
    name: Fingerprint,
    /// How many came before the latest.
    earlier: u32,
}

#[derive(Clone, Copy, Default)]
struct WatchedLevel {
    latest: Namesakes,
    /// A tag that was cut or stopped at is read again. So that it counts once, its offset is kept, and
    /// the run as it was before it.
    offset: u64,
    before: Namesakes,
    seen: SeenNames,
    /// Whether the name of the latest had been seen at this level, as that of a record has.
    is_repeated: bool,
}

type StopsAt = fn(&mut Watch, &View<'_>, usize, &str, &OpenElements, usize) -> bool;

pub(in crate::parse) struct Watch {
    /// A pointer, so that a program without repair does not link what that calls.
    stops_at: StopsAt,
    /// The offset in the text before which every tag is known to be sound.
    sound_until: u64,
    /// How many namespace bindings there were before the latest tag.
    outer_bindings: usize,
    levels: [WatchedLevel; RECORD_LEVELS + 1],
    latest_name: Fingerprint,
    nesting_names: HashSet<Fingerprint, foldhash::fast::RandomState>,
    /// Whether the latest tag was suspected only for having the name of a sibling of its parent.
    suspects_sibling: bool,
    /// The names for which that suspicion has been groundless.
    names_at_two_levels: HashSet<Fingerprint, foldhash::fast::RandomState>,
}

impl Watch {
    pub(super) fn new() -> Self {
        Watch {
            stops_at: Watch::judge,
            sound_until: 0,
            outer_bindings: 0,
            levels: Default::default(),
            latest_name: Fingerprint::default(),
            nesting_names: HashSet::default(),
            suspects_sibling: false,
            names_at_two_levels: HashSet::default(),
        }
    }

    #[inline]
    pub(super) fn stops_at(
        &mut self,
        view: &View<'_>,
        start: usize,
        qname: &str,
        open: &OpenElements,
        bindings: usize,
    ) -> bool {
        (self.stops_at)(self, view, start, qname, open, bindings)
    }

    fn judge(
        &mut self,
        view: &View<'_>,
        start: usize,
        qname: &str,
        open: &OpenElements,
        bindings: usize,
    ) -> bool {
        self.outer_bindings = bindings;
        let is_in_namesake = self.note_start(view, start, Fingerprint::of(qname), open.len());
        self.suspects_sibling = !is_in_namesake && self.has_name_of_parents_sibling(open.len());
        (is_in_namesake || self.suspects_sibling || may_be_suspect(qname))
            && self.look_closer(view, start, qname, open, is_in_namesake)
    }

    #[inline]
    fn has_name_of_parents_sibling(&self, depth: usize) -> bool {
        let parent = self.levels.get(depth.wrapping_sub(1));
        parent.is_some_and(|parent| parent.is_repeated && parent.seen.has(self.latest_name))
    }

    /// Gives whether an open element that could be a record has the same name.
    #[inline]
    fn note_start(
        &mut self,
        view: &View<'_>,
        start: usize,
        name: Fingerprint,
        depth: usize,
    ) -> bool {
        self.latest_name = name;
        if let Some(level) = self.levels.get_mut(depth) {
            let offset = view.tracker.text_offset + start as u64;
            // Offsets in an entity's text say nothing of the document's.
            if view.entity.is_some() {
                level.before = Namesakes::default();
            } else if level.offset != offset {
                level.offset = offset;
                level.before = level.latest;
                level.is_repeated = level.seen.add(name);
            }
            let earlier =
                if level.before.name == name { level.before.earlier.saturating_add(1) } else { 0 };
            level.latest = Namesakes { name, earlier };
        }
        let records = self.levels.get(1..depth.min(RECORD_LEVELS + 1)).unwrap_or_default();
        records.iter().any(|level| level.latest.name == name)
    }

    #[inline(never)]
    fn look_closer(
        &mut self,
        view: &View<'_>,
        start: usize,
        qname: &str,
        open: &OpenElements,
        is_in_namesake: bool,
    ) -> bool {
        let is_new = view.entity.is_none()
            && view.may_go_on()
            && view.tracker.text_offset + start as u64 >= self.sound_until;
        let after_name = &view.text[start + 1 + qname.len()..];
        // A name at the window's end may go on, and is then seen again.
        let may_be_next_record = is_in_namesake
            && !after_name.is_empty()
            && self.nesting_names.len() < MOST_NESTING_NAMES
            && !self.nesting_names.contains(&self.latest_name);
        self.suspects_sibling &= is_new
            && !after_name.is_empty()
            && self.names_at_two_levels.len() < MOST_NESTING_NAMES
            && !self.names_at_two_levels.contains(&self.latest_name);
        let may_be_next_record = may_be_next_record || self.suspects_sibling;
        let parent = || open.closable(view.text).and_then(|(_, name)| str::from_utf8(name).ok());
        is_new
            && (may_be_next_record
                || may_be_suspect(qname) && is_suspect(qname, parent(), after_name))
    }

    pub(in crate::parse) fn pass_until(&mut self, offset: u64) {
        self.sound_until = offset;
    }

    /// Notes that the latest tag, which has this name, is rightly where it is.
    pub(in crate::parse) fn allow_nesting(&mut self, name: &str) {
        if self.suspects_sibling {
            self.names_at_two_levels.insert(Fingerprint::of(name));
        } else {
            self.nesting_names.insert(Fingerprint::of(name));
        }
    }

    /// Whether the latest tag has this name, and may be the next sibling of the element around it.
    pub(in crate::parse) fn suspects_sibling(&self, name: &str) -> bool {
        self.suspects_sibling && self.latest_name == Fingerprint::of(name)
    }

    pub(in crate::parse) fn allows_nesting(&self, name: &str) -> bool {
        self.nesting_names.len() >= MOST_NESTING_NAMES
            || self.nesting_names.contains(&Fingerprint::of(name))
    }

    /// How many elements of its name came in a row before the open one at a level. The root is at 0.
    pub(in crate::parse) fn namesakes_before(&self, level: usize) -> u32 {
        self.levels.get(level).map_or(0, |level| level.latest.earlier)
    }

    /// Whether the latest element that started at a level had this name.
    pub(in crate::parse) fn was_latest_at(&self, level: usize, name: &str) -> bool {
        self.levels.get(level).is_some_and(|level| level.latest.name == Fingerprint::of(name))
    }

    pub(in crate::parse) fn outer_bindings(&self) -> usize {
        self.outer_bindings
    }
}
