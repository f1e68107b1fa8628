//! What a language that has XPath in it, such as XSLT, needs of an evaluation and gives to it.

use std::rc::Rc;

use super::Evaluator;
use crate::fault::Outcome;
use crate::functions::{Call, HostFunction};
use crate::syntax::Variable;
use crate::values::{Sequence, Slot};

/// The state of such a language while it runs.
pub trait Host<'a> {
    /// The value of an [`Op::Global`](crate::syntax::Op::Global).
    fn global(&self, index: usize, evaluator: &mut Evaluator<'a>) -> Outcome<Sequence<'a>>;

    /// Runs one of the functions of its [`Library`](crate::functions::Library).
    fn call(&self, function: &HostFunction, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>>;
}

impl<'a> Evaluator<'a> {
    pub fn set_host(&mut self, host: Rc<dyn Host<'a> + 'a>) {
        self.host = Some(host);
    }

    /// A function is a value, so it may have left the transformation that it is from.
    #[inline]
    pub(crate) fn host(&self) -> Outcome<Rc<dyn Host<'a> + 'a>> {
        self.host.clone().ok_or_else(|| {
            fault!(XPDY0002, "a stylesheet's function works only in its transformation")
        })
    }

    #[inline(never)]
    pub(super) fn global(&mut self, index: usize) -> Outcome<Sequence<'a>> {
        self.host()?.global(index, self)
    }

    /// Opens a frame that the host shares with its expressions, and gives its start.
    #[inline]
    pub fn open_shared_frame(&mut self, slots: usize) -> Outcome<usize> {
        let frame = self.slots.len();
        if frame + slots > self.slots.capacity() {
            self.meter.make_room(2 * (frame + slots) * size_of::<Slot<'_>>())?;
        }
        self.meter.spend(slots as u64 / 4)?;
        self.slots.extend((0..slots).map(|_| Ok(Sequence::EMPTY)));
        Ok(frame)
    }

    #[inline]
    pub fn close_frame(&mut self, frame: usize) {
        self.slots.truncate(frame);
    }

    #[inline]
    pub fn set_variable(&mut self, variable: Variable, frame: usize, value: Slot<'a>) {
        self.slots[variable.slot(frame)] = value;
    }

    #[inline]
    pub fn variable(&self, variable: Variable, frame: usize) -> &Slot<'a> {
        &self.slots[variable.slot(frame)]
    }
}
