//! What an evaluation remembers so as not to do it again.
//!
//! Each entry holds the inputs that it was made from, and counts only while they are the same.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::RandomState;
use smallvec::SmallVec;

use super::index::Index;
use super::{Evaluator, Focus};
use crate::fault::Outcome;
use crate::meter::Charge;
use crate::syntax::{Expr, Id, Reach, Variable};
use crate::values::{Place, Sequence};

/// A node, by the serial number of its document and its place there.
pub(super) type Anchor = (u64, Place);

type Table<K, V> = HashMap<K, V, RandomState>;

#[derive(Default)]
pub(super) struct Memory<'a> {
    values: Table<Id, (Inputs<'a>, Sequence<'a>)>,
    pub(super) indexes: Table<(Id, Option<Anchor>), (Inputs<'a>, Indexing<'a>)>,
    /// For a step whose walk from or under a node was long, the nodes there that pass its test.
    /// They are listed at the second such walk.
    pub(super) populations: Table<(Id, Anchor), Option<Sequence<'a>>>,
    /// Those of nodes among the siblings of their name.
    pub(super) positions: Table<Anchor, usize>,
    pub(super) charge: Charge,
}

/// An index costs more than one search, so it is built at the second.
#[derive(Clone)]
pub(super) enum Indexing<'a> {
    SearchedOnce,
    Built(Rc<Index<'a>>),
    /// A key has failed, or the keys have several types. Each item is tested then, which gives any error.
    Impossible,
}

/// The values that something depends on. The first is a node or a list, and the others are of variables.
pub(super) struct Inputs<'a>(SmallVec<[Sequence<'a>; 2]>);

impl<'a> Evaluator<'a> {
    pub(super) fn memory(&mut self) -> &mut Memory<'a> {
        self.memory.get_or_insert_default()
    }

    /// It is `None` if one of the variables holds an error.
    pub(super) fn inputs(
        &self,
        first: &Sequence<'a>,
        variables: impl Iterator<Item = Variable>,
        focus: &Focus<'_, 'a>,
    ) -> Option<Inputs<'a>> {
        let values = variables.map(|variable| self.slot(variable, focus).as_ref().ok());
        [Some(first)]
            .into_iter()
            .chain(values)
            .map(|value| value.cloned())
            .collect::<Option<_>>()
            .map(Inputs)
    }

    #[inline]
    pub(super) fn are_inputs(
        &self,
        inputs: &Inputs<'a>,
        first: &Sequence<'a>,
        variables: impl Iterator<Item = Variable>,
        focus: &Focus<'_, 'a>,
    ) -> bool {
        let is_unchanged = |(variable, then): (Variable, &Sequence<'a>)| {
            self.slot(variable, focus).as_ref().is_ok_and(|now| now.is_same(then))
        };
        inputs.0[0].is_same(first) && variables.zip(&inputs.0[1..]).all(is_unchanged)
    }

    #[inline(never)]
    pub(super) fn kept(
        &mut self,
        id: Id,
        expr: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let node = focus.item_if_any().and_then(|item| item.as_node());
        let anchor = match expr.uses().reach {
            Reach::Nothing => Some(Sequence::EMPTY),
            Reach::Root => node.map(|node| node.root().into()),
            Reach::Parent => node.and_then(|node| node.parent()).map(Sequence::from),
            Reach::Item => focus.item_if_any().map(|item| item.clone().into()),
        };
        let Some(anchor) = anchor else { return self.value(expr, focus) };
        let variables = || expr.uses().variables.iter().copied();
        if let Some((inputs, value)) =
            self.memory.as_ref().and_then(|memory| memory.values.get(&id))
            && self.are_inputs(inputs, &anchor, variables(), focus)
        {
            return Ok(value.clone());
        }
        self.memory().values.remove(&id);
        let value = self.value(expr, focus)?;
        if let Some(inputs) = self.inputs(&anchor, variables(), focus) {
            self.memory().values.insert(id, (inputs, value.clone()));
        }
        Ok(value)
    }
}
