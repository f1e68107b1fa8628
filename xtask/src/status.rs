//! Exit codes, and messages that are about no file.

use std::fmt::Display;
use std::io::{self, Write};

pub(crate) use quick_cli::Status;

/// Unlike `eprintln!`, this does not panic when stderr is closed.
pub(crate) fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}
