//! Holds a tree to `Limits::max_tree_bytes`, and a record to `Limits::max_record_bytes`.

use quick_sax::error::Limit;
use quick_sax::{Context, Flow, Halt, Limits, Location};

use super::TreeOptions;
use crate::arena::Arena;

/// What a preserved tree keeps for each node beside the source.
const SPAN: usize = 12;

/// It counts what is used and not what is reserved, so that a verdict does not depend on how the
/// input came.
pub(super) struct Budget {
    limits: Limits,
    extra_per_node: usize,
    keeps_source: bool,
    is_record: bool,
    /// Where the first event starts in its text, and in the input.
    start: Option<(u64, Location)>,
}

impl Budget {
    /// There is none unless a limit applies.
    #[inline]
    pub(super) fn new(options: &TreeOptions) -> Option<Self> {
        let TreeOptions { limits, counts_as_record: is_record, records_locations, .. } = *options;
        let preserves = options.preserves();
        let is_needed =
            limits.max_tree_bytes < u64::MAX || is_record && limits.max_record_bytes < u64::MAX;
        let extra_per_node = usize::from(preserves) * SPAN
            + usize::from(records_locations) * size_of::<Option<Location>>();
        is_needed.then_some(Budget {
            limits,
            extra_per_node,
            keeps_source: preserves,
            is_record,
            start: None,
        })
    }

    fn size_of(&self, arena: &Arena) -> u64 {
        (arena.used_size() + arena.len() as usize * self.extra_per_node) as u64
    }

    /// Checks the tree once it has taken in an event.
    pub(super) fn check(&mut self, arena: &Arena, cx: &Context<'_>) -> Flow {
        let event = cx.text_range();
        let (start, _) = self.start.get_or_insert_with(|| (event.start, cx.location()));
        let source = event.end.saturating_sub(*start);
        if self.is_record && source > self.limits.max_record_bytes {
            return Err(self.exceeded(Limit::RecordBytes, "this record"));
        }
        let kept_source = if self.keeps_source { source } else { 0 };
        if self.size_of(arena) + kept_source > self.limits.max_tree_bytes {
            return Err(self.exceeded(Limit::TreeBytes, "the memory of the tree"));
        }
        Ok(())
    }

    /// Where a text passes a limit depends on how the input was cut, so the error is at the tree's start.
    #[cold]
    fn exceeded(&self, limit: Limit, what: &str) -> Halt {
        let start = self.start.as_ref().map(|(_, location)| location.clone()).unwrap_or_default();
        self.limits.error(limit, what).with_location(start).into()
    }

    /// Whether the tree is sure to be within its limit with the nodes of a part.
    pub(super) fn has_room(&self, arena: &Arena, part: &Arena) -> bool {
        self.size_of(arena) + self.size_of(part) <= self.limits.max_tree_bytes
    }
}
