//! Other ways to write a path.

use quick_dom::engine::Axis;

use super::{Join, Loops};
use crate::operators::Comparison;
use crate::syntax::{Expr, Op, Step, Test, Variable};
use crate::values::KindTest;

fn into_step(expr: Expr) -> (Step, Vec<Expr>, usize) {
    match expr.into_parts() {
        (Op::Step(step), predicates, offset) => (*step, predicates, offset),
        _ => unreachable!("all operands of a path but the first are steps"),
    }
}

fn into_start_and_steps(path: Expr) -> (Expr, Vec<Expr>, usize) {
    let (_, mut steps, offset) = path.into_parts();
    (steps.remove(0), steps, offset)
}

/// Whether a walk along the step can pass many nodes.
pub(super) fn may_be_long(step: &Step) -> bool {
    step.goes_sideways()
        || matches!(step.axis, Axis::Child | Axis::Descendant | Axis::DescendantOrSelf)
}

/// As `..` and `../@id` are.
pub(super) fn is_short_way_up(path: &Expr) -> bool {
    let (start, steps) = (&path.operands()[0], &path.operands()[1..]);
    let is_short = |step: &Expr| {
        step.operands().is_empty() && matches!(step.as_step().axis, Axis::Parent | Axis::Attribute)
    };
    matches!(start.op(), Op::ContextItem) && steps.iter().all(is_short)
}

/// `//a` is `descendant::a`, which is one walk. `//a[1]` is not, since it means each first `a` of a parent.
pub(super) fn with_descendants(path: Expr) -> Expr {
    let (start, steps, offset) = into_start_and_steps(path);
    let mut improved: Vec<Expr> = Vec::new();
    for step in steps {
        let is_double_slash = |before: &mut Expr| {
            let Step { axis, test, .. } = before.as_step();
            *axis == Axis::DescendantOrSelf
                && matches!(test, Test::Kind(KindTest::Any))
                && before.operands().is_empty()
        };
        let goes_down = matches!(step.as_step().axis, Axis::Child | Axis::Attribute);
        let Some(slashes) = improved.pop_if(|before| goes_down && is_double_slash(before)) else {
            improved.push(step);
            continue;
        };
        let (mut step, predicates, offset) = into_step(step);
        if step.axis == Axis::Child && !predicates.iter().any(Expr::is_positional) {
            step.axis = Axis::Descendant;
        } else {
            improved.push(
                Step::new(Axis::DescendantOrSelf, Test::Parent)
                    .into_expr(Vec::new(), slashes.offset()),
            );
        }
        improved.push(step.into_expr(predicates, offset));
    }
    Expr::steps(start, improved, offset)
}

/// In a loop over `$x`, `//a/b[@id = $x]/c` becomes `(//a/b)[@id = $x]/c`. The part in brackets is then kept, and
/// gets an index.
pub(super) fn split_at_join(path: Expr, loops: &Loops) -> Expr {
    let Some((step_index, predicate_index)) = place_of_join(&path, loops) else { return path };
    let (start, mut steps, offset) = into_start_and_steps(path);
    let later_steps = steps.split_off(step_index + 1);
    let (mut step, mut predicates, step_offset) =
        into_step(steps.pop().expect("the index is that of a step"));
    let mut moved = predicates.split_off(predicate_index);
    let counted =
        moved.split_off(moved.iter().position(Expr::is_positional).unwrap_or(moved.len()));
    if !predicates.iter().any(Expr::is_positional)
        && step.axis == Axis::Child
        && steps.pop_if(|before| matches!(before.as_step().test, Test::Parent)).is_some()
    {
        step.axis = Axis::Descendant;
    }
    steps.push(step.into_expr(predicates, step_offset));

    let mut found = Expr::steps(start, steps, offset);
    for predicate in moved {
        found = Expr::new(Op::Filter(None), vec![found, predicate], step_offset);
    }
    if !counted.is_empty() {
        found =
            Expr::new(Op::AmongSiblings, [found].into_iter().chain(counted).collect(), step_offset);
    }
    Expr::steps(found, later_steps, offset)
}

/// The step and its predicate, if all that comes before them is the same in each round of the loop.
fn place_of_join(path: &Expr, loops: &Loops) -> Option<(usize, usize)> {
    /// Each that is moved makes the tree deeper.
    const MOST_PREDICATES: usize = 8;
    let (start, steps) = path.operands().split_first()?;
    loops.that_change(start)?;
    let is_constant = |expr: &Expr| !expr.uses().is_volatile && !loops.binds_variable_of(expr);
    let step_index = steps.iter().position(|step| !is_constant(step))?;
    let predicates = steps[step_index].operands();
    let predicate_index = predicates.iter().position(|predicate| !is_constant(predicate))?;
    Join::in_predicate(&predicates[predicate_index])?;
    let needs_siblings = predicates[predicate_index..].iter().any(Expr::is_positional);
    let can_split = !needs_siblings || steps[step_index].as_step().axis == Axis::Child;
    (can_split && predicates.len() <= MOST_PREDICATES).then_some((step_index, predicate_index))
}

/// `@a = preceding::x/@b` becomes `let $a := @a return boolean(preceding::x[@b = $a])`, which an index serves.
pub(super) fn comparison_as_search(
    comparison: Expr,
    unused: &mut Variable,
    is_compatible: bool,
) -> Expr {
    let sides = comparison.operands();
    // XPath 1.0 compares a boolean with all the nodes as one.
    let is_search = |side: usize| {
        goes_sideways_then_down(&sides[side])
            && !(is_compatible && sides[1 - side].shape().may_be_boolean())
    };
    let is_equality = matches!(comparison.op(), Op::GeneralComparison(Comparison::Equal, _));
    let Some(side) = (0..2).rfind(|&side| is_equality && is_search(side)) else {
        return comparison;
    };

    let (op, mut sides, offset) = comparison.into_parts();
    let (start, mut steps, path_offset) = into_start_and_steps(sides.remove(side));
    let (step, mut predicates, step_offset) = into_step(steps.remove(0));
    let variable = *unused;
    *unused = variable.next();

    let key = Expr::steps(Expr::leaf(Op::ContextItem, path_offset), steps, path_offset);
    // It comes last, since a predicate before it may keep out a value that could not be compared.
    predicates.push(Expr::new(op, vec![key, Expr::leaf(Op::Variable(variable), offset)], offset));
    let predicates = if predicates.len() > 1 {
        vec![Expr::new(Op::And, predicates, offset)]
    } else {
        predicates
    };
    let search = Expr::steps(start, vec![step.into_expr(predicates, step_offset)], path_offset);
    sides.push(Expr::new(Op::Or, vec![search], offset));
    Expr::new(Op::Let(variable), sides, offset)
}

fn goes_sideways_then_down(path: &Expr) -> bool {
    let (Op::Steps(_), [_, first, later @ ..]) = (path.op(), path.operands()) else { return false };
    first.as_step().goes_sideways()
        && !first.operands().iter().any(Expr::is_positional)
        && later.iter().all(|step| step.as_step().axis.is_local())
        && !path.uses().is_volatile
}
