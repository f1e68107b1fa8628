//! Rewrites a parsed expression into one that gives the same value with less work.

use std::mem;
use std::ops::BitOr;

use super::Function;
use super::parser::{ANY_NODE, ANY_PARENT};
use super::tree::*;
use crate::engine::Axis;
use crate::xpath::strings::Translation;

/// Visiting nodes one at a time recurses on the steps, so only so many are taken that way.
const MOST_STREAMED_STEPS: usize = 4;

/// What the value of an expression depends on.
#[derive(Clone, Copy, Default)]
struct Uses {
    node: bool,
    position: bool,
    /// Not of the context: whether there is a predicate anywhere inside.
    predicates: bool,
}

impl Uses {
    fn context(self) -> bool {
        self.node || self.position
    }
}

impl BitOr for Uses {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Uses {
            node: self.node | other.node,
            position: self.position | other.position,
            predicates: self.predicates | other.predicates,
        }
    }
}

#[derive(Default)]
struct Planner {
    stored: usize,
    /// For each test, whether it is `*` or `node()`.
    takes_any_name: Vec<bool>,
    /// The next number for a memo or a join.
    numbers: usize,
    /// How many predicates are around the expression. Outside all, nothing is evaluated twice.
    depth: usize,
}

pub(super) fn improve(program: &mut Program) {
    let takes_any = |test: &WrittenTest| {
        matches!(
            test,
            WrittenTest::Node | WrittenTest::Name(NameTest { prefix: None, local: None, .. })
        )
    };
    let takes_any_name = program.tests.iter().map(takes_any).collect();
    let mut planner = Planner { stored: program.stored, takes_any_name, ..Planner::default() };
    planner.expression(&mut program.body);
    program.stored = planner.stored;
}

fn take(expr: &mut Expr) -> Expr {
    mem::replace(expr, Expr::Context)
}

fn operands(expr: &mut Expr) -> Vec<&mut Expr> {
    match expr {
        Expr::Or(all)
        | Expr::And(all)
        | Expr::Union(all)
        | Expr::Call(_, all)
        | Expr::Custom(_, _, all) => all.iter_mut().collect(),
        Expr::Compare(first, rest) => {
            [&mut **first].into_iter().chain(rest.iter_mut().map(|pair| &mut pair.1)).collect()
        }
        Expr::Arithmetic(first, rest) => {
            [&mut **first].into_iter().chain(rest.iter_mut().map(|pair| &mut pair.1)).collect()
        }
        _ => Vec::new(),
    }
}

impl Planner {
    fn expression(&mut self, expr: &mut Expr) -> Uses {
        let own = match expr {
            Expr::Path(path) => {
                let uses = self.path(path);
                shorten(expr);
                return uses;
            }
            Expr::Context | Expr::Call(Function::Lang, _) => Uses { node: true, ..Uses::default() },
            Expr::Call(Function::Last | Function::Position, _) => {
                Uses { position: true, ..Uses::default() }
            }
            _ => Uses::default(),
        };
        let planned: Vec<_> =
            operands(expr).into_iter().map(|operand| (self.expression(operand), operand)).collect();
        let uses = planned.iter().fold(own, |all, planned| all | planned.0);
        if uses.context() {
            planned.into_iter().for_each(|(uses, operand)| self.store_if_fixed(operand, uses));
        }
        self.specialise(expr);
        uses
    }

    fn store_if_fixed(&mut self, expr: &mut Expr, uses: Uses) {
        let is_at_hand = matches!(expr, Expr::Number(_) | Expr::Literal(_) | Expr::Variable(_));
        if self.depth > 0 && !uses.context() && !is_at_hand {
            *expr = Expr::Once(self.stored, take(expr).into());
            self.stored += 1;
        }
    }

    fn next_number(&mut self) -> usize {
        self.numbers += 1;
        self.numbers
    }

    fn specialise(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Call(Function::Translate, arguments) => {
                if let [text, Expr::Literal(from), Expr::Literal(to)] = &mut arguments[..] {
                    *expr = Expr::Translate(take(text).into(), Translation::new(from, to).into());
                }
            }
            Expr::Call(Function::Not | Function::Boolean, all) | Expr::And(all) | Expr::Or(all) => {
                all.iter_mut().for_each(|condition| self.index_existence(condition));
            }
            Expr::Compare(left, rest) if self.depth > 0 => {
                let [(comparison, right)] = &mut rest[..] else { return };
                let (other, path) = if sideways_axis(right).is_some() {
                    (&mut **left, right)
                } else {
                    (right, &mut **left)
                };
                let may_be_text = matches!(other.result(), Some(Type::Nodes | Type::String))
                    || matches!(other, Expr::Variable(_));
                if *comparison == Comparison::Equal && sideways_axis(path).is_some() && may_be_text
                {
                    *expr = self.join(take(path), Some(take(other)));
                    return;
                }
                for side in [other, path].into_iter().filter(|side| goes_via_parent(side)) {
                    *side = Expr::ViaParent(self.next_number(), take(side).into());
                }
            }
            _ => {}
        }
    }

    fn index_existence(&mut self, condition: &mut Expr) {
        // Where any node will do, the first is near, and an index would only cost.
        let takes_any = |step: &Step| self.takes_any_name[step.test] && step.predicates.is_empty();
        let is_quick = matches!(condition, Expr::Path(path) if path.steps.iter().all(takes_any));
        if self.depth > 0 && sideways_axis(condition).is_some() && !is_quick {
            *condition = self.join(take(condition), None);
        }
    }

    fn join(&mut self, path: Expr, equal_to: Option<Expr>) -> Expr {
        match path {
            Expr::Path(path) => {
                Expr::Join(Join { number: self.next_number(), equal_to, steps: path.steps }.into())
            }
            other => other,
        }
    }

    fn path(&mut self, path: &mut Path) -> Uses {
        let mut uses = match &mut path.start {
            Start::Root => Uses::default(),
            Start::Context => Uses { node: true, ..Uses::default() },
            Start::Filtered(nodes, predicates) => {
                self.expression(nodes) | self.predicates(predicates)
            }
        };
        for mut step in mem::take(&mut path.steps) {
            uses = uses | self.predicates(&mut step.predicates);
            let is_bare = |step: &Step, axis| {
                step.axis == axis && step.test == ANY_NODE && step.predicates.is_empty()
            };
            if is_bare(&step, Axis::Itself) {
                continue;
            }
            match (
                path.steps.last_mut().filter(|last| is_bare(last, Axis::DescendantOrSelf)),
                step.axis,
            ) {
                // `//a[@b]` is `descendant::a[@b]`, but `//a[1]` is not `descendant::a[1]`.
                (Some(before), Axis::Child | Axis::Descendant)
                    if step.predicates.positional.is_empty() =>
                {
                    *before = Step { axis: Axis::Descendant, ..step };
                    continue;
                }
                (Some(before), Axis::Child | Axis::Attribute | Axis::Namespace) => {
                    before.test = ANY_PARENT
                }
                _ => {}
            }
            path.steps.push(step);
        }
        let last_wide = path.steps.iter().rposition(|step| !step.axis.is_local());
        path.head =
            last_wide.unwrap_or(0).max(path.steps.len().saturating_sub(MOST_STREAMED_STEPS));
        uses
    }

    /// A predicate has its own context, so it uses nothing of the one around it.
    fn predicates(&mut self, predicates: &mut Predicates) -> Uses {
        for Predicate { mut condition, .. } in mem::take(&mut predicates.positional) {
            self.depth += 1;
            let uses = self.expression(&mut condition);
            self.store_if_fixed(&mut condition, uses);
            self.index_existence(&mut condition);
            self.depth -= 1;
            let uses_position =
                uses.position || matches!(condition.result(), None | Some(Type::Number));
            let memo = (self.depth > 0 && uses.predicates && uses.node).then(|| self.next_number());
            let predicate = Predicate { condition, uses_position, memo };
            if uses_position || !predicates.positional.is_empty() {
                predicates.positional.push(predicate)
            } else {
                predicates.filters.push(predicate)
            }
        }
        predicates.last_wanted =
            predicates.positional.first().and_then(|first| last_wanted(&first.condition));
        Uses { predicates: !predicates.is_empty(), ..Uses::default() }
    }
}

/// Gives `.` and `@name` their own forms, as they are most of what predicates ask for.
fn shorten(expr: &mut Expr) {
    let Expr::Path(path) = expr else { return };
    match (&path.start, &path.steps[..]) {
        (Start::Context, []) => *expr = Expr::Context,
        (Start::Context, [Step { axis: Axis::Attribute, test, predicates }])
            if predicates.is_empty() =>
        {
            *expr = Expr::Attribute(*test);
        }
        _ => {}
    }
}

/// Whether a path goes up to the parent and on to its children.
fn goes_via_parent(expr: &Expr) -> bool {
    let Expr::Path(path) = expr else { return false };
    matches!((&path.start, &path.steps[..]), (Start::Context, [Step { axis: Axis::Parent, .. }, second, ..]) if second.axis != Axis::Attribute)
}

/// The axis of a path that a [`Join`] can answer for.
fn sideways_axis(expr: &Expr) -> Option<Axis> {
    let Expr::Path(path) = expr else { return None };
    if !(matches!(path.start, Start::Context) && path.head == 0) {
        return None;
    }
    let first = path.steps.first()?;
    let is_sideways = matches!(
        first.axis,
        Axis::Following | Axis::FollowingSibling | Axis::Preceding | Axis::PrecedingSibling
    );
    (is_sideways && first.predicates.positional.is_empty()).then_some(first.axis)
}

/// For `[3]`, `[position() = 3]`, `[position() < 4]` and `[position() <= 3]`, it is at least 3.
fn last_wanted(condition: &Expr) -> Option<usize> {
    use Comparison::{Equal, Less, LessOrEqual};
    match condition {
        Expr::Number(position) => Some(*position as usize),
        Expr::Compare(left, rest) => match (&**left, &rest[..]) {
            (
                Expr::Call(Function::Position, _),
                [(Equal | Less | LessOrEqual, Expr::Number(bound))],
            ) => Some(*bound as usize),
            _ => None,
        },
        _ => None,
    }
}
