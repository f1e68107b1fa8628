//! Rewrites the tree of an expression so that no loop does the same work twice.
//!
//! Nothing here decides a value. What is kept is checked against its inputs when it is used, and what an
//! index finds is tested again. Nothing is evaluated earlier than it is written, so a branch that is not
//! taken raises no error.

mod joins;
mod loops;
mod paths;

pub(crate) use self::joins::Join;
use self::loops::Loops;
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::settings::Settings;
use crate::syntax::{Binding, Expr, Id, Op, Variable};
use crate::values::Sequence;

/// The tree of an expression or of a function's body.
pub struct Plan {
    body: Expr,
    slots: usize,
}

impl Plan {
    #[inline]
    pub(crate) fn body(&self) -> &Expr {
        &self.body
    }

    pub fn into_body(self) -> Expr {
        self.body
    }

    /// How many variables it binds, its parameters included.
    #[inline]
    pub fn slots(&self) -> usize {
        self.slots
    }
}

struct Planner<'p> {
    /// The first variable that the frame does not use yet.
    unused: Variable,
    settings: &'p Settings,
    meter: &'p mut Meter,
}

pub(crate) fn for_expression(
    body: Expr,
    unused: Variable,
    settings: &Settings,
    meter: &mut Meter,
) -> Outcome<Plan> {
    Planner { unused, settings, meter }.plan(body, &Loops::none())
}

/// A function may be called many times, so its body counts as a loop.
pub(crate) fn for_function(
    body: Expr,
    arity: usize,
    unused: Variable,
    settings: &Settings,
    meter: &mut Meter,
) -> Outcome<Plan> {
    let parameters = std::iter::successors(Some(Variable::FIRST), |variable| Some(variable.next()));
    let loops = parameters.take(arity).fold(Loops::none().around_calls(), Loops::with_variable);
    Planner { unused, settings, meter }.plan(body, &loops)
}

/// For an expression of a host, which may evaluate it many times and at any item.
///
/// Each of `loops` is the first variable that is bound inside one of the host's loops. `first` is the first that
/// the expression binds itself.
pub fn for_embedded(
    body: Expr,
    (first, unused): (Variable, Variable),
    loops: &[Variable],
    settings: &Settings,
    meter: &mut Meter,
) -> Outcome<Plan> {
    Planner { unused, settings, meter }.plan(body, &Loops::of_host(loops, first))
}

impl Planner<'_> {
    fn plan(mut self, body: Expr, loops: &Loops) -> Outcome<Plan> {
        let body = self.improve(body, loops)?;
        Ok(Plan { body, slots: self.unused.slot(0) })
    }

    fn improve(&mut self, expr: Expr, loops: &Loops) -> Outcome<Expr> {
        if matches!(expr.op(), Op::Literal(_) | Op::Variable(_) | Op::Global(_) | Op::ContextItem) {
            return Ok(expr);
        }
        let offset = expr.offset();
        self.meter.descend().map_err(|fault| fault.at(offset))?;
        if let Some(constant) = self.as_constant(&expr)? {
            return Ok(Expr::literal(constant, offset));
        }
        match loops.that_change(&expr).filter(|_| !is_cheap(&expr)) {
            Some(fewer) => {
                Ok(Expr::new(Op::Kept(Id::new()), vec![self.improve_parts(expr, &fewer)?], offset))
            }
            None => self.improve_parts(expr, loops),
        }
    }

    fn improve_parts(&mut self, expr: Expr, loops: &Loops) -> Outcome<Expr> {
        let (op, operands, offset) = self.rewrite(expr, loops).into_parts();
        let mut improved = Vec::with_capacity(operands.len());
        for (index, operand) in operands.into_iter().enumerate() {
            let inner = loops.for_operand(&op, index);
            let loops = inner.as_ref().unwrap_or(loops);
            let may_be_kept = !matches!(op, Op::Volatile);
            improved.push(if may_be_kept {
                self.improve(operand, loops)?
            } else {
                self.improve_parts(operand, loops)?
            });
        }
        Ok(Expr::new(with_index(op, &improved, loops), improved, offset))
    }

    /// `('a', 'b')` is built once.
    #[inline(never)]
    fn as_constant(&mut self, expr: &Expr) -> Outcome<Option<Sequence<'static>>> {
        if !matches!(expr.op(), Op::Sequence) {
            return Ok(None);
        }
        let parts = expr.operands().iter().map(|part| match part.op() {
            Op::Literal(value) => Some(value.clone()),
            _ => None,
        });
        parts
            .collect::<Option<Vec<_>>>()
            .map(|parts| Sequence::join(&parts, self.meter))
            .transpose()
    }

    #[inline(never)]
    fn rewrite(&mut self, expr: Expr, loops: &Loops) -> Expr {
        match expr.op() {
            Op::Steps(_) => paths::split_at_join(paths::with_descendants(expr), loops),
            Op::GeneralComparison(..) if !loops.is_empty() => {
                paths::comparison_as_search(expr, &mut self.unused, self.settings.is_compatible)
            }
            _ => expr,
        }
    }
}

/// Whether evaluating it takes no longer than looking it up would.
fn is_cheap(expr: &Expr) -> bool {
    let has_no_operands = |operand: &Expr| operand.operands().is_empty();
    match expr.op() {
        Op::Arithmetic(_) | Op::Sign { .. } | Op::Range | Op::ValueComparison(_) => {
            expr.operands().iter().all(has_no_operands)
        }
        Op::Steps(_) => paths::is_short_way_up(expr),
        Op::Map | Op::InlineFunction(..) => false,
        // Only its path has a value.
        Op::Step(_) => true,
        _ => has_no_operands(expr),
    }
}

/// Lets an expression search by an index, where it can. A step may be taken from many nodes even outside a loop.
#[inline(never)]
fn with_index(op: Op, operands: &[Expr], loops: &Loops) -> Op {
    let is_reused = !loops.is_empty() && operands.first().is_some_and(Expr::is_at_hand);
    match op {
        Op::Filter(_) if is_reused => Op::Filter(Join::in_predicate(&operands[1])),
        Op::For(Binding { variable, .. }) if is_reused => {
            Op::For(Binding { variable, join: Join::in_result(&operands[1], variable) })
        }
        Op::Some(Binding { variable, .. }) if is_reused => {
            Op::Some(Binding { variable, join: Join::in_condition(&operands[1], variable) })
        }
        Op::Step(mut step) => {
            step.join =
                operands.first().and_then(Join::in_predicate).filter(|_| paths::may_be_long(&step));
            step.takes_shortcut = step.join.is_some() || step.goes_sideways();
            Op::Step(step)
        }
        op => op,
    }
}
