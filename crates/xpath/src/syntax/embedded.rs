//! Expressions that stand in a language such as XSLT, and share the frame of its variables.

use std::sync::Arc;

use super::cursor::Cursor;
use super::parser::Parser;
use super::scope::Scope;
use super::{Expr, Op, Variable};
use crate::fault::Outcome;
use crate::functions::Callee;
use crate::meter::Meter;
use crate::settings::Source;
use crate::values::{QName, SequenceType};

/// What the names mean that an expression does not bind itself.
pub trait Surroundings {
    /// An [`Op::Variable`], an [`Op::Global`] or an [`Op::Literal`].
    fn variable(&mut self, name: &QName<'_>) -> Outcome<Op>;

    /// What a call means here. `usual` is the function of that name in the settings.
    fn call(
        &mut self,
        name: &QName<'_>,
        arity: usize,
        usual: Option<Callee>,
        is_in_function: bool,
    ) -> Option<Meaning>;
}

/// What a call of a function stands for.
pub enum Meaning {
    Function(Callee),
    /// A variable of this name. So the planner knows what `current()` depends on.
    Variable(QName<'static>),
}

/// An expression that has been read, but not yet planned.
pub struct Parsed {
    pub body: Expr,
    /// The first variable that it does not use.
    pub unused: Variable,
    /// Where it ends in its source.
    pub end: usize,
}

/// Where an expression stands in its source.
#[derive(Clone, Copy)]
pub enum Extent {
    Whole,
    /// From this offset up to a `}`, as in a value template. There may be nothing between them.
    BeforeBrace(usize),
}

/// The variables that the expression binds get the slots from `first` on.
pub fn parse_embedded(
    source: &Arc<Source>,
    extent: Extent,
    first: Variable,
    surroundings: &mut dyn Surroundings,
    meter: &mut Meter,
) -> Outcome<Parsed> {
    let mut parser = Parser::with_meter(source, meter.clone());
    parser.scope = Scope::beginning_at(first);
    parser.surroundings = Some(surroundings);
    let body = match extent {
        Extent::Whole => parser.whole()?,
        Extent::BeforeBrace(start) => {
            parser.cursor = Cursor::at(source.text(), start);
            parser.up_to_brace()?
        }
    };
    *meter = parser.meter;
    Ok(Parsed { body, unused: parser.scope.unused(), end: parser.cursor.offset() })
}

/// Reads a text that is just a type.
pub fn parse_type(source: &Arc<Source>, meter: &Meter) -> Outcome<SequenceType> {
    let mut parser = Parser::with_meter(source, meter.clone());
    let parsed = parser.sequence_type()?;
    if parser.cursor.rest().is_empty() {
        Ok(parsed)
    } else {
        Err(parser.cursor.expected("the end of the type"))
    }
}

impl Parser<'_> {
    /// It leaves the brace, since what follows that is no expression.
    fn up_to_brace(&mut self) -> Outcome<Expr> {
        if self.cursor.peek() == "}" {
            return Ok(Expr::literal(crate::values::Sequence::EMPTY, self.cursor.offset()));
        }
        let body = self.expression()?;
        if self.cursor.peek() == "}" {
            Ok(body)
        } else {
            Err(self.cursor.expected("an operator or \"}\""))
        }
    }
}
