//! The files that a command changes, and where the result goes.

use std::collections::HashSet;
use std::io::{Read, Write};
use std::path::PathBuf;

use quick_dom::{Document, Error, ErrorKind, InputSource, Parser, WriteOptions};

use crate::input::is_stdin;
use crate::job::{Job, run_jobs};
use crate::status::Status;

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
    /// Name the file if writing it so would change it.
    Compare(WriteOptions),
}

impl Targets {
    /// Reads each file so that its spelling is kept, and writes it unless `change` has failed.
    pub(crate) fn rewrite(
        &self,
        parser: Parser,
        change: impl Fn(&mut Document, &mut Job<'_>) -> Result<Outcome, Error> + Sync,
    ) -> Result<Status, Status> {
        let (files, parser) =
            (Job::prepare("--in-place", |_| self.checked_files())?, parser.preserve(true));
        Ok(run_jobs(&files, |job| {
            let mut original = Vec::new();
            job.open()?.read_to_end(&mut original)?;
            let mut document =
                parser.parse(InputSource::from_path(job.file()).with_byte_stream(&original[..]))?;
            let outcome = change(&mut document, job)?;
            if job.status() != Status::Fine {
                return Ok(());
            }
            // All or nothing: stdout is often the file that will replace the original.
            let (Outcome::Write(options) | Outcome::Compare(options)) = &outcome;
            let mut changed = Vec::new();
            document.write_to(&mut changed, options.clone())?;
            match outcome {
                Outcome::Write(_) if !self.in_place => job.write_all(&changed)?,
                _ if changed == original => {}
                Outcome::Write(options) => document.save_with(job.file(), options)?,
                Outcome::Compare(_) => {
                    job.fail(Status::Invalid);
                    writeln!(job, "{}", job.file().display())?;
                }
            }
            Ok(())
        }))
    }

    fn checked_files(&self) -> Result<Vec<PathBuf>, Error> {
        let mut files = self.files.clone();
        if self.in_place {
            if files.is_empty() || files.iter().any(|file| is_stdin(file)) {
                return Err(Error::new(
                    ErrorKind::NotSupported,
                    "stdin cannot be changed in place; name a file",
                ));
            }
            // Two threads must not change one file.
            let mut seen = HashSet::new();
            files.retain(|file| seen.insert(file.canonicalize().unwrap_or(file.clone())));
        }
        Ok(files)
    }
}
