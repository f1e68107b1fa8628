//! Finds the comparison by which an index can pick the items that a loop would test one by one.

use smallvec::SmallVec;

use crate::operators::Comparison;
use crate::syntax::{Expr, Id, Op, Reach, Variable};

/// The `@id = $wanted` in `$all[@id = $wanted and price > 5]`. `@id` is its *key*, which depends on the item, and
/// `$wanted` its *probe*, which does not.
pub struct Join {
    id: Id,
    /// The indices of the operands that lead to the comparison.
    way: SmallVec<[usize; 2]>,
    key_side: usize,
    /// What holds the item, if the focus does not.
    variable: Option<Variable>,
}

impl Join {
    /// For `A[condition]`.
    pub(super) fn in_predicate(condition: &Expr) -> Option<Box<Join>> {
        if condition.is_positional() { None } else { Join::find(condition, None) }
    }

    /// For `some $x in A satisfies condition`.
    pub(super) fn in_condition(condition: &Expr, variable: Variable) -> Option<Box<Join>> {
        Join::find(condition, Some(variable))
    }

    /// For `for $x in A return if (condition) then B else ()`.
    pub(super) fn in_result(result: &Expr, variable: Variable) -> Option<Box<Join>> {
        let (Op::If, [condition, _, otherwise]) = (result.op(), result.operands()) else {
            return None;
        };
        if !matches!(otherwise.op(), Op::Literal(value) if value.is_empty()) {
            return None;
        }
        let mut join = Join::find(condition, Some(variable))?;
        join.way.insert(0, 0);
        Some(join)
    }

    fn find(condition: &Expr, variable: Option<Variable>) -> Option<Box<Join>> {
        if condition.uses().is_volatile {
            return None;
        }
        let join = |way: &[usize], key_side| {
            Box::new(Join { id: Id::new(), way: way.into(), key_side, variable })
        };
        if !matches!(condition.op(), Op::And) {
            return key_side(condition, variable).map(|side| join(&[], side));
        }
        // In `[@type = 'a' and @id = $wanted]` the second says more.
        let parts = condition.operands().iter().enumerate();
        let found =
            parts.filter_map(|(index, part)| Some((index, key_side(part, variable)?, part)));
        let (index, side, _) = found
            .min_by_key(|(_, side, part)| part.operands()[1 - side].uses().variables.is_empty())?;
        Some(join(&[index], side))
    }

    pub(crate) fn id(&self) -> Id {
        self.id
    }

    pub(crate) fn variable(&self) -> Option<Variable> {
        self.variable
    }

    /// The comparison, its key and its probe, in the expression where the join was found.
    pub(crate) fn parts<'e>(&self, body: &'e Expr) -> [&'e Expr; 3] {
        let comparison = self.way.iter().fold(body, |outer, &index| &outer.operands()[index]);
        [
            comparison,
            &comparison.operands()[self.key_side],
            &comparison.operands()[1 - self.key_side],
        ]
    }
}

fn key_side(comparison: &Expr, variable: Option<Variable>) -> Option<usize> {
    use Comparison::Equal;
    if !matches!(comparison.op(), Op::GeneralComparison(Equal, _) | Op::ValueComparison(Equal)) {
        return None;
    }
    (0..2).find(|&side| {
        let key = comparison.operands()[side].uses();
        let probe = comparison.operands()[1 - side].uses();
        match variable {
            None => key.reach == Reach::Item && probe.reach <= Reach::Root,
            Some(variable) => {
                let ignores_focus = key.ignores_item() && !key.size;
                ignores_focus
                    && key.variables.contains(&variable)
                    && !probe.variables.contains(&variable)
            }
        }
    })
}
