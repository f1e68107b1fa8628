//! How items go from where they are made to where they are used.

use super::Evaluator;
use crate::fault::{Fault, Outcome};
use crate::values::{Item, Sequence};

/// Why no more items are given.
pub enum Stop {
    Enough,
    Failed(Fault),
}

pub(crate) type Flow = Result<(), Stop>;

pub(crate) type Sink<'s, 'a> = &'s mut dyn FnMut(&mut Evaluator<'a>, &Item<'a>) -> Flow;

impl From<Fault> for Stop {
    #[inline]
    fn from(fault: Fault) -> Self {
        Stop::Failed(fault)
    }
}

impl Stop {
    #[inline]
    pub(crate) fn enough_if(condition: bool) -> Flow {
        if condition { Err(Stop::Enough) } else { Ok(()) }
    }

    #[cold]
    pub(super) fn at_item(self, item: &Item<'_>) -> Self {
        if let Stop::Failed(fault) = self { Stop::Failed(item.blame(fault)) } else { self }
    }

    #[cold]
    pub(super) fn at(self, offset: usize) -> Self {
        match self {
            Stop::Failed(fault) => Stop::Failed(fault.at(offset)),
            Stop::Enough => Stop::Enough,
        }
    }
}

/// Whether the sink had enough before the items ended.
#[inline]
pub fn had_enough(flow: Flow) -> Outcome<bool> {
    match flow {
        Ok(()) => Ok(false),
        Err(Stop::Enough) => Ok(true),
        Err(Stop::Failed(fault)) => Err(fault),
    }
}

impl<'a> Evaluator<'a> {
    /// Gives a sink the items of a value.
    #[inline]
    pub(crate) fn feed(&mut self, items: &Sequence<'a>, sink: Sink<'_, 'a>) -> Flow {
        if let Some(only) = items.only() {
            return sink(self, only);
        }
        for item in items.iter() {
            self.meter.spend(1)?;
            sink(self, &item)?;
        }
        Ok(())
    }
}
