//! The one budget for all that entities and attribute defaults add to a document.

use std::collections::HashSet;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use crate::dtd::EntityDecl;
use crate::event::View;
use crate::report::{Flow, Limit, Limits, Quoted, malformed};

/// What a reference costs beyond its text once the allowance is spent, since it takes time.
const REFERENCE_COST: u64 = 20;

/// What has been charged so far.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::parse) struct Spent {
    bytes: u64,
    references: u64,
}

impl Spent {
    pub(in crate::parse) fn is_nothing(self) -> bool {
        self.bytes == 0
    }
}

#[derive(Debug)]
pub(crate) struct Budget {
    limits: Limits,
    spent: Spent,
    document_read: u64,
    /// The input that is not this document: external entities, and earlier documents of a series.
    other_read: u64,
    /// The entities being expanded, by index. Making a set has a cost, which most parses spare.
    open: Option<HashSet<usize, RandomState>>,
    /// The hashes of the ids and the bytes of the external entities that have been read.
    seen: Option<HashSet<u64, RandomState>>,
}

impl Budget {
    pub(crate) fn new(limits: Limits) -> Self {
        let spent = Spent::default();
        Budget { limits, spent, document_read: 0, other_read: 0, open: None, seen: None }
    }

    #[inline]
    pub(super) fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(super) fn note_progress(&mut self, view: &View<'_>, at: usize) {
        let offset = view.tracker.text_offset + view.in_host(at..at).end as u64;
        // A tag that turns out to be cut is read again, and must meet the same budget then. So in
        // the document itself the mark may move back.
        self.document_read =
            if view.entity.is_none() { offset } else { self.document_read.max(offset) };
    }

    #[inline]
    pub(in crate::parse) fn spent(&self) -> Spent {
        self.spent
    }

    /// Takes back the cost of a tag that will be read again.
    pub(in crate::parse) fn refund_to(&mut self, earlier: Spent) {
        self.spent = earlier;
    }

    pub(in crate::parse) fn grow(&mut self, len: usize, at: usize) -> Flow {
        self.spent.bytes = self.spent.bytes.saturating_add(len as u64);
        if self.affords(self.spent, self.document_read) {
            return Ok(());
        }
        Err(self.limits.exceeded(
            Limit::Growth,
            at,
            "the expansion of entities and attribute defaults",
        ))
    }

    fn affords(&self, spent: Spent, document_read: u64) -> bool {
        let cost = spent.bytes.saturating_add(spent.references.saturating_mul(REFERENCE_COST));
        spent.bytes <= self.limits.growth_allowance
            || self.limits.allows_growth(cost, document_read + self.other_read)
    }

    /// Goes on from the budget of the document before, which had `len` bytes.
    pub(in crate::parse) fn follow(&mut self, earlier: &mut Budget, len: u64) {
        self.spent = earlier.spent;
        self.other_read = earlier.other_read + len;
        self.seen = earlier.seen.take();
    }

    /// Charges what a part has spent, unless that may have passed the limit somewhere in it.
    pub(in crate::parse) fn add_part(&mut self, part: Spent, part_start: u64) -> bool {
        let total = Spent {
            bytes: self.spent.bytes.saturating_add(part.bytes),
            references: self.spent.references + part.references,
        };
        let is_afforded = self.affords(total, part_start);
        if is_afforded {
            self.spent = total;
        }
        is_afforded
    }

    /// Accounts for an entity that holds no references.
    pub(in crate::parse) fn add_leaf(&mut self, len: usize, at: usize) -> Flow {
        if self.open.as_ref().map_or(0, HashSet::len) >= self.limits.max_nesting {
            return Err(self.limits.exceeded(Limit::Nesting, at, "the nesting of entities"));
        }
        self.spent.references += 1;
        self.grow(len, at)
    }

    /// Accounts for an external entity. It is input only if neither its id nor its bytes have been
    /// seen, since one file can have any number of ids.
    pub(super) fn add_external(&mut self, id: &str, bytes: &[u8], at: usize) -> Flow {
        let len = bytes.len();
        let seen = self.seen.get_or_insert_default();
        // Two that share a hash by chance only count the second as growth.
        let keys = [seen.hasher().hash_one(("id", id)), seen.hasher().hash_one(("bytes", bytes))];
        match keys.map(|key| seen.insert(key)) {
            [true, true] => {
                self.other_read += len as u64;
                Ok(())
            }
            [true, false] => self.grow(len, at),
            // Opening a file again costs about as much as parsing a kilobyte.
            [false, _] => self.grow(len + 1024, at),
        }
    }

    pub(super) fn enter(&mut self, index: usize, decl: &EntityDecl, at: usize) -> Flow {
        // WFC: No Recursion.
        if self.open.as_ref().is_some_and(|open| open.contains(&index)) {
            let name = Quoted(&decl.name);
            return Err(malformed(
                at,
                format!("the entity {name} refers to itself: recursion never ends"),
            ));
        }
        self.add_leaf(decl.replacement_text().map_or(0, str::len), at)?;
        self.open.get_or_insert_default().insert(index);
        Ok(())
    }

    /// For a restart. An error may have come while entities were open, in content or in a value.
    pub(in crate::parse) fn leave_all(&mut self) {
        self.open = None;
    }

    pub(super) fn leave(&mut self, index: usize) {
        if let Some(open) = &mut self.open {
            open.remove(&index);
        }
    }
}
