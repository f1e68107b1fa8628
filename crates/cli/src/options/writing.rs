//! The files that a command changes, and where the result goes.

use std::collections::HashSet;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use quick_dom::{Document, Error, ErrorKind};

use super::reading::{Files, Reading};
use super::rewritten::{Outcome, Rewritten};
use crate::files::{self, Member};
use crate::fingerprint::{Fingerprint, Tee};
use crate::job::Job;
use crate::repairs::RepairLog;
use crate::signals;
use crate::status::{Aborted, Status};
use crate::unified;

// A new short flag here would take a value such as `-l` away from `set`.
#[derive(Clone, clap::Args)]
pub(crate) struct Targets {
    /// Replace each file, atomically, instead of printing the result
    #[arg(short, long)]
    in_place: bool,
    /// With --in-place, print the name of each file that was changed
    #[arg(long, requires = "in_place")]
    list_changed: bool,
    /// Print a unified diff of what would change, and write nothing
    #[arg(long)]
    diff: bool,
    /// Count it as no failure if nothing matches
    #[arg(long)]
    if_present: bool,
    /// The files and folders [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// What a command does to one file.
pub(crate) trait Change {
    /// It is called for each document of the file.
    fn apply(&mut self, document: &mut Document, job: &mut Job<'_>) -> Result<Outcome, Error>;

    /// It comes before anything is written. If it fails the job, nothing is.
    fn finish(&mut self, _job: &mut Job<'_>) {}
}

/// What is to become of a changed file.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Stdout,
    InPlace,
    Diff,
    /// Nothing is written, but the file is named if it would change.
    NameOnly,
}

impl Targets {
    pub(crate) fn needs_match(&self) -> bool {
        !self.if_present
    }

    /// The FILE arguments as they were given.
    pub(crate) fn arguments(&self) -> &[PathBuf] {
        &self.files
    }

    /// The same with one more FILE, for a word that clap has taken for another argument.
    pub(crate) fn with_first(&self, file: Option<PathBuf>) -> Self {
        Targets { files: file.into_iter().chain(self.files.clone()).collect(), ..self.clone() }
    }

    /// Reads each file so that its spelling is kept, and writes it unless its change has failed.
    pub(crate) fn rewrite<C: Change>(
        &self,
        reading: &Reading,
        change_for: impl Fn(&Job<'_>) -> Result<C, Error> + Sync,
    ) -> Result<Status, Aborted> {
        self.rewrite_files(reading.files(&self.files)?, reading, change_for)
    }

    /// As [`Self::rewrite`], for a change that must match, which it cannot in a folder with no files.
    pub(crate) fn edit<C: Change>(
        &self,
        reading: &Reading,
        change_for: impl Fn(&Job<'_>) -> Result<C, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let files = reading.files(&self.files)?;
        if files.is_empty() && self.needs_match() {
            return Ok(Status::NoMatch);
        }
        self.rewrite_files(files, reading, change_for)
    }

    fn rewrite_files<C: Change>(
        &self,
        mut files: Files,
        reading: &Reading,
        change_for: impl Fn(&Job<'_>) -> Result<C, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let destination = match (self.diff, self.in_place) {
            (true, _) => Destination::Diff,
            (_, true) => Destination::InPlace,
            _ => Destination::Stdout,
        };
        if destination == Destination::InPlace {
            Job::prepare("--in-place", |job| prepare_replacing(&mut files, job))?;
        } else if destination == Destination::Stdout && files.len() > 1 {
            reading.warn("the files are printed one after the other; --in-place changes them, and --diff shows how")?;
        }
        Ok(reading.each(&files, |job| {
            let effect = rewrite_file(reading, destination, change_for(job)?, job)?;
            if effect == Effect::Changed && self.list_changed && destination == Destination::InPlace
            {
                writeln!(job, "{}", job.file().display())?;
            }
            Ok(())
        }))
    }

    /// As [`Self::rewrite`], but it writes nothing, and a file that would change is a failure.
    pub(crate) fn check<C: Change>(
        &self,
        reading: &Reading,
        change_for: impl Fn(&Job<'_>) -> Result<C, Error> + Sync,
    ) -> Result<Status, Aborted> {
        let destination = if self.diff { Destination::Diff } else { Destination::NameOnly };
        Ok(reading.each(&reading.files(&self.files)?, |job| {
            if rewrite_file(reading, destination, change_for(job)?, job)? == Effect::Changed {
                job.fail(Status::Invalid);
            }
            Ok(())
        }))
    }
}

#[derive(PartialEq, Eq)]
enum Effect {
    /// The file has changed, or would.
    Changed,
    Unchanged,
    /// It went to stdout, and was not compared.
    Printed,
    Failed,
}

fn rewrite_file(
    reading: &Reading,
    destination: Destination,
    change: impl Change,
    job: &mut Job<'_>,
) -> Result<Effect, Error> {
    let (mut original, mut output) = Fingerprint::pair();
    let mut original_bytes = Vec::new();
    let copy: &mut dyn Write = match destination {
        Destination::Stdout => &mut std::io::sink(),
        Destination::Diff => &mut original_bytes,
        Destination::InPlace | Destination::NameOnly => &mut original,
    };
    let input = job.input()?;
    let compression = input.compression();
    let rewritten = read_and_change(reading, destination, Tee::new(input, copy), change, job)?;
    if job.status() != Status::Fine {
        return Ok(Effect::Failed);
    }
    if destination == Destination::Stdout {
        return rewritten.print(job).map(|()| Effect::Printed);
    }
    if destination == Destination::Diff {
        let mut bytes = Vec::new();
        rewritten.write_to(&mut bytes)?;
        let name = job.file().display().to_string();
        unified::write([&name, &name], &original_bytes, &bytes, job)?;
        return Ok(if bytes == original_bytes { Effect::Unchanged } else { Effect::Changed });
    }
    rewritten.write_to(&mut output)?;
    if output.is_same_as(&original) {
        return Ok(Effect::Unchanged);
    }
    if destination == Destination::InPlace {
        signals::deferred(|| {
            files::save(job.file(), compression, |sink| rewritten.write_to(sink))
        })?;
    } else {
        writeln!(job, "{}", job.file().display())?;
    }
    Ok(Effect::Changed)
}

fn read_and_change(
    reading: &Reading,
    destination: Destination,
    input: impl Read,
    mut change: impl Change,
    job: &mut Job<'_>,
) -> Result<Rewritten, Error> {
    let log = RepairLog::of(job).in_place(destination == Destination::InPlace);
    let parser = reading.tree_parser_with(log).preserve(true);
    // `take` counts the bytes.
    let mut input = input.take(u64::MAX);
    let rewritten = if reading.reads_series() {
        let mut bytes = Vec::new();
        for document in parser.documents(job.source_of(input))? {
            let mut document = document?;
            let outcome = change.apply(&mut document, job)?;
            if job.status() != Status::Fine {
                break;
            }
            document.write_to(&mut bytes, reading.for_writing(outcome.options()))?;
        }
        Rewritten::Bytes(bytes)
    } else {
        let mut document = Box::new(parser.parse(job.source_of(&mut input))?);
        let outcome = change.apply(&mut document, job)?;
        let most_kept = outcome.most_kept(u64::MAX - input.limit());
        Rewritten::Tree { document, options: reading.for_writing(outcome.options()), most_kept }
    };
    if job.status() == Status::Fine {
        change.finish(job);
    }
    Ok(rewritten)
}

fn prepare_replacing(files: &mut Files, job: &mut Job<'_>) -> Result<(), Error> {
    if files.iter().any(|file| files::is_stdin(file)) {
        return Err(Error::new(
            ErrorKind::NotSupported,
            "stdin cannot be changed in place; name a file",
        ));
    }
    // A word that is no file may be a part of the value, so that the value is wrong.
    for file in files.iter() {
        if let Err(error) = check_replaceable(file) {
            job.report_as(Status::UsageOrIo, file, &error);
        }
    }
    signals::watch()?;
    // Two threads must not change one file.
    let mut seen = HashSet::new();
    files.retain(|file| {
        let holder = files::holder_of(file);
        let member = Member::of(file).map(|member| member.name().to_owned());
        seen.insert((holder.canonicalize().unwrap_or(holder.to_owned()), member))
    });
    Ok(())
}

fn check_replaceable(file: &Path) -> Result<(), Error> {
    const CONSEQUENCE: &str = "no file was changed, since this one";
    let missing = |cause| Error::io(format_args!("{CONSEQUENCE} cannot be found"), cause);
    if let Some(member) = Member::of(file) {
        return member.open().map(drop).map_err(missing);
    }
    if !file.metadata().map_err(missing)?.is_file() {
        return Err(Error::new(ErrorKind::Io, format!("{CONSEQUENCE} is no regular file")));
    }
    Ok(())
}
