//! Searching a list by an index, once it has been searched before.

use std::rc::Rc;

use super::index::{Found, Index, Rules};
use super::memory::{Anchor, Indexing};
use super::{Evaluator, Flow, Focus, had_enough};
use crate::fault::{Outcome, attempt};
use crate::operators::Comparison;
use crate::plan::Join;
use crate::syntax::{Expr, Id, Op, Reach, Variable};
use crate::values::{Atomic, Item, Sequence};

/// A shorter list is searched from end to end.
const SHORTEST_INDEXED: usize = 8;

/// Gives a sink the items that are the keys of an item.
type Keys<'k, 'a> = &'k mut dyn FnMut(&mut Evaluator<'a>, &Item<'a>, super::Sink<'_, 'a>) -> Flow;

impl<'a> Evaluator<'a> {
    /// The items that may pass the condition in `body`, or `None` if all must be tried.
    #[inline(never)]
    pub(super) fn join(
        &mut self,
        join: &Join,
        anchor: Option<Anchor>,
        all: &Sequence<'a>,
        body: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Found>> {
        let [comparison, key, probe] = join.parts(body);
        // In `$all[@id = /a/@b]` each tree has its own probe.
        let has_one_probe = join.variable().is_some()
            || probe.uses().reach == Reach::Nothing
            || all.as_places().is_some();
        let Some(first) = all.get(0).filter(|_| has_one_probe && all.len() >= SHORTEST_INDEXED)
        else {
            return Ok(None);
        };

        let variables = key
            .uses()
            .variables
            .iter()
            .copied()
            .filter(|&variable| Some(variable) != join.variable());
        let index =
            self.index((join.id(), anchor), all, variables, focus, &mut |this, item, sink| {
                match join.variable() {
                    Some(variable) => {
                        this.bind(variable, Ok(item.clone().into()), focus);
                        this.each_in_any_order(key, focus, sink)
                    }
                    None => this.each_in_any_order(key, &focus.at(item, 1, None), sink),
                }
            })?;
        let Some(index) = index else { return Ok(None) };

        let rules = if matches!(comparison.op(), Op::ValueComparison(_)) {
            Rules::ByValue
        } else {
            Rules::general(focus.settings())
        };
        let probe_focus =
            if join.variable().is_some() { *focus } else { focus.at(&first, 1, None) };
        let values = self.value(probe, &probe_focus);
        let Some(values) = attempt(values)? else { return Ok(None) };
        // XPath 1.0 takes `false() = ()` to be true. And many values are quicker to find by an index of their own.
        if rules == Rules::Compatible && index.has_booleans() || values.len() > all.len() {
            return Ok(None);
        }
        let Some(values) = attempt(values.atomized(&mut self.meter))? else { return Ok(None) };
        let comparer = self.comparer(focus.source());
        let mut each_found = Vec::new();
        for value in values.iter() {
            let Item::Atomic(value) = value else { continue };
            let Some(found) =
                index.find(&value, Comparison::Equal, rules, comparer, &mut self.meter)?
            else {
                return Ok(None);
            };
            if values.len() == 1 {
                return Ok(Some(found));
            }
            self.meter.spend(found.len() as u64)?;
            each_found.extend(found.indices());
            // `$all[@a = $as]` would else find the same items once for each of them.
            if each_found.len() > 2 * all.len() {
                return Ok(None);
            }
        }
        Ok(Some(Found::of(each_found)))
    }

    /// As [`Index::find`], where each item is its own key.
    #[inline(never)]
    pub(super) fn search(
        &mut self,
        id: Id,
        all: &Sequence<'a>,
        value: &Atomic<'a>,
        comparison: Comparison,
        rules: Rules,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Found>> {
        let comparer = self.comparer(focus.source());
        match self.index((id, None), all, std::iter::empty(), focus, &mut |this, item, sink| {
            sink(this, item)
        })? {
            Some(index) => index.find(value, comparison, rules, comparer, &mut self.meter),
            None => Ok(None),
        }
    }

    /// For `index-of` with the default collation: the items that may be equal to a value.
    pub(crate) fn search_for_equal(
        &mut self,
        all: &Sequence<'a>,
        value: &Atomic<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Found>> {
        if all.len() < SHORTEST_INDEXED || focus.settings().collation_uri.is_some() {
            return Ok(None);
        }
        self.search(Id::SHARED, all, value, Comparison::Equal, Rules::ByValue, focus)
    }

    /// The index of a list, whose keys depend on these variables.
    fn index(
        &mut self,
        site: (Id, Option<Anchor>),
        all: &Sequence<'a>,
        variables: impl Iterator<Item = Variable> + Clone,
        focus: &Focus<'_, 'a>,
        keys_of: Keys<'_, 'a>,
    ) -> Outcome<Option<Rc<Index<'a>>>> {
        let known = self.memory.as_ref().and_then(|memory| memory.indexes.get(&site));
        let known =
            known.filter(|(inputs, _)| self.are_inputs(inputs, all, variables.clone(), focus));
        let indexing = match known.map(|(_, indexing)| indexing) {
            Some(Indexing::Built(index)) => return Ok(Some(index.clone())),
            Some(Indexing::Impossible) => return Ok(None),
            Some(Indexing::SearchedOnce) => self.build_index(all, keys_of)?,
            None => Indexing::SearchedOnce,
        };
        if let Some(inputs) = self.inputs(all, variables, focus) {
            self.memory().indexes.insert(site, (inputs, indexing.clone()));
        }
        Ok(if let Indexing::Built(index) = indexing { Some(index) } else { None })
    }

    fn build_index(&mut self, all: &Sequence<'a>, keys_of: Keys<'_, 'a>) -> Outcome<Indexing<'a>> {
        /// A key, its entry in a table, and the room for both lists to grow.
        const BYTES_PER_KEY: usize = 128;
        let mut keys = Vec::new();
        for (index, item) in all.iter().enumerate() {
            self.meter.spend(1)?;
            let flow = keys_of(self, &item, &mut |this, key| {
                this.each_atomic_of(key, &mut |this, key| {
                    keys.push((key.clone(), index));
                    // An index only saves time, so it must not be what passes the limit on memory.
                    super::Stop::enough_if(keys.len() * BYTES_PER_KEY > this.meter.room() / 2)
                })
            });
            if attempt(had_enough(flow))? != Some(false) {
                return Ok(Indexing::Impossible);
            }
        }
        Ok(Index::new(keys).map_or(Indexing::Impossible, |index| Indexing::Built(Rc::new(index))))
    }
}
