//! Expressions that give nodes: all of them in order, the first, or each in any order.

use smallvec::{SmallVec, smallvec};

use super::{Evaluation, Focus, Outcome, broken};
use crate::engine::Axis;
use crate::engine::{Item, NodeTest, Visit, Visitor, WalkEnd, enough_if, had_enough};
use crate::xpath::Value;
use crate::xpath::syntax::{Expr, Function, Path, Predicate, Predicates, Start, Step, Type};

/// Most sets inside a predicate are tiny.
type Items = SmallVec<[Item; 4]>;

const MOST_ANSWERS_BY_POSITION: usize = 1 << 20;

impl Evaluation<'_, '_> {
    /// The nodes in document order, each once.
    pub(super) fn nodes(&self, expr: &Expr, focus: Focus) -> Outcome<Vec<Item>> {
        Ok(match expr {
            Expr::Context => vec![focus.item],
            Expr::Attribute(test) => self.tree.attributes(&self.tests[*test], focus.item).collect(),
            Expr::Path(path) => self.take_steps(path, path.steps.len(), focus)?.into_vec(),
            Expr::Union(operands) => {
                let mut all = Vec::new();
                let mut tidy_len = 0;
                for operand in operands {
                    all.append(&mut self.nodes(operand, focus)?);
                    self.tidy_if_grown(&mut all, &mut tidy_len)?;
                }
                self.tree.sort(&mut all);
                all
            }
            Expr::Call(Function::Id, arguments) => self.ids(&arguments[0], focus)?,
            _ => {
                let items = self.items_of(expr, &self.value(expr, focus)?)?.to_vec();
                self.tree.count_steps(items.len());
                items
            }
        })
    }

    /// The nodes of a value whose type was not known before.
    fn items_of<'v>(&self, expr: &Expr, value: &'v Value<'_>) -> Outcome<&'v [Item]> {
        let source = match (value, expr) {
            (Value::Nodes(nodes), _) => return Ok(nodes.items()),
            (_, Expr::Once(_, inner)) => return self.items_of(inner, value),
            (_, Expr::Variable(place)) => &self.program.variables[*place],
            (_, Expr::Custom(_, name, _)) => name,
            _ => return Err(broken("the parser has checked the other types")),
        };
        Err(self.xpath.error(
            source,
            format!("expected nodes from {}, found {}", source.name, value.type_name()),
        ))
    }

    /// Drops duplicates whenever the list has doubled, so that memory follows the document.
    fn tidy_if_grown(&self, items: &mut Vec<Item>, tidy_len: &mut usize) -> Outcome<()> {
        if items.len() > 2 * *tidy_len + (1 << 16) {
            self.tree.sort(items);
            *tidy_len = items.len();
        }
        self.tree.check_steps()
    }

    /// Visits the nodes in any order. Only a union may give one twice.
    pub(super) fn each(&self, expr: &Expr, focus: Focus, visit: Visitor<'_>) -> Visit {
        match expr {
            Expr::Path(path) => {
                let (head, rest) = match &path.steps[path.head..] {
                    [head, rest @ ..] => (head, rest),
                    [] => return self.take_steps(path, 0, focus)?.into_iter().try_for_each(visit),
                };
                if path.head == 0 && matches!(path.start, Start::Context) {
                    return self.stream(&path.steps, focus.item, visit);
                }
                let contexts = self.take_steps(path, path.head, focus)?;
                let mut onwards = |item| self.stream(rest, item, visit);
                if head.predicates.positional.is_empty() || contexts.len() == 1 {
                    self.step_from_all(head, &contexts, &mut onwards)
                } else {
                    self.step_in_order(head, &contexts)?.into_iter().try_for_each(onwards)
                }
            }
            Expr::Union(operands) => {
                operands.iter().try_for_each(|operand| self.each(operand, focus, visit))
            }
            Expr::Variable(_) | Expr::Once(..) => {
                let items = self.items_of(expr, self.stored(expr)?.value())?;
                items.iter().copied().inspect(|_| self.tree.count_steps(1)).try_for_each(visit)
            }
            _ => self.nodes(expr, focus)?.into_iter().try_for_each(visit),
        }
    }

    #[inline]
    pub(super) fn first(&self, expr: &Expr, focus: Focus) -> Outcome<Option<Item>> {
        match expr {
            Expr::Context => Ok(Some(focus.item)),
            Expr::Attribute(test) => {
                Ok(self.tree.attributes(&self.tests[*test], focus.item).next())
            }
            Expr::Path(path) => self.first_of_path(path, focus),
            Expr::Variable(_) | Expr::Once(..) => {
                Ok(self.items_of(expr, self.stored(expr)?.value())?.first().copied())
            }
            _ => Ok(self.nodes(expr, focus)?.first().copied()),
        }
    }

    fn first_of_path(&self, path: &Path, focus: Focus) -> Outcome<Option<Item>> {
        let mut contexts = self.take_steps(path, path.head, focus)?;
        let steps = &path.steps[path.head..];
        let (head, rest, context) = match (steps, &contexts[..]) {
            ([head, rest @ ..], &[context]) if comes_in_order(head) => (head, rest, context),
            _ => {
                for step in steps {
                    contexts = self.step_in_order(step, &contexts)?.into();
                }
                return Ok(contexts.first().copied());
            }
        };
        let mut found = None;
        had_enough(self.step_from(head, context, &mut |through| {
            self.stream(rest, through, &mut |item| {
                found = Some((through, item));
                Err(WalkEnd::Enough)
            })
        }))?;
        let Some((through, mut first)) = found else { return Ok(None) };
        // In `//a/b`, an `a` inside the first may have an earlier `b`.
        if nests(head.axis) && rest.iter().any(|step| step.axis == Axis::Child) {
            had_enough(self.filtered(Axis::Descendant, head, through, &mut |inner| {
                enough_if(self.tree.order(inner, first).is_gt())?;
                self.stream(rest, inner, &mut |item| {
                    first =
                        std::cmp::min_by(first, item, |&one, &other| self.tree.order(one, other));
                    Ok(())
                })
            }))?;
        }
        Ok(Some(first))
    }

    /// The nodes after the first `count` steps, in document order.
    #[inline]
    fn take_steps(&self, path: &Path, count: usize, focus: Focus) -> Outcome<Items> {
        let mut items = match &path.start {
            Start::Root => smallvec![self.tree.root()],
            Start::Context => smallvec![focus.item],
            Start::Filtered(nodes, predicates) => self.filter_nodes(nodes, predicates, focus)?,
        };
        // While no item lies inside another, a local step keeps the order.
        let mut is_flat = items.len() <= 1;
        for step in &path.steps[..count] {
            is_flat &= step.axis.is_local();
            items = if is_flat {
                self.step_in_any_order(step, &items)?.into()
            } else {
                self.step_in_order(step, &items)?.into()
            };
        }
        Ok(items)
    }

    fn filter_nodes(&self, nodes: &Expr, predicates: &Predicates, focus: Focus) -> Outcome<Items> {
        let mut items = match predicates.last_wanted {
            Some(1) if predicates.filters.is_empty() => {
                self.first(nodes, focus)?.into_iter().collect()
            }
            _ => Items::from(self.nodes(nodes, focus)?),
        };
        self.keep_passing(&mut items, &predicates.filters)?;
        items.truncate(predicates.last_wanted.unwrap_or(usize::MAX));
        self.keep_passing(&mut items, &predicates.positional).map(|()| items)
    }

    fn step_in_order(&self, step: &Step, contexts: &[Item]) -> Outcome<Vec<Item>> {
        let mut items = self.step_in_any_order(step, contexts)?;
        match contexts {
            [_] if step.axis.is_reverse() => items.reverse(),
            [_] => {}
            _ if matches!(step.axis, Axis::Attribute | Axis::Namespace | Axis::Itself) => {}
            _ => self.tree.sort(&mut items),
        }
        Ok(items)
    }

    fn step_in_any_order(&self, step: &Step, contexts: &[Item]) -> Outcome<Vec<Item>> {
        let mut items = Vec::new();
        let mut tidy_len = 0;
        let may_repeat =
            !step.predicates.positional.is_empty() && !step.axis.is_local() && contexts.len() > 1;
        had_enough(self.step_from_all(step, contexts, &mut |item| {
            items.push(item);
            if may_repeat { Ok(self.tidy_if_grown(&mut items, &mut tidy_len)?) } else { Ok(()) }
        }))?;
        Ok(items)
    }

    /// Unless positions matter, no node comes twice.
    fn step_from_all(&self, step: &Step, contexts: &[Item], visit: Visitor<'_>) -> Visit {
        if step.axis.is_local() || contexts.len() <= 1 || !step.predicates.positional.is_empty() {
            return contexts.iter().try_for_each(|&context| self.step_from(step, context, visit));
        }
        let test = &self.tests[step.test];
        if step.predicates.filters.is_empty() {
            return self.tree.walk_from_all(step.axis, test, contexts, visit);
        }
        self.tree
            .walk_from_all(step.axis, test, contexts, &mut |item| self.filter(step, item, visit))
    }

    /// Takes the steps from one node, depth first.
    pub(super) fn stream(&self, steps: &[Step], from: Item, visit: Visitor<'_>) -> Visit {
        match steps {
            [] => visit(from),
            [last] => self.step_from(last, from, visit),
            [step, rest @ ..] => {
                self.step_from(step, from, &mut |item| self.stream(rest, item, visit))
            }
        }
    }

    /// One step from one node, in the order of its axis.
    #[inline]
    fn step_from(&self, step: &Step, from: Item, visit: Visitor<'_>) -> Visit {
        if step.predicates.positional.is_empty() {
            self.filtered(step.axis, step, from, visit)
        } else {
            self.positional_step_from(step, from, visit)
        }
    }

    fn positional_step_from(&self, step: &Step, from: Item, visit: Visitor<'_>) -> Visit {
        let last_wanted = match &step.predicates.positional[0].condition {
            stored @ (Expr::Variable(_) | Expr::Once(..)) => match self.stored(stored)?.value() {
                Value::Number(position) => Some(*position as usize),
                _ => None,
            },
            _ => step.predicates.last_wanted,
        };
        let mut items = Items::new();
        let most = last_wanted.unwrap_or(usize::MAX);
        had_enough(self.filtered(step.axis, step, from, &mut |item| {
            items.push(item);
            enough_if(items.len() >= most)
        }))?;
        if !items.is_empty() {
            self.keep_passing(&mut items, &step.predicates.positional)?;
        }
        items.iter().copied().try_for_each(visit)
    }

    /// The nodes on an axis that pass the test and the filters of a step.
    #[inline]
    pub(super) fn filtered(
        &self,
        axis: Axis,
        step: &Step,
        from: Item,
        visit: Visitor<'_>,
    ) -> Visit {
        let test: &NodeTest<'_> = &self.tests[step.test];
        if step.predicates.filters.is_empty() {
            return self.tree.walk(axis, test, from, visit);
        }
        self.tree.walk(axis, test, from, &mut |item| self.filter(step, item, visit))
    }

    /// Visits a node if it passes the filters of a step.
    #[inline]
    fn filter(&self, step: &Step, item: Item, visit: Visitor<'_>) -> Visit {
        for filter in &step.predicates.filters {
            if !self.passes(filter, Focus::on(item))? {
                return Ok(());
            }
        }
        visit(item)
    }

    fn keep_passing(&self, items: &mut Items, predicates: &[Predicate]) -> Outcome<()> {
        for predicate in predicates {
            let size = items.len();
            let mut kept = 0;
            // One position needs no look at the others.
            let positions = match predicate.condition {
                Expr::Call(Function::Last, _) => size.max(1)..=size,
                Expr::Number(position) => {
                    (position as usize).max(1)..=(position as usize).min(size)
                }
                _ => 1..=size,
            };
            for position in positions {
                let item = items[position - 1];
                if self.passes(predicate, Focus { item, position, size })? {
                    items[kept] = item;
                    kept += 1;
                }
            }
            items.truncate(kept);
        }
        Ok(())
    }

    #[inline]
    fn passes(&self, predicate: &Predicate, focus: Focus) -> Outcome<bool> {
        self.tree.check_steps()?;
        match (predicate.memo, predicate.uses_position) {
            (None, false) => self.boolean(&predicate.condition, focus),
            (None, true) => self.holds(&predicate.condition, focus),
            (Some(memo), true) => self.remembered(memo, &predicate.condition, focus),
            (Some(memo), false) => {
                self.remembered(memo, &predicate.condition, Focus::on(focus.item))
            }
        }
    }

    /// Without this, predicates inside predicates could take exponential time.
    fn remembered(&self, memo: usize, condition: &Expr, focus: Focus) -> Outcome<bool> {
        if let Some(&answer) = self.answers.borrow().get(&(memo, focus)) {
            return Ok(answer);
        }
        let answer = self.holds(condition, focus)?;
        let mut answers = self.answers.borrow_mut();
        // With positions there can be an answer for each pair of nodes.
        if focus.size == 1 || answers.len() < MOST_ANSWERS_BY_POSITION {
            answers.insert((memo, focus), answer);
        }
        Ok(answer)
    }

    /// A number stands for the position, and any other value for a boolean.
    fn holds(&self, condition: &Expr, focus: Focus) -> Outcome<bool> {
        let passes = |value: &Value<'_>| match value {
            Value::Number(number) => *number == focus.position as f64,
            other => other.boolean(),
        };
        Ok(match (condition, condition.result()) {
            (_, Some(Type::Number)) => self.number(condition, focus)? == focus.position as f64,
            (_, Some(_)) => self.boolean(condition, focus)?,
            (Expr::Custom(..), None) => passes(&self.value(condition, focus)?),
            (_, None) => passes(self.stored(condition)?.value()),
        })
    }
}

/// Whether one node of the axis may lie inside another.
fn nests(axis: Axis) -> bool {
    matches!(axis, Axis::Descendant | Axis::DescendantOrSelf | Axis::Following)
}

/// Whether the first node that a step gives leads to the first of the path, or holds the one that does.
fn comes_in_order(step: &Step) -> bool {
    !step.axis.is_reverse() && (step.predicates.positional.is_empty() || !nests(step.axis))
}
