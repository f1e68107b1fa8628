//! The three ways to evaluate an expression, each for every kind of expression.
//!
//! These functions recurse, so what they call has frames of its own that are not kept meanwhile.

use std::borrow::Cow;

use super::memory::Supply;
use super::{Evaluator, Flow, Focus, Sink, Stop, had_enough};
use crate::fault::Outcome;
use crate::operators::SetOperator;
use crate::syntax::{Expr, Op, Plain, Shape};
use crate::values::{Sequence, SequenceBuilder};

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn value(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Sequence<'a>> {
        self.unplaced_value(expr, focus).map_err(|fault| focus.place(fault, expr.offset()))
    }

    /// As [`Self::value`], but a literal is not cloned.
    #[inline]
    pub(super) fn operand<'e>(
        &mut self,
        expr: &'e Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Cow<'e, Sequence<'a>>> {
        match expr.op() {
            Op::Literal(value) => Ok(Cow::Borrowed(value)),
            _ => self.value(expr, focus).map(Cow::Owned),
        }
    }

    fn unplaced_value(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Sequence<'a>> {
        self.meter.descend()?;
        let operands = expr.operands();
        match expr.op() {
            Op::Literal(value) => Ok(value.clone()),
            Op::Variable(variable) => self.slot(*variable, focus).clone(),
            Op::Global(index) => self.global(*index),
            Op::ContextItem => focus.item().map(|item| item.clone().into()),
            Op::Position => focus.position().map(Sequence::from),
            Op::Last => focus.size().map(Sequence::from),
            Op::Root => self.root(focus),
            Op::Sequence => self.sequence(operands, focus),
            Op::Range => self.range(operands, focus),
            Op::If => self.branch(operands, focus).and_then(|branch| self.value(branch, focus)),
            Op::Let(variable) => self.with_variable(*variable, operands, focus, Self::value),
            Op::For(_) | Op::SimpleMap => self.gathered(expr, focus),
            Op::And | Op::Or | Op::Not | Op::Some(_) | Op::Every(_) | Op::GeneralComparison(..) => {
                self.boolean(expr, focus).map(Sequence::from)
            }
            Op::Arithmetic(operator) => self.arithmetic(*operator, operands, focus),
            Op::Sign { is_negated } => self.signed(&operands[0], *is_negated, focus),
            Op::ValueComparison(comparison) => {
                self.compare_values(*comparison, operands, focus).map(Sequence::from)
            }
            Op::NodeComparison(order) => self.compare_nodes(*order, operands, focus),
            Op::Set(operator) => self.combine_sets(*operator, operands, focus),
            Op::InstanceOf(_) | Op::Treat(_) | Op::Cast(_) | Op::Castable(_) => {
                self.with_type(expr, focus)
            }
            Op::Steps(_) if expr.plain() == Plain::Attribute => {
                self.own_attribute(operands, focus).map(Sequence::from)
            }
            Op::Steps(spread) => self.steps(*spread, expr, focus),
            Op::Step(_) => unreachable!("a step is evaluated by its path"),
            Op::Path => self.path(operands, focus),
            Op::Filter(join) => self.filter(join.as_deref(), operands, focus),
            Op::AmongSiblings => self.among_siblings(operands, focus),
            Op::Call(callee) => callee.call_with_expressions(self, operands, focus),
            Op::DynamicCall => self.dynamic_call(operands, focus),
            Op::NamedFunction(callee, arity) => self.named_function(callee, *arity, focus),
            Op::InlineFunction(signature, body) => {
                self.inline_function(signature, body, operands, focus)
            }
            Op::PartialCall(is_open) => self.partial_call(is_open, operands, focus),
            Op::Map => self.map(operands, focus),
            Op::SquareArray | Op::CurlyArray => self.array(expr, focus),
            Op::Lookup => self.lookup(operands, focus),
            Op::Volatile => self.value(&operands[0], focus),
            Op::Kept(id) => self.kept(*id, &operands[0], focus),
        }
    }

    pub fn each(&mut self, expr: &Expr, focus: &Focus<'_, 'a>, sink: Sink<'_, 'a>) -> Flow {
        self.meter.descend().map_err(|fault| fault.at(expr.offset()))?;
        let operands = expr.operands();
        let flow = match expr.op() {
            Op::Steps(spread) => self.each_of_steps(*spread, expr, focus, sink),
            Op::Sequence => operands.iter().try_for_each(|part| self.each(part, focus, sink)),
            Op::If => {
                let branch = self.branch(operands, focus)?;
                self.each(branch, focus, sink)
            }
            Op::Let(variable) => {
                self.with_variable(*variable, operands, focus, |this, body, focus| {
                    this.each(body, focus, sink)
                })
            }
            Op::For(binding) => self.for_each_binding(binding, operands, focus, &mut |this| {
                this.each(&operands[1], focus, sink)
            }),
            Op::SimpleMap => self.for_each_focus(operands, focus, &mut |this, inner| {
                this.each(&operands[1], inner, sink)
            }),
            Op::Path if expr.shape().is_atomic() => self.each_of_path(operands, focus, sink),
            Op::Filter(join) => self.each_of_filter(join.as_deref(), operands, focus, sink),
            Op::Kept(_) => match self.supply(expr, focus)? {
                Supply::List(items) => self.feed(&items, sink),
                Supply::Coming(inner) => self.each(inner, focus, sink),
            },
            _ => return self.each_of_value(expr, focus, sink),
        };
        flow.map_err(|stop| stop.at(expr.offset()))
    }

    #[inline(never)]
    fn each_of_value(&mut self, expr: &Expr, focus: &Focus<'_, 'a>, sink: Sink<'_, 'a>) -> Flow {
        let items = self.operand(expr, focus)?;
        self.feed(&items, sink)
    }

    /// As [`Self::each`], for a sink that does not mind in which order nodes come.
    #[inline]
    pub(crate) fn each_in_any_order(
        &mut self,
        expr: &Expr,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        match expr.op() {
            Op::Steps(spread) => {
                let flow = self.each_of_steps(spread.if_order_is_free(), expr, focus, sink);
                flow.map_err(|stop| stop.at(expr.offset()))
            }
            _ => self.each(expr, focus, sink),
        }
    }

    /// The effective boolean value of §2.4.3.
    pub fn boolean(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<bool> {
        if let Op::GeneralComparison(comparison, _) | Op::ValueComparison(comparison) = expr.op()
            && let Some(truth) = self
                .compare_at_a_glance(*comparison, expr.operands(), focus)
                .map_err(|fault| fault.at(expr.offset()))?
        {
            return Ok(truth);
        }
        self.any_boolean(expr, focus)
    }

    #[inline(never)]
    fn any_boolean(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<bool> {
        self.meter.descend().map_err(|fault| fault.at(expr.offset()))?;
        let operands = expr.operands();
        let are_nodes = || operands.iter().all(|operand| operand.shape() == Shape::Nodes);
        let truth = match expr.op() {
            Op::GeneralComparison(comparison, id) => {
                self.compare_generally(*comparison, *id, operands, focus)
            }
            Op::ValueComparison(comparison) => {
                self.compare_values(*comparison, operands, focus).map(|truth| truth == Some(true))
            }
            Op::And => self.any_is(false, operands, focus).map(|one_is_false| !one_is_false),
            Op::Not => self.boolean(&operands[0], focus).map(|truth| !truth),
            Op::Or => self.any_is(true, operands, focus),
            Op::Set(SetOperator::Union) if are_nodes() => self.any_is(true, operands, focus),
            Op::Some(binding) => self.any_binding_is(true, binding, operands, focus),
            Op::Every(binding) => self
                .any_binding_is(false, binding, operands, focus)
                .map(|one_is_false| !one_is_false),
            Op::Let(variable) => self.with_variable(*variable, operands, focus, Self::boolean),
            Op::Call(callee) if expr.shape() == Shape::Boolean => {
                callee.call_with_expressions(self, operands, focus).and_then(|value| value.truth())
            }
            _ if expr.shape() == Shape::Nodes => self.exists(expr, focus),
            _ => self.truth_of_value(expr, focus),
        };
        truth.map_err(|fault| focus.place(fault, expr.offset()))
    }

    #[inline(never)]
    fn truth_of_value(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<bool> {
        self.unplaced_value(expr, focus)?.truth()
    }

    #[inline]
    pub(crate) fn exists(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<bool> {
        if expr.plain() == Plain::Attribute {
            return self
                .own_attribute(expr.operands(), focus)
                .map(|found| found.is_some())
                .map_err(|fault| fault.at(expr.offset()));
        }
        let mut has_one = false;
        let stop_at_one = |_| {
            has_one = true;
            quick_dom::engine::enough_if(true)
        };
        if self.visit_plainly(expr, focus, stop_at_one)? {
            return Ok(has_one);
        }
        had_enough(self.each_in_any_order(expr, focus, &mut |_, _| Err(Stop::Enough)))
    }

    fn any_is(
        &mut self,
        wanted: bool,
        conditions: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        for condition in conditions {
            if self.boolean(condition, focus)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The branch of an `if` that is taken.
    #[inline]
    pub(super) fn branch<'e>(
        &mut self,
        operands: &'e [Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<&'e Expr> {
        Ok(if self.boolean(&operands[0], focus)? { &operands[1] } else { &operands[2] })
    }

    /// The value of an expression that [`Self::each`] knows.
    #[inline(never)]
    pub(super) fn gathered(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Sequence<'a>> {
        let mut items = SequenceBuilder::default();
        had_enough(
            self.each(
                expr,
                focus,
                &mut |this, item| Ok(items.push(item.clone(), &mut this.meter)?),
            ),
        )?;
        items.finish(&mut self.meter)
    }
}
