//! `qxml diff`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use quick_dom::diff::{self, Change, Side};
use quick_dom::{Document, Error};
use serde_json::json;

use crate::diagnostic::{json_line, printable};
use crate::files::is_stdin;
use crate::findings::SkippedEntities;
use crate::job::Job;
use crate::options::{Bindings, Files, Reading, mistakes};
use crate::status::{Aborted, Status};
use crate::unified;

/// What Git gives for the side of a file that was added or deleted.
const NO_FILE: &str = "/dev/null";

#[derive(clap::Args)]
pub(super) struct Diff {
    /// Pair siblings by this value, such as @id, and not by their place; of several, the first that has a value counts
    #[arg(long = "key", value_name = "XPATH")]
    keys: Vec<String>,
    /// Leave the comments out
    #[arg(long)]
    ignore_comments: bool,
    /// Count a move among siblings as no change
    #[arg(long)]
    ignore_order: bool,
    /// Print each change as one JSON object a line, with its whole values
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    bindings: Bindings,
    /// The old file
    old: PathBuf,
    /// The new file
    new: PathBuf,
    /// Git calls its diff driver as PATH OLD HASH MODE NEW HASH MODE, and adds NEW-PATH TEXT for a renaming.
    #[arg(hide = true)]
    from_git: Vec<PathBuf>,
}

impl Diff {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let mut options = diff::Options::new()
            .ignore_comments(self.ignore_comments)
            .ignore_order(self.ignore_order);
        for key in self.bindings.compile_all(&self.keys, reading)? {
            options = options.key(key);
        }
        match &self.from_git[..] {
            [] if is_stdin(&self.old) && is_stdin(&self.new) => {
                Err(mistakes::refuse("stdin can be only one of the two files".to_owned()))
            }
            [] => {
                let [old, new] = read_both([&self.old, &self.new], reading)?;
                reading
                    .beside_files(|job| self.print_changes(&options, &old, &new, job))
                    .map(|is_same| if is_same { Status::Fine } else { Status::Invalid })
            }
            [_, _, new, _, _] => {
                self.run_for_git(&options, [&self.new, new], [&self.old, &self.old], reading)
            }
            [_, _, new, _, _, new_name, _] => {
                self.run_for_git(&options, [&self.new, new], [&self.old, new_name], reading)
            }
            _ => Err(mistakes::refuse("diff takes two files".to_owned())),
        }
    }

    /// Git gives up at any other exit code than 0. So a file that has no data to compare is compared as text.
    fn run_for_git(
        &self,
        options: &diff::Options,
        files: [&Path; 2],
        names: [&Path; 2],
        reading: &Reading,
    ) -> Result<Status, Aborted> {
        let names = names.map(|name| printable(&name.to_string_lossy()));
        let names = [format!("a/{}", names[0]), format!("b/{}", names[1])];
        let has_both = !files.contains(&Path::new(NO_FILE));
        if let Some([old, new]) = has_both.then(|| read_both(files, reading).ok()).flatten() {
            return reading.beside_files(|job| {
                writeln!(job, "--- {}\n+++ {}", names[0], names[1])?;
                if self.print_changes(options, &old, &new, job)? {
                    writeln!(job, "the data is the same")?;
                }
                Ok(Status::Fine)
            });
        }
        let read = |file: &Path| {
            let mut bytes = Vec::new();
            Job::prepare(&file.to_string_lossy(), |job| Ok(job.open()?.read_to_end(&mut bytes)?))
                .map(|_| bytes)
        };
        let (old, new) = (read(files[0])?, read(files[1])?);
        reading
            .beside_files(|job| Ok(unified::write([&names[0], &names[1]], &old, &new, job)?))
            .map(|()| Status::Fine)
    }

    /// The documents of two series are paired in their order. It tells whether the data is the same.
    fn print_changes(
        &self,
        options: &diff::Options,
        old: &[Document],
        new: &[Document],
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let absent = Document::new();
        let mut is_same = true;
        for position in 0..old.len().max(new.len()) {
            let changes = options.compare(
                old.get(position).unwrap_or(&absent),
                new.get(position).unwrap_or(&absent),
            )?;
            is_same &= changes.is_empty();
            for change in changes {
                if self.json {
                    job.write_all(as_json(&change).as_bytes())?;
                } else {
                    writeln!(job, "{change}")?;
                }
            }
        }
        Ok(is_same)
    }
}

/// Reads the two files at once.
fn read_both(files: [&Path; 2], reading: &Reading) -> Result<[Vec<Document>; 2], Aborted> {
    let files = Files::exactly(files.map(Path::to_owned));
    let both = Mutex::new([Vec::new(), Vec::new()]);
    let status = reading.each(&files, |job| {
        let parser = reading.tree_parser(job).locations(true);
        let documents =
            reading.documents(&parser, job.source()?)?.collect::<Result<Vec<_>, _>>()?;
        let mut skipped = SkippedEntities::default();
        documents.iter().for_each(|document| skipped.note_all(document));
        skipped.warn(job);
        // The two may have one name, so only the address tells which this is.
        let side = usize::from(std::ptr::eq(job.file(), &*files[1]));
        both.lock().unwrap_or_else(PoisonError::into_inner)[side] = documents;
        Ok(())
    });
    if status != Status::Fine {
        return Err(Aborted::with(status));
    }
    Ok(both.into_inner().unwrap_or_else(PoisonError::into_inner))
}

fn as_json(change: &Change<'_>) -> String {
    let is_one_sided = change.before().is_none() || change.after().is_none();
    let describe = |side: &Side<'_>| {
        let value = match side.value() {
            Some(value) => value.to_owned(),
            // An element with a skipped reference cannot be written without its DOCTYPE.
            None if is_one_sided => {
                side.node().to_xml().unwrap_or_else(|_| side.node().text_content().into_owned())
            }
            None => side.node().node_name().to_owned(),
        };
        json!({ "path": side.path(), "line": side.line(), "value": value })
    };
    let (old, new) = (change.before().map(describe), change.after().map(describe));
    json_line(&json!({ "change": change.kind().to_string(), "old": old, "new": new }))
}
