//! One step along an axis, from one node or from many.

use quick_dom::engine::{Tree, Visit, Visitor, WalkEnd};
use smallvec::SmallVec;

use super::predicates::Sieve;
use super::{Evaluator, Flow, Focus, Sink, Stop, had_enough};
use crate::fault::Outcome;
use crate::syntax::{Expr, Op, Step};
use crate::values::{Item, Node, Place};

/// Nodes of one tree. Most lists are short.
pub(super) type Places = SmallVec<[Place; 16]>;

impl<'a> Evaluator<'a> {
    /// Gives a sink the nodes that pass the test and the predicates of a step, nearest first.
    #[inline]
    pub(super) fn step(
        &mut self,
        expr: &Expr,
        from: &Node<'a>,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let predicates = expr.operands();
        if predicates.is_empty() {
            self.candidates(expr, from, focus, sink)
        } else if !predicates.iter().any(Expr::is_positional) {
            self.candidates(expr, from, focus, &mut |this, item| {
                if this.passes_all(predicates, item, focus)? { sink(this, item) } else { Ok(()) }
            })
        } else if predicates.iter().any(|predicate| predicate.uses().size) {
            self.step_with_sizes(expr, from, focus, sink)
        } else {
            self.step_with_positions(expr, from, focus, sink)
        }
    }

    /// For predicates that are not positional.
    #[inline]
    fn passes_all(
        &mut self,
        predicates: &[Expr],
        item: &Item<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<bool> {
        let inner = focus.at(item, 1, None);
        for predicate in predicates {
            if !self.boolean(predicate, &inner)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// It ends the walk once a predicate such as `[1]` can let no more pass.
    #[inline(never)]
    fn step_with_positions(
        &mut self,
        expr: &Expr,
        from: &Node<'a>,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let mut sieves: SmallVec<[Sieve<'_>; 2]> = expr.operands().iter().map(Sieve::new).collect();
        let mut of_sink = Ok(());
        had_enough(self.candidates(expr, from, focus, &mut |this, item| {
            let mut has_passed = true;
            for sieve in &mut sieves {
                has_passed = has_passed && sieve.lets_pass(this, item, focus)?;
            }
            if has_passed {
                of_sink = sink(this, item);
            }
            Stop::enough_if(of_sink.is_err() || sieves.iter().any(Sieve::is_closed))
        }))?;
        of_sink
    }

    #[inline(never)]
    fn step_with_sizes(
        &mut self,
        expr: &Expr,
        from: &Node<'a>,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        if let [only] = expr.operands()
            && matches!(only.op(), Op::Last)
        {
            let mut last = None;
            self.candidates(expr, from, focus, &mut |_, item| {
                last = item.as_node().map(Node::place);
                Ok(())
            })?;
            return last.map_or(Ok(()), |place| sink(self, &from.beside(place).into()));
        }
        let mut places = Places::new();
        self.candidates(expr, from, focus, &mut collector(&mut places))?;
        self.retain_places(from, &mut places, expr.operands(), focus)?;
        places.into_iter().try_for_each(|place| sink(self, &from.beside(place).into()))
    }

    /// Keeps those that pass each predicate in turn.
    pub(super) fn retain_places(
        &mut self,
        home: &Node<'a>,
        places: &mut Places,
        predicates: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<()> {
        for predicate in predicates {
            let mut kept = Places::new();
            let item_at = |index: usize| Item::Node(home.beside(places[index]));
            self.for_each_passing(places.len(), item_at, predicate, focus, |_, index| {
                kept.push(places[index]);
                Ok(())
            })?;
            *places = kept;
        }
        Ok(())
    }

    /// The nodes that pass the test of a step, less some that its first predicate would not let pass.
    #[inline]
    fn candidates(
        &mut self,
        expr: &Expr,
        from: &Node<'a>,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let step = expr.as_step();
        if step.takes_shortcut {
            return self.by_shortcut(expr, from, focus, sink);
        }
        self.along(step, from, sink).1
    }

    /// As [`Self::walk`], along the step's own axis.
    #[inline]
    pub(super) fn along(
        &mut self,
        step: &Step,
        from: &Node<'a>,
        sink: Sink<'_, 'a>,
    ) -> (u64, Flow) {
        self.walk(step, from, sink, |tree, test, visit| {
            tree.walk(step.axis, test, from.place(), visit)
        })
    }

    /// Gives a sink the nodes of a walk with the step's test. It also gives the steps that the walk took.
    #[inline]
    pub(super) fn walk(
        &mut self,
        step: &Step,
        home: &Node<'a>,
        sink: Sink<'_, 'a>,
        walk: impl FnOnce(&Tree<'_>, &quick_dom::engine::NodeTest<'_>, Visitor<'_>) -> Visit,
    ) -> (u64, Flow) {
        let tree = home.tree();
        let start;
        let test = match self.meter.descend().and_then(|()| self.kept_test(step, &tree)) {
            Ok(Some(test)) => Ok(test),
            Ok(None) => {
                start = self.world.start().cloned();
                self.node_test(step, &tree, &start)
            }
            Err(fault) => Err(fault),
        };
        let test = match test {
            Ok(test) => test,
            Err(fault) => return (0, Err(fault.into())),
        };
        let further_test = step.further_test();
        let mut item = Item::Node(home.clone());
        let mut flow = Ok(());
        let ended = walk(&tree, &test, &mut |place| {
            if further_test.is_some_and(|test| !test.matches(&tree, place)) {
                return Ok(());
            }
            if let Item::Node(node) = &mut item {
                node.move_to(place);
            }
            sink(self, &item).map_err(|stop| {
                flow = Err(stop);
                WalkEnd::Enough
            })
        });
        if let Err(WalkEnd::Failed(error)) = ended {
            flow = Err(Stop::Failed(error.into()));
        }
        match self.meter.spend(tree.steps()) {
            Ok(()) => (tree.steps(), flow),
            Err(fault) => (0, Err(fault.into())),
        }
    }

    /// A step from nodes of one tree that are in document order. So are those that it gives.
    pub(super) fn step_from_all(
        &mut self,
        expr: &Expr,
        home: &Node<'a>,
        from: &[Place],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Vec<Place>> {
        let (step, predicates) = (expr.as_step(), expr.operands());
        let mut found = Vec::new();
        if from.len() > 1 && !step.axis.is_local() && !predicates.iter().any(Expr::is_positional) {
            let sink = &mut |this: &mut Self, item: &Item<'a>| {
                if this.passes_all(predicates, item, focus)? {
                    found.extend(item.as_node().map(Node::place));
                }
                Ok(())
            };
            had_enough(
                self.walk(step, home, sink, |tree, test, visit| {
                    tree.walk_from_all(step.axis, test, from, visit)
                })
                .1,
            )?;
        } else {
            let mut node = home.clone();
            // The same nodes may be found from each, and must not pile up.
            let mut most = 1 << 16;
            for &place in from {
                node.move_to(place);
                had_enough(self.step(expr, &node, focus, &mut collector(&mut found)))?;
                if found.len() > most && !step.axis.is_local() {
                    self.sort(home, &mut found)?;
                    most = most.max(2 * found.len());
                }
            }
        }
        self.sort(home, &mut found).map(|()| found)
    }

    pub(super) fn sort(&mut self, home: &Node<'a>, places: &mut Vec<Place>) -> Outcome<()> {
        self.meter.make_room(size_of_val(&places[..]))?;
        home.ask(&mut self.meter, |tree, _| tree.sort(places))
    }
}

/// A sink for the nodes of one tree.
#[inline]
pub(super) fn collector<'a, P: Extend<Place>>(
    places: &mut P,
) -> impl FnMut(&mut Evaluator<'a>, &Item<'a>) -> Flow {
    |_, item| {
        if let Item::Node(node) = item {
            places.extend([node.place()]);
        }
        Ok(())
    }
}
