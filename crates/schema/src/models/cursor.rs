//! Structures §3.9.4, Element Sequence Valid: where in its model an element's children have come to.

use std::mem;

use super::counts::Counts;
use super::model::{Match, Model, NodeId};
use crate::components::KnownName;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cursor {
    /// The leaf that took the last child.
    leaf: Option<NodeId>,
    counts: Counts,
    spare_counts: Counts,
    /// For an `all` group: the leaves that have had their child, and how many of them had to.
    seen: foldhash::HashSet<NodeId>,
    required_seen: usize,
}

impl Cursor {
    pub(crate) fn restart(&mut self) {
        self.leaf = None;
        if !self.seen.is_empty() {
            (self.seen, self.required_seen) = Default::default();
        }
    }

    pub(crate) fn leaf(&self) -> Option<NodeId> {
        self.leaf
    }

    /// Takes a child, if its name may come next. Adds its work to `steps`.
    pub(crate) fn advance(
        &mut self,
        model: &Model,
        name: KnownName,
        steps: &mut u64,
    ) -> Option<Match> {
        // Unique Particle Attribution holds, so the first leaf that fits is the only one.
        model
            .matches(name, self.leaf.unwrap_or(0))
            .find(|found| self.advance_to(model, found.leaf, steps))
    }

    /// Moves to the leaf, if it may come next.
    pub(crate) fn advance_to(&mut self, model: &Model, to: NodeId, steps: &mut u64) -> bool {
        if !self.can_advance_to(model, to, steps) {
            return false;
        }
        mem::swap(&mut self.counts, &mut self.spare_counts);
        self.leaf = Some(to);
        if model.is_all_group() {
            self.seen.insert(to);
            self.required_seen += usize::from(model.nodes[to].min > 0);
        }
        true
    }

    /// Leaves the counts that would then hold in `spare_counts`.
    pub(crate) fn can_advance_to(&mut self, model: &Model, to: NodeId, steps: &mut u64) -> bool {
        *steps += 1;
        if model.is_all_group() {
            return !self.seen.contains(&to);
        }
        if !model.has_counts {
            return model.ways(self.leaf, to).next().is_some();
        }
        self.spare_counts.clear();
        for way in model.ways(self.leaf, to) {
            *steps += self.spare_counts.add_after(&self.counts, model, way, to);
        }
        !self.spare_counts.is_empty()
    }

    /// Moves to the leaf whatever lies between, to go on after an error.
    pub(crate) fn jump_to(&mut self, model: &Model, to: NodeId) {
        self.leaf = Some(to);
        self.counts.assume_any(model, to);
    }

    pub(crate) fn can_end(&self, model: &Model) -> bool {
        match self.leaf {
            None => model.nodes[0].min == 0,
            Some(_) if model.is_all_group() => self.required_seen == model.required_children,
            Some(leaf) => {
                model.nodes[leaf].last_in == 0 && (!model.has_counts || self.counts.can_end())
            }
        }
    }
}
