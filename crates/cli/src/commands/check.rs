//! `qxml check`.

use std::path::PathBuf;

use quick_sax::ErrorKind;
use quick_schema::{Loader, Schema};

use crate::findings::Findings;
use crate::job::{Job, run_jobs};
use crate::options::Reading;
use crate::status::Status;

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
    /// The files [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Check {
    pub(super) fn validates(&self) -> bool {
        self.dtd || !self.schema.is_empty()
    }

    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Status> {
        let (schema, parser) =
            (self.compile(reading)?, reading.stream_parser().validation(self.dtd));
        Ok(run_jobs(&self.files, |job| {
            job.speak_json(self.json);
            let source = job.source()?;
            let mut findings = Findings::new(job, reading.catalog());
            let outcome = match &schema {
                Some(schema) => parser.parse(source, schema.validator(&mut findings)),
                None => parser.parse(source, &mut findings),
            };
            findings.finish(outcome);
            Ok(())
        }))
    }

    fn compile(&self, reading: &Reading) -> Result<Option<Schema>, Status> {
        let Some(first) = self.schema.first() else { return Ok(None) };
        Job::prepare(&first.to_string_lossy(), |job| {
            job.speak_json(self.json);
            let loader = self
                .schema
                .iter()
                .try_fold(Loader::new().resolver(reading.catalog()), Loader::read);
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
