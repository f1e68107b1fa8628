//! Paths and their steps, from [36] PathExpr to [49] PostfixExpr.

use quick_dom::engine::{Axis, ItemKind};
use quick_sax::error::Quoted;
use quick_sax::syntax::is_name_start;

use super::parser::Parser;
use super::types::KIND_KEYWORDS;
use super::{Expr, Op, Step, Test};
use crate::fault::Outcome;
use crate::values::KindTest;

/// What `//` stands for.
fn all_descendants(offset: usize) -> Expr {
    Step::new(Axis::DescendantOrSelf, Test::Kind(KindTest::Any)).into_expr(Vec::new(), offset)
}

impl Parser<'_> {
    /// [36] PathExpr
    pub(super) fn path(&mut self) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        let mut steps = Vec::new();
        let mut start = if self.cursor.peek() == "/" && !self.is_step_after_slash() {
            self.cursor.skip();
            return Ok(Expr::leaf(Op::Root, offset));
        } else if matches!(self.cursor.peek(), "/" | "//") {
            Expr::leaf(Op::Root, offset)
        } else if let Some(step) = self.axis_step()? {
            steps.push(step);
            Expr::leaf(Op::ContextItem, offset)
        } else {
            self.postfix()?
        };
        while let slash @ ("/" | "//") = self.cursor.peek() {
            let slash_offset = self.cursor.offset();
            self.cursor.skip();
            if slash == "//" {
                steps.push(all_descendants(slash_offset));
            }
            if let Some(step) = self.axis_step()? {
                // `../b` leads to siblings too.
                let goes_down =
                    slash == "//" || matches!(step.as_step().axis, Axis::Child | Axis::Descendant);
                let before = steps.iter().rev().nth(usize::from(slash == "//"));
                self.mentions.looks_sideways |=
                    goes_down && before.is_some_and(|before| before.as_step().goes_upwards());
                steps.push(step);
            } else {
                let left = Expr::steps(start, std::mem::take(&mut steps), offset);
                let right = self.postfix()?;
                start = self.node(Op::Path, vec![left, right], slash_offset)?;
            }
        }
        self.checked(Expr::steps(start, steps, offset))
    }

    /// A.1.2: "if the token immediately following a slash can form the start of a RelativePathExpr, then the
    /// slash must be the beginning of a PathExpr". So `/ * 5` is an error.
    fn is_step_after_slash(&self) -> bool {
        let can_begin = |first: char| {
            first != ':' && is_name_start(first)
                || first.is_ascii_digit()
                || "*@.($'\"[?".contains(first)
        };
        self.cursor.peek_second().starts_with(can_begin)
    }

    /// [39] AxisStep, if one comes next.
    #[inline(never)]
    fn axis_step(&mut self) -> Outcome<Option<Expr>> {
        let offset = self.cursor.offset();
        let Some(step) = self.axis_and_test()? else { return Ok(None) };
        self.mentions.looks_upwards |= step.goes_upwards();
        self.mentions.looks_sideways |= step.goes_sideways();
        let mut predicates = Vec::new();
        while self.cursor.peek() == "[" {
            predicates.push(self.predicate()?);
        }
        Ok(Some(step.into_expr(predicates, offset)))
    }

    #[inline(never)]
    fn axis_and_test(&mut self) -> Outcome<Option<Step>> {
        let offset = self.cursor.offset();
        if self.cursor.take("..") {
            return Ok(Some(Step::new(Axis::Parent, Test::Kind(KindTest::Any))));
        }
        let axis = if self.cursor.take("@") {
            Some(Axis::Attribute)
        } else if self.cursor.peek().starts_with(is_name_start) && self.cursor.peek_second() == "::"
        {
            let name = self.cursor.peek();
            let axis = Axis::named(name);
            let axis = axis
                .ok_or_else(|| fault!(XPST0003, "there is no axis {}", Quoted(name)).at(offset))?;
            self.cursor.skip();
            self.cursor.skip();
            Some(axis)
        } else {
            None
        };
        if KIND_KEYWORDS.contains(&self.cursor.peek()) && self.cursor.peek_second() == "(" {
            let test = self.kind_test()?;
            let axis = axis.unwrap_or(match test.kind() {
                Some(ItemKind::Attribute) => Axis::Attribute,
                Some(ItemKind::Namespace) => Axis::Namespace,
                _ => Axis::Child,
            });
            return Ok(Some(Step::new(axis, Test::Kind(test))));
        }
        let mut ahead = self.cursor;
        let name = ahead.name_or_wildcard().filter(|name| match ahead.peek() {
            "(" | "#" => axis.is_some(),
            "{" => !matches!(name.whole, "map" | "array"),
            _ => true,
        });
        match (name, axis) {
            (None, None) => Ok(None),
            (None, Some(_)) => Err(self.cursor.expected("a name, * or a test such as text()")),
            // In `child::f(` the bracket is what is wrong, whatever the name may mean.
            (Some(_), _) if ahead.peek().starts_with('(') => {
                Err(ahead.expected("a predicate or an operator after the step"))
            }
            (Some(name), _) => {
                self.cursor = ahead;
                let axis = axis.unwrap_or(Axis::Child);
                Ok(Some(Step::new(axis, self.name_test(name, axis)?)))
            }
        }
    }

    /// [52] Predicate
    fn predicate(&mut self) -> Outcome<Expr> {
        self.cursor.expect("[")?;
        let condition = self.expression()?;
        self.cursor.expect("]").map(|()| condition)
    }

    /// [49] PostfixExpr
    fn postfix(&mut self) -> Outcome<Expr> {
        let mut base = self.primary()?;
        loop {
            let offset = self.cursor.offset();
            base = match self.cursor.peek() {
                "[" => {
                    let condition = self.predicate()?;
                    self.node(Op::Filter(None), vec![base, condition], offset)?
                }
                "(" => self.dynamic_call(base, None)?,
                "?" => self.lookup(base)?,
                _ => return Ok(base),
            };
        }
    }
}
