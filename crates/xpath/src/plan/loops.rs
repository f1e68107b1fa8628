//! The loops around an expression, and which of them change its value.

use smallvec::SmallVec;

use crate::syntax::{Expr, Op, Reach, Variable};

/// Only the innermost loops are looked at, so that planning stays linear.
const MOST_LOOPS: usize = 12;

#[derive(Clone, Copy)]
struct Loop {
    /// This variable and all later ones are bound inside the loop.
    first_inside: Variable,
    moves_focus: bool,
}

/// From the outermost on.
#[derive(Clone)]
pub(super) struct Loops {
    loops: SmallVec<[Loop; 2]>,
    /// The variable after the last that is in scope.
    next: Variable,
}

impl Loops {
    pub(super) fn none() -> Self {
        Loops { loops: SmallVec::new(), next: Variable::FIRST }
    }

    /// A host's loops all move the focus.
    pub(super) fn of_host(firsts_inside: &[Variable], next: Variable) -> Self {
        let innermost = &firsts_inside[firsts_inside.len().saturating_sub(MOST_LOOPS)..];
        let loops = innermost.iter().map(|&first_inside| Loop { first_inside, moves_focus: true });
        Loops { loops: loops.collect(), next }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    pub(super) fn around_calls(self) -> Self {
        self.with_loop(false)
    }

    fn with_loop(mut self, moves_focus: bool) -> Self {
        if self.loops.len() == MOST_LOOPS {
            self.loops.remove(0);
        }
        self.loops.push(Loop { first_inside: self.next, moves_focus });
        self
    }

    pub(super) fn with_variable(self, variable: Variable) -> Self {
        Loops { next: self.next.max(variable.next()), ..self }
    }

    /// Those around an operand, unless they are the same.
    pub(super) fn for_operand(&self, op: &Op, index: usize) -> Option<Loops> {
        match (op, op.bound_variable().filter(|_| index == 1)) {
            (Op::Let(_), Some(variable)) => Some(self.clone().with_variable(variable)),
            (_, Some(variable)) => Some(self.clone().with_loop(false).with_variable(variable)),
            // It is the step that loops over its predicates.
            (Op::Steps(_), _) => None,
            _ => op.moves_focus_for(index).then(|| self.clone().with_loop(true)),
        }
    }

    /// The loops up to the innermost that changes the expression, if that leaves any out.
    ///
    /// `//a` and `../a` count as unchanged by a move of the focus, since most moves keep the root, and many
    /// keep the parent.
    pub(super) fn that_change(&self, expr: &Expr) -> Option<Loops> {
        let uses = expr.uses();
        if uses.is_volatile || uses.position || uses.size {
            return None;
        }
        let latest = uses.variables.iter().max();
        let changes = |inner: &Loop| {
            inner.moves_focus && uses.reach == Reach::Item
                || latest.is_some_and(|&latest| latest >= inner.first_inside)
        };
        let count = self.loops.iter().rposition(changes).map_or(0, |innermost| innermost + 1);
        (count < self.loops.len())
            .then(|| Loops { loops: self.loops[..count].into(), next: self.next })
    }

    /// Whether the innermost loop binds a variable that the expression uses.
    pub(super) fn binds_variable_of(&self, expr: &Expr) -> bool {
        let variables = &expr.uses().variables;
        self.loops
            .last()
            .is_some_and(|inner| variables.iter().any(|&variable| variable >= inner.first_inside))
    }
}
