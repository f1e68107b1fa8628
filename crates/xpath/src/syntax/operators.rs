//! The operators, from [16] OrExpr to [35] SimpleMapExpr.

use std::cmp::Ordering;

use super::parser::Parser;
use super::{CastTarget, Expr, Id, Op};
use crate::fault::Outcome;
use crate::functions::Callee;
use crate::operators::arithmetic::Operator;
use crate::operators::{Comparison, SetOperator};
use crate::values::AtomicType;

/// How tightly an operator binds, from the loosest on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Lowest,
    Or,
    And,
    Comparison,
    /// In XPath 1.0, `1 = 2 = 3` is legal, and so is `1 = 2 < 3`, where `<` binds tighter.
    EqualityOf1_0,
    OrderOf1_0,
    Concatenation,
    Range,
    Sum,
    Product,
    Union,
    Intersection,
}

fn binary_operator(token: &str) -> Option<(Level, Op)> {
    let general = |comparison| (Level::Comparison, Op::GeneralComparison(comparison, Id::new()));
    let by_value = |comparison| (Level::Comparison, Op::ValueComparison(comparison));
    let of_nodes = |order| (Level::Comparison, Op::NodeComparison(order));
    Some(match token {
        "or" => (Level::Or, Op::Or),
        "and" => (Level::And, Op::And),
        "=" => general(Comparison::Equal),
        "!=" => general(Comparison::NotEqual),
        "<" => general(Comparison::Less),
        "<=" => general(Comparison::LessOrEqual),
        ">" => general(Comparison::Greater),
        ">=" => general(Comparison::GreaterOrEqual),
        "eq" => by_value(Comparison::Equal),
        "ne" => by_value(Comparison::NotEqual),
        "lt" => by_value(Comparison::Less),
        "le" => by_value(Comparison::LessOrEqual),
        "gt" => by_value(Comparison::Greater),
        "ge" => by_value(Comparison::GreaterOrEqual),
        "is" => of_nodes(Ordering::Equal),
        "<<" => of_nodes(Ordering::Less),
        ">>" => of_nodes(Ordering::Greater),
        "||" => (Level::Concatenation, Op::Call(Callee::standard("concat", 2))),
        "to" => (Level::Range, Op::Range),
        "+" => (Level::Sum, Op::Arithmetic(Operator::Add)),
        "-" => (Level::Sum, Op::Arithmetic(Operator::Subtract)),
        "*" => (Level::Product, Op::Arithmetic(Operator::Multiply)),
        "div" => (Level::Product, Op::Arithmetic(Operator::Divide)),
        "idiv" => (Level::Product, Op::Arithmetic(Operator::WholeDivide)),
        "mod" => (Level::Product, Op::Arithmetic(Operator::Remainder)),
        "|" | "union" => (Level::Union, Op::Set(SetOperator::Union)),
        "intersect" => (Level::Intersection, Op::Set(SetOperator::Intersect)),
        "except" => (Level::Intersection, Op::Set(SetOperator::Except)),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn operation(&mut self) -> Outcome<Expr> {
        self.operation_above(Level::Lowest)
    }

    /// An operand, with all the operators after it that bind tighter than `floor`.
    fn operation_above(&mut self, floor: Level) -> Outcome<Expr> {
        let mut left = self.typed_operand()?;
        let mut previous = Level::Lowest;
        loop {
            let token = self.cursor.peek();
            let offset = self.cursor.offset();
            let operator =
                binary_operator(token).map(|(level, op)| (self.level_here(level, &op), op));
            let Some((level, op)) = operator.filter(|(level, _)| *level > floor) else {
                return Ok(left);
            };
            if level == previous && matches!(level, Level::Comparison | Level::Range) {
                return Err(fault!(XPST0003, "{token:?} cannot follow its like without brackets")
                    .at(offset));
            }
            previous = level;
            self.mentions.has_arithmetic |= matches!(op, Op::Arithmetic(_));
            let takes_many = matches!(level, Level::Or | Level::And | Level::Concatenation);
            let mut operands = vec![left];
            while (takes_many || operands.len() == 1) && self.cursor.take(token) {
                operands.push(self.operation_above(level)?);
            }
            left = self.node(op, operands, offset)?;
        }
    }

    fn level_here(&self, level: Level, op: &Op) -> Level {
        match op {
            Op::GeneralComparison(comparison, _) if self.source.settings().follows_1_0 => {
                if comparison.needs_order() {
                    Level::OrderOf1_0
                } else {
                    Level::EqualityOf1_0
                }
            }
            _ => level,
        }
    }

    /// [25] InstanceofExpr to [29] ArrowExpr
    fn typed_operand(&mut self) -> Outcome<Expr> {
        let mut operand = self.signed_operand()?;
        while self.cursor.take("=>") {
            operand = self.arrow_call(operand)?;
        }
        for [first, second] in
            [["cast", "as"], ["castable", "as"], ["treat", "as"], ["instance", "of"]]
        {
            let offset = self.cursor.offset();
            if !self.cursor.take(first) {
                continue;
            }
            self.cursor.expect(second)?;
            let op = match first {
                "cast" => self.cast_target().map(|target| self.cast_to(target))?,
                "castable" => Op::Castable(self.cast_target()?),
                "treat" => Op::Treat(Box::new(self.sequence_type()?)),
                _ => Op::InstanceOf(Box::new(self.sequence_type()?)),
            };
            operand = self.node(op, vec![operand], offset)?;
        }
        Ok(operand)
    }

    pub(super) fn cast_to(&mut self, target: CastTarget) -> Op {
        self.mentions.casts_to_exact |= target.item.is(AtomicType::Decimal);
        Op::Cast(target)
    }

    /// [30] UnaryExpr and [35] SimpleMapExpr
    fn signed_operand(&mut self) -> Outcome<Expr> {
        let offset = self.cursor.offset();
        let mut is_negated = false;
        while let sign @ ("+" | "-") = self.cursor.peek() {
            is_negated ^= sign == "-";
            self.cursor.skip();
        }
        let has_sign = self.cursor.offset() > offset;
        let mut operand = self.path()?;
        while self.cursor.peek() == "!" {
            let offset = self.cursor.offset();
            self.cursor.skip();
            let right = self.path()?;
            operand = self.node(Op::SimpleMap, vec![operand, right], offset)?;
        }
        if has_sign {
            self.node(Op::Sign { is_negated }, vec![operand], offset)
        } else {
            Ok(operand)
        }
    }
}
