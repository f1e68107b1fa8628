//! The quick way for the [plain](Plain) expressions, which most predicates are made of.

use std::borrow::Cow;

use quick_dom::engine::{self, Axis, Tree, Visit};

use super::node_tests::NodeTests;
use super::{Evaluator, Focus};
use crate::fault::Outcome;
use crate::operators::{Collation, Comparison};
use crate::syntax::{Expr, Op, Plain, Spread};
use crate::values::{Atomic, AtomicType, Item, Node, Place};

/// What an expression gives, as far as that can be seen without making a value.
pub(crate) enum Glance<'t> {
    /// One string, or one node that has this text.
    Text(Cow<'t, str>),
    Nothing,
    /// It has to be evaluated.
    Unknown,
}

pub(super) enum Few {
    None,
    One(Place),
    /// There may be several.
    Unknown,
}

impl<'a> Evaluator<'a> {
    /// What a [`Plain::Attribute`] finds.
    #[inline(always)]
    pub(super) fn attribute(
        &mut self,
        path: &[Expr],
        tree: &Tree<'_>,
        of: &Node<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Place>> {
        let Some(test) = self.tests.known(path[1].as_step(), tree) else {
            return self.attribute_by_step(&path[1], of, focus);
        };
        let found = tree.attributes(test, of.place()).next();
        self.meter.spend(tree.steps()).map(|()| found)
    }

    #[inline(never)]
    fn attribute_by_step(
        &mut self,
        step: &Expr,
        of: &Node<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Place>> {
        let mut found = None;
        let flow = self.step(step, of, focus, &mut |_, item| {
            found = item.as_node().map(Node::place);
            Ok(())
        });
        super::had_enough(flow).map(|_| found).map_err(|fault| fault.at(step.offset()))
    }

    #[inline(always)]
    pub(crate) fn glance<'t>(
        &mut self,
        expr: &'t Expr,
        focus: &Focus<'t, 'a>,
    ) -> Outcome<Glance<'t>> {
        let text = match (expr.plain(), expr.as_text(), focus.item_if_any()) {
            (_, Some(text), _) => text,
            (Plain::Attribute, _, Some(Item::Node(node))) => {
                let tree = node.tree();
                let found = self.attribute(expr.operands(), &tree, node, focus)?;
                let Some(value) = found.and_then(|attribute| tree.attribute_value(attribute))
                else {
                    return Ok(Glance::Nothing);
                };
                value
            }
            (Plain::ContextItem | Plain::NearPath, _, Some(Item::Node(node))) => {
                return self.glance_at_node(expr, node);
            }
            (Plain::Name, _, Some(Item::Node(node))) if node.place().place_in_scope().is_none() => {
                node.tree().name(node.place())
            }
            (Plain::LocalName, _, Some(Item::Node(node)))
                if node.place().place_in_scope().is_none() =>
            {
                node.tree().local_name(node.place())
            }
            _ => return Ok(Glance::Unknown),
        };
        self.meter.spend_on_text(text.len()).map(|()| Glance::Text(text.into()))
    }

    #[inline(never)]
    fn glance_at_node<'t>(&mut self, expr: &Expr, context: &'t Node<'a>) -> Outcome<Glance<'t>> {
        let found = if expr.plain() == Plain::NearPath {
            self.few_of(expr, context)?
        } else {
            Few::One(context.place())
        };
        match found {
            Few::None => Ok(Glance::Nothing),
            Few::One(place) => {
                context.ask(&mut self.meter, |tree, _| Glance::Text(tree.string_value(place)))
            }
            Few::Unknown => Ok(Glance::Unknown),
        }
    }

    /// What a [`Plain::NearPath`] finds, if that is at most one node.
    #[inline]
    pub(super) fn few_of(&mut self, path: &Expr, from: &Node<'a>) -> Outcome<Few> {
        let mut found = Few::None;
        let is_followed = self.follow_plainly(&path.operands()[1..], from, |place| {
            found = if matches!(found, Few::None) { Few::One(place) } else { Few::Unknown };
            engine::enough_if(matches!(found, Few::Unknown))
        })?;
        Ok(if is_followed { found } else { Few::Unknown })
    }

    /// The truth of `=` or `eq` or their opposites, if both sides are plain texts, or the second is a variable with one.
    #[inline(always)]
    pub(super) fn compare_at_a_glance(
        &mut self,
        comparison: Comparison,
        sides: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<bool>> {
        let [left, right] = sides else { return Ok(None) };
        if comparison.needs_order()
            || !left.plain().is_text()
            || !matches!(focus.settings().collation, Collation::Codepoint)
        {
            return Ok(None);
        }
        let is_variable_with_text = |this: &Self| match right.op() {
            Op::Variable(variable) => {
                matches!(this.slot(*variable, focus), Ok(value) if matches!(value.only_atomic(), Some(Atomic::Text(_, own_type)) if *own_type != AtomicType::Uri))
            }
            _ => false,
        };
        if !right.plain().is_text() && !is_variable_with_text(self) {
            return Ok(None);
        }
        let one = match self.glance(left, focus)? {
            Glance::Text(text) => text,
            Glance::Nothing => return Ok(Some(false)),
            Glance::Unknown => return Ok(None),
        };
        let are_equal = match (right.op(), self.glance(right, focus)?) {
            (_, Glance::Text(other)) => one == other,
            (_, Glance::Nothing) => return Ok(Some(false)),
            (Op::Variable(variable), _) => {
                match self.slot(*variable, focus).as_ref().map(|value| value.only_atomic()) {
                    Ok(Some(Atomic::Text(other, _))) => *one == **other,
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        Ok(Some(are_equal == (comparison == Comparison::Equal)))
    }

    /// Whether the tests of all the steps are known, as they are unless one cannot be kept or two take the same place.
    #[inline]
    fn learn_tests(&mut self, steps: &[Expr], tree: &Tree<'_>) -> Outcome<bool> {
        let are_known = |tests: &NodeTests| {
            steps.iter().all(|step| tests.known(step.as_step(), tree).is_some())
        };
        if are_known(&self.tests) {
            return Ok(true);
        }
        for step in steps {
            self.kept_test(step.as_step(), tree).map_err(|fault| fault.at(step.offset()))?;
        }
        Ok(are_known(&self.tests))
    }

    /// Calls `visit` for the nodes of a [`Plain::Path`], until it has enough. It is `false` if the steps must be taken
    /// one by one instead.
    #[inline]
    pub(super) fn follow_plainly(
        &mut self,
        steps: &[Expr],
        from: &Node<'a>,
        mut visit: impl FnMut(Place) -> Visit,
    ) -> Outcome<bool> {
        let tree = from.tree();
        if !self.learn_tests(steps, &tree)? {
            return Ok(false);
        }
        engine::had_enough(follow(&tree, &self.tests, steps, from.place(), &mut visit))?;
        self.meter.spend(tree.steps()).map(|()| true)
    }

    /// As [`Self::follow_plainly`], for any expression. It is `false` for one that is no plain path from the context.
    #[inline]
    pub(super) fn visit_plainly(
        &mut self,
        expr: &Expr,
        focus: &Focus<'_, 'a>,
        visit: impl FnMut(Place) -> Visit,
    ) -> Outcome<bool> {
        match (expr.op(), expr.operands(), focus.item_if_any()) {
            (Op::Steps(spread), [start, steps @ ..], Some(Item::Node(node)))
                if expr.plain().is_path()
                    && *spread != Spread::Repeated
                    && matches!(start.op(), Op::ContextItem) =>
            {
                self.follow_plainly(steps, node, visit)
            }
            _ => Ok(false),
        }
    }
}

fn follow(
    tree: &Tree<'_>,
    tests: &NodeTests,
    steps: &[Expr],
    from: Place,
    visit: &mut impl FnMut(Place) -> Visit,
) -> Visit {
    let (step, later) = (steps[0].as_step(), &steps[1..]);
    let test = tests.known(step, tree).expect("the tests have been learnt");
    match (step.axis, later) {
        (Axis::Attribute, []) => tree.attributes(test, from).try_for_each(visit),
        (axis, []) => tree.walk(axis, test, from, visit),
        (axis, _) => {
            tree.walk(axis, test, from, &mut |place| follow(tree, tests, later, place, visit))
        }
    }
}
