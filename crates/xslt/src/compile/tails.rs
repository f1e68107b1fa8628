//! Which instructions are the last thing that a body does.

use crate::program::{Instruction, Kind, Position};

/// Whether the body of an `xsl:try` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Through {
    Branches,
    BranchesAndTries,
}

fn for_each_last(body: &mut [Instruction], through: Through, visit: &mut dyn FnMut(&mut Kind)) {
    let Some(last) = body.last_mut() else { return };
    match &mut last.kind {
        Kind::Choose(branches) => {
            branches.iter_mut().for_each(|branch| for_each_last(&mut branch.body, through, visit))
        }
        Kind::Block(inner) => for_each_last(inner, through, visit),
        Kind::Try(attempt) if through == Through::BranchesAndTries => {
            for_each_last(&mut attempt.body, through, visit);
            attempt
                .catches
                .iter_mut()
                .for_each(|catch| for_each_last(&mut catch.body, through, visit));
        }
        kind => visit(kind),
    }
}

pub(super) fn mark_in_template(body: &mut [Instruction]) {
    for_each_last(body, Through::Branches, &mut |kind| {
        if let Kind::ApplyTemplates(_, position) | Kind::CallTemplate(_, _, position) = kind {
            *position = Position::Tail;
        }
    });
}

pub(super) fn mark_in_function(body: &mut [Instruction], is_extension: bool) {
    for_each_last(body, Through::Branches, &mut |kind| match kind {
        Kind::Sequence(_, position) if !is_extension => *position = Position::Tail,
        Kind::FunctionResult(_, _, position) => *position = Position::Tail,
        _ => {}
    });
}

/// How many `xsl:break` and `xsl:next-iteration` are last in the body of an `xsl:iterate`.
pub(super) fn count_jumps(body: &mut [Instruction]) -> usize {
    let mut count = 0;
    for_each_last(body, Through::BranchesAndTries, &mut |kind| {
        count += usize::from(matches!(kind, Kind::Break | Kind::NextIteration(_)))
    });
    count
}
