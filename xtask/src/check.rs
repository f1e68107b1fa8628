//! `cargo xtask check`.

use std::io::{self, BufReader, BufWriter, Read, Write};
use std::num::NonZeroU64;
use std::path::PathBuf;

use quick_cli::{Findings, Job, SkippedEntities, Status, run_jobs};
use quick_dom::{Builder, Replay};
use quick_sax::{
    Catalog, ContentHandler, Context, Error, Filter, Filtered, Flow, Handlers, InputSource, Parser,
};
use support::Canonical;

#[derive(clap::Args)]
pub(crate) struct Check {
    /// Validate against the DTD, reading external entities
    #[arg(long)]
    validate: bool,
    /// Read external entities
    #[arg(long)]
    external: bool,
    /// Turn namespace processing off
    #[arg(long)]
    no_namespaces: bool,
    /// Feed N bytes at a time
    #[arg(long, value_name = "N")]
    chunk: Option<NonZeroU64>,
    /// Build the tree and replay it
    #[arg(long)]
    tree: bool,
    /// Print the W3C suite's second canonical form, and nothing else
    #[arg(long)]
    canonical: bool,
    /// The file, or - for stdin
    file: PathBuf,
}

/// Passes every event on, and notes the entities that were skipped.
struct NoteSkipped<'a> {
    next: &'a mut dyn ContentHandler,
    skipped: &'a mut SkippedEntities,
}

impl Filter for NoteSkipped<'_> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        self.next
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.skipped.note(cx, name);
        self.next.skipped_entity(cx, name)
    }
}

impl Check {
    pub(crate) fn run(&self) -> Status {
        run_jobs(std::slice::from_ref(&self.file), |job| self.check(job))
    }

    fn check(&self, job: &mut Job<'_>) -> Result<(), Error> {
        job.keep_wording();
        let input = job.open()?;
        let mut skipped = SkippedEntities::default();
        let mut findings = Findings::new(job, Catalog::new());
        let outcome = if self.canonical {
            self.send(
                input,
                &mut Canonical::new(BufWriter::new(io::stdout())),
                &mut findings,
                &mut skipped,
            )
        } else {
            self.send(input, &mut (), &mut findings, &mut skipped)
        };
        findings.finish(outcome);
        if !self.canonical && job.status() == Status::Fine {
            let verdict = if self.validate { "valid" } else { "well-formed" };
            writeln!(job, "{}: {verdict}", self.file.display())?;
        }
        skipped.warn(job);
        Ok(())
    }

    fn send(
        &self,
        input: impl Read,
        handler: &mut dyn ContentHandler,
        findings: &mut Findings<'_, '_>,
        skipped: &mut SkippedEntities,
    ) -> Result<(), Error> {
        let parse = |next: &mut dyn ContentHandler| {
            self.parse(input, &mut Filtered::new(NoteSkipped { next, skipped }), findings)
        };
        if !self.tree {
            return parse(handler);
        }
        let mut builder = Builder::new();
        parse(&mut builder)?;
        Replay::new(&builder.finish()?).namespace_prefixes(true).run(handler)
    }

    fn parse(
        &self,
        input: impl Read,
        handler: &mut dyn ContentHandler,
        findings: &mut Findings<'_, '_>,
    ) -> Result<(), Error> {
        let parser = Parser::new()
            .validation(self.validate)
            .external_entities(self.external)
            .namespaces(!self.no_namespaces)
            .namespace_prefixes(true);
        let mut handlers = Handlers::new();
        handlers.set_content_handler(handler).set_error_handler(findings);
        let Some(size) = self.chunk else {
            return parser
                .parse(InputSource::from_path(&self.file).with_byte_stream(input), handlers);
        };
        let mut incremental = parser.incremental(handlers);
        let mut input = BufReader::new(input);
        let mut chunk = Vec::new();
        incremental.set_system_id(self.file.to_string_lossy())?;
        while input.by_ref().take(size.get()).read_to_end(&mut chunk)? > 0 {
            incremental.feed(&chunk)?;
            chunk.clear();
        }
        incremental.close()
    }
}
