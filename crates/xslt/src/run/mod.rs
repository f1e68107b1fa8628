//! Runs a [`Program`](crate::program::Program).
//!
//! A [`Run`] holds what lasts for a whole transformation. XPath's evaluator holds the frames of the variables and
//! the meter. A [`Machine`] is the two together, and has a method for each instruction. A [`Scene`] is what changes
//! from one instruction to the next.

mod accumulators;
mod buckets;
mod calls;
mod dispatch;
mod documents;
mod evaluate;
mod globals;
mod groups;
mod keys;
mod loops;
mod merge;
mod messages;
mod nodes;
mod number_format;
mod numbers;
mod patterns;
mod recovery;
mod results;
mod sorting;
mod start;
mod state;
mod templates;
mod values;

use quick_xpath::engine::{Evaluator, Focus, Item, Meter, Outcome, Source};

pub(crate) use self::accumulators::Phase;
pub(crate) use self::documents::Documents;
pub(crate) use self::messages::{Notice, Observer};
pub(crate) use self::results::Finished;
pub(crate) use self::sorting::collation_named;
pub(crate) use self::start::{Beginning, Start};
pub(crate) use self::state::{Run, Setup, world_with};
use self::templates::Tunnel;

pub(crate) struct Machine<'m, 'a> {
    run: &'m Run<'a>,
    evaluator: &'m mut Evaluator<'a>,
}

#[derive(Clone, Copy)]
struct Scene<'s, 'a> {
    item: Option<&'s Item<'a>>,
    position: usize,
    size: usize,
    frame: usize,
    /// The current mode. With none it is the unnamed one.
    mode: Option<u32>,
    /// The current template rule, as an index into those of that mode.
    rule: Option<u32>,
    tunnel: &'s Tunnel<'a>,
}

impl<'m, 'a> Machine<'m, 'a> {
    #[inline]
    pub(crate) fn new(run: &'m Run<'a>, evaluator: &'m mut Evaluator<'a>) -> Self {
        Machine { run, evaluator }
    }

    #[inline]
    fn meter(&mut self) -> &mut Meter {
        &mut self.evaluator.meter
    }

    /// Does some work in a new frame of variables.
    #[inline(always)]
    fn in_frame<T>(
        &mut self,
        slots: usize,
        work: impl FnOnce(&mut Self, usize) -> Outcome<T>,
    ) -> Outcome<T> {
        self.meter().descend_in("the recursion")?;
        let frame = self.evaluator.open_shared_frame(slots)?;
        let outcome = work(self, frame);
        self.evaluator.close_frame(frame);
        outcome
    }
}

impl<'s, 'a> Scene<'s, 'a> {
    /// That of a function, a key or a global variable, which has no template around it.
    #[inline]
    fn bare(item: Option<&'s Item<'a>>, frame: usize) -> Self {
        Scene { item, position: 1, size: 1, frame, mode: None, rule: None, tunnel: &None }
    }

    /// The position counts from 1. An instruction that moves the focus leaves no current rule.
    #[inline]
    fn at<'i>(&self, item: &'i Item<'a>, position: usize, size: usize) -> Scene<'i, 'a>
    where
        's: 'i,
    {
        Scene { item: Some(item), position, size, rule: None, ..*self }
    }

    fn without_focus(&self) -> Self {
        Scene { item: None, rule: None, ..*self }
    }

    #[inline]
    fn focus<'f>(&self, source: &'f std::sync::Arc<Source>) -> Focus<'f, 'a>
    where
        's: 'f,
    {
        let absent = Focus::absent(self.frame, source);
        match self.item {
            Some(item) => absent.at(item, self.position, Some(self.size)),
            None => absent,
        }
    }
}
