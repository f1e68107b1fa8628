//! The benchmark. docs/performance.md has its method and the current figures.

mod chart;
mod commands;
mod data;
mod growth;
mod heap;
mod inputs;
mod message_types;
mod ours;
mod parallel;
mod peers;
mod queries;
mod queries31;
mod race;
mod races;
#[cfg(libxml2)]
mod schemas;
mod services;
mod stylesheets;
mod table;
mod turns;
mod typed;

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

const FAST_TAGS: bool = cfg!(feature = "fast-tags");

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Exits with 1 if one of our checksums differs from expat's.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Options {
    /// Run only these parts
    #[arg(long, value_delimiter = ',', value_parser = ["stream", "tree", "threads", "message", "records", "options", "validate", "utf16", "crlf", "write", "growth", "parallel", "serde", "xpath", "xpath31", "xslt", "repair", "schema", "services", "qxml", "data"])]
    only: Vec<String>,
    /// Run only our own parsers, once each and untimed, for a profiler
    #[arg(long)]
    once: bool,
    /// How many turns each parser gets on each file
    #[arg(long, default_value_t = 25)]
    rounds: u32,
    /// Where to write the chart [default: target/bench/speed.svg]
    #[arg(long)]
    chart: Option<PathBuf>,
    /// The files to measure [default: the corpus, else generated ones]
    files: Vec<PathBuf>,
}

fn run(options: &Options, out: &mut dyn Write) -> Fallible<bool> {
    let wants =
        |part: &str| options.only.is_empty() || options.only.iter().any(|listed| listed == part);
    writeln!(out, "\n# {}\n", if FAST_TAGS { "With fast-tags" } else { "The default build" })?;
    let files = inputs::load(&options.files, out)?;
    writeln!(out, "Peers: {}", peers::versions())?;
    let mut results = Vec::new();
    for race in races::all(&files, wants).into_iter().filter(|race| wants(race.key)) {
        if options.once {
            race.run_ours_once();
            continue;
        }
        let result = race.run(options.rounds);
        table::print_race(&result, out)?;
        results.push(result);
    }
    if wants("growth") {
        growth::print(out)?;
    }
    if wants("parallel") {
        parallel::print(out)?;
    }
    if wants("serde") {
        typed::print(&files, options.rounds, out)?;
    }
    if wants("xpath") {
        queries::print(&files, options.rounds, out)?;
    }
    if wants("xpath31") {
        queries31::print(&files, options.rounds, out)?;
    }
    if wants("xslt") {
        stylesheets::print(options.rounds, out)?;
    }
    #[cfg(libxml2)]
    if wants("schema") {
        schemas::print(options.rounds, out)?;
    }
    if wants("services") {
        services::print(options.rounds, out)?;
    }
    if wants("qxml") {
        commands::print(options.rounds, out)?;
    }
    if wants("data") {
        data::print(options.rounds, out)?;
    }
    table::print_targets(&results, out)?;
    let charted: Vec<_> =
        results.iter().filter(|result| matches!(result.race.key, "stream" | "tree")).collect();
    if !charted.is_empty() && !FAST_TAGS {
        let path =
            options.chart.clone().unwrap_or(inputs::workspace().join("target/bench/speed.svg"));
        chart::write(&charted, &path)?;
        writeln!(out, "\nThe chart is in {}", path.display())?;
    }
    Ok(results.iter().all(race::Results::our_checksums_agree))
}

fn main() -> ExitCode {
    heap::keep_freed_memory();
    match run(&Options::parse(), &mut io::stdout()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error)
            if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
