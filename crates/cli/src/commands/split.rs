//! `qxml split`.

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use quick_dom::{Error, ErrorKind, WriteOptions, records};
use quick_sax::error::Quoted;
use tempfile::TempPath;

use crate::files;
use crate::job::Job;
use crate::options::{Bindings, Reading, RecordFlags, RecordReading, is_among, mistakes};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
#[command(mut_arg("records", |records| records.required(true)))]
pub(super) struct Split {
    #[command(flatten)]
    records: RecordFlags,
    /// How many records a part has
    #[arg(long, value_name = "N")]
    size: NonZero<u64>,
    /// Write PREFIX1.xml, PREFIX2.xml and so on
    #[arg(long, value_name = "PREFIX")]
    output: PathBuf,
    /// Also keep the elements of this name or path, such as a header, and repeat them in later parts
    #[arg(long, value_name = "PATH")]
    keep: Vec<String>,
    /// Print the name of each part
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    bindings: Bindings,
    /// The file [default: stdin, which - also names]
    file: Option<PathBuf>,
}

impl Split {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let files = reading.files(self.file.as_slice())?;
        if files.len() != 1 {
            return Err(mistakes::refuse(
                "split takes one file, and that folder does not have just one".to_owned(),
            ));
        }
        let records = self
            .records
            .prepare(reading, &self.bindings, &files)?
            .expect("clap requires --records");
        Ok(reading.each(&files, |job| {
            // The parts get their names only once all of them are whole.
            let Some(parts) = self.write_parts(&records, reading, job)? else {
                job.fail(Status::NoMatch);
                return Ok(());
            };
            let names = Vec::from_iter((1..=parts.len() as u64).map(|number| self.name_of(number)));
            if let Some(name) = names.iter().find(|name| name.is_dir() || is_among(name, &files)) {
                return Err(Error::new(
                    ErrorKind::NotSupported,
                    format!(
                        "no part was written, since {} is the input or a folder",
                        name.display()
                    ),
                ));
            }
            for (part, name) in parts.into_iter().zip(&names) {
                part.persist(name).map_err(|refusal| {
                    Error::io(format_args!("cannot write {}", name.display()), refusal.error)
                })?;
            }
            for name in names.iter().filter(|_| self.list) {
                writeln!(job, "{}", name.display())?;
            }
            let next = self.name_of(names.len() as u64 + 1);
            if next.exists() {
                job.warn_that(format!(
                    "{} was there before, and is no part of this file",
                    next.display()
                ));
            }
            Ok(())
        }))
    }

    /// It is `None` if there is no record.
    fn write_parts(
        &self,
        reading_by_record: &RecordReading<'_>,
        reading: &Reading,
        job: &mut Job<'_>,
    ) -> Result<Option<Vec<TempPath>>, Error> {
        let mut parts = Vec::new();
        let create = |number| {
            let name = self.name_of(number);
            let named = |cause: io::Error| {
                io::Error::new(cause.kind(), format!("{}: {cause}", name.display()))
            };
            let (file, path) = temporary_beside(&name).map_err(named)?;
            parts.push(path);
            Ok(file)
        };
        let mut split = records::Split::new(reading_by_record.path(), self.size, create)?
            .options(reading.for_writing(WriteOptions::new()));
        for path in &self.keep {
            split = split.keep(&self.bindings.record_path(path))?;
        }
        let mut records =
            reading_by_record.open(&reading_by_record.parser(job), split.path(), job)?;
        reading_by_record
            .each(&mut records, job, |record, _| split.add(record).map(ControlFlow::Continue))?;
        if split.count() == 0 {
            // The reader has said nothing if it has found something to keep.
            if split.finish()? > 0 {
                job.warn_that(format!("no element matches {}", Quoted(reading_by_record.path())));
            }
            return Ok(None);
        }
        split.finish()?;
        if let Some(content) = records.first_passed_over().map(Quoted) {
            job.warn_that(format!(
                "what is no record, such as {content}, is in no part; --keep PATH keeps an element"
            ));
        }
        Ok(Some(parts))
    }

    fn name_of(&self, number: u64) -> PathBuf {
        let mut name = self.output.clone().into_os_string();
        name.push(format!("{number}.xml"));
        name.into()
    }
}

/// It has the permissions of any new file, and goes away unless it is given a name.
fn temporary_beside(name: &Path) -> io::Result<(File, TempPath)> {
    Ok(tempfile::Builder::new()
        .prefix(".splitting-")
        .make_in(files::folder_of(name), |path| File::create_new(path))?
        .into_parts())
}
