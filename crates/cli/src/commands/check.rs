//! `qxml check`.

use std::path::PathBuf;

use quick_sax::ErrorKind;
use quick_schema::{Loader, Schema};

use crate::findings::Findings;
use crate::job::Job;
use crate::options::{Reading, mistakes};
use crate::status::{Aborted, Status};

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
        let schema = self.compile(reading)?;
        let parser = reading.stream_parser().validation(self.dtd);
        Ok(reading.each(&self.files, |job| {
            job.speak_json(self.json);
            let source = job.source()?;
            let mut findings = Findings::new(job, reading.catalog()).limited_by(reading.limits());
            let outcome = match &schema {
                Some(schema) => parser.parse(source, schema.validator(&mut findings)),
                None => parser.parse(source, &mut findings),
            };
            findings.finish(outcome);
            Ok(())
        }))
    }

    fn compile(&self, reading: &Reading) -> Result<Option<Schema>, Aborted> {
        let Some(first) = self.schema.first() else { return Ok(None) };
        Job::prepare(&first.to_string_lossy(), |job| {
            job.speak_json(self.json);
            job.show_warnings(reading.shows_warnings());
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
