//! The commonest expressions, which the evaluator has a quicker way for.

use quick_dom::engine::Axis;

use super::{Expr, Op, Space, Test};
use crate::namespaces;
use crate::values::{Atomic, AtomicType};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Plain {
    /// `'text'`
    Text,
    /// `@id`
    Attribute,
    /// `.`
    ContextItem,
    /// `a/b/@c`: a [`Plain::Path`] from the context item that goes only to children and attributes.
    NearPath,
    /// `name()`
    Name,
    /// `local-name()`
    LocalName,
    /// `a//b/@c`, after any start: a few steps with no predicate, none of which goes sideways.
    Path,
    No,
}

impl Plain {
    const MOST_STEPS: usize = 8;

    pub(super) fn of(op: &Op, operands: &[Expr]) -> Self {
        let is_at_context =
            operands.first().is_some_and(|first| matches!(first.op(), Op::ContextItem));
        match op {
            Op::Literal(value)
                if matches!(
                    value.only_atomic(),
                    Some(Atomic::Text(_, AtomicType::String | AtomicType::Untyped))
                ) =>
            {
                Plain::Text
            }
            Op::Steps(_)
                if is_at_context && matches!(&operands[1..], [only] if is_one_attribute(only)) =>
            {
                Plain::Attribute
            }
            Op::ContextItem => Plain::ContextItem,
            Op::Steps(_)
                if operands[1..].len() <= Plain::MOST_STEPS
                    && operands[1..].iter().all(is_bare) =>
            {
                if is_at_context
                    && operands[1..]
                        .iter()
                        .all(|step| matches!(step.as_step().axis, Axis::Child | Axis::Attribute))
                {
                    Plain::NearPath
                } else {
                    Plain::Path
                }
            }
            Op::Call(callee) if is_at_context && !callee.is_volatile() => {
                match callee.declaration().name().expanded() {
                    (namespaces::FUNCTIONS, "name") => Plain::Name,
                    (namespaces::FUNCTIONS, "local-name") => Plain::LocalName,
                    _ => Plain::No,
                }
            }
            _ => Plain::No,
        }
    }

    #[inline]
    pub(crate) fn is_path(self) -> bool {
        matches!(self, Plain::Path | Plain::NearPath)
    }

    /// Whether it gives just one text as a rule.
    #[inline]
    pub(crate) fn is_text(self) -> bool {
        !matches!(self, Plain::Path | Plain::No)
    }
}

fn is_bare(expr: &Expr) -> bool {
    expr.operands().is_empty()
        && !expr.as_step().goes_sideways()
        && expr.as_step().further_test().is_none()
}

fn is_one_attribute(expr: &Expr) -> bool {
    let step = expr.as_step();
    let has_one_name =
        matches!(step.test, Test::Name(Space::Bound { .. } | Space::OfDocument { .. }, Some(_)));
    step.axis == Axis::Attribute && has_one_name && expr.operands().is_empty()
}
