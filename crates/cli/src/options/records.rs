//! How a command reads a file by record.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use quick_dom::records::{BadRecord, NoMatch};
use quick_dom::{Document, Error, ErrorKind, Parser};
use same_file::Handle;

use super::expression::Bindings;
use super::reading::Reading;
use crate::job::Job;
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(crate) struct RecordFlags {
    /// Stream the file, and evaluate XPATH at each element of this name or path
    #[arg(long, value_name = "PATH")]
    records: Option<String>,
    /// Warn of a record that is malformed or too large, and go on with the next
    #[arg(long, requires = "records")]
    skip_bad: bool,
    /// Write the bytes of the skipped records to this file, each followed by a line end
    #[arg(long, value_name = "FILE", requires = "skip_bad")]
    rejects: Option<PathBuf>,
}

impl RecordFlags {
    /// There is nothing unless `--records` was given.
    pub(crate) fn prepare(
        &self,
        reading: &Reading,
        bindings: &Bindings,
        inputs: &[PathBuf],
    ) -> Result<Option<RecordReading>, Aborted> {
        let Some(path) = &self.records else { return Ok(None) };
        let path = bindings.record_path(path);
        let parser = reading.tree_parser().require_records(true);
        parser
            .record_feed(&path)
            .map_err(|error| Job::abort(Status::BadRules, "--records", &error))?;
        let rejects = match &self.rejects {
            Some(file) => Some(Mutex::new(Job::prepare("--rejects", |_| create(file, inputs))?)),
            None => None,
        };
        Ok(Some(RecordReading { parser, path, skips_bad: self.skip_bad, rejects }))
    }
}

fn create(file: &Path, inputs: &[PathBuf]) -> Result<File, Error> {
    if is_among(file, inputs) {
        return Err(Error::new(ErrorKind::NotSupported, "that file is also an input"));
    }
    File::create(file)
        .map_err(|cause| Error::io(format_args!("cannot create {}", file.display()), cause))
}

/// Whether creating a file would empty one that is to be read, as in `--rejects a.xml < a.xml`.
fn is_among(file: &Path, inputs: &[PathBuf]) -> bool {
    // Opening a pipe might wait for ever.
    let open = |path: &Path| if path.is_file() { Handle::from_path(path).ok() } else { None };
    let Some(existing) = open(file) else { return false };
    let mut read = inputs.iter().filter_map(|input| open(input)).chain(Handle::stdin());
    read.any(|input| input == existing)
}

pub(crate) struct RecordReading {
    parser: Parser,
    path: String,
    skips_bad: bool,
    rejects: Option<Mutex<File>>,
}

impl RecordReading {
    /// Does `work` on each good record of a job's file.
    pub(crate) fn each(
        &self,
        job: &mut Job<'_>,
        mut work: impl FnMut(Document, &mut Job<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let records = if self.skips_bad {
            self.parser.skip_bad_records().records(job.source()?, &self.path)?
        } else {
            self.parser.records(job.source()?, &self.path)?
        };
        for record in records {
            let error = match record {
                Ok(record) => {
                    work(record, job)?;
                    continue;
                }
                Err(error) => error,
            };
            match BadRecord::of(&error) {
                Some(bad) => self.set_aside(bad, &error, job)?,
                // The exit code already says that nothing has matched.
                None if NoMatch::of(&error).is_some() => job.warn(&error),
                None => return Err(error),
            }
        }
        Ok(())
    }

    fn set_aside(&self, bad: &BadRecord, error: &Error, job: &mut Job<'_>) -> Result<(), Error> {
        let range = bad.location().range();
        let mut skipped = format!(
            "skipped {} bytes from line {}, offset {}",
            range.end - range.start,
            bad.location().line(),
            range.start
        );
        if let Some(rejects) = &self.rejects {
            let mut file = rejects.lock().unwrap_or_else(PoisonError::into_inner);
            let written = file.write_all(bad.bytes()).and_then(|()| file.write_all(b"\n"));
            written.map_err(|cause| Error::io("cannot write the rejects", cause))?;
            if !bad.is_whole() {
                skipped += &format!(", and kept the first {}", bad.bytes().len());
            }
        }
        job.warn(&error.retold(ErrorKind::Warning, &(skipped + ": "), ""));
        Ok(())
    }
}
