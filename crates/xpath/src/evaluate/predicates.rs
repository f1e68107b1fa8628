//! Predicates: §3.2.1. Those that ask for positions, as `[3]` and `[position() < 10]` do, look at no others.

use std::ops::Range;

use super::memory::Supply;
use super::steps::Places;
use super::{Evaluator, Flow, Focus, Sink, Stop, had_enough};
use crate::fault::{Outcome, attempt};
use crate::operators::Comparison;
use crate::plan::Join;
use crate::syntax::{Expr, Op};
use crate::values::{Atomic, Item, Sequence, SequenceBuilder};

/// The indices, from 0, outside of which no item passes a predicate.
#[derive(Clone)]
struct Window {
    indices: Range<usize>,
    /// Whether all inside pass, so that the predicate need not be evaluated.
    is_exact: bool,
}

const ALL: Range<usize> = 0..usize::MAX;

/// A predicate for items that come one by one.
pub(super) struct Sieve<'e> {
    predicate: &'e Expr,
    seen: usize,
    /// It is found at the first item, since with no item nothing may be evaluated.
    window: Option<Window>,
}

impl<'e> Sieve<'e> {
    pub(super) fn new(predicate: &'e Expr) -> Self {
        Sieve { predicate, seen: 0, window: None }
    }

    #[inline]
    pub(super) fn lets_pass<'a>(
        &mut self,
        evaluator: &mut Evaluator<'a>,
        item: &Item<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        let index = self.seen;
        self.seen += 1;
        let inner = focus.at(item, self.seen, None);
        let window = match &mut self.window {
            Some(window) => window,
            unknown => unknown.insert(evaluator.window(self.predicate, &inner)?),
        };
        Ok(window.indices.contains(&index)
            && (window.is_exact || evaluator.passes(self.predicate, &inner)?))
    }

    #[inline]
    pub(super) fn is_closed(&self) -> bool {
        self.window.as_ref().is_some_and(|window| self.seen >= window.indices.end)
    }
}

/// The position that a number stands for. No item has that of `1.5`.
#[inline]
fn as_position(number: &Atomic<'_>) -> Option<usize> {
    match number {
        Atomic::Exact(number, _) => usize::try_from(number.to_i64()?).ok(),
        _ => number.to_f64().filter(|number| number.fract() == 0.0).map(|number| number as usize),
    }
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn passes(&mut self, predicate: &Expr, focus: &Focus<'_, 'a>) -> Outcome<bool> {
        if !predicate.shape().may_be_number() {
            return self.boolean(predicate, focus);
        }
        let value = self.value(predicate, focus)?;
        self.pay_for_digits(&value)?;
        match value.only_atomic() {
            Some(number) if number.is_numeric() => {
                Ok(as_position(number) == Some(focus.position()?))
            }
            _ => value.truth().map_err(|fault| fault.at(predicate.offset())),
        }
    }

    /// Whether a long number is a position takes arithmetic to find out.
    #[inline]
    fn pay_for_digits(&mut self, value: &Sequence<'a>) -> Outcome<()> {
        self.meter.spend_on_digits(value.only_atomic().map_or(0, Atomic::digits_on_heap))
    }

    /// The focus is at any of the items.
    #[inline]
    fn window(&mut self, predicate: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Window> {
        if !predicate.uses().ignores_item() {
            if predicate.uses().position {
                return self.bounds(predicate, focus);
            }
            return Ok(Window { indices: ALL, is_exact: false });
        }
        let value = self.operand(predicate, focus)?;
        self.pay_for_digits(&value)?;
        let indices = match value.only_atomic() {
            Some(number) if number.is_numeric() => {
                as_position(number).map_or(0..0, |position| position.saturating_sub(1)..position)
            }
            _ if value.truth().map_err(|fault| fault.at(predicate.offset()))? => ALL,
            _ => 0..0,
        };
        Ok(Window { indices, is_exact: true })
    }

    /// What the comparisons of `position()` in a condition leave.
    #[inline(never)]
    fn bounds(&mut self, condition: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Window> {
        let parts = if matches!(condition.op(), Op::And) {
            condition.operands()
        } else {
            std::slice::from_ref(condition)
        };
        let (mut least, mut greatest) = (1.0, f64::INFINITY);
        let mut exact_parts = 0;
        for part in parts {
            let (Op::GeneralComparison(comparison, _) | Op::ValueComparison(comparison)) =
                part.op()
            else {
                continue;
            };
            let (comparison, bound) = match part.operands() {
                [position, bound] if matches!(position.op(), Op::Position) => (*comparison, bound),
                [bound, position] if matches!(position.op(), Op::Position) => {
                    (comparison.mirrored(), bound)
                }
                _ => continue,
            };
            let value =
                if bound.uses().ignores_item() { attempt(self.value(bound, focus))? } else { None };
            value.iter().try_for_each(|value| self.pay_for_digits(value))?;
            let Some((low, high)) = value.as_ref().and_then(extent) else { continue };
            // `position() > 1` begins at 2 only if the bound is 1 itself, and not a long decimal near it.
            let has_whole_bound =
                value.as_ref().and_then(Sequence::only_atomic).is_some_and(is_whole);
            let gap = if has_whole_bound { 1.0 } else { 0.0 };
            match comparison {
                Comparison::Equal => (least, greatest) = (low.max(least), high.min(greatest)),
                Comparison::Less => greatest = (high - gap).min(greatest),
                Comparison::LessOrEqual => greatest = high.min(greatest),
                Comparison::Greater => least = (low + gap).max(least),
                Comparison::GreaterOrEqual => least = low.max(least),
                Comparison::NotEqual if low == least => least += gap,
                Comparison::NotEqual => continue,
            }
            exact_parts += usize::from(has_whole_bound);
        }
        let indices = (least as usize - 1)..greatest.ceil() as usize;
        Ok(Window { indices, is_exact: exact_parts == parts.len() })
    }

    /// Calls `keep` with the index of each item of a list that passes a predicate.
    #[inline]
    pub(super) fn for_each_passing(
        &mut self,
        len: usize,
        item_at: impl Fn(usize) -> Item<'a>,
        predicate: &Expr,
        focus: &Focus<'_, 'a>,
        mut keep: impl FnMut(&mut Self, usize) -> Outcome<()>,
    ) -> Outcome<()> {
        if len == 0 {
            return Ok(());
        }
        let Window { indices, is_exact } =
            self.window(predicate, &focus.at(&item_at(0), 1, Some(len)))?;
        for index in indices.start..indices.end.min(len) {
            if is_exact
                || self.passes(predicate, &focus.at(&item_at(index), index + 1, Some(len)))?
            {
                keep(self, index)?;
            }
        }
        Ok(())
    }

    /// `A[B]`, for a sink.
    #[inline(never)]
    pub(super) fn each_of_filter(
        &mut self,
        join: Option<&Join>,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let predicate = &operands[1];
        let supply = if predicate.uses().size {
            Supply::List(self.value(&operands[0], focus)?)
        } else {
            self.supply(&operands[0], focus)?
        };
        match supply {
            // In a list, a position or a key is found without looking at the items before it.
            Supply::List(all) if join.is_some() || predicate.is_positional() => {
                let kept = self.filter_list(&all, join, predicate, focus)?;
                self.feed(&kept, sink)
            }
            supply => self.sift(&supply, predicate, focus, sink),
        }
    }

    /// The predicate must not ask for the size.
    fn sift(
        &mut self,
        supply: &Supply<'_, 'a>,
        predicate: &Expr,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let mut sieve = Sieve::new(predicate);
        let mut of_sink = Ok(());
        let sifting = &mut |this: &mut Self, item: &Item<'a>| {
            if sieve.lets_pass(this, item, focus)? {
                of_sink = sink(this, item);
            }
            Stop::enough_if(of_sink.is_err() || sieve.is_closed())
        };
        had_enough(match supply {
            Supply::List(all) => self.feed(all, sifting),
            Supply::Coming(source) => self.each(source, focus, sifting),
        })?;
        of_sink
    }

    #[inline(never)]
    pub(super) fn filter(
        &mut self,
        join: Option<&Join>,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let (base, predicate) = (&operands[0], &operands[1]);
        let uses = predicate.uses();
        let may_end_early =
            uses.position || uses.ignores_item() && predicate.shape().may_be_number();
        let supply = if may_end_early && !uses.size {
            self.supply(base, focus)?
        } else {
            Supply::List(self.value(base, focus)?)
        };
        if let Supply::List(all) = &supply {
            return self.filter_list(all, join, predicate, focus);
        }
        let mut items = SequenceBuilder::default();
        had_enough(self.sift(&supply, predicate, focus, &mut |this, item| {
            Ok(items.push(item.clone(), &mut this.meter)?)
        }))?;
        items.finish(&mut self.meter)
    }

    fn filter_list(
        &mut self,
        all: &Sequence<'a>,
        join: Option<&Join>,
        predicate: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let mut items = SequenceBuilder::default();
        let item_at = |index| all.get(index).expect("it is below the length");
        // A recursion on `$list[position() > 1]` must not copy the list each time.
        if (predicate.uses().ignores_item() || predicate.uses().position) && !all.is_empty() {
            let window = self.window(predicate, &focus.at(&item_at(0), 1, Some(all.len())))?;
            if window.is_exact {
                return Ok(all.part(window.indices));
            }
        }
        // Nodes of one tree stay a list of places, which is known to be in order.
        let mut places = Places::new();
        let mut keep = |this: &mut Self, index: usize| match all.as_places() {
            Some((_, all)) => {
                places.push(all[index]);
                Ok(())
            }
            None => items.push(item_at(index), &mut this.meter),
        };
        let found = match join {
            Some(join) => self.join(join, None, all, predicate, focus)?,
            None => None,
        };
        if let Some(found) = found {
            for index in found.indices() {
                if self.boolean(predicate, &focus.at(&item_at(index), index + 1, None))? {
                    keep(self, index)?;
                }
            }
        } else {
            self.for_each_passing(all.len(), item_at, predicate, focus, keep)?;
        }
        match all.as_places() {
            Some((home, _)) => Ok(Sequence::of_places(home, &places[..])),
            None => items.finish(&mut self.meter),
        }
    }
}

/// A float does not count, since a large position would be rounded to one.
fn is_whole(number: &Atomic<'_>) -> bool {
    match number {
        Atomic::Exact(number, _) => number.to_i64().is_some(),
        Atomic::Double(number) => number.fract() == 0.0,
        _ => false,
    }
}

/// The least and the greatest of a number or a range, where a double holds them exactly.
fn extent(value: &Sequence<'_>) -> Option<(f64, f64)> {
    let (low, high) = match value.as_integers() {
        Some((first, last)) => (first as f64, last as f64),
        None => value.only_atomic()?.to_f64().map(|number| (number, number))?,
    };
    (low.abs().max(high.abs()) < 1e15).then_some((low, high))
}
