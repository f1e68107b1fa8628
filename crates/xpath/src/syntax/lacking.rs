//! From `a/@b`, the expression for the elements that lack that attribute: `a/self::*[not(@b)]`.

use quick_dom::engine::Axis;

use super::{Expr, Op, Space, Step, Test};
use crate::operators::SetOperator;

/// One for each branch of a union that ends so, with the attribute's name.
pub(super) fn lacking_attributes(whole: Expr) -> Vec<(Expr, String)> {
    let mut pending = vec![whole];
    let mut found = Vec::new();
    while let Some(branch) = pending.pop() {
        match branch.into_parts() {
            (Op::Set(SetOperator::Union), sides, _) => pending.extend(sides.into_iter().rev()),
            (Op::Steps(_), path, offset) => found.extend(lacking_attribute(path, offset)),
            _ => {}
        }
    }
    found
}

fn lacking_attribute(mut path: Vec<Expr>, offset: usize) -> Option<(Expr, String)> {
    let last = path
        .pop()
        .filter(|last| last.operands().is_empty() && last.as_step().axis == Axis::Attribute)?;
    let name = match &last.as_step().test {
        Test::Name(
            Space::Bound { prefix: Some(prefix), .. } | Space::OfDocument { prefix: Some(prefix) },
            Some(local),
        ) => format!("{prefix}:{local}"),
        Test::Name(Space::Bound { prefix: None, uri }, Some(local)) if uri.is_empty() => {
            local.to_string()
        }
        _ => return None,
    };
    // `//@b` asks for those that exist, and not for one on every element.
    if matches!(path.last()?.op(), Op::Step(step) if step.axis == Axis::DescendantOrSelf) {
        return None;
    }
    let own = Expr::steps(Expr::leaf(Op::ContextItem, offset), vec![last], offset);
    let is_lacking = Expr::new(Op::Not, vec![own], offset);
    path.push(
        Step::new(Axis::Itself, Test::Name(Space::Any, None)).into_expr(vec![is_lacking], offset),
    );
    Some((Expr::steps(path.remove(0), path, offset), name))
}
