//! How any command reads its files.

use std::path::PathBuf;

use quick_sax::resolve::Catalog;
use quick_sax::write::Forbidden;
use quick_sax::{Error, ErrorKind, Limits, WriteOptions};

use super::limits::{Bounds, LimitFlags};
use crate::job::{Job, run_jobs};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadingFlags {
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

impl ReadingFlags {
    /// `reads_others` is whether the command itself reads files that a catalog may list.
    pub(crate) fn prepare(&self, reads_others: bool) -> Result<Reading, Aborted> {
        let unreadable = |error| Job::abort(Status::UsageOrIo, "--catalog", &error);
        let catalog = if self.catalog.is_empty() && (self.external || reads_others) {
            Catalog::from_environment().map_err(unreadable)?
        } else {
            self.catalog.iter().try_fold(Catalog::new(), Catalog::read).map_err(unreadable)?
        };
        Job::prepare("--catalog", |job| {
            job.show_warnings(!self.no_warnings);
            for error in catalog.passed_over() {
                job.warn(&error.retold(ErrorKind::Warning, "this catalog is passed over: ", ""));
            }
            Ok(())
        })?;
        let bounds = self.limits.bounds();
        let parser = quick_sax::Parser::new()
            .external_entities(self.external)
            .html_entities(self.html_entities)
            .control_references(self.control_references)
            .limits(bounds.limits);
        let forbidden =
            if self.control_references { Forbidden::Reference } else { Forbidden::Refuse };
        Ok(Reading { parser, catalog, bounds, forbidden, shows_warnings: !self.no_warnings })
    }
}

pub(crate) struct Reading {
    parser: quick_sax::Parser,
    catalog: Catalog,
    bounds: Bounds,
    forbidden: Forbidden,
    shows_warnings: bool,
}

impl Reading {
    /// Its handler has to offer the [`catalog`](Self::catalog).
    pub(crate) fn stream_parser(&self) -> quick_sax::Parser {
        self.parser.clone()
    }

    pub(crate) fn tree_parser(&self) -> quick_dom::Parser {
        quick_dom::Parser::from(self.stream_parser()).resolver(self.catalog())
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

    pub(crate) fn shows_warnings(&self) -> bool {
        self.shows_warnings
    }

    /// Does `work` on each file, or on stdin if there is none.
    pub(crate) fn each(
        &self,
        files: &[PathBuf],
        work: impl Fn(&mut Job<'_>) -> Result<(), Error> + Sync,
    ) -> Status {
        run_jobs(files, |job| {
            job.show_warnings(self.shows_warnings);
            work(job)
        })
    }

    /// Warns of something about an argument, before any file is read.
    pub(crate) fn warn(&self, warning: Option<Error>) -> Result<(), Aborted> {
        Job::prepare("qxml", |job| {
            job.show_warnings(self.shows_warnings);
            warning.iter().for_each(|warning| job.warn(warning));
            Ok(())
        })
    }

    pub(crate) fn catalog(&self) -> Catalog {
        self.catalog.clone()
    }
}
