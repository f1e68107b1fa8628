//! `cargo xtask check`.

use std::collections::BTreeSet;
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

use quick_dom::{Builder, Replay};
use quick_sax::{
    ContentHandler, Error, ErrorHandler, Filtered, Flow, Handlers, InputSource, Parser,
};
use support::Canonical;

use crate::input::Input;
use crate::skipped::{NoteSkipped, warn_of_skipped};
use crate::status::{Status, complain, report};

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

/// Shows each validity error as it comes. Warnings wait, so that the first line is an error's.
struct Findings<'a> {
    file: &'a Path,
    status: Status,
    warnings: Vec<Error>,
}

impl ErrorHandler for Findings<'_> {
    fn warning(&mut self, warning: Error) -> Flow {
        self.warnings.push(warning);
        Ok(())
    }

    fn error(&mut self, error: Error) -> Flow {
        self.status = report(self.file, &error);
        Ok(())
    }
}

impl Check {
    pub(crate) fn run(&self) -> Status {
        let mut findings =
            Findings { file: &self.file, status: Status::Fine, warnings: Vec::new() };
        let mut skipped = BTreeSet::new();
        let checked = if self.canonical {
            self.send(
                &mut Canonical::new(BufWriter::new(io::stdout().lock())),
                &mut findings,
                &mut skipped,
            )
        } else {
            self.send(&mut (), &mut findings, &mut skipped)
                .and_then(|()| self.confirm(findings.status))
        };
        let status = match checked.map_err(|error| report(&self.file, &error)) {
            Ok(()) | Err(Status::Fine) => findings.status,
            Err(status) => status,
        };
        for warning in findings.warnings {
            let place = warning.location().map(ToString::to_string).unwrap_or_default();
            complain(format_args!("{place}: warning: {}", warning.message()));
        }
        warn_of_skipped(&self.file, &skipped);
        status
    }

    fn confirm(&self, status: Status) -> Result<(), Error> {
        if status == Status::Fine {
            let verdict = if self.validate { "valid" } else { "well-formed" };
            writeln!(io::stdout(), "{}: {verdict}", self.file.display())?;
        }
        Ok(())
    }

    fn send(
        &self,
        handler: &mut dyn ContentHandler,
        findings: &mut Findings<'_>,
        skipped: &mut BTreeSet<String>,
    ) -> Result<(), Error> {
        let mut parse = |next: &mut dyn ContentHandler| {
            self.parse(&mut Filtered::new(NoteSkipped { next, names: skipped }), findings)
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
        handler: &mut dyn ContentHandler,
        findings: &mut Findings<'_>,
    ) -> Result<(), Error> {
        let parser = Parser::new()
            .validation(self.validate)
            .external_entities(self.external)
            .namespaces(!self.no_namespaces)
            .namespace_prefixes(true);
        let mut handlers = Handlers::new();
        handlers.set_content_handler(handler).set_error_handler(findings);
        let input = Input::open(&self.file)?;
        let Some(size) = self.chunk else {
            return parser
                .parse(InputSource::from_path(&self.file).with_byte_stream(input), handlers);
        };
        let (mut incremental, mut input, mut chunk) =
            (parser.incremental(handlers), BufReader::new(input), Vec::new());
        incremental.set_system_id(self.file.to_string_lossy())?;
        while input.by_ref().take(size.get()).read_to_end(&mut chunk)? > 0 {
            incremental.feed(&chunk)?;
            chunk.clear();
        }
        incremental.close()
    }
}
