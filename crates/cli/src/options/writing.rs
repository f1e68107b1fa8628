//! The files that a command changes, and where the result goes.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use quick_dom::{Document, Error, ErrorKind, InputSource, Parser, WriteOptions};

use super::reading::Reading;
use crate::input::is_stdin;
use crate::job::Job;
use crate::original::{Original, cannot_read};
use crate::rehearsal::Rehearsal;
use crate::signals;
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(crate) struct Targets {
    /// Replace each file, atomically, instead of printing the result
    #[arg(short, long)]
    in_place: bool,
    /// The files [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// What is to become of a document that has been changed.
pub(crate) enum Outcome {
    Write(WriteOptions),
    /// Write it with a new layout.
    Format(WriteOptions),
    /// Name the file if writing it so would change it.
    Compare(WriteOptions),
}

impl Outcome {
    /// How much output of an input of this length is kept, rather than written a second time.
    ///
    /// After an edit most of it is a copy of the source, which is quick to write again. A new layout is
    /// not, but it can be hundreds of times larger than the input.
    fn most_kept(&self, input_len: usize) -> usize {
        const ALWAYS: usize = 1 << 20;
        const FACTOR_OF_LAYOUT: usize = 3;
        match self {
            Outcome::Format(_) => input_len.saturating_mul(FACTOR_OF_LAYOUT).saturating_add(ALWAYS),
            Outcome::Write(_) | Outcome::Compare(_) => ALWAYS,
        }
    }
}

impl Targets {
    pub(crate) fn is_in_place(&self) -> bool {
        self.in_place
    }

    /// Reads each file so that its spelling is kept, and writes it unless `change` has failed.
    pub(crate) fn rewrite(
        &self,
        reading: &Reading,
        change: impl Fn(&mut Document, &mut Job<'_>) -> Result<Outcome, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let parser = reading.tree_parser();
        self.rewrite_with(reading, |_| parser.clone(), change)
    }

    /// As [`Self::rewrite`], with a parser for each file.
    pub(crate) fn rewrite_with(
        &self,
        reading: &Reading,
        parser_for: impl Fn(&Job<'_>) -> Parser + Sync,
        change: impl Fn(&mut Document, &mut Job<'_>) -> Result<Outcome, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let files = Job::prepare("--in-place", |job| self.checked_files(job))?;
        Ok(reading.each(&files, |job| {
            let original = Original::of(job, reading.limits().max_input_bytes)?;
            let source = InputSource::from_path(job.file()).with_byte_stream(original.open(job)?);
            let mut document = parser_for(job).preserve(true).parse(source)?;
            let outcome = change(&mut document, job)?;
            if job.status() != Status::Fine {
                return Ok(());
            }
            // All or nothing: stdout is often the file that will replace the original.
            let (Outcome::Write(options) | Outcome::Format(options) | Outcome::Compare(options)) =
                &outcome;
            let prints = !self.in_place && !matches!(outcome, Outcome::Compare(_));
            let mut rehearsal = if prints {
                Rehearsal::new(None, outcome.most_kept(original.len()))
            } else {
                Rehearsal::new(Some(original.reopen(job)?), 0)
            };
            document.write_to(&mut rehearsal, options.clone())?;
            let is_unchanged = rehearsal.is_unchanged().map_err(cannot_read)?;
            match outcome {
                Outcome::Write(options) | Outcome::Format(options) if prints => {
                    match rehearsal.output() {
                        Some(output) => job.write_all(output)?,
                        None => document.write_to(&mut *job, options)?,
                    }
                }
                _ if is_unchanged => {}
                Outcome::Write(options) | Outcome::Format(options) => {
                    signals::deferred(|| document.save_with(job.file(), options))?
                }
                Outcome::Compare(_) => {
                    job.fail(Status::Invalid);
                    writeln!(job, "{}", job.file().display())?;
                }
            }
            Ok(())
        }))
    }

    fn checked_files(&self, job: &mut Job<'_>) -> Result<Vec<PathBuf>, Error> {
        let mut files = self.files.clone();
        if self.in_place {
            if files.is_empty() || files.iter().any(|file| is_stdin(file)) {
                return Err(Error::new(
                    ErrorKind::NotSupported,
                    "stdin cannot be changed in place; name a file",
                ));
            }
            // A word that is no file may be a part of the value, so that the value is wrong.
            for file in &files {
                if let Err(error) = check_replaceable(file) {
                    job.report_as(Status::UsageOrIo, file, &error);
                }
            }
            signals::watch()?;
            // Two threads must not change one file.
            let mut seen = HashSet::new();
            files.retain(|file| seen.insert(file.canonicalize().unwrap_or(file.clone())));
        }
        Ok(files)
    }
}

fn check_replaceable(file: &Path) -> Result<(), Error> {
    const CONSEQUENCE: &str = "no file was changed, since this one";
    let metadata = file
        .metadata()
        .map_err(|cause| Error::io(format_args!("{CONSEQUENCE} cannot be found"), cause))?;
    if !metadata.is_file() {
        return Err(Error::new(ErrorKind::Io, format!("{CONSEQUENCE} is no regular file")));
    }
    Ok(())
}
