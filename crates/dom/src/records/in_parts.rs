//! Builds records, and works on them, on several threads.
//!
//! In each round every thread builds the records of one piece. The caller then checks the helpers'
//! guesses, and only after that does each thread work on its records. So nobody ever works on a
//! record that is not there, and each is freed by the thread that made it, which is cheapest.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use quick_sax::parts::{Part, PartParser, Seam};
use quick_sax::{Error, Flow, IncrementalParser, InputSource};

use super::path::Matched;
use super::splitter::Splitter;
use crate::document::Document;
use crate::invariant::Assured;
use crate::load::Parser;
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
    /// `take` can fail, or end the reading early with [`Halt::stop`](quick_sax::Halt::stop). Some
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
        let input = input.into();
        let flow = if self.threads.suit(input.size_hint()) {
            self.map_in_parts(input, path, &work, &mut take)
        } else {
            self.records(input, path)?.try_for_each(|record| take(work(record?)))
        };
        flow.or_else(|halt| halt.into_error().map_or(Ok(()), Err))
    }

    fn map_in_parts<T: Send>(
        &self,
        input: InputSource<'_>,
        path: &str,
        work: &Work<'_, T>,
        take: &mut dyn FnMut(T) -> Flow,
    ) -> Flow {
        let splitter = Splitter::new(path, &self.options)?.holding(MOST_HELD);
        let (mut input, whole) = self.sax_parser().keep_source(false).in_parts(input, splitter)?;
        let mut cutter = Cutter::new(&mut input);
        thread::scope(|scope| {
            let mut helpers = Helpers::new(scope);
            let outputs = Outputs { waiting: Vec::new(), work, take };
            let mut rounds = Rounds { whole, outputs, threads: self.threads, size: SMALLEST_PIECE };
            while let Some(round) = rounds.cut(&mut cutter) {
                rounds.run(&mut helpers, round)?;
            }
            cutter.finish()?;
            rounds.parse(IncrementalParser::close)?;
            rounds.outputs.deliver()
        })
    }
}

type Work<'w, T> = dyn Fn(Document) -> T + Sync + 'w;

/// What a helper has found: its part, and the places where it started and stopped.
struct Report {
    part: Part,
    start: Vec<Matched>,
    end: Vec<Matched>,
}

/// A piece that a helper has been given.
struct Assignment<T> {
    report: Receiver<Report>,
    /// Dropping this tells the helper that its guess was wrong.
    approval: Sender<Seam>,
    results: Pending<Option<Vec<T>>>,
}

impl<T: Send> Assignment<T> {
    fn start<'scope, 'i: 'scope>(
        (helpers, number): (&mut Helpers<'scope, '_>, usize),
        (ahead, mut splitter): (PartParser, Splitter),
        piece: Piece<'i>,
        work: &'scope Work<'_, T>,
    ) -> Option<Self>
    where
        T: 'scope,
    {
        let ((reporter, report), (approval, approved)) = (mpsc::channel(), mpsc::channel::<Seam>());
        let results = helpers.give(number, move || {
            let start = splitter.place()?.to_vec();
            let part = ahead.parse(&piece, &mut splitter)?;
            reporter.send(Report { part, start, end: splitter.place()?.to_vec() }).ok()?;
            let seam = approved.recv().ok()?;
            let finish = |mut record: Document| {
                record.arena.locations_mut().for_each(|location| seam.correct(location));
                work(record)
            };
            Some(splitter.queue().take_all().0.into_iter().map(finish).collect())
        })?;
        Some(Assignment { report, approval, results })
    }
}

/// The records that are certain, in order, until their results have been given to `take`.
struct Outputs<'w, T> {
    waiting: Vec<Batch<T>>,
    work: &'w Work<'w, T>,
    take: &'w mut dyn FnMut(T) -> Flow,
}

enum Batch<T> {
    Here(VecDeque<Document>),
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
    whole: IncrementalParser<Splitter>,
    outputs: Outputs<'w, T>,
    threads: Threads,
    /// The size of the next pieces, unless the user has set one.
    size: usize,
}

impl<'w, T: Send> Rounds<'w, T> {
    fn cut<'i>(&self, cutter: &mut Cutter<'i, '_>) -> Option<Round<'i>> {
        let size = self.threads.part_size().unwrap_or(self.size);
        match self.whole.part_parser().and(self.whole.handler().record_name()) {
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
            let guess =
                (self.whole.part_parser()?, self.whole.handler().for_part().holding(MOST_HELD));
            Assignment::start((helpers, number), guess, piece.clone(), self.outputs.work)
        };
        let assignments: Vec<_> = round.for_helpers.iter().enumerate().map(start).collect();

        let held = self.parse(|whole| whole.feed(&**round.for_caller))?;
        let fitting =
            round.for_caller.len().saturating_mul(USUALLY_HELD / 1024) / (held / 1024 + 1);
        self.size = fitting.min(4 * self.size).clamp(SMALLEST_PIECE, LARGEST_PIECE);

        for (piece, assignment) in round.for_helpers.iter().zip(assignments) {
            match assignment.and_then(|it| self.approve(it)) {
                Some(batch) => self.outputs.waiting.push(batch),
                None => _ = self.parse(|whole| whole.feed(&***piece))?,
            }
        }
        self.outputs.deliver()
    }

    /// Lets a helper work on its records, if they are the ones that come next.
    fn approve(
        &mut self,
        Assignment { report, approval, results }: Assignment<T>,
    ) -> Option<Batch<T>> {
        let Report { part, start, end } = report.recv().ok()?;
        self.whole.handler().place().filter(|&place| place == start)?;
        let seam = self.whole.join(&part)?;
        self.whole.handler_mut().move_to(end);
        approval.send(seam).ok().assured("the helper waits for this");
        Some(Batch::AtHelper(results))
    }

    /// Takes a step on this thread, and gives how many bytes its records took. They are delivered
    /// at once if they are too many to wait, or if an error follows them.
    fn parse(
        &mut self,
        step: impl FnOnce(&mut IncrementalParser<Splitter>) -> Result<(), Error>,
    ) -> Result<usize, quick_sax::Halt> {
        let (mut parsed, mut held) = (step(&mut self.whole), 0);
        loop {
            let (records, bytes) = self.whole.handler_mut().queue().take_all();
            self.outputs.waiting.push(Batch::Here(records));
            held += bytes;
            if parsed.is_ok() && !self.whole.is_paused() {
                return Ok(held);
            }
            self.outputs.deliver()?;
            parsed?;
            parsed = self.whole.resume();
        }
    }
}
