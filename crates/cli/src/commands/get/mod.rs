//! `qxml get`.

mod answer;
mod markup;
mod printer;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use quick_dom::records::CopyBudget;
use quick_dom::xpath::{Context, UnknownPrefixes, Value, XPath};
use quick_dom::{Document, Error, Node};

use self::answer::Answer;
use self::printer::{PrintFlags, Printer};
use crate::findings::SkippedEntities;
use crate::job::Job;
use crate::options::{Bindings, Compiled, Newer, Reading, RecordFlags, RecordReading};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Get {
    #[command(flatten)]
    records: RecordFlags,
    /// Take only the records at which this is true
    #[arg(long = "where", value_name = "XPATH", requires = "records")]
    filters: Vec<String>,
    #[command(flatten)]
    print: PrintFlags,
    /// Count false and the empty string as no match
    #[arg(short, long)]
    exit_status: bool,
    #[command(flatten)]
    bindings: Bindings,
    /// An expression of XPath 1.0 to 3.1; a bare name also matches in a default namespace
    #[arg(allow_hyphen_values = true)]
    xpath: String,
    /// The files and folders [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Get {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let compiled = self.bindings.compile_in_its_version(&self.xpath, reading)?;
        let newer = if let Compiled::Newer(newer) = &compiled { Some(newer.clone()) } else { None };
        let xpath = compiled.for_value();
        let filters = self.bindings.compile_values(&self.filters, reading)?;
        let files = reading.files(&self.files)?;
        let records = self.records.prepare(reading, &self.bindings, &files)?;
        if let Some(records) = &records {
            records.check_reach(filters.iter().chain([&xpath]))?;
        }
        let looks_upwards = filters.iter().chain([&xpath]).any(XPath::looks_upwards);
        let query = Query {
            flags: self,
            looks_upwards,
            is_one_of_many: records.is_some() || files.len() > 1 || reading.reads_series(),
            expression: Expression::new(xpath),
            newer,
            filters: filters.into_iter().map(Expression::new).collect(),
            has_matched: AtomicBool::new(false),
            near_miss: Mutex::new(None),
        };
        let status = reading.each(&files, |job| {
            let mut file = FileState {
                printer: Printer::new(&self.print, reading),
                skipped: SkippedEntities::default(),
                has_sought_near_miss: false,
            };
            match &records {
                Some(records) => query.answer_by_record(records, &mut file, job)?,
                None => query.answer_by_document(reading, &mut file, job)?,
            }
            file.printer.finish(job)?;
            file.skipped.warn(job);
            Ok(())
        });
        Ok(status.and(query.finish(reading)?))
    }
}

/// What is kept from one record of a file to the next.
struct FileState<'a> {
    printer: Printer<'a>,
    skipped: SkippedEntities,
    has_sought_near_miss: bool,
}

struct Expression {
    xpath: XPath,
    unknown_prefixes: UnknownPrefixes,
}

impl Expression {
    fn new(xpath: XPath) -> Self {
        Expression { xpath, unknown_prefixes: UnknownPrefixes::default() }
    }
}

/// The expression, and what it has met in all the files so far.
struct Query<'a> {
    flags: &'a Get,
    expression: Expression,
    /// The same expression, if it runs as XPath 3.1. Only this gives its items one by one.
    newer: Option<Box<Newer>>,
    filters: Vec<Expression>,
    looks_upwards: bool,
    /// Whether it is put to more than one tree, of which each may know other prefixes.
    is_one_of_many: bool,
    has_matched: AtomicBool,
    /// With its file. That of the least name counts, whichever thread is first.
    near_miss: Mutex<Option<(PathBuf, String)>>,
}

impl Query<'_> {
    fn answer_by_document(
        &self,
        reading: &Reading,
        file: &mut FileState<'_>,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        let parser = reading.tree_parser(job).locations(self.flags.print.needs_lines());
        for document in reading.documents(&parser, job.source()?)? {
            let document = document?;
            if self.answer(&document, &document, document.as_node(), file, job)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn answer_by_record(
        &self,
        records: &RecordReading<'_>,
        file: &mut FileState<'_>,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        let parser = records.parser(job).locations(self.flags.print.needs_lines());
        let budget = CopyBudget::default();
        records.each(&mut records.open(&parser, records.path(), job)?, job, |record, job| {
            let placed =
                if self.looks_upwards { Some(budget.with_ancestors(&record)?) } else { None };
            let tree = placed.as_ref().unwrap_or(&record);
            self.answer(&record, tree, tree.record_root()?.into(), file, job)
        })
    }

    /// `tree` is `original`, or a copy of that inside its ancestors.
    fn answer(
        &self,
        original: &Document,
        tree: &Document,
        node: Node<'_>,
        file: &mut FileState<'_>,
        job: &mut Job<'_>,
    ) -> Result<ControlFlow<()>, Error> {
        file.skipped.note_all(original);
        for filter in &self.filters {
            if !self.evaluate(filter, node, Context::new(node).for_condition())?.boolean() {
                return Ok(ControlFlow::Continue(()));
            }
        }
        let answer = self.ask(node)?;
        let is_match = answer.len() > 0 && !(self.flags.exit_status && answer.is_negative());
        if is_match {
            self.has_matched.store(true, Ordering::Relaxed);
        } else if answer.len() == 0 {
            self.seek_near_miss(node, file, job);
        }
        let flow = file.printer.print(
            &answer,
            is_match,
            printer::Origin { original, tree, context: node },
            job,
        )?;
        job.flush_if_watched()?;
        Ok(flow)
    }

    fn ask<'d>(&self, node: Node<'d>) -> Result<Answer<'d>, Error> {
        let Some(newer) = &self.newer else {
            return self.evaluate(&self.expression, node, node.into()).map(Answer::Older);
        };
        self.note_prefixes(&self.expression, node);
        let value = newer.evaluate(
            quick_xpath::Context::new(node).allow_unknown_prefixes(self.is_one_of_many),
        )?;
        Ok(Answer::Newer { value, is_compatible: newer.is_compatible() })
    }

    fn evaluate<'d>(
        &self,
        expression: &Expression,
        node: Node<'d>,
        context: Context<'d>,
    ) -> Result<Value<'d>, Error> {
        self.note_prefixes(expression, node);
        expression.xpath.evaluate(context.allow_unknown_prefixes(self.is_one_of_many))
    }

    fn note_prefixes(&self, expression: &Expression, node: Node<'_>) {
        if self.is_one_of_many {
            expression.unknown_prefixes.look_in(&expression.xpath, node);
        }
    }

    /// Only the first tree of each file is looked at, and none once anything has matched.
    fn seek_near_miss(&self, node: Node<'_>, file: &mut FileState<'_>, job: &Job<'_>) {
        if !self.has_matched.load(Ordering::Relaxed)
            && !std::mem::replace(&mut file.has_sought_near_miss, true)
            && let Some(near_miss) = self.expression.xpath.near_miss(node)
        {
            let mut kept = self.near_miss.lock().unwrap_or_else(PoisonError::into_inner);
            *kept = kept.take().into_iter().chain([(job.file().to_owned(), near_miss)]).min();
        }
    }

    fn finish(self, reading: &Reading) -> Result<Status, Aborted> {
        for expression in self.filters.into_iter().chain([self.expression]) {
            if let Err(error) = expression.unknown_prefixes.check() {
                return Ok(Job::abort(Status::of(&error), "XPATH", &error).status());
            }
        }
        // As with grep, a match in any file is enough, and none is no error to be told of.
        if self.has_matched.into_inner() {
            return Ok(Status::Fine);
        }
        let near_miss = self.near_miss.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, near_miss)) = near_miss.filter(|_| !self.flags.print.is_quiet()) {
            reading.warn(format!("nothing matches; {near_miss}"))?;
        }
        Ok(Status::NoMatch)
    }
}
