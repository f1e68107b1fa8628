//! Whether an expression asks for content that lies beside its context node and not in it.

use super::parser;
use super::tree::*;
use crate::engine::Axis;
use crate::xpath::Options;

/// How far a path has gone from the context node. It errs towards being inside.
#[derive(Clone, Copy)]
enum Place {
    Above,
    Below(usize),
}

pub(in crate::xpath) fn looks_beside(text: &str, options: &Options) -> bool {
    // The planned program has lost the steps as they were written.
    parser::parse(text, options).is_ok_and(|program| in_expression(&program.body, Place::Below(0)))
}

fn in_expression(expression: &Expr, place: Place) -> bool {
    let looks = |operand: &Expr| in_expression(operand, place);
    match expression {
        Expr::Or(all)
        | Expr::And(all)
        | Expr::Union(all)
        | Expr::Call(_, all)
        | Expr::Custom(_, _, all) => all.iter().any(looks),
        Expr::Compare(first, rest) => {
            looks(first) || rest.iter().any(|(_, operand)| looks(operand))
        }
        Expr::Arithmetic(first, rest) => {
            looks(first) || rest.iter().any(|(_, operand)| looks(operand))
        }
        Expr::Path(path) => match &path.start {
            Start::Context => in_steps(&path.steps, place),
            Start::Filtered(start, _) => looks(start),
            // An absolute path begins at the record.
            Start::Root => false,
        },
        _ => false,
    }
}

fn in_steps(steps: &[Step], mut place: Place) -> bool {
    for step in steps {
        place = match (step.axis, place) {
            (Axis::Child | Axis::Descendant | Axis::DescendantOrSelf, Place::Above) => return true,
            (
                Axis::FollowingSibling | Axis::PrecedingSibling | Axis::Following | Axis::Preceding,
                Place::Above | Place::Below(0),
            ) => return true,
            (
                Axis::Child | Axis::Descendant | Axis::Attribute | Axis::Namespace,
                Place::Below(depth),
            ) => Place::Below(depth + 1),
            (Axis::Parent | Axis::Ancestor, Place::Below(0)) => Place::Above,
            (Axis::Parent, Place::Below(depth)) => Place::Below(depth - 1),
            _ => place,
        };
        if step
            .predicates
            .positional
            .iter()
            .any(|predicate| in_expression(&predicate.condition, place))
        {
            return true;
        }
    }
    false
}
