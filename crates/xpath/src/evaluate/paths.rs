//! Paths, and the operators on sets of nodes.

use quick_dom::engine::ItemKind;

use super::plain::Few;
use super::steps::Places;
use super::{Evaluator, Flow, Focus, Sink, had_enough};
use crate::fault::{Fault, Outcome};
use crate::operators::{SetOperator, in_document_order};
use crate::syntax::{Expr, Op, Plain, Spread};
use crate::values::{Described, Item, Node, Place, Sequence, SequenceBuilder};

fn no_node_before_slash(found: &Item<'_>) -> Fault {
    let hint = if found.as_atomic().is_some() { "; use ! for values" } else { "" };
    fault!(XPTY0019, "expected nodes before \"/\", found {}{hint}", found.described())
}

impl<'a> Evaluator<'a> {
    #[inline(never)]
    pub(super) fn root(&mut self, focus: &Focus<'_, 'a>) -> Outcome<Sequence<'a>> {
        let root = focus.node()?.root();
        if root.kind() != ItemKind::Document {
            return Err(fault!(
                XPDY0050,
                "\"/\" needs a document, but the top of this tree is {}",
                root.described()
            ));
        }
        Ok(root.into())
    }

    /// `@id`
    #[inline]
    pub(super) fn own_attribute(
        &mut self,
        path: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Option<Node<'a>>> {
        let node = focus.node()?;
        Ok(self.attribute(path, &node.tree(), node, focus)?.map(|attribute| node.beside(attribute)))
    }

    /// The nodes of an [`Op::Steps`], in document order.
    #[inline(never)]
    pub(super) fn steps(
        &mut self,
        spread: Spread,
        path: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let start = &path.operands()[0];
        if matches!(start.op(), Op::ContextItem) && spread != Spread::Repeated {
            return self.steps_from_one(spread, path, focus.node()?, focus);
        }
        let start = self.start_of_steps(start, focus)?;
        match start.only() {
            Some(Item::Node(node)) if spread != Spread::Repeated => {
                self.steps_from_one(spread, path, node, focus)
            }
            _ => self.steps_from_all(&path.operands()[1..], &start, focus),
        }
    }

    #[inline]
    fn start_of_steps(&mut self, start: &Expr, focus: &Focus<'_, 'a>) -> Outcome<Sequence<'a>> {
        if matches!(start.op(), Op::ContextItem) {
            Ok(focus.node()?.clone().into())
        } else {
            self.value(start, focus)
        }
    }

    /// As [`Self::steps`]. Where one walk finds the nodes in their order, no list is made of them.
    #[inline(never)]
    pub(super) fn each_of_steps(
        &mut self,
        spread: Spread,
        path: &Expr,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        if path.plain() == Plain::Attribute {
            let found = self.own_attribute(path.operands(), focus)?;
            return found.map_or(Ok(()), |attribute| sink(self, &attribute.into()));
        }
        if path.plain() == Plain::NearPath {
            let from = focus.node()?;
            match self.few_of(path, from)? {
                Few::None => return Ok(()),
                Few::One(place) => return sink(self, &from.beside(place).into()),
                Few::Unknown => {}
            }
        }
        if matches!(path.operands()[0].op(), Op::ContextItem) && spread <= Spread::InOrder {
            return self.follow(&path.operands()[1..], focus.node()?, focus, sink);
        }
        self.each_of_steps_from_afar(spread, path, focus, sink)
    }

    #[inline(never)]
    fn each_of_steps_from_afar(
        &mut self,
        spread: Spread,
        path: &Expr,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let start = self.start_of_steps(&path.operands()[0], focus)?;
        let found = match start.only() {
            Some(Item::Node(node)) if spread <= Spread::InOrder => {
                return self.follow(&path.operands()[1..], node, focus, sink);
            }
            Some(Item::Node(node)) if spread == Spread::EachOnce => {
                self.steps_from_one(spread, path, node, focus)?
            }
            _ => self.steps_from_all(&path.operands()[1..], &start, focus)?,
        };
        self.feed(&found, sink)
    }

    /// Takes the later steps from each node that the first one finds, before it looks for the next.
    fn follow(
        &mut self,
        steps: &[Expr],
        from: &Node<'a>,
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        let (first, later) = (&steps[0], &steps[1..]);
        let flow = if later.is_empty() {
            self.step(first, from, focus, sink)
        } else {
            self.step(first, from, focus, &mut |this, item| {
                item.as_node().map_or(Ok(()), |node| this.follow(later, node, focus, sink))
            })
        };
        flow.map_err(|stop| stop.at(first.offset()))
    }

    fn steps_from_one(
        &mut self,
        spread: Spread,
        path: &Expr,
        from: &Node<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        // One node, which is the usual case, needs no list.
        let mut first = None;
        let mut all = Vec::new();
        let mut keep = |place: Place| match first {
            None => first = Some(place),
            Some(first) if all.is_empty() => all.extend([first, place]),
            Some(_) => all.push(place),
        };
        let steps = &path.operands()[1..];
        let keep_all = |place| {
            keep(place);
            Ok(())
        };
        if !(path.plain().is_path() && self.follow_plainly(steps, from, keep_all)?) {
            had_enough(self.follow(steps, from, focus, &mut |_, item| {
                item.as_node().map(Node::place).into_iter().for_each(&mut keep);
                Ok(())
            }))?;
        }
        if all.is_empty() {
            return Ok(first.map(|place| from.beside(place)).into());
        }
        if spread == Spread::EachOnce {
            self.sort(from, &mut all)?;
        }
        let found = Sequence::of_places(from, all);
        self.meter.make_room(0).map(|()| found)
    }

    #[inline(never)]
    fn steps_from_all(
        &mut self,
        steps: &[Expr],
        start: &Sequence<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let mut trees = in_document_order(start, &mut self.meter)?
            .map_err(|item| no_node_before_slash(&item))?;
        for nodes in &mut trees {
            for step in steps {
                let Some((home, from)) = nodes.as_places() else { break };
                let found = self
                    .step_from_all(step, home, from, focus)
                    .map_err(|fault| fault.at(step.offset()))?;
                *nodes = Sequence::of_places(home, found);
            }
        }
        Sequence::join(&trees, &mut self.meter)
    }

    /// `A/B` in the order of `A`, which is right if `B` gives no nodes.
    #[inline(never)]
    pub(super) fn each_of_path(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
        sink: Sink<'_, 'a>,
    ) -> Flow {
        self.for_each_focus(operands, focus, &mut |this, inner| match inner.item()? {
            Item::Node(_) => this.each(&operands[1], inner, sink),
            other => Err(no_node_before_slash(other).into()),
        })
    }

    /// §3.3.1.1: `A/B`.
    #[inline(never)]
    pub(super) fn path(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let mut items = SequenceBuilder::default();
        let mut gives_nodes = None;
        had_enough(self.each_of_path(operands, focus, &mut |this, item| {
            let is_node = item.as_node().is_some();
            if *gives_nodes.get_or_insert(is_node) != is_node {
                return Err(fault!(
                    XPTY0018,
                    "the last step gives both nodes and other items; use ! instead of /"
                )
                .into());
            }
            Ok(items.push(item.clone(), &mut this.meter)?)
        }))?;
        let items = items.finish(&mut self.meter)?;
        match in_document_order(&items, &mut self.meter)? {
            Ok(trees) => Sequence::join(&trees, &mut self.meter),
            Err(_) => Ok(items),
        }
    }

    #[inline(never)]
    pub(super) fn combine_sets(
        &mut self,
        operator: SetOperator,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let left = self.value(&operands[0], focus)?;
        let right = self.value(&operands[1], focus)?;
        match (operator, left.as_places().is_some(), right.as_places().is_some()) {
            (SetOperator::Union | SetOperator::Except, true, _) if right.is_empty() => {
                return Ok(left);
            }
            (SetOperator::Union, _, true) if left.is_empty() => return Ok(right),
            _ => {}
        }
        // `$nodes[. intersect $others]` must not go through all the others each time.
        if let (Some(Item::Node(node)), Some((home, others))) = (left.only(), right.as_places())
            && operator != SetOperator::Union
        {
            let is_among = others.binary_search_by(|&other| home.beside(other).order(node)).is_ok();
            return Ok(if is_among == (operator == SetOperator::Intersect) {
                left
            } else {
                Sequence::EMPTY
            });
        }
        let mut in_order = |side: &Sequence<'a>, expr: &Expr| {
            in_document_order(side, &mut self.meter)?.map_err(|item| {
                fault!(XPTY0004, "expected nodes for a set, found {}", item.described())
                    .at(expr.offset())
            })
        };
        let (left, right) = (in_order(&left, &operands[0])?, in_order(&right, &operands[1])?);
        let trees = operator.apply(left, right, &mut self.meter)?;
        Sequence::join(&trees, &mut self.meter)
    }

    /// What `parent/child[predicates]` would give, where the first operand has those children.
    #[inline(never)]
    pub(super) fn among_siblings(
        &mut self,
        operands: &[Expr],
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let children = self.value(&operands[0], focus)?;
        let mut trees = in_document_order(&children, &mut self.meter)?
            .map_err(|item| no_node_before_slash(&item))?;
        for nodes in &mut trees {
            let Some((home, places)) = nodes.as_places() else { continue };
            let tree = home.tree();
            let mut places = places.to_vec();
            places.sort_by_cached_key(|&place| tree.parent(place));
            let mut kept = Vec::new();
            for family in places.chunk_by(|&one, &other| tree.parent(one) == tree.parent(other)) {
                let mut family = Places::from_slice(family);
                self.retain_places(home, &mut family, &operands[1..], focus)?;
                kept.extend(family);
            }
            self.sort(home, &mut kept)?;
            *nodes = Sequence::of_places(home, kept);
        }
        Sequence::join(&trees, &mut self.meter)
    }
}
