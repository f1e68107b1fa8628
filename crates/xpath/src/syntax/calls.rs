//! Calls of functions, and functions as values.

use std::sync::Arc;

use quick_sax::error::Quoted;

use super::parser::Parser;
use super::scope::Scope;
use super::types::KIND_KEYWORDS;
use super::{Expr, Meaning, Omitted, Op};
use crate::evaluate::Body;
use crate::fault::Outcome;
use crate::functions::Callee;
use crate::plan;
use crate::values::{Atomic, AtomicType, SequenceType, Signature};

/// A.3: with the keywords of the kind tests, these are no names of functions.
const RESERVED: [&str; 8] =
    ["array", "empty-sequence", "function", "if", "item", "map", "switch", "typeswitch"];

/// An argument, or `None` for a `?`.
type Argument = Option<Expr>;

impl Parser<'_> {
    /// [63] FunctionCall and [67] NamedFunctionRef
    #[inline(never)]
    pub(super) fn call_or_reference(&mut self) -> Outcome<Expr> {
        let before = self.cursor;
        let name = self.cursor.name().map_err(|_| before.expected("an expression"))?;
        if RESERVED.contains(&name.whole) || KIND_KEYWORDS.contains(&name.whole) {
            return Err(fault!(
                XPST0003,
                "{} cannot be the name of a function",
                Quoted(name.whole)
            )
            .at(name.offset));
        }
        if !self.cursor.take("#") {
            self.cursor = before;
            return self.static_call(None);
        }
        let at_arity = self.cursor;
        let Some(Atomic::Exact(arity, AtomicType::Integer)) =
            self.cursor.number(self.source.settings().follows_1_0, &mut self.meter)?
        else {
            return Err(at_arity.expected("a number of arguments"));
        };
        let arity = arity.to_i64().and_then(|arity| usize::try_from(arity).ok());
        let arity = arity
            .ok_or_else(|| fault!(FOAR0002, "no function has so many arguments").at(name.offset))?;
        let callee = match self.meaning_of_call(name, arity)? {
            Meaning::Function(callee) => callee,
            Meaning::Variable(_) => self.callee(name, arity)?,
        };
        Ok(Expr::leaf(Op::NamedFunction(callee, arity), name.offset))
    }

    /// What follows `=>`, which gives the call its first argument.
    #[inline(never)]
    pub(super) fn arrow_call(&mut self, first: Expr) -> Outcome<Expr> {
        if matches!(self.cursor.peek(), "$" | "(") {
            let function = self.primary()?;
            self.dynamic_call(function, Some(first))
        } else {
            self.static_call(Some(first))
        }
    }

    /// [50] ArgumentList
    fn arguments(&mut self, first: Option<Expr>) -> Outcome<Vec<Argument>> {
        self.cursor.expect("(")?;
        let mut arguments = self.list(")", |parser| {
            let is_placeholder =
                parser.cursor.peek() == "?" && matches!(parser.cursor.peek_second(), "," | ")");
            if is_placeholder {
                parser.cursor.expect("?").map(|()| None)
            } else {
                parser.single().map(Some)
            }
        })?;
        if first.is_some() {
            arguments.insert(0, first);
        }
        Ok(arguments)
    }

    fn static_call(&mut self, first: Option<Expr>) -> Outcome<Expr> {
        let name = self.cursor.name()?;
        let offset = name.offset;
        let arguments = self.arguments(first)?;
        let callee = match self.meaning_of_call(name, arguments.len())? {
            Meaning::Function(callee) => callee,
            Meaning::Variable(variable) => return self.variable(variable, offset),
        };
        if arguments.iter().any(Option::is_none) {
            let function = Expr::leaf(Op::NamedFunction(callee, arguments.len()), offset);
            return self.apply(function, arguments, offset);
        }
        let mut operands = Vec::from_iter(arguments.into_iter().flatten());
        let context_item = Expr::leaf(Op::ContextItem, offset);
        match callee.declaration().omitted(operands.len()) {
            Omitted::ContextItem => operands.push(context_item),
            Omitted::ContextString => {
                operands.push(Expr::new(
                    Op::Call(Callee::standard("string", 1)),
                    vec![context_item],
                    offset,
                ));
            }
            Omitted::Nothing => {}
        }
        let op = match (&callee, callee.declaration().name().expanded()) {
            (Callee::Constructor(target, _), _) => self.cast_to(*target),
            (Callee::Standard(_), (_, "position")) => Op::Position,
            (Callee::Standard(_), (_, "not")) => Op::Not,
            (Callee::Standard(_), (_, "last")) => Op::Last,
            (Callee::Standard(_), (_, truth @ ("true" | "false"))) => {
                Op::Literal((truth == "true").into())
            }
            (_, (_, name)) => {
                self.mentions.looks_upwards |= matches!(name, "lang" | "path" | "root");
                Op::Call(callee)
            }
        };
        let calls_value = matches!(&op, Op::Call(callee) if callee.declaration().takes_function());
        let call = self.node(op, operands, offset)?;
        if calls_value { self.call_of_value(call) } else { Ok(call) }
    }

    /// Which function a value is shows only when it runs. It can be one with effects only if there is any.
    fn call_of_value(&mut self, call: Expr) -> Outcome<Expr> {
        let offset = call.offset();
        if self.may_have_effects { self.node(Op::Volatile, vec![call], offset) } else { Ok(call) }
    }

    #[inline(never)]
    pub(super) fn dynamic_call(&mut self, function: Expr, first: Option<Expr>) -> Outcome<Expr> {
        let offset = function.offset();
        let arguments = self.arguments(first)?;
        self.apply(function, arguments, offset)
    }

    fn apply(&mut self, function: Expr, arguments: Vec<Argument>, offset: usize) -> Outcome<Expr> {
        let op = if arguments.iter().any(Option::is_none) {
            Op::PartialCall(arguments.iter().map(Option::is_none).collect())
        } else {
            Op::DynamicCall
        };
        let call = self.node(
            op,
            [function].into_iter().chain(arguments.into_iter().flatten()).collect(),
            offset,
        )?;
        self.call_of_value(call)
    }

    /// [68] InlineFunctionExpr
    #[inline(never)]
    pub(super) fn inline_function(&mut self) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        self.cursor.skip();
        self.cursor.skip();
        self.outer_scopes.push(std::mem::replace(&mut self.scope, Scope::new()));
        let parameters = self.list(")", Self::parameter)?;
        let result = self.declared_type()?;
        let body = self.enclosed("{", "}")?;

        let outer_scope = self.outer_scopes.pop().expect("it was pushed above");
        let scope = std::mem::replace(&mut self.scope, outer_scope);
        let (unused, taken) = (scope.unused(), scope.taken());
        let plan = plan::for_function(
            body,
            parameters.len(),
            unused,
            self.source.settings(),
            &mut self.meter,
        )?;
        // Each function around this one may have to take the same variables along.
        self.charge.add(2 * size_of::<Expr>() * taken.len());
        self.meter.make_room(0).map_err(|fault| fault.at(offset))?;
        let taken = taken
            .into_iter()
            .map(|outer| self.variable(outer.name, outer.offset))
            .collect::<Outcome<_>>()?;
        let body = Arc::new(Body::Written(plan, self.source.clone()));
        self.node(
            Op::InlineFunction(Arc::new(Signature::new(parameters, result)), body),
            taken,
            offset,
        )
    }

    /// [3] Param
    fn parameter(&mut self) -> Outcome<SequenceType> {
        let offset = self.cursor.offset();
        let name = self.variable_name()?;
        if self.scope.find(&name).is_some() {
            return Err(fault!(XQST0039, "the function has two parameters ${name}").at(offset));
        }
        self.scope.bind(&name);
        self.declared_type()
    }

    fn declared_type(&mut self) -> Outcome<SequenceType> {
        if self.cursor.take("as") { self.sequence_type() } else { Ok(SequenceType::ANY) }
    }
}
