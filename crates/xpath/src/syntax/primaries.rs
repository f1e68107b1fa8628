//! [56] PrimaryExpr: literals, variables, brackets, and the making of maps and arrays.

use super::parser::Parser;
use super::{Expr, Op};
use crate::fault::Outcome;
use crate::values::{AtomicType, QName};

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        if let Some(literal) = self.literal()? {
            return Ok(literal);
        }
        match self.cursor.peek() {
            "(" => self.enclosed("(", ")"),
            "$" => {
                let name = self.variable_name()?;
                self.variable(name, offset)
            }
            "." => {
                self.cursor.skip();
                Ok(Expr::leaf(Op::ContextItem, offset))
            }
            "?" => self.lookup(Expr::leaf(Op::ContextItem, offset)),
            "[" => {
                self.cursor.skip();
                let members = self.list("]", Self::single)?;
                self.node(Op::SquareArray, members, offset)
            }
            "array" if self.cursor.peek_second() == "{" => {
                self.cursor.skip();
                let items = self.enclosed("{", "}")?;
                self.node(Op::CurlyArray, vec![items], offset)
            }
            "map" if self.cursor.peek_second() == "{" => self.map(),
            "function" if self.cursor.peek_second() == "(" => self.inline_function(),
            _ => self.call_or_reference(),
        }
    }

    /// [57] Literal
    #[inline(never)]
    fn literal(&mut self) -> Outcome<Option<Expr>> {
        let offset = self.cursor.offset();
        if let Some(text) = self.cursor.string()? {
            return Ok(Some(Expr::literal(text, offset)));
        }
        Ok(self
            .cursor
            .number(self.source.settings().follows_1_0, &mut self.meter)?
            .map(|number| Expr::literal(number, offset)))
    }

    /// A constant of the options stands for its value, unless the expression binds that name itself.
    pub(super) fn variable(&mut self, name: QName<'static>, offset: usize) -> Outcome<Expr> {
        let is_bound = |scope: &super::scope::Scope| scope.find(&name).is_some();
        if !is_bound(&self.scope) && !self.outer_scopes.iter().any(is_bound) {
            let constants = &self.source.settings().constants;
            if let Some((_, value)) =
                constants.iter().rfind(|(written, _)| name.is_written(written))
            {
                return Ok(Expr::literal(value.clone(), offset));
            }
            if let Some(surroundings) = &mut self.surroundings {
                let op = surroundings.variable(&name).map_err(|fault| fault.at(offset))?;
                // A function has a frame of its own, so it must take the host's variable along.
                if self.outer_scopes.is_empty() || !matches!(op, Op::Variable(_)) {
                    return Ok(Expr::leaf(op, offset));
                }
            }
        }
        Ok(Expr::leaf(Op::Variable(self.scope.find_or_take(name, offset)), offset))
    }

    /// [69] MapConstructor
    #[inline(never)]
    fn map(&mut self) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        self.cursor.skip();
        self.cursor.skip();
        let entries = self.list("}", |parser| {
            let key = parser.single()?;
            parser.cursor.expect(":")?;
            Ok([key, parser.single()?])
        })?;
        self.node(Op::Map, entries.into_flattened(), offset)
    }

    /// [53] Lookup
    #[inline(never)]
    pub(super) fn lookup(&mut self, base: Expr) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        self.cursor.skip();
        let before = self.cursor;
        let key = if self.cursor.take("*") {
            None
        } else if self.cursor.peek() == "(" {
            Some(self.enclosed("(", ")")?)
        } else if let Some(name) = self.cursor.plain_name() {
            Some(Expr::literal(name.to_owned(), offset))
        } else {
            let index = self.cursor.number(self.source.settings().follows_1_0, &mut self.meter)?;
            let index = index.filter(|index| index.own_type() == AtomicType::Integer);
            let index =
                index.ok_or_else(|| before.expected("a name, an integer, * or \"(\" after ?"))?;
            Some(Expr::literal(index, offset))
        };
        self.node(Op::Lookup, [base].into_iter().chain(key).collect(), offset)
    }
}
