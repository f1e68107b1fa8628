//! `qxml outline`.

use std::io::{self, Write};
use std::path::PathBuf;

use quick_sax::error::Quoted;

use crate::diagnostic::printable;
use crate::options::Reading;
use crate::paths::{PathCounter, Summary};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Outline {
    /// Add a column that tells how often each occurs in its parent: once, optional, repeats or optional, repeats
    #[arg(long)]
    occurs: bool,
    /// Add a column with the namespace
    #[arg(long)]
    namespaces: bool,
    /// Add a column with the first value
    #[arg(long)]
    samples: bool,
    /// The files and folders [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

impl Outline {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let files = reading.files(&self.files)?;
        Ok(reading.each(&files, |job| {
            let mut counter = PathCounter::new(reading.catalog(), self.samples);
            let outcome = reading.stream_parser(job).parse(job.source()?, &mut counter);
            // Of a file that is cut short, what came before is still worth seeing.
            if files.len() > 1 && (outcome.is_ok() || !counter.is_empty()) {
                writeln!(job, "{}:", job.file().display())?;
            }
            counter.for_each(|path, summary| self.print(path, summary, job))?;
            outcome
        }))
    }

    fn print(&self, path: &str, summary: Summary<'_>, out: &mut impl Write) -> io::Result<()> {
        write!(out, "{path}\t{}", summary.count)?;
        if self.occurs {
            out.write_all(match (summary.is_optional, summary.repeats) {
                (false, false) => b"\tonce",
                (true, false) => b"\toptional",
                (false, true) => b"\trepeats",
                (true, true) => b"\toptional, repeats",
            })?;
        }
        if self.namespaces {
            let all: Vec<_> = summary.namespaces.iter().map(|uri| printable(uri)).collect();
            write!(out, "\t{}", all.join(" "))?;
        }
        if self.samples {
            write!(
                out,
                "\t{}",
                summary.sample.map(|sample| Quoted(sample).to_string()).unwrap_or_default()
            )?;
        }
        writeln!(out)
    }
}
