//! An expression as a tree.

use std::cmp::Ordering;
use std::sync::Arc;
use std::sync::atomic::{self, AtomicUsize};

use super::facts::{Shape, Uses};
use super::{Plain, Spread, Step, Variable};
use crate::evaluate::Body;
use crate::functions::Callee;
use crate::operators::arithmetic::Operator;
use crate::operators::{Comparison, SetOperator};
use crate::plan::Join;
use crate::values::{Atomic, AtomicType, Sequence, SequenceType, Signature, Text};

pub struct Expr {
    op: Op,
    operands: Vec<Expr>,
    /// Where an error in it is shown.
    offset: usize,
    depth: usize,
    shape: Shape,
    plain: Plain,
    uses: Uses,
}

/// What an expression does. The letters are its operands, in their order.
pub enum Op {
    Literal(Sequence<'static>),
    Variable(Variable),
    /// A variable of a host, which has one value for all of an evaluation.
    Global(usize),
    /// `.`
    ContextItem,
    /// `/`
    Root,
    /// `position()`
    Position,
    /// `last()`
    Last,
    /// `A, B, ...`
    Sequence,
    /// `A to B`
    Range,
    /// `A and B and ...`
    And,
    /// `A or B or ...`
    Or,
    /// `not(A)`
    Not,
    /// `if (A) then B else C`
    If,
    /// `let $x := A return B`
    Let(Variable),
    /// `for $x in A return B`
    For(Binding),
    /// `some $x in A satisfies B`
    Some(Binding),
    /// `every $x in A satisfies B`
    Every(Binding),
    /// `A + B`
    Arithmetic(Operator),
    /// `-A` or `+A`
    Sign {
        is_negated: bool,
    },
    /// `A eq B`
    ValueComparison(Comparison),
    /// `A = B`
    GeneralComparison(Comparison, Id),
    /// `A is B`, `A << B` or `A >> B`
    NodeComparison(Ordering),
    /// `A | B`
    Set(SetOperator),
    /// `A instance of T`
    InstanceOf(Box<SequenceType>),
    /// `A treat as T`
    Treat(Box<SequenceType>),
    /// `A cast as T`
    Cast(CastTarget),
    /// `A castable as T`
    Castable(CastTarget),
    /// `A/B/C...`, where all but the first are a [`Op::Step`]. A bare `b` is `./b`.
    Steps(Spread),
    /// `axis::test[A][B]...`
    Step(Box<Step>),
    /// `A/B`, where `B` is not a step along an axis.
    Path,
    /// `A ! B`
    SimpleMap,
    /// `A[B]`
    Filter(Option<Box<Join>>),
    /// The nodes of `A` that pass `[B][C]...`, where positions count among the children of one parent.
    /// Only the planner makes it.
    AmongSiblings,
    /// `name(A, B, ...)`
    Call(Callee),
    /// `name#2`
    NamedFunction(Callee, usize),
    /// `function($x) { ... }`. The operands are the variables that it takes along.
    InlineFunction(Arc<Signature>, Arc<Body>),
    /// `A(B, C, ...)`
    DynamicCall,
    /// `A(B, ?, C)`, with `true` for each `?`.
    PartialCall(Arc<[bool]>),
    /// `map { A: B, C: D, ... }`
    Map,
    /// `[A, B, ...]`
    SquareArray,
    /// `array { A }`
    CurlyArray,
    /// `A?(B)`, or with one operand `A?*`
    Lookup,
    /// `A`, which calls a function that is a value. That may be a user's or `trace`, and so must not be skipped.
    Volatile,
    /// `A`, whose value is kept for as long as what it uses stays the same. Only the planner makes it.
    Kept(Id),
}

/// The variable of a loop.
pub struct Binding {
    pub(crate) variable: Variable,
    pub(crate) join: Option<Box<Join>>,
}

#[derive(Clone, Copy)]
pub struct CastTarget {
    pub(crate) item: AtomicType,
    /// As for `xs:NMTOKENS`.
    pub(crate) is_list: bool,
    pub(crate) allows_empty: bool,
}

/// The number under which an evaluation remembers something about a part of an expression. No two parts
/// in a program share one, since a function of one expression may be called in another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Id(usize);

impl Id {
    /// For what is remembered about no part in particular.
    pub(crate) const SHARED: Id = Id(0);

    pub(crate) fn new() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(1);
        Id(NEXT.fetch_add(1, atomic::Ordering::Relaxed))
    }

    #[inline]
    pub(crate) fn number(self) -> usize {
        self.0
    }
}

impl Expr {
    pub(crate) fn new(op: Op, operands: Vec<Expr>, offset: usize) -> Self {
        let inner_depth = match &op {
            Op::InlineFunction(_, body) => body.depth(),
            _ => operands.iter().map(Expr::depth).max().unwrap_or(0),
        };
        let shape = Shape::of(&op, &operands);
        let uses = Uses::of(&op, &operands);
        let plain = Plain::of(&op, &operands);
        Expr { op, operands, offset, depth: inner_depth + 1, shape, plain, uses }
    }

    pub fn leaf(op: Op, offset: usize) -> Self {
        Expr::new(op, Vec::new(), offset)
    }

    pub(crate) fn literal(value: impl Into<Sequence<'static>>, offset: usize) -> Self {
        Expr::leaf(Op::Literal(value.into()), offset)
    }

    /// `start/step/step...`
    pub fn steps(start: Expr, steps: Vec<Expr>, offset: usize) -> Self {
        if steps.is_empty() {
            return start;
        }
        let spread = Spread::of(&steps);
        Expr::new(Op::Steps(spread), [start].into_iter().chain(steps).collect(), offset)
    }

    pub fn into_parts(self) -> (Op, Vec<Expr>, usize) {
        (self.op, self.operands, self.offset)
    }

    #[inline]
    pub fn op(&self) -> &Op {
        &self.op
    }

    #[inline]
    pub fn operands(&self) -> &[Expr] {
        &self.operands
    }

    #[inline]
    pub fn offset(&self) -> usize {
        self.offset
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    #[inline]
    pub fn shape(&self) -> Shape {
        self.shape
    }

    #[inline]
    pub(crate) fn plain(&self) -> Plain {
        self.plain
    }

    #[inline]
    pub fn uses(&self) -> &Uses {
        &self.uses
    }

    /// The text of a [`Plain::Text`].
    #[inline(always)]
    pub(crate) fn as_text(&self) -> Option<&Text<'static>> {
        let (Plain::Text, Op::Literal(value)) = (self.plain, &self.op) else { return None };
        if let Some(Atomic::Text(text, _)) = value.only_atomic() { Some(text) } else { None }
    }

    /// The axis and the test of an [`Op::Step`].
    #[inline]
    pub(crate) fn as_step(&self) -> &Step {
        match &self.op {
            Op::Step(step) => step,
            _ => unreachable!("all operands of a path but the first are steps"),
        }
    }

    /// Whether its value is at hand, so that nothing is gained by taking its items as they come.
    #[inline]
    pub(crate) fn is_at_hand(&self) -> bool {
        matches!(
            self.op,
            Op::Literal(_) | Op::Variable(_) | Op::Global(_) | Op::Kept(_) | Op::Range
        )
    }

    /// Whether, as a predicate, it may depend on where an item stands among the others.
    #[inline]
    pub fn is_positional(&self) -> bool {
        self.shape.may_be_number() || self.uses.position || self.uses.size
    }
}

impl Op {
    /// Whether the operand with this index is evaluated at items other than the expression's own.
    pub(crate) fn moves_focus_for(&self, index: usize) -> bool {
        match self {
            Op::Step(_) => true,
            Op::Steps(_) | Op::Path | Op::SimpleMap | Op::Filter(_) | Op::AmongSiblings => {
                index > 0
            }
            _ => false,
        }
    }

    /// The variable that it binds for its second operand.
    pub(crate) fn bound_variable(&self) -> Option<Variable> {
        match self {
            Op::Let(variable) => Some(*variable),
            Op::For(binding) | Op::Some(binding) | Op::Every(binding) => Some(binding.variable),
            _ => None,
        }
    }
}
