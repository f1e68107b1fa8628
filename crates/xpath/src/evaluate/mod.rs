//! Runs the tree of an expression.
//!
//! There are three ways to ask for a value. [`Evaluator::value`] gives all of it. [`Evaluator::each`] gives its
//! items to a sink as they come, and stops when that has enough. [`Evaluator::boolean`] gives it as a condition.

mod calls;
mod coercion;
mod comparisons;
mod counting;
mod dispatch;
mod flow;
mod focus;
mod function_items;
mod host;
mod index;
mod joins;
mod loops;
mod memory;
mod node_tests;
mod operations;
mod paths;
mod plain;
mod predicates;
mod shortcuts;
mod steps;
mod structures;
mod world;

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

pub use self::calls::Arguments;
pub(crate) use self::calls::{Body, callable};
pub(crate) use self::flow::{Flow, Sink};
pub use self::flow::{Stop, had_enough};
pub use self::focus::Focus;
pub use self::host::Host;
use self::memory::Memory;
use self::node_tests::NodeTests;
pub(crate) use self::plain::Glance;
pub(crate) use self::structures::member_of;
pub(crate) use self::world::SharedDocuments;
pub use self::world::{Given, World};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::operators::Comparer;
use crate::plan::Plan;
use crate::settings::Source;
use crate::syntax::Variable;
use crate::values::{Sequence, Slot};

/// The state of one evaluation. Making one allocates nothing.
pub struct Evaluator<'a> {
    pub meter: Meter,
    pub world: World<'a>,
    /// The frames of the expression and of the calls that are open.
    slots: SmallVec<[Slot<'a>; 4]>,
    tests: NodeTests,
    memory: Option<Box<Memory<'a>>>,
    host: Option<Rc<dyn Host<'a> + 'a>>,
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub fn new(meter: Meter, world: World<'a>) -> Self {
        Evaluator {
            meter,
            world,
            slots: SmallVec::new(),
            tests: NodeTests::new(),
            memory: None,
            host: None,
        }
    }

    /// Opens a frame, and gives its start.
    #[inline]
    pub(crate) fn open_frame(
        &mut self,
        plan: &Plan,
        outer: impl Iterator<Item = Slot<'a>>,
        arguments: Arguments<'a>,
    ) -> Outcome<usize> {
        let bottom = self.slots.len();
        outer.for_each(|slot| self.slots.push(slot));
        let frame = self.slots.len();
        arguments.into_iter().for_each(|argument| self.slots.push(Ok(argument)));
        while self.slots.len() < frame + plan.slots() {
            self.slots.push(Ok(Sequence::EMPTY));
        }
        self.meter.spend((self.slots.len() - bottom) as u64)?;
        self.meter.make_room(self.slots.len() * size_of::<Slot<'_>>()).map(|()| frame)
    }

    #[inline]
    fn slot(&self, variable: Variable, focus: &Focus<'_, 'a>) -> &Slot<'a> {
        &self.slots[variable.slot(focus.frame())]
    }

    #[inline]
    fn bind(&mut self, variable: Variable, value: Slot<'a>, focus: &Focus<'_, 'a>) {
        self.slots[variable.slot(focus.frame())] = value;
    }

    /// Frees the memory of a variable whose scope has ended.
    #[inline]
    fn unbind(&mut self, variable: Variable, focus: &Focus<'_, 'a>) {
        self.bind(variable, Ok(Sequence::EMPTY), focus);
    }

    #[inline]
    fn comparer<'s>(&self, source: &'s Arc<Source>) -> Comparer<'s> {
        Comparer::new(&source.settings().collation, self.world.zone())
    }
}
