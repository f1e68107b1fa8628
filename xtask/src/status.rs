//! Exit codes, and how errors are shown.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use quick_sax::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Fine = 0,
    Failed = 1,
    UsageOrIo = 2,
    Invalid = 3,
}

/// Unlike `eprintln!`, this does not panic when stderr is closed.
pub(crate) fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// Shows an error about `file`, and gives its exit code.
pub(crate) fn report(file: &Path, error: &Error) -> Status {
    let io_error = error.downcast_ref::<io::Error>();
    // Whoever read the output has seen enough.
    if io_error.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        return Status::Fine;
    }
    match error.location() {
        Some(_) => complain(format_args!("{error:#}")),
        None => complain(format_args!("{}: {error}", file.display())),
    }
    match error.kind() {
        ErrorKind::Invalid => Status::Invalid,
        kind if kind.is_malformed() || matches!(kind, ErrorKind::Limit(_)) => Status::Failed,
        _ => Status::UsageOrIo,
    }
}
