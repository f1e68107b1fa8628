//! A step that keeps making long walks over the same nodes gets a list of those that pass its test.
//!
//! So `//a[preceding::b]` does not walk the document for each `a`, and `$shop/item[@id = $id]` finds its item
//! by an index.

use quick_dom::engine::{Axis, Tree};

use super::index::Found;
use super::steps::collector;
use super::{Evaluator, Flow, Focus, Sink, had_enough};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::syntax::{Expr, Step};
use crate::values::{Node, Place, Sequence};

/// A walk of more steps than this is long.
const LONG_WALK: u64 = 64;

/// The node and the axis that lead to all that the step can reach from here, and from the nodes nearby.
fn common_walk(step: &Step, tree: &Tree<'_>, from: Place) -> Option<(Place, Axis)> {
    match step.axis {
        Axis::Following | Axis::Preceding => Some((tree.root(), Axis::Descendant)),
        Axis::FollowingSibling | Axis::PrecedingSibling if tree.is_in_tag(from) => None,
        Axis::FollowingSibling | Axis::PrecedingSibling => Some((tree.parent(from)?, Axis::Child)),
        axis => Some((from, axis)),
    }
}

impl<'a> Evaluator<'a> {
    /// The nodes that pass the test of a step, nearest first, less some that its first predicate would not let pass.
    #[inline(never)]
    pub(super) fn by_shortcut(
        &mut self,
        expr: &Expr,
        from: &Node<'a>,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let step = expr.as_step();
        let tree = from.tree();
        let anchor = |top: Place| (tree.document_serial(), top);
        let has_any = self.memory.as_ref().is_some_and(|memory| !memory.populations.is_empty());
        if has_any
            && let Some((top, axis)) = common_walk(step, &tree, from.place())
            && let Some(known) = self.memory().populations.get(&(step.id, anchor(top))).cloned()
        {
            let population = match known {
                Some(population) => population,
                None => self.population(step, &from.beside(top), axis)?,
            };
            let found = match &step.join {
                Some(join) => {
                    self.join(join, Some(anchor(top)), &population, &expr.operands()[0], focus)?
                }
                None => None,
            };
            return self.feed_from(step.axis, from, &population, found.as_ref(), sink);
        }
        let (steps, flow) = self.along(step, from, sink);
        if steps > LONG_WALK
            && let Some((top, _)) = common_walk(step, &tree, from.place())
        {
            self.memory().populations.entry((step.id, anchor(top))).or_default();
        }
        flow
    }

    fn population(&mut self, step: &Step, top: &Node<'a>, axis: Axis) -> Outcome<Sequence<'a>> {
        let mut places = Vec::new();
        had_enough(
            self.walk(step, top, &mut collector(&mut places), |tree, test, visit| {
                tree.walk(axis, test, top.place(), visit)
            })
            .1,
        )?;
        let population = Sequence::of_places(top, places);
        let site = (step.id, (top.tree().document_serial(), top.place()));
        self.memory().populations.insert(site, Some(population.clone()));
        self.meter.make_room(0).map(|()| population)
    }

    /// Gives a sink those nodes of a population that lie on an axis, nearest first.
    fn feed_from(
        &mut self,
        axis: Axis,
        from: &Node<'a>,
        population: &Sequence<'a>,
        found: Option<&Found>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let Some((_, all)) = population.as_places() else { return Ok(()) };
        let len = found.map_or(all.len(), Found::len);
        let place_at = |rank: usize| all[found.map_or(rank, |found| found.index_at(rank))];
        let tree = from.tree();
        let count_before =
            |limit: Place| partition_point(len, |rank| tree.order(place_at(rank), limit).is_lt());
        let ranks = match axis {
            Axis::Preceding | Axis::PrecedingSibling => 0..count_before(from.place()),
            Axis::Following | Axis::FollowingSibling => {
                tree.first_following(from.place()).map_or(len, count_before)..len
            }
            _ => 0..len,
        };
        self.meter.spend(8)?;
        if !axis.is_reverse() {
            return ranks.into_iter().try_for_each(|rank| self.give(from, place_at(rank), sink));
        }
        // Ancestors come before a node, but do not precede it.
        let mut ancestor = tree.parent(from.place());
        for place in ranks.rev().map(place_at) {
            ancestor = last_not_after(ancestor, place, &tree, &mut self.meter)?;
            if ancestor != Some(place) {
                self.give(from, place, sink)?;
            }
        }
        Ok(())
    }

    fn give(&mut self, home: &Node<'a>, place: Place, sink: Sink<'_, 'a>) -> Flow {
        self.meter.spend(1)?;
        sink(self, &home.beside(place).into())
    }
}

/// The node or the nearest of its ancestors that does not come after `limit`.
fn last_not_after(
    mut node: Option<Place>,
    limit: Place,
    tree: &Tree<'_>,
    meter: &mut Meter,
) -> Outcome<Option<Place>> {
    while let Some(later) = node.filter(|&node| tree.order(node, limit).is_gt()) {
        meter.spend(1)?;
        node = tree.parent(later);
    }
    Ok(node)
}

/// The first number below `len` for which the condition no longer holds.
fn partition_point(len: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low + (high - low) / 2;
        if holds(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
