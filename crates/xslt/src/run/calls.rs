//! §10.3: calls of a stylesheet's functions, and of those that EXSLT lets it declare.
//!
//! A call is in *tail position* if it is all that an `xsl:sequence` in tail position selects, or a branch of an `if`
//! that is.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use quick_sax::error::Limit;
use quick_xpath::engine::{
    Arguments, AtomicType, Callee, Charge, Fault, Focus, Item, Occurrence, Op, Outcome, Place,
    Sequence, SequenceBuilder, Text, Variable,
};
use smallvec::SmallVec;

use super::dispatch::{Flow, Jump};
use super::{Machine, Scene};
use crate::code::Code;
use crate::construct::Output;
use crate::functions::Action;
use crate::program::{Definition, Expression, Function, Position, Supply, Value};
use crate::trail::{Site, Trailed};

/// The results of the functions that ask for that, by their arguments.
#[derive(Default)]
pub(super) struct CallCache<'a> {
    results: HashMap<(usize, Vec<Vec<Identity>>), Sequence<'a>, RandomState>,
    charge: Charge,
}

/// What tells an item from any other.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Atomic(AtomicType, String),
    Node(u64, Place),
}

/// How an expression in tail position ends.
enum Ending<'a> {
    Value(Sequence<'a>),
    Call(Box<Jump<'a>>),
}

impl<'a> Machine<'_, 'a> {
    #[inline(never)]
    pub(super) fn sequence(
        &mut self,
        select: &Expression,
        position: Position,
        site: Site,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        let items = match self.ending(select, position, scene)? {
            Ending::Value(items) => items,
            Ending::Call(jump) => return Ok(Some(jump)),
        };
        if !self.run.program.follows_xsltproc {
            return self.put_all(items, output).map(|()| None);
        }
        for item in items.iter() {
            output
                .item(&item, self.meter())
                .or_else(|fault| self.forgive_or_place(fault, site, scene))?;
        }
        Ok(None)
    }

    #[inline(never)]
    pub(super) fn function_result(
        &mut self,
        variable: Variable,
        definition: &'a Definition,
        position: Position,
        scene: &Scene<'_, 'a>,
    ) -> Flow<'a> {
        let Value::Supplied(Supply::Select(select)) = &definition.value else {
            let value = self.defined(definition, Code::XTTE0570, scene)?;
            self.evaluator.set_variable(variable, scene.frame, Ok(value));
            return Ok(None);
        };
        match self.ending(select, position, scene)? {
            Ending::Value(value) => self.evaluator.set_variable(variable, scene.frame, Ok(value)),
            Ending::Call(jump) => return Ok(Some(jump)),
        }
        Ok(None)
    }

    #[inline]
    fn ending(
        &mut self,
        expression: &Expression,
        position: Position,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Ending<'a>> {
        let functions = &self.run.program.functions;
        self.ask(expression, scene, |evaluator, body, focus| {
            let tail =
                if position == Position::Tail { evaluator.up_to_tail(body, focus)? } else { body };
            if position == Position::Tail
                && let Op::Call(callee @ Callee::Host(function)) = tail.op()
                && let Action::Stylesheet(index) = Action::of(function)
                && !functions[*index].is_cached
            {
                let arguments = callee.arguments(evaluator, tail.operands(), focus)?;
                return Ok(Ending::Call(Box::new(Jump::Function(*index, arguments))));
            }
            evaluator.value(tail, focus).map(Ending::Value)
        })
    }

    /// The arguments have the declared types. `focus` is the caller's.
    #[inline]
    pub(super) fn call_function(
        &mut self,
        index: usize,
        arguments: Arguments<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let mut caller = Scene::bare(None, 0);
        if self.run.program.functions[index].extension.is_some() {
            caller.item = focus.item_if_any();
            (caller.position, caller.size) =
                (focus.position().unwrap_or(0), focus.size().unwrap_or(0));
        }
        self.call_from(&caller, index, arguments)
    }

    pub(super) fn call_from(
        &mut self,
        caller: &Scene<'_, 'a>,
        index: usize,
        arguments: Arguments<'a>,
    ) -> Outcome<Sequence<'a>> {
        if self.run.program.functions[index].is_cached {
            return self.call_cached(caller, index, arguments);
        }
        self.in_isolation(|machine| machine.call_and_follow(caller, index, arguments))
    }

    #[inline(never)]
    fn call_cached(
        &mut self,
        caller: &Scene<'_, 'a>,
        index: usize,
        arguments: Arguments<'a>,
    ) -> Outcome<Sequence<'a>> {
        let mut bytes = 128;
        let mut identities = Some(Vec::new());
        for argument in &arguments {
            self.meter().spend(8 * argument.len() as u64)?;
            self.meter().make_room(argument.len().saturating_mul(64))?;
            let own: Option<Vec<_>> =
                argument.iter().map(|item| identity_of(&item, &mut bytes)).collect();
            identities = identities.zip(own).map(|(mut all, own)| {
                all.push(own);
                all
            });
        }
        self.meter().spend_on_text(bytes)?;
        let key = identities.map(|identities| (index, identities));
        if let Some(known) =
            key.as_ref().and_then(|key| self.run.calls.borrow().results.get(key).cloned())
        {
            return Ok(known);
        }
        let result =
            self.in_isolation(|machine| machine.call_and_follow(caller, index, arguments))?;
        if let Some(key) = key {
            let mut cache = self.run.calls.borrow_mut();
            cache.charge.add(bytes);
            cache.results.insert(key, result.clone());
        }
        Ok(result)
    }

    /// Runs a function, and then each that takes its place by a tail call.
    fn call_and_follow(
        &mut self,
        caller: &Scene<'_, 'a>,
        mut index: usize,
        mut arguments: Arguments<'a>,
    ) -> Outcome<Sequence<'a>> {
        let functions = &self.run.program.functions;
        // Those whose results are still to be checked, from the outermost on.
        let mut typed = SmallVec::<[u32; 2]>::new();
        let mut output = Output::Items(SequenceBuilder::default());
        let mut calls = 0;
        loop {
            let function = &functions[index];
            // If `f` ends in a call of `g`, the result gets the type of `g` and then that of `f`. Only the same
            // type twice in a row changes nothing.
            let outer_type = typed.last().map(|&outer| &functions[outer as usize].result_type);
            if function.result_type.is_some() && outer_type != Some(&function.result_type) {
                self.meter().make_room(size_of_val(&typed[..]))?;
                typed.push(index as u32);
            }
            let flow = self.enter_function(function, caller, arguments, &mut output);
            let leaving = |fault: Fault| {
                fault.leaving(&function.header.label, function.header.site).leaving_further(calls)
            };
            let Some(jump) = flow.map_err(leaving)? else { break };
            let Jump::Function(next, next_arguments) = *jump else {
                unreachable!("a function ends in no other jump")
            };
            if calls == self.meter().limits().max_tail_calls {
                return Err(leaving(Fault::limit(Limit::TailCalls, "the recursion")));
            }
            if !can_go_on_in(&output, function, &functions[next]) {
                let rest = self.call_from(caller, next, next_arguments).map_err(leaving)?;
                self.put_all(rest, &mut output)?;
                break;
            }
            (index, arguments) = (next, next_arguments);
            calls += 1;
        }
        let Output::Items(items) = output else { unreachable!("an output stays of its kind") };
        let mut result = items.finish(self.meter())?;
        for function in typed.iter().rev().map(|&index| &functions[index as usize]) {
            result = self.coerced(result, function.result_type.as_ref(), Code::XTTE0780).map_err(
                |fault| {
                    fault
                        .about("the function's result")
                        .leaving(&function.header.label, function.header.site)
                },
            )?;
        }
        Ok(result)
    }

    #[inline]
    fn enter_function(
        &mut self,
        function: &'a Function,
        caller: &Scene<'_, 'a>,
        arguments: Arguments<'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        self.in_frame(function.header.slots, |machine, frame| {
            if function.extension.is_some() {
                return machine.enter_extension(
                    function,
                    &Scene { frame, ..*caller },
                    arguments,
                    output,
                );
            }
            let mut variable = Variable::FIRST;
            for argument in arguments {
                machine.evaluator.set_variable(variable, frame, Ok(argument));
                variable = variable.next();
            }
            machine.run_body(&function.body, &Scene::bare(None, frame), output)
        })
    }

    #[inline(never)]
    fn enter_extension(
        &mut self,
        function: &'a Function,
        scene: &Scene<'_, 'a>,
        arguments: Arguments<'a>,
        output: &mut Output<'a>,
    ) -> Flow<'a> {
        let extension = function.extension.as_ref().expect("the caller has seen that it is one");
        let mut arguments = arguments.into_iter();
        for parameter in &extension.parameters {
            self.bind_parameter(parameter, arguments.next(), scene)?;
        }
        self.evaluator.set_variable(extension.result, scene.frame, Ok(Text::default().into()));
        let mut jump = None;
        let stray = self.gather(|machine, output| {
            machine.run_body(&function.body, scene, output).map(|flow| jump = flow)
        })?;
        if !stray.is_empty() {
            return Err(fault!(
                XTDE1420,
                "a func:function may make nodes only in a variable or in its func:result"
            ));
        }
        if jump.is_none() {
            let result = self.evaluator.variable(extension.result, scene.frame).clone()?;
            self.put_all(result, output)?;
        }
        Ok(jump)
    }
}

/// Whether the callee may add its result to what the caller has put out. Its type is then checked against both.
fn can_go_on_in(output: &Output<'_>, caller: &Function, callee: &Function) -> bool {
    let takes_any_number =
        |wanted: &quick_xpath::engine::SequenceType| wanted.occurrence() == Occurrence::Any;
    matches!(output, Output::Items(items) if items.is_empty())
        || callee.result_type.is_none()
        || callee.result_type == caller.result_type
            && callee.result_type.as_ref().is_some_and(takes_any_number)
}

/// A map, an array and a function have none, so a call with one is not remembered.
fn identity_of(item: &Item<'_>, bytes: &mut usize) -> Option<Identity> {
    *bytes += size_of::<Identity>();
    match item {
        Item::Node(node) => Some(Identity::Node(node.tree().document_serial(), node.place())),
        Item::Atomic(atomic) => {
            let mut text = atomic.to_text().to_string();
            if let quick_xpath::engine::Atomic::QName(name) = atomic {
                text.extend([" ", name.uri()]);
            }
            *bytes += text.len();
            Some(Identity::Atomic(atomic.own_type(), text))
        }
        _ => None,
    }
}
