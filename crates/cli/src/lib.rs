//! The inside of the command `qxml`.
//!
//! This library exists so that the project's own tools can share that code. It is no API: a program
//! should use quick-sax, quick-dom and quick-schema, or run `qxml`, whose flags and outputs are kept.

#![forbid(unsafe_code)]
#![doc(hidden)]

// From the bottom up: each module uses only those before it.
mod advice;
mod fingerprint;
mod progress;
mod rehearsal;
mod signals;
mod status;

mod diagnostic;
mod input;

mod output;

mod job;

mod findings;

mod options;

mod commands;

pub use commands::run;
pub use findings::{Findings, SkippedEntities};
pub use job::{Job, run_jobs};
pub use status::Status;
