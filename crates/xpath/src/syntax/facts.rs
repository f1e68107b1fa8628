//! What is known of an expression before it runs: what it gives, and what it depends on.

use quick_dom::engine::Axis;
use smallvec::SmallVec;

use super::{Expr, Op, Variable};
use crate::values::{AtomicType, Item, ItemType, Occurrence, SequenceType};

/// An expression with more free variables is not improved, so that compiling stays linear.
const MOST_VARIABLES: usize = 16;

/// What kind of items an expression gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Nodes,
    /// Exactly one boolean.
    Boolean,
    /// Any number of booleans.
    Truths,
    /// Strings or untyped values.
    Texts,
    /// Atomic values of any type.
    Atomics,
    Unknown,
}

impl Shape {
    pub(super) fn of(op: &Op, operands: &[Expr]) -> Self {
        let common = |parts: &[Expr]| parts.iter().map(Expr::shape).reduce(Shape::or);
        match op {
            Op::Literal(value) => match value.only().and_then(Item::as_atomic) {
                Some(atomic) => Shape::of_atomic(atomic.own_type()),
                None => Shape::Unknown,
            },
            Op::Root | Op::Steps(_) | Op::Step(_) | Op::Set(_) | Op::AmongSiblings => Shape::Nodes,
            Op::And | Op::Or | Op::Not | Op::Some(_) | Op::Every(_) => Shape::Boolean,
            Op::GeneralComparison(..) | Op::InstanceOf(_) | Op::Castable(_) => Shape::Boolean,
            Op::Position | Op::Last | Op::Range | Op::Arithmetic(_) | Op::Sign { .. } => {
                Shape::Atomics
            }
            Op::ValueComparison(_) | Op::NodeComparison(_) => Shape::Truths,
            Op::Cast(target) => Shape::of_atomic(target.item).repeated(),
            Op::Call(callee) => Shape::of_type(callee.declaration().result()),
            Op::Kept(_) | Op::Volatile => operands[0].shape(),
            Op::Let(_) => operands[1].shape(),
            Op::Filter(_) => operands[0].shape().repeated(),
            Op::For(_) | Op::Path | Op::SimpleMap => operands[1].shape().repeated(),
            Op::If => common(&operands[1..]).unwrap_or(Shape::Unknown),
            Op::Sequence => common(operands).map_or(Shape::Unknown, Shape::repeated),
            _ => Shape::Unknown,
        }
    }

    fn of_atomic(own_type: AtomicType) -> Self {
        match own_type.primitive() {
            AtomicType::Boolean => Shape::Boolean,
            AtomicType::String | AtomicType::Untyped | AtomicType::Uri => Shape::Texts,
            _ => Shape::Atomics,
        }
    }

    fn of_type(declared: &SequenceType) -> Self {
        let shape = match declared.item() {
            ItemType::Node(_) => Shape::Nodes,
            ItemType::Atomic(own_type) => Shape::of_atomic(*own_type),
            _ => Shape::Unknown,
        };
        if declared.occurrence() == Occurrence::Once { shape } else { shape.repeated() }
    }

    /// The shape of any number of such values.
    fn repeated(self) -> Self {
        if self == Shape::Boolean { Shape::Truths } else { self }
    }

    fn or(self, other: Shape) -> Self {
        if self == other {
            self
        } else if self.is_atomic() && other.is_atomic() {
            Shape::Atomics
        } else {
            Shape::Unknown
        }
    }

    #[inline]
    pub(crate) fn is_atomic(self) -> bool {
        !matches!(self, Shape::Nodes | Shape::Unknown)
    }

    #[inline]
    pub fn may_be_number(self) -> bool {
        matches!(self, Shape::Atomics | Shape::Unknown)
    }

    #[inline]
    pub(crate) fn may_be_boolean(self) -> bool {
        !matches!(self, Shape::Nodes | Shape::Texts)
    }
}

/// How much of the context item matters. Each says more than those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    #[default]
    Nothing,
    /// As for `//a`.
    Root,
    /// As for `../a`.
    Parent,
    Item,
}

#[derive(Default)]
pub struct Uses {
    pub(crate) reach: Reach,
    pub position: bool,
    pub size: bool,
    /// Those that it does not bind itself. The list is whole unless the expression is volatile.
    pub(crate) variables: SmallVec<[Variable; 4]>,
    /// Whether it must be evaluated just as often as it is written, as a call of a user's function must.
    pub(crate) is_volatile: bool,
}

impl Uses {
    pub(super) fn of(op: &Op, operands: &[Expr]) -> Self {
        let mut uses = Uses::default();
        for (index, operand) in operands.iter().enumerate() {
            let inner = operand.uses();
            if !op.moves_focus_for(index) {
                uses.reach = uses.reach.max(inner.reach);
                uses.position |= inner.position;
                uses.size |= inner.size;
            }
            uses.is_volatile |= inner.is_volatile;
            for &variable in &inner.variables {
                if op.bound_variable() != Some(variable) {
                    uses.add(variable);
                }
            }
        }
        match op {
            Op::Variable(variable) => uses.add(*variable),
            Op::ContextItem => uses.reach = Reach::Item,
            Op::Root => uses.reach = Reach::Root,
            Op::Position => uses.position = true,
            Op::Last => uses.size = true,
            Op::Volatile => uses.is_volatile = true,
            Op::Steps(_) if starts_at_parent(operands) => uses.reach = Reach::Parent,
            Op::Call(callee) | Op::NamedFunction(callee, _) => {
                uses.is_volatile |= callee.is_volatile();
                if callee.sees_root() {
                    uses.add_root();
                }
                let takes_focus_along = matches!(op, Op::NamedFunction(..))
                    && (callee.declaration().has_default() || callee.sees_root());
                if callee.sees_focus() || takes_focus_along {
                    uses = Uses { reach: Reach::Item, position: true, size: true, ..uses };
                }
            }
            _ => {}
        }
        uses
    }

    fn add_root(&mut self) {
        self.reach = self.reach.max(Reach::Root);
    }

    fn add(&mut self, variable: Variable) {
        if self.variables.len() == MOST_VARIABLES {
            self.is_volatile = true;
        } else if !self.variables.contains(&variable) {
            self.variables.push(variable);
        }
    }

    /// Whether, as part of a predicate, it is the same for all the items of one list.
    #[inline]
    pub(crate) fn ignores_item(&self) -> bool {
        self.reach == Reach::Nothing && !self.position && !self.is_volatile
    }
}

fn starts_at_parent(path: &[Expr]) -> bool {
    matches!(path[0].op(), Op::ContextItem) && path[1].as_step().axis == Axis::Parent
}
