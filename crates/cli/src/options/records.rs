//! How a command reads a file by record.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use std::ops::ControlFlow;

use quick_dom::records::{BadRecord, NoMatch, Records};
use quick_dom::xpath::XPath;
use quick_dom::{Document, Error, ErrorKind, Parser};
use quick_serde::convert::Converter;
use same_file::Handle;

use super::expression::Bindings;
use super::reading::Reading;
use crate::files::holder_of;
use crate::job::Job;
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(crate) struct RecordFlags {
    /// Stream the file, and take each element of this name or path by itself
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
    pub(crate) fn prepare<'r>(
        &self,
        reading: &'r Reading,
        bindings: &Bindings,
        inputs: &[PathBuf],
    ) -> Result<Option<RecordReading<'r>>, Aborted> {
        let Some(path) = &self.records else { return Ok(None) };
        let path = bindings.record_path(path);
        Parser::new()
            .record_feed(&path)
            .map_err(|error| Job::abort(Status::BadRules, "--records", &error))?;
        let rejects = match &self.rejects {
            Some(file) => Some(Mutex::new(Job::prepare("--rejects", |_| create(file, inputs))?)),
            None => None,
        };
        Ok(Some(RecordReading { reading, path, skips_bad: self.skip_bad, rejects }))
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
pub(crate) fn is_among(file: &Path, inputs: &[PathBuf]) -> bool {
    // Opening a pipe might wait for ever.
    let open = |path: &Path| if path.is_file() { Handle::from_path(path).ok() } else { None };
    let Some(existing) = open(file) else { return false };
    let mut read = inputs.iter().filter_map(|input| open(holder_of(input))).chain(Handle::stdin());
    read.any(|input| input == existing)
}

/// More threads gain little, since one of them writes, and each holds some megabytes.
const MOST_THREADS: usize = 3;

pub(crate) struct RecordReading<'r> {
    reading: &'r Reading,
    path: String,
    skips_bad: bool,
    rejects: Option<Mutex<File>>,
}

impl RecordReading<'_> {
    pub(crate) fn path(&self) -> &str {
        &self.path
    }

    /// Warns of each expression that asks for what a record does not have.
    pub(crate) fn check_reach<'x>(
        &self,
        expressions: impl IntoIterator<Item = &'x XPath>,
    ) -> Result<(), Aborted> {
        for xpath in expressions.into_iter().filter(|xpath| xpath.looks_beside()) {
            self.reading.warn(format!("{} looks beside the record, but there it finds only the start tags around it; take a larger element as the record", xpath.as_str()))?;
        }
        Ok(())
    }

    pub(crate) fn parser(&self, job: &Job<'_>) -> Parser {
        self.reading.tree_parser(job).require_records(true)
    }

    /// Begins to read a job's file.
    pub(crate) fn open(
        &self,
        parser: &Parser,
        path: &str,
        job: &Job<'_>,
    ) -> Result<Records<'static>, Error> {
        if self.skips_bad {
            parser.skip_bad_records().records(job.source()?, path)
        } else {
            parser.records(job.source()?, path)
        }
    }

    /// Does `work` on each good record, until that has seen enough.
    pub(crate) fn each(
        &self,
        records: &mut Records<'_>,
        job: &mut Job<'_>,
        mut work: impl FnMut(Document, &mut Job<'_>) -> Result<ControlFlow<()>, Error>,
    ) -> Result<(), Error> {
        for record in records {
            match record {
                Ok(record) => {
                    if work(record, job)?.is_break() {
                        break;
                    }
                }
                Err(error) if BadRecord::of(&error).is_some() => self.set_aside(&error, job)?,
                Err(error) => unless_no_match(error, job)?,
            }
        }
        Ok(())
    }

    /// Converts the good records of a job's file, on several threads.
    pub(crate) fn convert(
        &self,
        converter: &mut Converter<'_>,
        job: &mut Job<'_>,
    ) -> Result<(), Error> {
        let processors = std::thread::available_parallelism().map_or(1, usize::from);
        // The library's threads have only the usual stack.
        let needs_more_stack =
            self.reading.limits().max_stack_bytes > quick_sax::Limits::default().max_stack_bytes;
        let parser = self.parser(job).threads(if needs_more_stack {
            1
        } else {
            processors.min(MOST_THREADS)
        });
        let source = job.source()?;
        let converted = if self.skips_bad {
            converter.add_good_records(&parser, source, &self.path, |error| {
                Ok(self.set_aside(error, job)?)
            })
        } else {
            converter.add_records(&parser, source, &self.path)
        };
        converted.or_else(|error| unless_no_match(error, job))
    }

    fn set_aside(&self, error: &Error, job: &mut Job<'_>) -> Result<(), Error> {
        let bad = BadRecord::of(error).expect("only a bad record is set aside");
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

/// The exit code already says that nothing has matched, so that is only a warning.
fn unless_no_match(error: Error, job: &mut Job<'_>) -> Result<(), Error> {
    if NoMatch::of(&error).is_none() {
        return Err(error);
    }
    job.warn(&error);
    Ok(())
}
