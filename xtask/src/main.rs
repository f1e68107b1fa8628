//! The project's commands, run as `cargo xtask`. They use the crates' public APIs only.

mod bench;
mod check;
mod conformance;
mod corpus;
mod rewrite;
mod status;
mod tidy;
mod weight;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

/// Exit codes: 0 fine, 1 not well-formed or past a limit, 2 usage or I/O, 3 well-formed but invalid.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Checks that a file is well-formed, or valid
    Check(check::Check),
    /// Builds a file's tree and writes it to stdout
    Rewrite(rewrite::Rewrite),
    /// Runs the project's own cases and the W3C suites
    Conformance(conformance::Conformance),
    /// Measures the crates beside their peers
    Bench(bench::Bench),
    /// Measures what the crates add to the smallest programs, and fails if that is too much
    Weight(weight::Weight),
    /// Checks the order of the crates' modules
    Tidy(tidy::Tidy),
}

fn workspace() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}

fn main() -> ExitCode {
    let status = match Command::parse() {
        Command::Check(check) => check.run(),
        Command::Rewrite(rewrite) => rewrite.run(),
        Command::Conformance(conformance) => conformance.run(),
        Command::Bench(bench) => bench.run(),
        Command::Weight(weight) => weight.run(),
        Command::Tidy(tidy) => tidy.run(),
    };
    status.into()
}
