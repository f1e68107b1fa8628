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
use crate::syntax::{Expr, Id, Op, Reach, Variable};
use crate::values::{Place, Sequence};

/// A node, by the serial number of its document and its place there.
pub(super) type Anchor = (u64, Place);

type Table<K, V> = HashMap<K, V, RandomState>;

#[derive(Default)]
pub(super) struct Memory<'a> {
    values: Table<Id, (Inputs<'a>, Keeping<'a>)>,
    pub(super) indexes: Table<(Id, Option<Anchor>), (Inputs<'a>, Indexing<'a>)>,
    /// For a step whose walk from or under a node was long, the nodes there that pass its test.
    /// They are listed at the second such walk.
    pub(super) populations: Table<(Id, Anchor), Option<Sequence<'a>>>,
    /// Those of nodes among the siblings of their name.
    pub(super) positions: Table<Anchor, usize>,
    pub(super) charge: Charge,
}

#[derive(Clone)]
enum Keeping<'a> {
    /// Its items have been taken as they came, and perhaps not all of them.
    TakenOnce,
    Value(Sequence<'a>),
    /// The whole value has an error or is too large, though its first items may be all that is needed.
    Impossible,
}

/// Where the items of an expression are to be had.
pub(super) enum Supply<'e, 'a> {
    List(Sequence<'a>),
    Coming(&'e Expr),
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

    /// The part of the focus that an expression depends on. It is `None` where the focus has no such part.
    #[inline]
    fn anchor_of(expr: &Expr, focus: &Focus<'_, 'a>) -> Option<Sequence<'a>> {
        let node = focus.item_if_any().and_then(|item| item.as_node());
        match expr.uses().reach {
            Reach::Nothing => Some(Sequence::EMPTY),
            Reach::Root => node.map(|node| node.root().into()),
            Reach::Parent => node.and_then(|node| node.parent()).map(Sequence::from),
            Reach::Item => focus.item_if_any().map(|item| item.clone().into()),
        }
    }

    #[inline]
    fn recall(
        &self,
        id: Id,
        expr: &Expr,
        anchor: &Sequence<'a>,
        focus: &Focus<'_, 'a>,
    ) -> Option<&Keeping<'a>> {
        let (inputs, keeping) = self.memory.as_ref()?.values.get(&id)?;
        self.are_inputs(inputs, anchor, expr.uses().variables.iter().copied(), focus)
            .then_some(keeping)
    }

    fn remember(
        &mut self,
        id: Id,
        expr: &Expr,
        anchor: &Sequence<'a>,
        keeping: Keeping<'a>,
        focus: &Focus<'_, 'a>,
    ) {
        if let Some(inputs) = self.inputs(anchor, expr.uses().variables.iter().copied(), focus) {
            self.memory().values.insert(id, (inputs, keeping));
        }
    }

    /// The whole value of the operand of an [`Op::Kept`].
    #[inline(never)]
    pub(super) fn kept(
        &mut self,
        id: Id,
        expr: &Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let Some(anchor) = Self::anchor_of(expr, focus) else { return self.value(expr, focus) };
        if let Some(Keeping::Value(value)) = self.recall(id, expr, &anchor, focus) {
            return Ok(value.clone());
        }
        self.memory().values.remove(&id);
        let value = self.value(expr, focus)?;
        self.remember(id, expr, &anchor, Keeping::Value(value.clone()), focus);
        Ok(value)
    }

    /// For a use that may need only the first items. What may be kept is made a list only when it is needed again.
    #[inline(never)]
    pub(super) fn supply<'e>(
        &mut self,
        expr: &'e Expr,
        focus: &Focus<'_, 'a>,
    ) -> Outcome<Supply<'e, 'a>> {
        let (&Op::Kept(id), [inner]) = (expr.op(), expr.operands()) else {
            return if expr.is_at_hand() {
                self.value(expr, focus).map(Supply::List)
            } else {
                Ok(Supply::Coming(expr))
            };
        };
        let Some(anchor) = Self::anchor_of(inner, focus) else { return Ok(Supply::Coming(inner)) };
        let keeping = match self.recall(id, inner, &anchor, focus) {
            Some(Keeping::Value(value)) => return Ok(Supply::List(value.clone())),
            Some(Keeping::Impossible) => return Ok(Supply::Coming(inner)),
            Some(Keeping::TakenOnce) => match self.value(inner, focus) {
                Ok(value) => Keeping::Value(value),
                Err(fault) if fault.is_lack_of_memory() => Keeping::Impossible,
                Err(fault) => fault.if_recoverable().map(|_| Keeping::Impossible)?,
            },
            None => Keeping::TakenOnce,
        };
        self.remember(id, inner, &anchor, keeping.clone(), focus);
        Ok(if let Keeping::Value(value) = keeping {
            Supply::List(value)
        } else {
            Supply::Coming(inner)
        })
    }
}
