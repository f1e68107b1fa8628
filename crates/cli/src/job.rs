//! The work on one file, and how many files are worked on at once.

use std::io::{self, Read, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use quick_sax::error::Remedy;
use quick_sax::{Error, ErrorKind, InputSource};

use crate::advice;
use crate::diagnostic::{Diagnostic, Severity};
use crate::input::Input;
use crate::output::{Destination, Output, Piece};
use crate::progress::Progress;
use crate::status::{Aborted, Status, is_closed_pipe};

/// How many pieces of output a file may hold back, and how many files may be ahead for each thread.
const QUEUED_PIECES: usize = 4;
const FILES_AHEAD: usize = 4;

/// One file, with its output and its status so far. As a `Write`, it is stdout.
#[derive(Debug)]
pub struct Job<'a> {
    file: &'a Path,
    progress: Progress,
    output: Output,
    status: Status,
    speaks_json: bool,
    gives_advice: bool,
    shows_warnings: bool,
}

impl<'a> Job<'a> {
    /// The file, or `-` for stdin.
    pub fn file(&self) -> &'a Path {
        self.file
    }

    /// What has been reported so far.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The file's bytes.
    pub fn open(&self) -> Result<impl Read + use<>, Error> {
        Input::open(self.file, self.progress.clone())
            .map_err(|cause| Error::io("cannot open it", cause))
    }

    /// The file under its name, for a parser.
    pub fn source(&self) -> Result<InputSource<'static>, Error> {
        Ok(InputSource::from_path(self.file).with_byte_stream(self.open()?))
    }

    /// Shows an error, which makes the job fail.
    pub fn report(&mut self, error: &Error) {
        if error.kind() != ErrorKind::Expression || error.location().is_none() {
            return self.report_as(Status::of(error), self.file, error);
        }
        // The line and the column of an expression's error are in the expression.
        let expression = Path::new("XPATH");
        if error.remedy() == Some(Remedy::BindPrefix) && self.file != expression {
            let in_file = error.retold(error.kind(), "", &format!(" in {}", self.file.display()));
            return self.report_as(Status::BadRules, expression, &in_file);
        }
        self.report_as(Status::BadRules, expression, error);
    }

    /// Shows an error about `subject`, which may be an argument and no file.
    pub(crate) fn report_as(&mut self, status: Status, subject: &Path, error: &Error) {
        if !is_closed_pipe(error) {
            self.fail(status);
            self.show(Severity::Error, subject, error);
        }
    }

    /// Shows a warning, which changes no status.
    pub fn warn(&mut self, warning: &Error) {
        if self.shows_warnings {
            self.show(Severity::Warning, self.file, warning);
        }
    }

    pub(crate) fn show_warnings(&mut self, on: bool) {
        self.shows_warnings = on;
    }

    pub(crate) fn fail(&mut self, status: Status) {
        self.status = self.status.and(status);
    }

    /// Where this job's output goes, for a callback that cannot borrow the job.
    pub(crate) fn destination(&self) -> Destination {
        self.output.destination()
    }

    /// Whether errors and warnings go to stdout, as one JSON object a line.
    pub(crate) fn speak_json(&mut self, on: bool) {
        self.speaks_json = on;
    }

    /// Leaves messages as the libraries word them, for a tool that has other flags than qxml.
    pub fn keep_wording(&mut self) {
        self.gives_advice = false;
    }

    pub(crate) fn flush_if_watched(&mut self) -> io::Result<()> {
        self.output.flush_if_watched()
    }

    fn show(&mut self, severity: Severity, file: &Path, error: &Error) {
        let diagnostic = Diagnostic { file, severity, error, names_flags: self.gives_advice };
        if self.speaks_json {
            // A failure of stdout shows again when the job ends.
            _ = self.output.write_all(diagnostic.to_json().as_bytes());
            return;
        }
        let mut text = diagnostic.to_text();
        let is_about_own_file =
            self.gives_advice && file == self.file && severity == Severity::Error;
        if is_about_own_file && let Some(help) = advice::help(error, file) {
            text += &format!("help: {help}\n");
        }
        self.output.complain(text);
    }

    fn run(
        file: &'a Path,
        progress: &Progress,
        destination: Destination,
        work: impl FnOnce(&mut Job<'_>) -> Result<(), Error>,
    ) -> Status {
        let progress = progress.clone();
        let output = Output::new(destination);
        let mut job = Job {
            file,
            progress,
            output,
            status: Status::Fine,
            speaks_json: false,
            gives_advice: true,
            shows_warnings: true,
        };
        let outcome = work(&mut job);
        if let Err(error) = &outcome {
            job.report(error);
        }
        if let (Err(cause), Ok(())) = (job.output.flush(), outcome) {
            job.speak_json(false);
            job.report(&cannot_print(cause));
        }
        job.status
    }

    /// Runs a step that comes before any file, such as compiling a schema. Errors name `subject`.
    pub(crate) fn prepare<T>(
        subject: &str,
        step: impl FnOnce(&mut Job<'_>) -> Result<T, Error>,
    ) -> Result<T, Aborted> {
        let progress = Progress::for_files(&[]);
        let mut prepared = None;
        let destination = Destination::Streams(progress.clone());
        let status = Job::run(Path::new(subject), &progress, destination, |job| {
            step(job).map(|value| prepared = Some(value))
        });
        match prepared {
            Some(prepared) if status == Status::Fine => Ok(prepared),
            _ => Err(Aborted::with(status)),
        }
    }

    /// Prints an error about an argument, and ends the command with this status.
    pub(crate) fn abort(status: Status, subject: &str, error: &Error) -> Aborted {
        let progress = Progress::for_files(&[]);
        let destination = Destination::Streams(progress.clone());
        Job::run(Path::new(subject), &progress, destination, |job| {
            job.report(error);
            Ok(())
        });
        Aborted::with(status)
    }
}

impl Write for Job<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

fn cannot_print(cause: io::Error) -> Error {
    Error::io("cannot write to stdout", cause)
}

/// Does `work` on each file, or on stdin if there is none. The output keeps the files' order.
pub fn run_jobs(
    files: &[PathBuf],
    work: impl Fn(&mut Job<'_>) -> Result<(), Error> + Sync,
) -> Status {
    let stdin = [PathBuf::from("-")];
    let files = if files.is_empty() { &stdin[..] } else { files };
    let progress = Progress::for_files(files);
    let status = match files {
        [only] => Job::run(only, &progress, Destination::Streams(progress.clone()), work),
        _ => run_in_parallel(files, &progress, &work),
    };
    progress.finish();
    status
}

fn run_in_parallel(
    files: &[PathBuf],
    progress: &Progress,
    work: &(impl Fn(&mut Job<'_>) -> Result<(), Error> + Sync),
) -> Status {
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(files.len());
    let (announce, in_order) = sync_channel(threads * FILES_AHEAD);
    // A file is taken and announced under one lock, so the announcements are in the files' order.
    let unstarted = Mutex::new(files.iter());
    let take_next = |announce: &std::sync::mpsc::SyncSender<_>| {
        let mut unstarted = unstarted.lock().unwrap_or_else(PoisonError::into_inner);
        let file = unstarted.next()?;
        let (queue, pieces) = sync_channel(QUEUED_PIECES);
        announce.send(pieces).ok().map(|()| (file, queue))
    };
    thread::scope(|scope| {
        let workers = Vec::from_iter(vec![announce; threads].into_iter().map(|announce| {
            scope.spawn(move || {
                let jobs = std::iter::from_fn(|| take_next(&announce));
                jobs.map(|(file, queue)| Job::run(file, progress, Destination::Queue(queue), work))
                    .fold(Status::Fine, Status::and)
            })
        }));
        let printed = Job::prepare("qxml", |_| print_all(in_order, progress).map_err(cannot_print));
        let statuses = workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        statuses.fold(printed.map_or_else(Aborted::status, |()| Status::Fine), Status::and)
    })
}

/// When this fails, the queues close, and that ends the workers.
fn print_all(files: Receiver<Receiver<Piece>>, progress: &Progress) -> io::Result<()> {
    files.into_iter().flatten().try_for_each(|piece| piece.print(progress))
}
