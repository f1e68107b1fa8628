//! The exit codes.

use std::io;
use std::process::ExitCode;

use quick_sax::{Error, ErrorKind};

/// How a command, or its work on one file, has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// All is well.
    Fine = 0,
    /// Not well-formed, or past a limit.
    Failed = 1,
    /// The command cannot be carried out, or reading or writing failed.
    UsageOrIo = 2,
    /// Well-formed but invalid, or not formatted.
    Invalid = 3,
    /// A bad schema or expression.
    BadRules = 4,
    /// Nothing matched.
    NoMatch = 5,
}

impl Status {
    pub(crate) fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Invalid => Status::Invalid,
            ErrorKind::Schema | ErrorKind::Expression => Status::BadRules,
            kind if kind.is_malformed() || matches!(kind, ErrorKind::Limit(_)) => Status::Failed,
            _ => Status::UsageOrIo,
        }
    }

    /// Of two failures, the one with the lower code counts.
    pub(crate) fn and(self, other: Status) -> Self {
        if self == Status::Fine || other == Status::Fine {
            self.max(other)
        } else {
            self.min(other)
        }
    }
}

/// A command has ended before any file was read, since something that all of them need is wrong. The
/// error has been printed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aborted(Status);

impl Aborted {
    pub(crate) fn with(status: Status) -> Self {
        Aborted(status)
    }

    pub(crate) fn status(self) -> Status {
        self.0
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        ExitCode::from(status as u8)
    }
}

/// Whether whoever reads the output has seen enough.
pub(crate) fn is_closed_pipe(error: &Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
