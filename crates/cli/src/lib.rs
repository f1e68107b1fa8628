//! The inside of the command `qxml`.
//!
//! This library exists so that the project's own tools can share that code. It is no API: a program
//! should use quick-sax, quick-dom and quick-schema, or run `qxml`, whose flags and outputs are kept.

#![forbid(unsafe_code)]
#![doc(hidden)]

// From the bottom up: each module uses only those before it.
mod clock;
mod fingerprint;
mod paths;
mod progress;
mod rehearsal;
mod signals;
mod stack;
mod status;
mod unified;

mod files;

mod advice;

mod diagnostic;

mod output;

mod job;

mod findings;
mod matches;
mod repairs;
mod schedule;

mod options;

mod edits;

mod commands;

pub use commands::run;
pub use findings::{Findings, SkippedEntities};
pub use job::Job;
pub use schedule::run_jobs;
pub use status::Status;
