//! The work on one file.

use std::io::{self, Read, Write};
use std::path::Path;

use quick_sax::error::Remedy;
use quick_sax::{Error, ErrorKind, InputSource, Limits};
use quick_xpath::ErrorCode;

use crate::advice;
use crate::diagnostic::{Diagnostic, Form, Severity, printable};
use crate::files::Input;
use crate::output::{Destination, Output};
use crate::progress::Progress;
use crate::status::{Aborted, Status, is_closed_pipe};

/// One file, with its output and its status so far. As a `Write`, it is stdout.
#[derive(Debug)]
pub struct Job<'a> {
    file: &'a Path,
    progress: Progress,
    output: Output,
    status: Status,
    form: Form,
    gives_advice: bool,
    keeps_lines: bool,
    settings: Settings,
}

/// What the flags of a command say about each of its files.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) hides_warnings: bool,
    pub(crate) encoding: Option<String>,
    pub(crate) limits: Limits,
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

    /// The file's bytes, unpacked.
    pub fn open(&self) -> Result<impl Read + use<>, Error> {
        self.input()
    }

    pub(crate) fn input(&self) -> Result<Input, Error> {
        self.input_at(self.file).map_err(|cause| Error::io("cannot open it", cause))
    }

    fn input_at(&self, file: &Path) -> io::Result<Input> {
        Input::open(file, &self.settings.limits, self.progress.clone())
    }

    /// As [`Self::source`] for another file, in a job that reads several at once.
    pub(crate) fn source_at(&self, file: &Path) -> Result<InputSource<'static>, Error> {
        let failed = |cause| Error::io(format_args!("cannot open {}", file.display()), cause);
        Ok(self.named_source(file, self.input_at(file).map_err(failed)?))
    }

    /// The file under its name, for a parser.
    pub fn source(&self) -> Result<InputSource<'static>, Error> {
        Ok(self.source_of(self.input()?))
    }

    /// Bytes of this file under its name, for a parser.
    pub(crate) fn source_of<'r>(&self, bytes: impl Read + 'r) -> InputSource<'r> {
        self.named_source(self.file, bytes)
    }

    fn named_source<'r>(&self, file: &Path, bytes: impl Read + 'r) -> InputSource<'r> {
        let source = InputSource::from_path(file).with_byte_stream(bytes);
        match &self.settings.encoding {
            Some(label) => source.with_encoding(label),
            None => source,
        }
    }

    /// Shows an error, which makes the job fail.
    pub fn report(&mut self, error: &Error) {
        let is_of_expression =
            error.kind() == ErrorKind::Expression || ErrorCode::of(error).is_some();
        if !is_of_expression || error.location().is_none() {
            return self.report_as(Status::of(error), self.file, error);
        }
        // The line and the column of an expression's error are in the expression.
        let expression = Path::new("XPATH");
        if (error.remedy() == Some(Remedy::BindPrefix) || ErrorCode::of(error).is_some())
            && self.file != expression
        {
            let in_file = error.retold(error.kind(), "", &format!(" in {}", self.file.display()));
            return self.report_as(Status::of(error), expression, &in_file);
        }
        self.report_as(Status::of(error), expression, error);
    }

    /// Shows an error about `subject`, which may be an argument and no file.
    pub(crate) fn report_as(&mut self, status: Status, subject: &Path, error: &Error) {
        if !is_closed_pipe(error) {
            self.fail(status);
            self.show(Severity::Error, subject, error);
        }
    }

    /// Shows an error of a stylesheet, whose message has further lines for the node and the templates.
    pub(crate) fn report_with_trail(&mut self, status: Status, subject: &Path, error: &Error) {
        self.keeps_lines = true;
        self.report_as(status, subject, error);
        self.keeps_lines = false;
    }

    /// Fails the job as for malformed input, which is no XML and so gets no help about XML.
    pub(crate) fn report_as_other_format(&mut self, error: &Error) {
        self.report_as(Status::Failed, self.file, &error.retold(ErrorKind::Value, "", ""));
    }

    /// Shows a warning, which changes no status.
    pub fn warn(&mut self, warning: &Error) {
        if !self.settings.hides_warnings {
            self.show(Severity::Warning, self.file, warning);
        }
    }

    /// As [`Self::warn`], with a message of the command's own.
    pub(crate) fn warn_that(&mut self, message: impl Into<String>) {
        self.warn(&Error::new(ErrorKind::Warning, message));
    }

    pub(crate) fn follow(&mut self, settings: &Settings) {
        self.settings = settings.clone();
    }

    pub(crate) fn fail(&mut self, status: Status) {
        self.status = self.status.and(status);
    }

    /// Where this job's output goes, for a callback that cannot borrow the job.
    pub(crate) fn destination(&self) -> Destination {
        self.output.destination()
    }

    /// Sets how errors and warnings are printed.
    pub(crate) fn speak(&mut self, form: Form) {
        self.form = form;
    }

    pub(crate) fn form(&self) -> Form {
        self.form
    }

    /// Leaves messages as the libraries word them, for a tool that has other flags than qxml.
    pub fn keep_wording(&mut self) {
        self.gives_advice = false;
    }

    pub(crate) fn flush_if_watched(&mut self) -> io::Result<()> {
        self.output.flush_if_watched()
    }

    fn show(&mut self, severity: Severity, file: &Path, error: &Error) {
        let diagnostic = Diagnostic {
            file,
            severity,
            error,
            names_flags: self.gives_advice,
            keeps_lines: self.keeps_lines,
        };
        let line = match self.form {
            Form::Text => None,
            Form::Json => Some(diagnostic.to_json()),
            Form::Github => Some(diagnostic.to_annotation()),
        };
        if let Some(line) = line {
            // A failure of stdout shows again when the job ends.
            _ = self.output.write_all(line.as_bytes());
            return;
        }
        let mut text = diagnostic.to_text();
        let is_about_own_file =
            self.gives_advice && file == self.file && severity == Severity::Error;
        if is_about_own_file && let Some(help) = advice::help(error, file) {
            text += &format!("help: {}\n", printable(&help));
        }
        self.output.complain(text);
    }

    pub(crate) fn run(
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
            form: Form::Text,
            gives_advice: true,
            keeps_lines: false,
            settings: Settings::default(),
        };
        let outcome = work(&mut job);
        if let Err(error) = &outcome {
            job.report(error);
        }
        if let (Err(cause), Ok(())) = (job.output.flush(), outcome) {
            job.speak(Form::Text);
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

pub(crate) fn cannot_print(cause: io::Error) -> Error {
    Error::io("cannot write to stdout", cause)
}
