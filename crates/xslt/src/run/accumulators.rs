//! §18.2: accumulators. Each goes through a tree only as far as it has been asked about.

use std::collections::HashMap;
use std::iter::successors;

use foldhash::fast::RandomState;
use quick_dom::engine::{Edge, Tree};
use quick_xpath::engine::{Charge, Item, Node, Outcome, Place, Sequence, Variable};

use super::{Machine, Run, Scene};
use crate::code::Code;
use crate::program::Accumulator;
use crate::trail::Trailed;

/// Whether a value is that before a node's children, or after them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Phase {
    Before,
    After,
}

#[derive(Default)]
pub(super) struct Accumulators<'a> {
    /// By the accumulator, and the serial number of the document.
    walks: HashMap<(usize, u64), Walk<'a>, RandomState>,
    /// Those that apply to a document, if not all do.
    applicable: HashMap<u64, &'a [usize], RandomState>,
    /// For a copy that has the values of its original: the top of the copy, and the node that this stands for.
    originals: HashMap<u64, (Place, Node<'a>), RandomState>,
    charge: Charge,
}

/// One accumulator on its way through one tree.
#[derive(Default)]
struct Walk<'a> {
    /// Each value that it has had, or the error that has taken its place.
    values: Vec<Outcome<Sequence<'a>>>,
    /// The index of its value at each edge that it has passed.
    passed: HashMap<(Place, Phase), u32, RandomState>,
    last_edge: Option<Edge>,
    is_running: bool,
}

impl<'a> Run<'a> {
    pub(super) fn restrict_accumulators(
        &self,
        node: &Node<'a>,
        applicable: &'a Option<Vec<usize>>,
    ) {
        let serial = node.tree().document_serial();
        let all = &mut self.accumulators.borrow_mut().applicable;
        match applicable {
            Some(applicable) if !self.program.accumulators.is_empty() => {
                _ = all.insert(serial, applicable)
            }
            _ => _ = all.remove(&serial),
        }
    }

    /// A copy is to have the values of its original, and so are the ancestors that it has.
    pub(crate) fn note_copy(&self, copy: &Node<'a>, original: &Node<'a>) {
        if self.program.accumulators.is_empty() {
            return;
        }
        let (mut copy, mut original) = (copy.clone(), original.clone());
        while let Some(parents) = copy.parent().zip(original.parent()) {
            let mut accumulators = self.accumulators.borrow_mut();
            accumulators
                .originals
                .entry(copy.tree().document_serial())
                .or_insert((copy.place(), original.clone()));
            (copy, original) = parents;
        }
        let mut accumulators = self.accumulators.borrow_mut();
        accumulators.charge.add(128);
        accumulators
            .originals
            .entry(copy.tree().document_serial())
            .or_insert((copy.place(), original));
    }
}

/// The node that stands to `original` as `node` does to `copy`. One of these two lies in the other.
fn counterpart<'a>(node: &Node<'a>, copy: Place, original: &Node<'a>) -> Option<(Node<'a>, u64)> {
    let tree = node.tree();
    let original_tree = original.tree();
    let levels_above = tree.ancestors(copy).position(|ancestor| ancestor == node.place());
    if let Some(levels) = levels_above {
        return Some((
            original.beside(original_tree.ancestors(original.place()).nth(levels)?),
            tree.steps(),
        ));
    }
    let way = Vec::from_iter(
        [node.place()]
            .into_iter()
            .chain(tree.ancestors(node.place()))
            .take_while(|&place| place != copy),
    );
    let mut found = original.place();
    for &place in way.iter().rev() {
        let index = children(&tree, tree.parent(place)?).position(|child| child == place)?;
        found = children(&original_tree, found).nth(index)?;
    }
    Some((original.beside(found), 2 * tree.steps()))
}

fn children(tree: &Tree<'_>, parent: Place) -> impl Iterator<Item = Place> {
    successors(tree.first_child(parent), |&child| tree.next_sibling(child))
}

impl<'a> Machine<'_, 'a> {
    pub(crate) fn accumulated(
        &mut self,
        number: usize,
        node: &Node<'a>,
        phase: Phase,
    ) -> Outcome<Sequence<'a>> {
        let run = self.run;
        let accumulator = &run.program.accumulators[number];
        let serial = node.tree().document_serial();
        let original = run.accumulators.borrow().originals.get(&serial).cloned();
        if let Some((original, steps)) =
            original.and_then(|(copy, original)| counterpart(node, copy, &original))
        {
            self.meter().spend(steps)?;
            self.meter().descend_in("the recursion")?;
            return self.accumulated(number, &original, phase);
        }
        if run
            .accumulators
            .borrow()
            .applicable
            .get(&serial)
            .is_some_and(|applicable| !applicable.contains(&number))
        {
            return Err(fault!(
                XTDE3362,
                "{} does not apply to this document; name it in use-accumulators",
                accumulator.header.label
            ));
        }
        let key = (number, serial);
        loop {
            let mut accumulators = run.accumulators.borrow_mut();
            let walk = accumulators.walks.entry(key).or_default();
            if let Some(&index) = walk.passed.get(&(node.place(), phase)) {
                return walk.values[index as usize].clone();
            }
            if std::mem::replace(&mut walk.is_running, true) {
                return Err(fault!(
                    XTDE3400,
                    "the value of {} depends on itself",
                    accumulator.header.label
                ));
            }
            let (last_edge, value) = (walk.last_edge, walk.values.last().cloned());
            drop(accumulators);
            let step = self.in_isolation(|machine| {
                machine.take_step(accumulator, &node.root(), last_edge, value)
            });
            let mut accumulators = run.accumulators.borrow_mut();
            accumulators.charge.add(48);
            let Accumulators { walks, charge, .. } = &mut *accumulators;
            let walk = walks.entry(key).or_default();
            walk.is_running = false;
            let (edge, changed) = step?;
            charge.add(changed.iter().len() * 2 * size_of::<Sequence<'_>>());
            walk.values.extend(changed);
            walk.last_edge = Some(edge);
            let passed = match edge {
                Edge::Start(place) => (place, Phase::Before),
                Edge::End(place) => (place, Phase::After),
            };
            walk.passed.insert(passed, walk.values.len() as u32 - 1);
        }
    }

    /// The next edge, with the value there unless that is the same as before. An error in a rule becomes the value.
    #[allow(clippy::type_complexity, reason = "it has one caller")]
    fn take_step(
        &mut self,
        accumulator: &'a Accumulator,
        root: &Node<'a>,
        last_edge: Option<Edge>,
        value: Option<Outcome<Sequence<'a>>>,
    ) -> Outcome<(Edge, Option<Outcome<Sequence<'a>>>)> {
        let edge = match last_edge {
            None => Edge::Start(root.place()),
            Some(last) => root.tree().next_edge(last, root.place()).ok_or_else(|| {
                fault!(
                    XTDE3362,
                    "the node is not in the tree that the accumulator has gone through"
                )
            })?,
        };
        let (Edge::Start(place) | Edge::End(place)) = edge;
        let item = Item::Node(root.beside(place));
        self.meter().make_room(0)?;
        let changed = self.in_frame(accumulator.header.slots, |machine, frame| {
            let scene = Scene::bare(Some(&item), frame);
            let checked = |machine: &mut Self, supply| -> Outcome<Outcome<Sequence<'a>>> {
                let value = machine.supplied(supply, &scene);
                match value.and_then(|value| {
                    machine.coerced(value, accumulator.required_type.as_ref(), Code::XPTY0004)
                }) {
                    Ok(value) => Ok(Ok(value)),
                    Err(fault) => Ok(Err(fault
                        .while_processing(&item)
                        .leaving(&accumulator.header.label, accumulator.header.site)
                        .if_recoverable()?)),
                }
            };
            let initial =
                if value.is_none() { Some(checked(machine, &accumulator.initial)?) } else { None };
            let Some(Ok(before)) = initial.clone().or(value) else { return Ok(initial) };
            for rule in accumulator
                .rules
                .iter()
                .rev()
                .filter(|rule| rule.is_at_end == matches!(edge, Edge::End(_)))
            {
                if machine.matches(&rule.pattern, &item, frame)? {
                    machine.evaluator.set_variable(Variable::FIRST, frame, Ok(before));
                    return checked(machine, &rule.value).map(Some);
                }
            }
            Ok(initial)
        })?;
        Ok((edge, changed))
    }
}
