//! Builds records, and works on them, on several threads.
//!
//! In each round every thread builds the records of one piece. The caller then checks the helpers'
//! guesses, and only after that does each thread work on its records. So nobody ever works on a
//! record that is not there, and each is freed by the thread that made it, which is cheapest.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use quick_sax::parts::{Part, PartParser, Seam};
use quick_sax::{Error, Flow, Halt, InputSource};

use super::Records;
use super::landmark::Landmark;
use super::outer::OuterElements;
use super::path::Matched;
use super::skipping::{BadRecord, attach_bytes};
use super::sources::{Arrival, Fed, OnBadRecord};
use super::splitter::Splitter;
use crate::document::Document;
use crate::invariant::Assured;
use crate::lineage::Lineage;
use crate::load::{Parse, Parser, Pump};
use crate::parallel::{Boundary, Cutter, Helpers, Pending, Piece, Round, Threads};

/// Pieces are sized so that their records take about this many bytes, and may take four times that.
const USUALLY_HELD: usize = 2 << 20;
const MOST_HELD: usize = 4 * USUALLY_HELD;

const SMALLEST_PIECE: usize = 2 << 10;
const LARGEST_PIECE: usize = 1 << 20;

impl Parser {
    /// Calls `work` on each of the [`records`](Self::records), and gives the results to `take` in
    /// the order of the input.
    ///
    /// With [`threads`](Self::threads), records are built and worked on in parallel, and `take` runs
    /// on the calling thread. `work` is called once for each record, and for none that follows an
    /// error in the input. Each thread holds a few megabytes, or the largest record. The input is
    /// read ahead, so for a live stream use `records`.
    ///
    /// Where the calling thread has to read alone, it also does the work alone. Beyond the cases of
    /// `threads`, that is where an element between the root and the records declares a namespace
    /// and ends, as each of many groups may.
    ///
    /// `take` can fail, or end the reading early with [`Halt::stop`]. Some
    /// later records may have been worked on by then.
    ///
    /// ```
    /// let xml = format!("<orders>{}</orders>", "<order total='12'/>".repeat(20_000));
    /// let total_of = |order: quick_dom::Document| order.root().ok()?.attribute("total")?.parse().ok();
    /// let mut sum = 0_u64;
    /// quick_dom::Parser::new().threads(2).map_records(&xml, "order", total_of, |total: Option<u64>| {
    ///     sum += total.ok_or("an order has no total")?;
    ///     Ok(())
    /// })?;
    /// assert_eq!(sum, 240_000);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn map_records<'a, T: Send>(
        &self,
        input: impl Into<InputSource<'a>>,
        path: &str,
        work: impl Fn(Document) -> T + Sync,
        mut take: impl FnMut(T) -> Flow,
    ) -> Result<(), Error> {
        // Only a reader that skips bad records has any error for the work.
        let work = |record: Result<Document, Error>| record.map(&work);
        self.map_items(input.into(), path, OnBadRecord::Stop, &work, &mut |result| take(result?))
    }

    pub(super) fn map_items<T: Send>(
        &self,
        input: InputSource<'_>,
        path: &str,
        on_bad: OnBadRecord,
        work: &Work<'_, T>,
        take: &mut dyn FnMut(T) -> Flow,
    ) -> Result<(), Error> {
        let flow = if self.threads.suit(input.size_hint()) {
            self.map_in_parts(input, path, on_bad, work, take)
        } else {
            let mut items = Records::new(self.pulled(input, path, on_bad)?);
            items.try_for_each(|item| take(work(unless_fatal(item)?)))
        };
        flow.or_else(Halt::into_result)
    }

    fn map_in_parts<T: Send>(
        &self,
        input: InputSource<'_>,
        path: &str,
        on_bad: OnBadRecord,
        work: &Work<'_, T>,
        take: &mut dyn FnMut(T) -> Flow,
    ) -> Flow {
        let splitter = Splitter::new(path, &self.options)?.holding(MOST_HELD);
        let (mut input, whole) = self.open_for_feeding(input, splitter, on_bad)?;
        let whole = Pump::new(whole);
        let is_over = &AtomicBool::new(false);
        thread::scope(|scope| {
            let outputs = Outputs { waiting: Vec::new(), work, take };
            let rounds =
                Rounds { whole, outputs, threads: self.threads, size: SMALLEST_PIECE, is_over };
            let ended = rounds.run_all(&mut Helpers::new(scope), Cutter::new(&mut input));
            is_over.store(true, Ordering::Relaxed);
            ended
        })
    }
}

/// A record, or the error of a bad one.
type Item = Result<Document, Error>;

type Work<'w, T> = dyn Fn(Item) -> T + Sync + 'w;

/// The item, unless it is an error that ends the reading.
fn unless_fatal(item: Item) -> Result<Item, Error> {
    match item {
        Err(error) if BadRecord::of(&error).is_none() => Err(error),
        item => Ok(item),
    }
}

/// What a helper has found: its part, and the places where it started and stopped.
struct Report {
    part: Part,
    start: Vec<Matched>,
    end: OuterElements,
    landmark: Landmark,
}

/// What a helper needs to put its records in their place.
struct Approval {
    seam: Seam,
    around: OuterElements,
}

/// Gives the records of a part their true locations and ancestors.
fn placed(
    splitter: Splitter,
    piece: &[u8],
    Approval { seam, mut around }: Approval,
) -> impl Iterator<Item = Document> {
    let keeps_bytes = splitter.keeps_landmark();
    // A part is read under its share of the limits, but its records follow those of the whole input.
    let limits = Some(Arc::new(splitter.settings().1.limits));
    // Most records have the ancestors of the one before.
    let mut latest: Option<Ancestors> = None;
    splitter.into_records().map(move |(mut record, unknown)| {
        if keeps_bytes {
            attach_bytes(&mut record, piece);
        }
        record.arena.locations_mut().for_each(|location| seam.correct(location));
        record.limits.clone_from(&limits);
        if record.lineage.is_empty() {
            record.count_earlier_namesakes(|name| around.children_named(unknown, name));
        }
        latest.take_if(|ancestors| {
            ancestors.unknown != unknown || !ancestors.in_part.is_same(&record.lineage)
        });
        let ancestors = latest.get_or_insert_with(|| {
            around.close_all_but(unknown);
            let outer = around.lineage().ok().assured("a start tag fits in a tree");
            Ancestors {
                unknown,
                in_part: record.lineage.clone(),
                all: record.lineage.inside(outer, |name| around.children_named(unknown, name)),
            }
        });
        record.lineage = ancestors.all.clone();
        record
    })
}

/// The elements around a record that was read in a part.
struct Ancestors {
    /// How many of them lie before the part.
    unknown: usize,
    in_part: Lineage,
    all: Lineage,
}

/// A piece that a helper has been given.
struct Assignment<T> {
    report: Receiver<Report>,
    /// Dropping this tells the helper that its guess was wrong.
    approval: Sender<Approval>,
    results: Pending<Option<Vec<T>>>,
}

/// All that a helper needs for one piece.
struct PieceJob<'a, 'i, T> {
    ahead: PartParser,
    splitter: Splitter,
    piece: Piece<'i>,
    work: &'a Work<'a, T>,
    /// Set once nobody wants more results.
    is_over: &'a AtomicBool,
}

impl<T> PieceJob<'_, '_, T> {
    /// There are no results if the guess was wrong.
    fn run(mut self, reporter: Sender<Report>, approved: Receiver<Approval>) -> Option<Vec<T>> {
        let start = self.splitter.place()?.to_vec();
        let part = self.ahead.parse(&self.piece, &mut self.splitter)?;
        self.splitter.place()?;
        let end = self.splitter.outer().clone();
        let landmark = self.splitter.landmark().clone();
        reporter.send(Report { part, start, end, landmark }).ok()?;
        let records = placed(self.splitter, &self.piece, approved.recv().ok()?).map(Ok);
        Some(records.take_while(|_| !self.is_over.load(Ordering::Relaxed)).map(self.work).collect())
    }
}

/// The records that are certain, in order, until their results have been given to `take`.
struct Outputs<'w, T> {
    waiting: Vec<Batch<T>>,
    work: &'w Work<'w, T>,
    take: &'w mut dyn FnMut(T) -> Flow,
}

enum Batch<T> {
    Here(Vec<Item>),
    AtHelper(Pending<Option<Vec<T>>>),
}

impl<T> Outputs<'_, T> {
    fn deliver(&mut self) -> Flow {
        self.waiting.drain(..).try_for_each(|batch| match batch {
            Batch::Here(records) => {
                records.into_iter().map(self.work).try_for_each(&mut *self.take)
            }
            Batch::AtHelper(results) => {
                results.wait().into_iter().flatten().try_for_each(&mut *self.take)
            }
        })
    }
}

struct Rounds<'w, T> {
    whole: Pump<Fed>,
    outputs: Outputs<'w, T>,
    threads: Threads,
    /// The size of the next pieces, unless the user has set one.
    size: usize,
    is_over: &'w AtomicBool,
}

impl<'w, T: Send> Rounds<'w, T> {
    fn run_all<'scope, 'i: 'scope>(
        mut self,
        helpers: &mut Helpers<'scope, '_>,
        mut cutter: Cutter<'i, '_>,
    ) -> Flow
    where
        'w: 'scope,
    {
        while let Some(round) = self.cut(&mut cutter) {
            self.run(helpers, round)?;
        }
        self.feed(cutter.finish().map_or_else(Arrival::Failure, |()| Arrival::End))?;
        self.outputs.deliver()
    }

    fn part_parser(&self) -> Option<PartParser> {
        self.whole.parse().parser().part_parser()
    }

    fn cut<'i>(&self, cutter: &mut Cutter<'i, '_>) -> Option<Round<'i>> {
        let size = self.threads.part_size().unwrap_or(self.size);
        match self.part_parser().and(self.whole.parse().handler().record_name()) {
            Some(name) => {
                cutter.round([size; 2], self.threads.helpers(), Boundary::StartTagOf(name))
            }
            None => cutter.round([size; 2], 0, Boundary::AnyStartTag),
        }
    }

    fn run<'scope, 'i: 'scope>(
        &mut self,
        helpers: &mut Helpers<'scope, '_>,
        round: Round<'i>,
    ) -> Flow
    where
        'w: 'scope,
    {
        let start = |(number, piece): (usize, &Piece<'i>)| {
            let job = PieceJob {
                ahead: self.part_parser()?,
                splitter: self.whole.parse().handler().for_part().holding(MOST_HELD),
                piece: piece.clone(),
                work: self.outputs.work,
                is_over: self.is_over,
            };
            let (reporter, report) = mpsc::channel();
            let (approval, approved) = mpsc::channel();
            let results = helpers.give(number, || job.run(reporter, approved))?;
            Some(Assignment { report, approval, results })
        };
        let assignments: Vec<_> = round.for_helpers.iter().enumerate().map(start).collect();

        let held = self.feed(Arrival::Bytes(&round.for_caller))?;
        let fitting =
            round.for_caller.len().saturating_mul(USUALLY_HELD / 1024) / (held / 1024 + 1);
        self.size = fitting.min(4 * self.size).clamp(SMALLEST_PIECE, LARGEST_PIECE);

        for (piece, assignment) in round.for_helpers.iter().zip(assignments) {
            match assignment.and_then(|assignment| self.approve(piece, assignment)) {
                Some(batch) => self.outputs.waiting.push(batch),
                None => self.feed(Arrival::Bytes(piece)).map(drop)?,
            }
        }
        self.outputs.deliver()
    }

    /// Lets a helper work on its records, if they are the ones that come next.
    fn approve(
        &mut self,
        piece: &[u8],
        Assignment { report, approval, results }: Assignment<T>,
    ) -> Option<Batch<T>> {
        let Report { part, start, end, landmark } = report.recv().ok()?;
        let whole = self.whole.parse_mut();
        whole.handler().place().filter(|&place| place == start)?;
        let seam = match whole {
            Fed::Strict(parser) => parser.join(&part)?,
            Fed::Skipping(skipper) => skipper.join(piece, &part, landmark)?,
        };
        let around = whole.handler_mut().outer().join(&end);
        approval.send(Approval { seam, around }).ok().assured("the helper waits for this");
        Some(Batch::AtHelper(results))
    }

    /// Parses on this thread, and gives how many bytes the records took. They are delivered at once if
    /// they are too many to wait, or if an error follows them that ends the reading.
    fn feed(&mut self, arrival: Arrival<'_>) -> Result<usize, Halt> {
        self.whole.feed(arrival);
        let mut items = Vec::new();
        let mut held = 0;
        let mut delivered = 0;
        while let Ok(Some(item)) = self.whole.next() {
            let mut failure = None;
            match unless_fatal(item) {
                Ok(item) => {
                    held += rough_size(&item);
                    items.push(item);
                }
                Err(error) => failure = Some(error),
            }
            if failure.is_some() || held - delivered >= MOST_HELD {
                self.outputs.waiting.push(Batch::Here(std::mem::take(&mut items)));
                self.outputs.deliver()?;
                delivered = held;
            }
            failure.map_or(Ok(()), Err)?;
        }
        self.outputs.waiting.push(Batch::Here(items));
        Ok(held)
    }
}

fn rough_size(item: &Item) -> usize {
    const ERROR_SIZE: usize = 1024;
    match item {
        Ok(record) => record.arena.rough_size(),
        Err(error) => ERROR_SIZE + BadRecord::of(error).map_or(0, |bad| bad.bytes().len()),
    }
}
