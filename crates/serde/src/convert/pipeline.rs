//! The way of a record: it is shaped on any thread, and then written in its turn.

use quick_dom::records::{BadRecord, CopyBudget};
use quick_dom::{Document, Parser};
use quick_sax::{Error, Flow, InputSource};

use super::notes::Notes;
use super::selection::Selector;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Record,
    Document,
}

/// One tree on its way.
pub(super) struct Work<'a> {
    pub(super) tree: &'a Document,
    pub(super) unit: Unit,
    pub(super) selector: &'a Selector,
    pub(super) budget: &'a CopyBudget,
    pub(super) notes: Notes,
}

/// Turns a tree into its part of the output.
pub(super) trait Shaper: Sync {
    type Part: Send;

    /// It is `None` for a record that a filter refuses.
    fn shape(&self, work: &mut Work<'_>) -> Result<Option<Self::Part>, Error>;
}

/// Writes the parts, in the order of the input.
pub(super) trait Sink<Part> {
    fn take(&mut self, part: Part, notes: &mut Notes) -> Result<(), Error>;

    fn finish(self) -> Result<(), Error>;
}

pub(super) type OnBad<'f> = &'f mut dyn FnMut(&Error) -> Flow;

/// A [`Pipeline`] of any kind.
pub(super) trait AnyPipeline {
    fn add_records(
        &mut self,
        parser: &Parser,
        input: InputSource<'_>,
        path: &str,
        on_bad: Option<OnBad<'_>>,
    ) -> Result<(), Error>;

    fn add_tree(&mut self, tree: &Document, unit: Unit) -> Result<(), Error>;

    fn count(&self) -> u64;

    fn finish(self: Box<Self>) -> Result<Notes, Error>;
}

pub(super) struct Pipeline<S, K> {
    on_any_thread: Shaping<S>,
    in_turn: Writing<K>,
}

struct Shaping<S> {
    shaper: S,
    selector: Selector,
}

struct Writing<K> {
    sink: K,
    notes: Notes,
    count: u64,
}

impl<S, K> Pipeline<S, K> {
    pub(super) fn new(selector: Selector, shaper: S, sink: K) -> Self {
        Pipeline {
            on_any_thread: Shaping { shaper, selector },
            in_turn: Writing { sink, notes: Notes::default(), count: 0 },
        }
    }
}

impl<S: Shaper> Shaping<S> {
    fn shape(
        &self,
        tree: &Document,
        unit: Unit,
        budget: &CopyBudget,
    ) -> Result<Option<(S::Part, Notes)>, Error> {
        // A record's path and its namespaces are found by going through its ancestors.
        const FREE_DEPTH: usize = 256;
        const BYTES_PER_LEVEL: usize = 32;
        let levels = tree.record_ancestors().count().saturating_sub(FREE_DEPTH);
        budget.charge(
            tree,
            levels * BYTES_PER_LEVEL,
            "going through the ancestors of each record",
        )?;

        let mut work =
            Work { tree, unit, selector: &self.selector, budget, notes: Notes::default() };
        let Some(part) = self.shaper.shape(&mut work)? else { return Ok(None) };
        work.notes.add_skipped_entities(tree);
        Ok(Some((part, work.notes)))
    }
}

impl<K> Writing<K> {
    fn take<P>(&mut self, shaped: Option<(P, Notes)>) -> Result<(), Error>
    where
        K: Sink<P>,
    {
        let Some((part, notes)) = shaped else { return Ok(()) };
        self.sink.take(part, &mut self.notes)?;
        self.notes.absorb(notes);
        self.count += 1;
        Ok(())
    }
}

impl<S: Shaper, K: Sink<S::Part>> AnyPipeline for Pipeline<S, K> {
    fn add_records(
        &mut self,
        parser: &Parser,
        input: InputSource<'_>,
        path: &str,
        on_bad: Option<OnBad<'_>>,
    ) -> Result<(), Error> {
        let Pipeline { on_any_thread, in_turn } = self;
        let budget = CopyBudget::default();
        let shape = |record: Document| on_any_thread.shape(&record, Unit::Record, &budget);
        let Some(on_bad) = on_bad else {
            return parser.map_records(input, path, shape, |shaped| Ok(in_turn.take(shaped?)?));
        };
        let take = |shaped: Result<_, Error>| match shaped {
            Err(error) if BadRecord::of(&error).is_some() => on_bad(&error),
            shaped => Ok(in_turn.take(shaped?)?),
        };
        parser.skip_bad_records().map_records(input, path, |record| shape(record?), take)
    }

    fn add_tree(&mut self, tree: &Document, unit: Unit) -> Result<(), Error> {
        self.in_turn.take(self.on_any_thread.shape(tree, unit, &CopyBudget::default())?)
    }

    fn count(&self) -> u64 {
        self.in_turn.count
    }

    fn finish(self: Box<Self>) -> Result<Notes, Error> {
        let Writing { sink, mut notes, .. } = self.in_turn;
        sink.finish()?;
        self.on_any_thread.selector.finish(&mut notes)?;
        Ok(notes)
    }
}
