//! How any command reads its files.

use std::path::PathBuf;

use quick_dom::Document;
use quick_sax::resolve::Catalog;
use quick_sax::write::Forbidden;
use quick_sax::{Encoding, Error, ErrorKind, InputSource, Limits, WriteOptions};

use super::limits::{Bounds, LimitFlags};
use crate::files::folders::Choice;
use crate::job::{Job, Settings};
use crate::repairs::RepairLog;
use crate::schedule::{Turns, run_jobs};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadingFlags {
    /// Mend broken input while reading it, and list each repair on stderr
    #[arg(long, global = true)]
    repair: bool,
    /// Read the files in this encoding, whatever they declare
    #[arg(long, global = true, value_name = "LABEL", value_parser = encoding_label)]
    encoding: Option<String>,
    /// Read each file as a series of documents, such as a log
    #[arg(long, global = true)]
    several_documents: bool,
    /// In a folder, take the files that match and not those with an extension of XML; !PATTERN leaves files out
    #[arg(long, global = true, value_name = "PATTERN")]
    glob: Vec<String>,
    /// Read the external DTD and entities, from local files
    #[arg(long, global = true)]
    external: bool,
    /// Find DTDs, entities and schemas in this XML catalog [default: $XML_CATALOG_FILES, else /etc/xml/catalog]
    #[arg(long, global = true, value_name = "FILE")]
    catalog: Vec<PathBuf>,
    /// Know HTML's entities, such as &nbsp;
    #[arg(long, global = true)]
    html_entities: bool,
    /// Let references to control characters through, such as &#x1;
    #[arg(long, global = true)]
    control_references: bool,
    #[command(flatten)]
    limits: LimitFlags,
    /// Print no warnings
    #[arg(long, global = true)]
    no_warnings: bool,
}

fn encoding_label(label: &str) -> Result<String, &'static str> {
    Encoding::for_label(label)
        .map(|_| label.to_owned())
        .ok_or("expected an encoding such as UTF-8, UTF-16LE or windows-1252")
}

/// What the files are read for, as far as that changes a default.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Validating,
    Transforming,
    Other,
}

impl ReadingFlags {
    pub(crate) fn prepare(&self, purpose: Purpose) -> Result<Reading, Aborted> {
        // Schemas and stylesheets name other files, which a catalog may list.
        let reads_others = purpose != Purpose::Other;
        let unreadable = |error| Job::abort(Status::UsageOrIo, "--catalog", &error);
        let catalog = if self.catalog.is_empty() && (self.external || reads_others) {
            Catalog::from_environment().map_err(unreadable)?
        } else {
            self.catalog.iter().try_fold(Catalog::new(), Catalog::read).map_err(unreadable)?
        };
        let choice = Choice::new(&self.glob).map_err(|error| {
            Job::abort(
                Status::UsageOrIo,
                "--glob",
                &Error::new(ErrorKind::NotSupported, error.to_string()),
            )
        })?;
        let bounds = self.limits.bounds(purpose);
        let settings = Settings {
            hides_warnings: self.no_warnings,
            encoding: self.encoding.clone(),
            limits: bounds.limits,
        };
        Job::prepare("--catalog", |job| {
            job.follow(&settings);
            for error in catalog.passed_over() {
                job.warn(&error.retold(ErrorKind::Warning, "this catalog is passed over: ", ""));
            }
            Ok(())
        })?;
        let parser = quick_sax::Parser::new()
            .external_entities(self.external)
            .html_entities(self.html_entities)
            .several_documents(self.several_documents)
            .control_references(self.control_references)
            .limits(bounds.limits);
        let forbidden =
            if self.control_references { Forbidden::Reference } else { Forbidden::Refuse };
        let repairing = match (self.repair, self.no_warnings) {
            (false, _) => Repairing::Off,
            (true, false) => Repairing::Aloud,
            (true, true) => Repairing::Silently,
        };
        let reads_external = self.external;
        Ok(Reading {
            parser,
            reads_external,
            repairing,
            catalog,
            choice,
            bounds,
            forbidden,
            settings,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Repairing {
    Off,
    Aloud,
    Silently,
}

pub(crate) struct Reading {
    parser: quick_sax::Parser,
    reads_external: bool,
    repairing: Repairing,
    catalog: Catalog,
    choice: Choice,
    bounds: Bounds,
    forbidden: Forbidden,
    settings: Settings,
}

impl Reading {
    /// For `qxml repair`, whose list of repairs is no warning.
    pub(crate) fn for_repairing(self) -> Self {
        // An entity that is known would be kept, and no other parser knows it.
        Reading { parser: self.parser.html_entities(false), repairing: Repairing::Aloud, ..self }
    }

    /// For a job's file. Its handler has to offer the [`catalog`](Self::catalog).
    pub(crate) fn stream_parser(&self, job: &Job<'_>) -> quick_sax::Parser {
        self.parser_with(RepairLog::of(job))
    }

    pub(crate) fn tree_parser(&self, job: &Job<'_>) -> quick_dom::Parser {
        self.tree_parser_with(RepairLog::of(job))
    }

    pub(crate) fn tree_parser_with(&self, log: RepairLog) -> quick_dom::Parser {
        quick_dom::Parser::from(self.parser_with(log)).list_repairs(false).resolver(self.catalog())
    }

    /// For `doc()`, `document()` and `parse-xml()`, which mend nothing.
    pub(crate) fn parser_for_expressions(&self) -> quick_dom::Parser {
        quick_dom::Parser::from(self.parser.clone().several_documents(false))
            .resolver(self.catalog())
    }

    pub(super) fn reads_external(&self) -> bool {
        self.reads_external
    }

    fn parser_with(&self, log: RepairLog) -> quick_sax::Parser {
        let log = match self.repairing {
            Repairing::Off => return self.parser.clone(),
            Repairing::Aloud => log,
            Repairing::Silently => log.silent(),
        };
        self.parser.clone().on_repair(move |repair| log.note(repair))
    }

    pub(crate) fn reads_series(&self) -> bool {
        self.parser.reads_series()
    }

    /// Whether `--repair` or `--encoding` was given.
    pub(crate) fn changes_input(&self) -> bool {
        self.repairing != Repairing::Off || self.settings.encoding.is_some()
    }

    /// The one document of a source, or under `--several-documents` each of them.
    pub(crate) fn documents<'s>(
        &self,
        parser: &quick_dom::Parser,
        source: InputSource<'s>,
    ) -> Result<Box<dyn Iterator<Item = Result<Document, Error>> + 's>, Error> {
        if self.reads_series() {
            Ok(Box::new(parser.documents(source)?))
        } else {
            Ok(Box::new(std::iter::once(parser.parse(source))))
        }
    }

    /// These options, made to write whatever characters the parser lets through.
    pub(crate) fn for_writing(&self, options: WriteOptions) -> WriteOptions {
        options.forbidden_characters(self.forbidden)
    }

    pub(crate) fn limits(&self) -> Limits {
        self.bounds.limits
    }

    pub(crate) fn xpath_steps(&self) -> Option<u64> {
        self.bounds.xpath_steps
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The files that some FILE arguments stand for. With no argument, that is stdin.
    pub(crate) fn files(&self, arguments: &[PathBuf]) -> Result<Files, Aborted> {
        if arguments.is_empty() {
            return Ok(Files(vec!["-".into()]));
        }
        let mut files = Vec::new();
        for argument in arguments {
            match self.choice.files_in(argument) {
                Some(found) if found.is_empty() => self.warn(format!(
                    "{} has no XML file; --glob says which files count",
                    argument.display()
                ))?,
                Some(found) => files.extend(found),
                None => files.push(argument.clone()),
            }
        }
        Ok(Files(files))
    }

    /// The files that a FILE stands for, if it is a folder.
    pub(crate) fn files_in(&self, folder: &std::path::Path) -> Option<Vec<PathBuf>> {
        self.choice.files_in(folder)
    }

    /// Does `work` on each file, on several at once.
    pub(crate) fn each(
        &self,
        files: &Files,
        work: impl Fn(&mut Job<'_>) -> Result<(), Error> + Sync,
    ) -> Status {
        // The folders were empty, which does not ask for stdin.
        if files.is_empty() {
            return Status::Fine;
        }
        run_jobs(files, |job| {
            job.follow(&self.settings);
            work(job)
        })
    }

    pub(crate) fn in_turn<'a>(&'a self, files: &'a Files) -> Turns<'a> {
        Turns::new(files, &self.settings)
    }

    /// Runs a step that is about no one file, and so comes before or after them all.
    pub(crate) fn beside_files<T>(
        &self,
        step: impl FnOnce(&mut Job<'_>) -> Result<T, Error>,
    ) -> Result<T, Aborted> {
        Job::prepare("qxml", |job| {
            job.follow(&self.settings);
            step(job)
        })
    }

    /// Warns of something that is about no one file.
    pub(crate) fn warn(&self, message: impl Into<String>) -> Result<(), Aborted> {
        self.beside_files(|job| {
            job.warn_that(message);
            Ok(())
        })
    }

    pub(crate) fn catalog(&self) -> Catalog {
        self.catalog.clone()
    }
}

/// A command's files, with those of each folder in its place.
pub(crate) struct Files(Vec<PathBuf>);

impl Files {
    pub(crate) fn retain(&mut self, keep: impl FnMut(&PathBuf) -> bool) {
        self.0.retain(keep);
    }
}

impl std::ops::Deref for Files {
    type Target = [PathBuf];

    fn deref(&self) -> &[PathBuf] {
        &self.0
    }
}
