//! The files that a command changes, and where the result goes.

use std::collections::HashSet;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use quick_dom::{Document, Error, ErrorKind, InputSource, Parser, WriteOptions};

use super::reading::Reading;
use crate::fingerprint::{Fingerprint, Tee};
use crate::input::is_stdin;
use crate::job::Job;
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

/// How a document that has been changed is to be written.
pub(crate) enum Outcome {
    /// In the layout that it has.
    Write(WriteOptions),
    /// In a new layout.
    Format(WriteOptions),
}

impl Outcome {
    fn options(&self) -> WriteOptions {
        let (Outcome::Write(options) | Outcome::Format(options)) = self;
        options.clone()
    }

    /// How much output of an input of this length is kept, rather than written a second time.
    ///
    /// After an edit most of it is a copy of the source, which is quick to write again. A new layout is
    /// not, but it can be hundreds of times larger than the input.
    fn most_kept(&self, input_len: u64) -> usize {
        const ALWAYS: usize = 1 << 20;
        const FACTOR_OF_LAYOUT: usize = 3;
        let input_len = usize::try_from(input_len).unwrap_or(usize::MAX);
        match self {
            Outcome::Format(_) => input_len.saturating_mul(FACTOR_OF_LAYOUT).saturating_add(ALWAYS),
            Outcome::Write(_) => ALWAYS,
        }
    }
}

/// What is to become of a changed document.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Stdout,
    InPlace,
    /// Nothing is written, but the file is named if it would change.
    NameOnly,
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

    /// As [`Self::rewrite`], but it only names the files that would change.
    pub(crate) fn check(
        &self,
        reading: &Reading,
        change: impl Fn(&mut Document, &mut Job<'_>) -> Result<Outcome, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let parser = reading.tree_parser();
        self.change_each(reading, Destination::NameOnly, |_| parser.clone(), change)
    }

    /// As [`Self::rewrite`], with a parser for each file.
    pub(crate) fn rewrite_with(
        &self,
        reading: &Reading,
        parser_for: impl Fn(&Job<'_>) -> Parser + Sync,
        change: impl Fn(&mut Document, &mut Job<'_>) -> Result<Outcome, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let destination = if self.in_place { Destination::InPlace } else { Destination::Stdout };
        self.change_each(reading, destination, parser_for, change)
    }

    fn change_each(
        &self,
        reading: &Reading,
        destination: Destination,
        parser_for: impl Fn(&Job<'_>) -> Parser + Sync,
        change: impl Fn(&mut Document, &mut Job<'_>) -> Result<Outcome, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let files = Job::prepare("--in-place", |job| self.checked_files(job))?;
        Ok(reading.each(&files, |job| {
            let (mut original, mut output) = Fingerprint::pair();
            // `take` counts the bytes.
            let mut input = job.open()?.take(u64::MAX);
            let source = InputSource::from_path(job.file());
            let source = if destination == Destination::Stdout {
                source.with_byte_stream(&mut input)
            } else {
                source.with_byte_stream(Tee::new(&mut input, &mut original))
            };
            let mut document = parser_for(job).preserve(true).parse(source)?;
            let input_len = u64::MAX - input.limit();
            drop(input);

            let outcome = change(&mut document, job)?;
            if job.status() != Status::Fine {
                return Ok(());
            }
            let options = reading.for_writing(outcome.options());
            if destination == Destination::Stdout {
                return print(&document, options, outcome.most_kept(input_len), job);
            }
            document.write_to(&mut output, options.clone())?;
            if output.is_same_as(&original) {
                return Ok(());
            }
            if destination == Destination::InPlace {
                return signals::deferred(|| document.save_with(job.file(), options));
            }
            job.fail(Status::Invalid);
            Ok(writeln!(job, "{}", job.file().display())?)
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

/// Prints all or nothing, since stdout is often the file that will replace the original.
fn print(
    document: &Document,
    options: WriteOptions,
    most_kept: usize,
    job: &mut Job<'_>,
) -> Result<(), Error> {
    let mut rehearsal = Rehearsal::new(most_kept);
    document.write_to(&mut rehearsal, options.clone())?;
    match rehearsal.output() {
        Some(output) => Ok(job.write_all(output)?),
        None => document.write_to(job, options),
    }
}
