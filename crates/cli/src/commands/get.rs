//! `qxml get`.

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use quick_dom::sax::error::Limit;
use quick_dom::xpath::Value;
use quick_dom::{Document, Error, Node, WriteOptions};

use super::markup::Markup;
use super::prefixes::UnknownPrefixes;
use crate::findings::SkippedEntities;
use crate::job::Job;
use crate::options::{Bindings, Expression, Reading, RecordFlags};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Get {
    #[command(flatten)]
    records: RecordFlags,
    /// Print each node's markup, not its text
    #[arg(long)]
    xml: bool,
    /// End each result with NUL, not with a line end
    #[arg(short = '0', long)]
    null: bool,
    #[command(flatten)]
    bindings: Bindings,
    /// An expression of XPath 1.0; a bare name also matches in a default namespace
    #[arg(allow_hyphen_values = true)]
    xpath: String,
    /// The files [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Get {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let parser = reading.tree_parser();
        let expression = self.bindings.compile(&self.xpath, reading)?;
        let records = self.records.prepare(reading, &self.bindings, &self.files)?;
        let query = Query {
            flags: self,
            expression,
            is_one_of_many: records.is_some() || self.files.len() > 1,
            unknown_prefixes: UnknownPrefixes::default(),
            has_matched: AtomicBool::new(false),
        };
        let status = reading.each(&self.files, |job| {
            let mut file = FileState::new(reading);
            if let Some(records) = &records {
                records.each(job, |record, job| query.answer_for_record(record, &mut file, job))?;
            } else {
                let document = parser.parse(job.source()?)?;
                query.answer(&document, document.as_node(), &mut file, job)?;
            }
            file.skipped.warn(job);
            Ok(())
        });
        Ok(status.and(query.finish()))
    }
}

/// What is kept from one record of a file to the next.
struct FileState {
    skipped: SkippedEntities,
    markup: Markup,
    /// The bytes of ancestors that have been copied, beyond those that are free.
    growth: u64,
}

impl FileState {
    fn new(reading: &Reading) -> Self {
        let markup = Markup::new(reading.for_writing(WriteOptions::new()));
        FileState { skipped: SkippedEntities::default(), markup, growth: 0 }
    }

    /// Each record gets a copy of its ancestors, which the input has only once.
    fn charge_ancestors(&mut self, record: &Document) -> Result<(), Error> {
        const FREE_BYTES: usize = 8 << 10;
        const BYTES_PER_NODE: usize = 32;
        let mut bytes = 0;
        for ancestor in record.record_ancestors() {
            bytes += BYTES_PER_NODE + ancestor.tag_name().len();
            for attribute in ancestor.attributes() {
                bytes += BYTES_PER_NODE + attribute.name().len() + attribute.value().len();
            }
        }
        self.growth += bytes.saturating_sub(FREE_BYTES) as u64;
        let read = record.root()?.location().map_or(0, |location| location.range().end);
        if !record.limits().allows_growth(self.growth, read) {
            return Err(record
                .limits()
                .error(Limit::Growth, "copying the ancestors of each record"));
        }
        Ok(())
    }
}

/// The expression, and what it has met in all the files so far.
struct Query<'a> {
    flags: &'a Get,
    expression: Expression<'a>,
    /// Whether it is put to more than one tree, of which each may know other prefixes.
    is_one_of_many: bool,
    unknown_prefixes: UnknownPrefixes,
    has_matched: AtomicBool,
}

impl Query<'_> {
    fn answer_for_record(
        &self,
        mut record: Document,
        file: &mut FileState,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        if self.expression.xpath().looks_upwards() {
            file.charge_ancestors(&record)?;
            // The copy does not know where its references stood.
            file.skipped.note_all(&record);
            record = record.with_ancestors()?;
        }
        self.answer(&record, record.record_root()?.into(), file, job)
    }

    fn answer(
        &self,
        document: &Document,
        node: Node<'_>,
        file: &mut FileState,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        file.skipped.note_all(document);
        let xpath = self.expression.xpath();
        if self.is_one_of_many {
            self.unknown_prefixes.look_in(xpath, node);
        }
        let context = self.expression.context(node).allow_unknown_prefixes(self.is_one_of_many);
        match xpath.evaluate(context)? {
            Value::Nodes(nodes) if self.flags.xml && !nodes.is_empty() => {
                file.markup.begin(document)?;
                for node in nodes.iter() {
                    self.print(&file.markup.text_of(&node)?, job)?;
                }
            }
            Value::Nodes(nodes) => {
                for node in nodes.iter() {
                    self.print(node.text_content().as_bytes(), job)?;
                }
            }
            value => self.print(value.string().as_bytes(), job)?,
        }
        Ok(job.flush_if_watched()?)
    }

    fn print(&self, result: &[u8], job: &mut Job<'_>) -> Result<(), Error> {
        self.has_matched.store(true, Ordering::Relaxed);
        job.write_all(result)?;
        Ok(job.write_all(if self.flags.null { b"\0" } else { b"\n" })?)
    }

    fn finish(self) -> Status {
        if let Err(error) = self.unknown_prefixes.check() {
            return Job::abort(Status::of(&error), "XPATH", &error).status();
        }
        // As with grep, a match in any file is enough, and none is no error to be told of.
        if self.has_matched.into_inner() { Status::Fine } else { Status::NoMatch }
    }
}
