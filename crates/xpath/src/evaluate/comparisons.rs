//! The three kinds of comparison: §3.7.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::index::Rules;
use super::{Evaluator, Flow, Focus, Stop, had_enough};
use crate::fault::Outcome;
use crate::operators::Comparison;
use crate::syntax::{Expr, Id, Op};
use crate::values::{Atomic, Described, Item, Node, Sequence};

/// With fewer values on one side, trying each is as quick as an index.
const FEW: usize = 8;

impl<'a> Evaluator<'a> {
    /// It is `None` if a side is empty.
    #[inline(never)]
    pub(super) fn compare_values(
        &mut self,
        comparison: Comparison,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<bool>> {
        let Some(left) = self.optional_atomic(&operands[0], focus)? else { return Ok(None) };
        let Some(right) = self.optional_atomic(&operands[1], focus)? else { return Ok(None) };
        self.comparer(focus.source()).by_value(&left, comparison, &right, &mut self.meter).map(Some)
    }

    #[inline(never)]
    pub(super) fn compare_nodes(
        &mut self,
        wanted: Ordering,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let sides =
            self.optional_node(&operands[0], focus)?.zip(self.optional_node(&operands[1], focus)?);
        let holds = |(left, right): (Node<'a>, Node<'a>)| {
            if wanted == Ordering::Equal { left.is(&right) } else { left.order(&right) == wanted }
        };
        Ok(sides.map(holds).into())
    }

    fn optional_node(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Option<Node<'a>>> {
        let value = self.value(expr, focus)?;
        match value.only() {
            Some(Item::Node(node)) => Ok(Some(node.clone())),
            _ if value.is_empty() => Ok(None),
            _ => Err(fault!(XPTY0004, "expected at most one node, found {}", value.described())
                .at(expr.offset())),
        }
    }

    /// Whether any pair of values compares so. One side is held, and the items of the other are taken as they come.
    #[inline]
    pub(super) fn compare_generally(
        &mut self,
        comparison: Comparison,
        id: Id,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        let (left, right) = (&operands[0], &operands[1]);
        let rules = Rules::general(focus.settings());
        let may_be_boolean = |side: &Expr| side.shape().may_be_boolean() && !is_number(side);
        if left.is_at_hand() && right.is_at_hand()
            || rules == Rules::Compatible && operands.iter().any(may_be_boolean)
        {
            return self.compare_held(comparison, id, operands, focus);
        }
        let (coming, comparison, held) = if left.is_at_hand() {
            (right, comparison.mirrored(), left)
        } else {
            (left, comparison, right)
        };
        let held = self.operand(held, focus)?;
        let Some(wanted) = held.only_atomic() else {
            return self.compare_with_several(coming, comparison, id, &held, focus);
        };
        let comparer = self.comparer(focus.source());
        if coming.shape().is_atomic()
            && !matches!(coming.op(), Op::For(_) | Op::SimpleMap | Op::Path)
        {
            let value = self.value(coming, focus)?;
            if let Some(atomic) = value.only_atomic() {
                return rules.compare(comparer, atomic, comparison, wanted, &mut self.meter);
            }
            return self.any_pair(&value, comparison, id, &held, focus);
        }
        had_enough(self.each_in_any_order(coming, focus, &mut |this, item| {
            this.each_atomic_of(item, &mut |this, atomic| {
                Stop::enough_if(rules.compare(
                    comparer,
                    atomic,
                    comparison,
                    wanted,
                    &mut this.meter,
                )?)
            })
        }))
    }

    #[inline(never)]
    fn compare_with_several(
        &mut self,
        coming: &Expr,
        comparison: Comparison,
        id: Id,
        held: &Sequence<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        if held.is_empty() {
            return Ok(false);
        }
        let held = self.atomized_if_few(held)?;
        had_enough(self.each_in_any_order(coming, focus, &mut |this, item| {
            this.stop_at_pair(item, comparison, id, &held, focus)
        }))
    }

    #[inline(never)]
    fn compare_held(
        &mut self,
        comparison: Comparison,
        id: Id,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        let left = self.operand(&operands[0], focus)?;
        let right = self.operand(&operands[1], focus)?;
        let is_boolean =
            |side: &Sequence<'_>| matches!(side.only_atomic(), Some(Atomic::Boolean(_)));
        if focus.settings().is_compatible && (is_boolean(&left) || is_boolean(&right)) {
            // In XPath 1.0, `true() < 3` compares numbers. Only nodes become a boolean first.
            let compares_numbers = focus.settings().follows_1_0 && comparison.needs_order();
            let number_of = |side: &Sequence<'_>| match side.only_atomic() {
                Some(atomic) if compares_numbers => Ok(crate::operators::cast::to_number(atomic)),
                _ => side.truth().map(f64::from),
            };
            return Ok(comparison.accepts(number_of(&left)?.partial_cmp(&number_of(&right)?)));
        }
        if left.len() <= right.len() {
            self.any_pair(&left, comparison, id, &right, focus)
        } else {
            self.any_pair(&right, comparison.mirrored(), id, &left, focus)
        }
    }

    fn any_pair(
        &mut self,
        left: &Sequence<'a>,
        comparison: Comparison,
        id: Id,
        right: &Sequence<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        if let (Some(left), Some(right)) = (left.only_atomic(), right.only_atomic()) {
            let comparer = self.comparer(focus.source());
            return Rules::general(focus.settings()).compare(
                comparer,
                left,
                comparison,
                right,
                &mut self.meter,
            );
        }
        let right = self.atomized_if_few(right)?;
        had_enough(
            self.feed(left, &mut |this, item| {
                this.stop_at_pair(item, comparison, id, &right, focus)
            }),
        )
    }

    /// A long sequence stays as it is, so that its index is found again.
    fn atomized_if_few(&mut self, items: &Sequence<'a>) -> Outcome<Sequence<'a>> {
        if items.len() < FEW { items.clone().atomized(&mut self.meter) } else { Ok(items.clone()) }
    }

    /// Has enough if the item compares so with one of the `others`.
    fn stop_at_pair(
        &mut self,
        item: &Item<'a>,
        comparison: Comparison,
        id: Id,
        others: &Sequence<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Flow {
        let comparer = self.comparer(focus.source());
        let rules = Rules::general(focus.settings());
        self.each_atomic_of(item, &mut |this, atomic| {
            let sink = &mut |this: &mut Self, other: &Item<'a>| {
                this.each_atomic_of(other, &mut |this, other| {
                    Stop::enough_if(rules.compare(
                        comparer,
                        atomic,
                        comparison,
                        other,
                        &mut this.meter,
                    )?)
                })
            };
            if let Some(bounds) = others.as_integers() {
                return telling_integers(bounds, atomic)
                    .into_iter()
                    .try_for_each(|integer| sink(this, &Atomic::integer(integer).into()));
            }
            let found = if others.len() < FEW {
                None
            } else {
                this.search(id, others, atomic, comparison, rules, focus)?
            };
            match found {
                Some(found) => found.items_of(others).try_for_each(|other| sink(this, &other)),
                None => this.feed(others, sink),
            }
        })
    }

    /// Gives the atomic values of an item to `take`.
    #[inline]
    pub(crate) fn each_atomic_of(
        &mut self,
        item: &Item<'a>,
        take: &mut impl FnMut(&mut Self, &Atomic<'a>) -> Flow,
    ) -> Flow {
        match item {
            Item::Atomic(atomic) => take(self, atomic),
            Item::Node(node) => {
                let atomic = node.typed_value(&mut self.meter)?;
                take(self, &atomic).map_err(|stop| stop.at_item(item))
            }
            _ => {
                let atomics = Sequence::from(item.clone()).atomized(&mut self.meter)?;
                self.feed(&atomics, &mut |this, item| {
                    item.as_atomic().map_or(Ok(()), |atomic| take(this, atomic))
                })
            }
        }
    }
}

fn is_number(expr: &Expr) -> bool {
    match expr.op() {
        Op::Literal(value) => value.only_atomic().is_some_and(Atomic::is_numeric),
        op => matches!(op, Op::Position | Op::Last | Op::Arithmetic(_) | Op::Sign { .. }),
    }
}

/// If a value compares with any integer of a range, it does so with one of these.
fn telling_integers((first, last): (i64, i64), value: &Atomic<'_>) -> SmallVec<[i64; 3]> {
    let nearest = match value {
        Atomic::Exact(number, _) => number.to_i64(),
        _ => Some(crate::operators::cast::to_number(value) as i64),
    };
    [first, last]
        .into_iter()
        .chain(nearest.filter(|nearest| (first..=last).contains(nearest)))
        .collect()
}
