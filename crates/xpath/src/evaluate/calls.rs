//! Calls of functions that are values.
//!
//! A call is in *tail position* if it is the body of a function, a branch of an `if` that is, or what such a
//! `let` returns. It takes no stack, so a function may loop by calling itself.

use std::sync::Arc;

use quick_sax::error::Limit;
use smallvec::SmallVec;

use super::coercion::integer_of;
use super::operations::at_most_one_atomic;
use super::{Evaluator, Focus, member_of};
use crate::fault::{Fault, Outcome};
use crate::functions::Callee;
use crate::plan::Plan;
use crate::settings::Source;
use crate::syntax::{Expr, Op};
use crate::values::{Described, Function, Item, Sequence, Signature, Slot};

pub type Arguments<'a> = SmallVec<[Sequence<'a>; 3]>;

/// What a function does, and what the values that it has captured are.
pub enum Body {
    /// It has captured the variables from outside.
    Written(Plan, Arc<Source>),
    /// It has captured the context item, if it needs that and there was one. The numbers are the position and the size.
    Named(Callee, Arc<Source>, [usize; 2]),
    /// It has captured a function, and the arguments for the parameters that are not open.
    Partial(Arc<[bool]>),
    /// It has captured a function, which it calls with its own arguments.
    Wrapper,
    Native(for<'a> fn(&mut Evaluator<'a>, &Function<'a>, Arguments<'a>) -> Outcome<Sequence<'a>>),
}

impl Body {
    pub(crate) fn depth(&self) -> usize {
        if let Body::Written(plan, _) = self { plan.body().depth() } else { 0 }
    }
}

/// How the body of a function ends.
enum Ending<'a> {
    Value(Sequence<'a>),
    Call(Item<'a>, Arguments<'a>),
}

/// The one item that is to be called with so many arguments.
pub(crate) fn callable<'a>(value: Sequence<'a>, arity: usize) -> Outcome<Item<'a>> {
    let found = match value.into_only() {
        Ok(item) if item.arity() == Some(arity) => return Ok(item),
        Ok(item) => item.described(),
        Err(other) => other.described(),
    };
    Err(fault!(XPTY0004, "expected a function of arity {arity}, found {found}"))
}

impl<'a> Evaluator<'a> {
    #[inline(never)]
    pub(super) fn dynamic_call(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let (function, arguments) = self.function_and_arguments(operands, focus)?;
        self.call(&function, arguments)
    }

    #[inline(never)]
    fn function_and_arguments(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<(Item<'a>, Arguments<'a>)> {
        let function = callable(self.value(&operands[0], focus)?, operands.len() - 1)?;
        let mut arguments = Arguments::new();
        for (index, operand) in operands[1..].iter().enumerate() {
            let mut argument = self.value(operand, focus)?;
            if focus.settings().is_compatible {
                argument = self.make_compatible(
                    argument,
                    &super::function_items::signature_of(&function).parameters()[index],
                    focus.settings(),
                )?;
            }
            arguments.push(argument);
        }
        Ok((function, arguments))
    }

    /// The function must take as many arguments as there are.
    pub(crate) fn call(
        &mut self,
        function: &Item<'a>,
        arguments: Arguments<'a>,
    ) -> Outcome<Sequence<'a>> {
        self.meter.descend()?;
        // Those whose results are still to be checked, from the outermost on.
        let mut typed: Vec<Arc<Signature>> = Vec::new();
        let mut ending = self.begin_call(function, arguments, &mut typed)?;
        let mut calls = 0;
        loop {
            match ending {
                Ending::Value(result) if typed.is_empty() => return Ok(result),
                Ending::Value(result) => return self.checked_result(result, &typed),
                Ending::Call(..) if calls == self.meter.limits().max_tail_calls => {
                    return Err(Fault::limit(Limit::TailCalls, "the recursion"));
                }
                Ending::Call(function, arguments) => {
                    ending = self.begin_call(&function, arguments, &mut typed)?
                }
            }
            calls += 1;
        }
    }

    #[inline(never)]
    fn checked_result(
        &mut self,
        result: Sequence<'a>,
        typed: &[Arc<Signature>],
    ) -> Outcome<Sequence<'a>> {
        let checked = typed
            .iter()
            .rev()
            .try_fold(result, |result, signature| self.coerce(result, signature.result()));
        checked.map_err(|fault| fault.about("the function's result"))
    }

    fn begin_call(
        &mut self,
        function: &Item<'a>,
        mut arguments: Arguments<'a>,
        typed: &mut Vec<Arc<Signature>>,
    ) -> Outcome<Ending<'a>> {
        let Item::Function(function) = function else {
            return self.look_up_by_call(function, arguments);
        };
        let signature = function.signature();
        let body = function.body().downcast_ref().expect("every function is made with a Body");
        if let Body::Named(callee, source, place) = body {
            return self.call_named(callee, source, function.captured(), *place, arguments);
        }
        self.coerce_arguments(&mut arguments, signature)?;
        // A second check against the same type would change nothing.
        if !signature.result().is_any()
            && !typed.iter().rev().take(4).any(|known| Arc::ptr_eq(known, signature))
        {
            self.meter.make_room(typed.len() * size_of::<usize>())?;
            typed.push(signature.clone());
        }
        let Body::Written(plan, source) = body else {
            return self.pass_on(body, function, arguments);
        };
        let bottom = self.slots.len();
        let frame = self.open_frame(plan, function.captured().iter().cloned(), arguments)?;
        let ending = self.ending(plan.body(), &Focus::absent(frame, source));
        self.slots.truncate(bottom);
        ending.map_err(|fault| fault.in_source(source.text()))
    }

    #[inline(never)]
    fn coerce_arguments(
        &mut self,
        arguments: &mut Arguments<'a>,
        signature: &Signature,
    ) -> Outcome<()> {
        for (index, (argument, wanted)) in
            arguments.iter_mut().zip(signature.parameters()).enumerate()
        {
            if !wanted.is_any() {
                let coerced = self.coerce(std::mem::take(argument), wanted);
                *argument =
                    coerced.map_err(|fault| fault.about(format_args!("argument {}", index + 1)))?;
            }
        }
        Ok(())
    }

    fn ending(&mut self, body: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Ending<'a>> {
        let tail = self.up_to_tail(body, focus)?;
        if !matches!(tail.op(), Op::DynamicCall) {
            return self.value(tail, focus).map(Ending::Value);
        }
        let (function, arguments) = self
            .function_and_arguments(tail.operands(), focus)
            .map_err(|fault| fault.at(tail.offset()))?;
        Ok(Ending::Call(function, arguments))
    }

    /// Evaluates all but the part in tail position, and gives that.
    #[inline]
    pub fn up_to_tail<'e>(
        &mut self,
        mut body: &'e Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<&'e Expr> {
        loop {
            let operands = body.operands();
            match body.op() {
                Op::If => body = self.branch(operands, focus)?,
                Op::Volatile => body = &operands[0],
                Op::Let(variable) => {
                    self.bind_value_of(*variable, &operands[0], focus)?;
                    body = &operands[1];
                }
                _ => return Ok(body),
            }
        }
    }

    #[inline(never)]
    fn call_named(
        &mut self,
        callee: &Callee,
        source: &Arc<Source>,
        captured: &[Slot<'a>],
        [position, size]: [usize; 2],
        arguments: Arguments<'a>,
    ) -> Outcome<Ending<'a>> {
        let absent = Focus::absent(self.slots.len(), source);
        let item = captured.iter().flatten().find_map(Sequence::only);
        let focus = item.map_or(absent, |item| absent.at(item, position, Some(size)));
        callee.call_with_values(self, arguments, &focus).map(Ending::Value)
    }

    #[inline(never)]
    fn pass_on(
        &mut self,
        body: &Body,
        function: &Function<'a>,
        arguments: Arguments<'a>,
    ) -> Outcome<Ending<'a>> {
        if let Body::Native(native) = body {
            return native(self, function, arguments).map(Ending::Value);
        }
        let mut captured = function.captured().iter().flatten().cloned();
        let inner = captured
            .next()
            .and_then(|inner| inner.into_only().ok())
            .expect("it has captured a function");
        let Body::Partial(is_open) = body else { return Ok(Ending::Call(inner, arguments)) };
        let mut given = arguments.into_iter();
        let all = is_open
            .iter()
            .filter_map(|&is_open| if is_open { given.next() } else { captured.next() });
        Ok(Ending::Call(inner, all.collect()))
    }

    /// `$map('key')` and `$array(1)`.
    #[inline(never)]
    fn look_up_by_call(
        &mut self,
        container: &Item<'a>,
        mut arguments: Arguments<'a>,
    ) -> Outcome<Ending<'a>> {
        let key = at_most_one_atomic(arguments.pop().unwrap_or_default(), &mut self.meter)?;
        let key = key.ok_or_else(|| fault!(XPTY0004, "expected a key, found an empty sequence"))?;
        self.meter.spend(key.cost())?;
        let found = match container {
            Item::Map(map) => map.get(&key),
            Item::Array(members) => {
                Some(member_of(members, &integer_of(&key, &mut self.meter)?)?.1)
            }
            _ => unreachable!("only a function, a map and an array have an arity"),
        };
        Ok(Ending::Value(found.cloned().unwrap_or_default()))
    }
}
