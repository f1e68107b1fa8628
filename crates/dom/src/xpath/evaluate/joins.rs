//! `@a = preceding::x/@a` and the like, from an index that one walk makes.

use std::borrow::Cow;

use super::stored::Stored;
use super::{Evaluation, Focus, Outcome, broken};
use crate::arena::Map;
use crate::engine::Axis;
use crate::engine::{Item, enough_if, had_enough};
use crate::xpath::syntax::{Expr, Join, Type};
use crate::xpath::{Value, numbers};

/// For each string, the one node that decides whether the axis has it: the earliest for an axis
/// that looks back, and otherwise the latest.
pub(super) type Witnesses<'a> = std::rc::Rc<Map<Cow<'a, str>, Item>>;

impl<'a> Evaluation<'a, '_> {
    pub(super) fn join(&self, join: &Join, focus: Focus) -> Outcome<bool> {
        let tree = &self.tree;
        let item = focus.item;
        let axis = join.steps.first().ok_or_else(|| broken("a join has a step"))?.axis;
        let variable = join
            .equal_to
            .as_ref()
            .filter(|expr| expr.result().is_none())
            .map(|expr| self.stored(expr))
            .transpose()?;
        // The index has only strings.
        match variable.map(Stored::value) {
            Some(Value::Number(number)) => {
                let mut visit =
                    |item| enough_if(numbers::parse(&tree.string_value(item)) == *number);
                return had_enough(self.stream(&join.steps, item, &mut visit));
            }
            Some(Value::Boolean(boolean)) => {
                return Ok(had_enough(self.stream(&join.steps, item, &mut |_| enough_if(true)))?
                    == *boolean);
            }
            _ => {}
        }
        let has_nodes = |other: &Expr| {
            variable.map_or(other.result() == Some(Type::Nodes), |stored| {
                stored.value().as_nodes().is_some()
            })
        };
        let (top, bound) = match axis {
            Axis::Preceding => (Some(tree.root()), Some(item)),
            Axis::Following => (Some(tree.root()), tree.first_following(item)),
            _ => (if tree.is_in_tag(item) { None } else { tree.parent(item) }, Some(item)),
        };
        let Some((top, bound)) = top.zip(bound) else { return Ok(false) };
        let known = self.witnesses.borrow().get(&(join.number, top)).cloned();
        let witnesses = known.map_or_else(|| self.find_witnesses(join, axis, top), Ok)?;
        let is_on_axis = |text: &str| {
            witnesses.get(text).is_some_and(|&witness| match (axis, tree.order(witness, bound)) {
                (Axis::Preceding, order) => order.is_le(),
                (Axis::Following, order) => order.is_ge(),
                (Axis::PrecedingSibling, order) => order.is_lt(),
                (_, order) => order.is_gt(),
            })
        };
        match &join.equal_to {
            None => Ok(is_on_axis("")),
            Some(nodes) if has_nodes(nodes) => self.any_value(nodes, focus, is_on_axis),
            Some(text) => Ok(is_on_axis(&self.string(text, focus)?)),
        }
    }

    fn find_witnesses(&self, join: &Join, axis: Axis, top: Item) -> Outcome<Witnesses<'a>> {
        let tree = &self.tree;
        let first = &join.steps[0];
        let rest = &join.steps[1..];
        let downwards = if matches!(axis, Axis::Preceding | Axis::Following) {
            Axis::Descendant
        } else {
            Axis::Child
        };
        let mut witnesses = Map::default();
        had_enough(self.filtered(downwards, first, top, &mut |candidate| {
            // A node precedes all that comes after its end, and not its own descendants.
            let witness = if axis == Axis::Preceding {
                tree.first_following(candidate)
            } else {
                Some(candidate)
            };
            let Some(witness) = witness else { return Ok(()) };
            self.stream(rest, candidate, &mut |item| {
                let text =
                    if join.equal_to.is_some() { tree.string_value(item) } else { "".into() };
                let known = witnesses.entry(text).or_insert(witness);
                if tree.order(witness, *known).is_lt() == axis.is_reverse() {
                    *known = witness;
                }
                Ok(tree.check_steps()?)
            })
        }))?;
        let witnesses = Witnesses::new(witnesses);
        self.witnesses.borrow_mut().insert((join.number, top), witnesses.clone());
        Ok(witnesses)
    }
}
