//! `qxml check`.

use std::path::PathBuf;

use quick_sax::ErrorKind;
use quick_schema::{Loader, Schema};

use crate::diagnostic::Form;
use crate::findings::Findings;
use crate::job::Job;
use crate::options::{Reading, count_or_none, mistakes};
use crate::status::{Aborted, Status};

/// A person reads no more than these, and one mistake in a generator may cause thousands.
const USUALLY_SHOWN: u64 = 50;

#[derive(clap::Args)]
pub(super) struct Check {
    /// Validate against the DTD, reading it and its entities from local files
    #[arg(long)]
    dtd: bool,
    /// Validate against this XML Schema; several are loaded as one
    #[arg(long, value_name = "XSD")]
    schema: Vec<PathBuf>,
    /// Print each error to stdout, as one JSON object a line
    #[arg(long)]
    json: bool,
    /// How to print the errors
    #[arg(long, value_name = "FORM", conflicts_with = "json")]
    output: Option<Form>,
    /// Show at most so many errors for one file, or with `none` all [default: 50, and all as JSON]
    #[arg(long, value_name = "N", value_parser = count_or_none)]
    max_shown: Option<u64>,
    /// The files and folders [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Check {
    pub(super) fn validates(&self) -> bool {
        self.dtd || !self.schema.is_empty()
    }

    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let is_dtd = |file: &&PathBuf| file.extension().is_some_and(|extension| extension == "dtd");
        if self.dtd
            && let Some(file) = self.files.iter().find(is_dtd)
        {
            return Err(mistakes::refuse(format!(
                "--dtd takes no file such as {}: it validates each document against the DTD that its \
                 DOCTYPE names, and --catalog can say where that is",
                file.display()
            )));
        }
        let is_xsd = |file: &&PathBuf| file.extension().is_some_and(|extension| extension == "xsd");
        if let Some(file) = self.files.iter().find(is_xsd).filter(|_| !self.schema.is_empty()) {
            reading.warn(format!(
                "{} is checked as a document; to load it, give it a --schema of its own",
                file.display()
            ))?;
        }
        let schema = self.compile(reading)?;
        let most_shown = self.max_shown.unwrap_or(if self.form() == Form::Json {
            u64::MAX
        } else {
            USUALLY_SHOWN
        });
        Ok(reading.each(&reading.files(&self.files)?, |job| {
            job.speak(self.form());
            let parser = reading.stream_parser(job).validation(self.dtd);
            let source = job.source()?;
            // Scripts count the lines of JSON.
            let mentions_hints = !self.validates() && self.form() == Form::Text;
            let mut findings = Findings::new(job, reading.catalog())
                .limited_by(reading.limits())
                .showing(most_shown)
                .with_unused_hints(mentions_hints);
            let outcome = match &schema {
                Some(schema) => parser.parse(source, schema.validator(&mut findings)),
                None => parser.parse(source, &mut findings),
            };
            findings.finish(outcome);
            Ok(())
        }))
    }

    fn form(&self) -> Form {
        if self.json { Form::Json } else { self.output.unwrap_or_default() }
    }

    fn compile(&self, reading: &Reading) -> Result<Option<Schema>, Aborted> {
        let Some(first) = self.schema.first() else { return Ok(None) };
        Job::prepare(&first.to_string_lossy(), |job| {
            job.speak(self.form());
            job.follow(reading.settings());
            let loader = Loader::new().resolver(reading.catalog()).limits(reading.limits());
            let loader = self.schema.iter().try_fold(loader, Loader::read);
            match loader.and_then(Loader::compile) {
                Ok(schema) => {
                    schema.warnings().iter().for_each(|warning| job.warn(warning));
                    Ok(Some(schema))
                }
                Err(error) if error.kind() == ErrorKind::Io => Err(error),
                // A schema that is not even well-formed is a bad schema too.
                Err(error) => {
                    job.report_as(Status::BadRules, first, &error);
                    Ok(None)
                }
            }
        })
    }
}
