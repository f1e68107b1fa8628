//! The parser as a whole, and the expressions that begin with a keyword.

use std::sync::Arc;

use quick_sax::error::Limit;

use super::cursor::Cursor;
use super::scope::{Outer, Scope};
use super::{Binding, Expr, Op, Surroundings, Variable};
use crate::fault::{Fault, Outcome};
use crate::meter::{Charge, Meter};
use crate::plan::{self, Plan};
use crate::settings::Source;
use crate::values::{QName, Sequence};

/// Dropping a tree recurses, and takes at most so much stack for each level.
const STACK_PER_LEVEL: usize = 512;

/// An expression that is ready to run.
pub(crate) struct Program {
    pub(crate) source: Arc<Source>,
    pub(crate) plan: Plan,
    /// The variables that an evaluation must be given, in the order of their slots.
    pub(crate) variables: Vec<Outer>,
    pub(crate) mentions: Mentions,
}

/// What stands anywhere in an expression, the bodies of its functions included.
#[derive(Clone, Default)]
pub(crate) struct Mentions {
    /// The prefixes that are left to the document.
    pub(crate) prefixes: Vec<String>,
    /// The names of elements, and with an `@` those of attributes.
    pub(crate) names: Vec<String>,
    pub(crate) casts_to_exact: bool,
    pub(crate) has_arithmetic: bool,
    pub(crate) looks_upwards: bool,
    pub(crate) looks_sideways: bool,
}

pub(super) struct Parser<'t> {
    pub(super) cursor: Cursor<'t>,
    pub(super) source: &'t Arc<Source>,
    pub(super) meter: Meter,
    /// For the parts of the tree that the text does not spell out.
    pub(super) charge: Charge,
    pub(super) scope: Scope,
    /// Those around the function that is being read.
    pub(super) outer_scopes: Vec<Scope>,
    /// Those of an expression that stands in another language.
    pub(super) surroundings: Option<&'t mut dyn Surroundings>,
    pub(super) mentions: Mentions,
    /// Whether there is a user's function, or perhaps a `trace`.
    pub(super) may_have_effects: bool,
    /// How many types are open.
    pub(super) type_depth: u32,
}

pub(crate) fn compile(source: &Arc<Source>) -> Outcome<Program> {
    let mut parser = Parser::new(source);
    let body = parser.whole()?;
    parser.program(body)
}

/// For each branch that ends in `/@name`, the program for the elements that lack it, and that name.
pub(crate) fn compile_lacking(source: &Arc<Source>) -> Outcome<Vec<(Program, String)>> {
    let mut parser = Parser::new(source);
    let branches = super::lacking::lacking_attributes(parser.whole()?);
    branches.into_iter().map(|(body, name)| Ok((parser.program(body)?, name))).collect()
}

impl<'t> Parser<'t> {
    pub(super) fn new(source: &'t Arc<Source>) -> Self {
        Parser::with_meter(source, Meter::new(source.settings().limits.unwrap_or_default()))
    }

    pub(super) fn with_meter(source: &'t Arc<Source>, meter: Meter) -> Self {
        Parser {
            cursor: Cursor::new(source.text()),
            source,
            meter,
            charge: Charge::default(),
            scope: Scope::new(),
            outer_scopes: Vec::new(),
            surroundings: None,
            mentions: Mentions::default(),
            may_have_effects: !source.settings().functions.is_empty()
                || source.settings().library.is_some()
                || source.text().contains("trace"),
            type_depth: 0,
        }
    }

    pub(super) fn whole(&mut self) -> Outcome<Expr> {
        let body = self.expression()?;
        if self.cursor.rest().is_empty() {
            Ok(body)
        } else {
            Err(self.cursor.expected("an operator or the end"))
        }
    }

    fn program(&mut self, body: Expr) -> Outcome<Program> {
        let plan = plan::for_expression(
            body,
            self.scope.unused(),
            self.source.settings(),
            &mut self.meter,
        )?;
        Ok(Program {
            source: self.source.clone(),
            plan,
            variables: self.scope.taken(),
            mentions: self.mentions.clone(),
        })
    }

    /// A new part of the tree. `1 + 1 + ...` makes a deep one although the parser does not recurse.
    pub(super) fn node(&mut self, op: Op, operands: Vec<Expr>, offset: usize) -> Outcome<Expr> {
        self.checked(Expr::new(op, operands, offset))
    }

    pub(super) fn checked(&mut self, expr: Expr) -> Outcome<Expr> {
        if expr.depth() > self.meter.limits().max_stack_bytes / STACK_PER_LEVEL {
            return Err(Fault::limit(Limit::StackBytes, "the expression").at(expr.offset()));
        }
        Ok(expr)
    }

    pub(super) fn descend(&mut self) -> Outcome<()> {
        self.meter.descend().map_err(|fault| fault.at(self.cursor.offset()))
    }

    /// [6] Expr
    pub(super) fn expression(&mut self) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        let first = self.single()?;
        if self.cursor.peek() != "," {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.cursor.take(",") {
            parts.push(self.single()?);
        }
        self.node(Op::Sequence, parts, offset)
    }

    /// An expression or none, between two tokens.
    pub(super) fn enclosed(&mut self, open: &str, close: &str) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        self.cursor.expect(open)?;
        if self.cursor.take(close) {
            return Ok(Expr::literal(Sequence::EMPTY, offset));
        }
        let inner = self.expression()?;
        self.cursor.expect(close).map(|()| inner)
    }

    /// Any number of parts with commas between them, up to and with a closing token.
    pub(super) fn list<T>(
        &mut self,
        close: &str,
        mut part: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        let mut parts = Vec::new();
        while !self.cursor.take(close) {
            if !parts.is_empty() && !self.cursor.take(",") {
                return Err(self.cursor.expected(&format!("\",\" or {close:?}")));
            }
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    /// [7] ExprSingle. No word is reserved, so `for` alone is the name of an element.
    pub(super) fn single(&mut self) -> Outcome<Expr> {
        self.descend()?;
        match self.cursor.peek() {
            "for" | "let" | "some" | "every" if self.cursor.peek_second() == "$" => self.bindings(),
            "if" if self.cursor.peek_second() == "(" => self.conditional(),
            _ => self.operation(),
        }
    }

    /// [8] ForExpr, [11] LetExpr and [14] QuantifiedExpr. Each variable gets an expression of its own.
    #[inline(never)]
    fn bindings(&mut self) -> Outcome<Expr> {
        let keyword = self.cursor.peek();
        self.cursor.skip();
        let mut clauses: Vec<(QName<'static>, Variable, Expr, usize)> = Vec::new();
        while clauses.is_empty() || self.cursor.take(",") {
            let offset = self.cursor.offset();
            let name = self.variable_name()?;
            self.cursor.expect(if keyword == "let" { ":=" } else { "in" })?;
            let value = self.single()?;
            let variable = self.scope.bind(&name);
            clauses.push((name, variable, value, offset));
        }
        self.cursor.expect(if matches!(keyword, "for" | "let") {
            "return"
        } else {
            "satisfies"
        })?;
        let mut body = self.single()?;
        for (name, variable, value, offset) in clauses.into_iter().rev() {
            self.scope.unbind(&name);
            let binding = Binding { variable, join: None };
            let op = match keyword {
                "for" => Op::For(binding),
                "some" => Op::Some(binding),
                "every" => Op::Every(binding),
                _ => Op::Let(variable),
            };
            body = self.node(op, vec![value, body], offset)?;
        }
        Ok(body)
    }

    /// [15] IfExpr
    #[inline(never)]
    fn conditional(&mut self) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        self.cursor.skip();
        self.cursor.expect("(")?;
        let mut operands = vec![self.expression()?];
        self.cursor.expect(")")?;
        for keyword in ["then", "else"] {
            self.cursor.expect(keyword)?;
            operands.push(self.single()?);
        }
        self.node(Op::If, operands, offset)
    }
}
