//! The expressions that bind a variable or move the focus for each item of a sequence.

use super::memory::Supply;
use super::{Evaluator, Flow, Focus, Stop, had_enough};
use crate::fault::{Fault, Outcome};
use crate::syntax::{Binding, Expr, Variable};
use crate::values::Item;

impl<'a> Evaluator<'a> {
    /// `let`. An error in the value is kept, and counts only if the variable is used.
    #[inline(never)]
    pub(super) fn with_variable<'f, T, E: From<Fault>>(
        &mut self,
        variable: Variable,
        operands: &[Expr],
        focus: &Focus<'f, 'a>,
        evaluate: impl FnOnce(&mut Self, &Expr, &Focus<'f, 'a>) -> Result<T, E>,
    ) -> Result<T, E> {
        self.bind_value_of(variable, &operands[0], focus)?;
        let result = evaluate(self, &operands[1], focus);
        self.unbind(variable, focus);
        result
    }

    #[inline(never)]
    pub(super) fn bind_value_of(
        &mut self,
        variable: Variable,
        expr: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<()> {
        let value = match self.value(expr, focus) {
            Ok(value) => Ok(value),
            Err(fault) => Err(fault.if_recoverable()?.in_source(focus.source().text())),
        };
        self.bind(variable, value, focus);
        Ok(())
    }

    /// Runs `round` with the variable bound to each item of the first operand.
    #[inline(never)]
    pub(super) fn for_each_binding(
        &mut self,
        binding: &Binding,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
        round: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        let sink = &mut |this: &mut Self, item: &Item<'a>| {
            this.bind(binding.variable, Ok(item.clone().into()), focus);
            round(this).map_err(|stop| stop.at_item(item))
        };
        let flow = match (&binding.join, self.supply(&operands[0], focus)?) {
            (Some(join), Supply::List(all)) => {
                match self.join(join, None, &all, &operands[1], focus)? {
                    Some(found) => found.items_of(&all).try_for_each(|item| sink(self, &item)),
                    None => self.feed(&all, sink),
                }
            }
            (None, Supply::List(all)) => self.feed(&all, sink),
            (_, Supply::Coming(source)) => self.each(source, focus, sink),
        };
        self.unbind(binding.variable, focus);
        flow
    }

    /// Whether the condition of `some` or `every` has this value for any item.
    #[inline(never)]
    pub(super) fn any_binding_is(
        &mut self,
        wanted: bool,
        binding: &Binding,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        had_enough(self.for_each_binding(binding, operands, focus, &mut |this| {
            Stop::enough_if(this.boolean(&operands[1], focus)? == wanted)
        }))
    }

    /// Runs `round` at each item of the first operand, as the second one needs it.
    #[inline(never)]
    pub(super) fn for_each_focus(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
        round: &mut dyn FnMut(&mut Self, &Focus<'_, 'a>) -> Flow,
    ) -> Flow {
        let counted =
            if operands[1].uses().size { Some(self.value(&operands[0], focus)?) } else { None };
        let size = counted.as_ref().map(|items| items.len());
        let mut position = 0;
        let sink = &mut |this: &mut Self, item: &Item<'a>| {
            position += 1;
            round(this, &focus.at(item, position, size))
        };
        match &counted {
            Some(items) => self.feed(items, sink),
            None => self.each(&operands[0], focus, sink),
        }
    }
}
