//! `qxml diff`.

use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::thread;

use quick_dom::diff::{self, Change, Kind, Side};
use quick_dom::xpath::{Context, XPath};
use quick_dom::{Document, Error};
use serde_json::json;

use crate::diagnostic::{json_line, printable};
use crate::files::is_stdin;
use crate::findings::SkippedEntities;
use crate::job::Job;
use crate::options::{Bindings, Reading, mistakes};
use crate::status::{Aborted, Status};
use crate::unified;

/// What Git gives for the side of a file that was added or deleted.
const NO_FILE: &str = "/dev/null";

/// Git sets this for its diff driver, which is given only the path of a file that is not merged yet.
const SET_BY_GIT: &str = "GIT_DIFF_PATH_COUNTER";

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
    /// The old file, or folder
    old: PathBuf,
    /// The new file, or folder
    new: Option<PathBuf>,
    /// Git calls its diff driver as PATH OLD HASH MODE NEW HASH MODE, and adds NEW-PATH TEXT for a renaming.
    #[arg(hide = true)]
    from_git: Vec<PathBuf>,
}

impl Diff {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let keys = self.bindings.compile_values(&self.keys, reading)?;
        let options = diff::Options::new()
            .ignore_comments(self.ignore_comments)
            .ignore_order(self.ignore_order);
        let options = keys.iter().cloned().fold(options, diff::Options::key);
        let differ = Differ { options, keys, speaks_json: self.json, reading };
        let path = &self.old;
        match (&self.new, &self.from_git[..]) {
            (Some(new), []) if is_stdin(path) && is_stdin(new) => {
                Err(mistakes::refuse("stdin can be only one of the two files".to_owned()))
            }
            (Some(new), []) => match reading.files_in(path).zip(reading.files_in(new)) {
                Some(files) => Ok(differ.compare_folders([path, new], files.into())),
                None => Ok(differ.compare_files([path, new], None)),
            },
            (Some(old), [_, old_mode, new, _, new_mode]) => {
                differ.run_for_git([old, new], [path, path], [old_mode, new_mode])
            }
            (Some(old), [_, old_mode, new, _, new_mode, new_path, _]) => {
                differ.run_for_git([old, new], [path, new_path], [old_mode, new_mode])
            }
            (None, _) if std::env::var_os(SET_BY_GIT).is_some() => {
                print_line(&format!("* Unmerged path {}", shown(path)), reading)
            }
            _ => Err(mistakes::refuse("diff takes two files".to_owned())),
        }
    }
}

struct Differ<'r> {
    options: diff::Options,
    keys: Vec<XPath>,
    speaks_json: bool,
    reading: &'r Reading,
}

impl Differ<'_> {
    /// Files are paired by their names within the folders.
    fn compare_folders(&self, folders: [&Path; 2], files: [Vec<PathBuf>; 2]) -> Status {
        let mut pairs: BTreeMap<String, [Option<PathBuf>; 2]> = BTreeMap::new();
        for (side, files) in files.into_iter().enumerate() {
            for file in files {
                // A folder in an archive, such as `a.docx:`, is no whole step of a path.
                let whole = file.to_string_lossy();
                let within =
                    whole.strip_prefix(&*folders[side].to_string_lossy()).unwrap_or(&whole);
                let name = within.trim_start_matches(std::path::is_separator).to_owned();
                pairs.entry(name).or_default()[side] = Some(file);
            }
        }
        let mut status = Status::Fine;
        for (name, pair) in pairs {
            status = status.and(match &pair {
                [Some(old), Some(new)] => self.compare_files([old, new], Some(&name)),
                [old, _] => self.print_lone_file(
                    if old.is_some() { Kind::Removed } else { Kind::Added },
                    &name,
                ),
            });
        }
        status
    }

    fn print_lone_file(&self, kind: Kind, name: &str) -> Status {
        let line = if self.speaks_json {
            json_line(
                &json!({ "change": kind.to_string(), "file": name, "old": null, "new": null }),
            )
        } else {
            format!("{}: {kind}", printable(name))
        };
        print_line(line.trim_end(), self.reading).map_or_else(Aborted::status, |_| Status::Invalid)
    }

    /// In a folder, each line has the name of its file.
    fn compare_files(&self, files: [&Path; 2], name: Option<&str>) -> Status {
        let is_same = self.reading.beside_files(|job| {
            if self.reading.reads_series() {
                return self.compare_series(files, name, job);
            }
            let [old, new] = self.read_both(files, job)?;
            self.print_changes(&old, &new, name, job).inspect(|&is_same| {
                if !is_same {
                    self.check_keys([&old, &new], job);
                }
            })
        });
        is_same.map_or_else(
            Aborted::status,
            |is_same| if is_same { Status::Fine } else { Status::Invalid },
        )
    }

    fn read_both(&self, files: [&Path; 2], job: &mut Job<'_>) -> Result<[Document; 2], Error> {
        let parser = self.reading.tree_parser(job).locations(true);
        let shared = &*job;
        let (old, new) = thread::scope(|scope| {
            let old = scope.spawn(|| parser.parse(shared.source_at(files[0])?));
            let new = shared.source_at(files[1]).and_then(|source| parser.parse(source));
            (old.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), new)
        });
        let both = [old?, new?];
        let mut skipped = SkippedEntities::default();
        both.iter().for_each(|document| skipped.note_all(document));
        skipped.warn(job);
        Ok(both)
    }

    /// The documents are paired in their order, and only one pair is held at a time.
    fn compare_series(
        &self,
        files: [&Path; 2],
        name: Option<&str>,
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let parser = self.reading.tree_parser(job).locations(true);
        let mut old = parser.documents(job.source_at(files[0])?)?;
        let mut new = parser.documents(job.source_at(files[1])?)?;
        let mut skipped = SkippedEntities::default();
        let mut is_same = true;
        loop {
            let pair = [old.next().transpose()?, new.next().transpose()?];
            if pair.iter().all(Option::is_none) {
                skipped.warn(job);
                return Ok(is_same);
            }
            let pair = pair.map(Option::unwrap_or_default);
            pair.iter().for_each(|document| skipped.note_all(document));
            is_same &= self.print_changes(&pair[0], &pair[1], name, job)?;
        }
    }

    /// Tells whether the data is the same.
    fn print_changes(
        &self,
        old: &Document,
        new: &Document,
        name: Option<&str>,
        job: &mut Job<'_>,
    ) -> Result<bool, Error> {
        let changes = self.options.compare(old, new)?;
        let is_same = changes.is_empty();
        for change in changes {
            match name {
                _ if self.speaks_json => job.write_all(as_json(&change, name).as_bytes())?,
                Some(name) => writeln!(job, "{}: {change}", printable(name))?,
                None => writeln!(job, "{change}")?,
            }
        }
        Ok(is_same)
    }

    /// Warns of a key that looks misspelt. One that just does not apply to these files is no mistake.
    fn check_keys(&self, documents: [&Document; 2], job: &mut Job<'_>) {
        for key in &self.keys {
            let has_value = |element| {
                key.evaluate(Context::new(element)).is_ok_and(|value| !value.string().is_empty())
            };
            if !documents
                .iter()
                .any(|document| document.get_elements_by_tag_name("*").any(has_value))
                && let Some(near_miss) = key.near_miss(documents[1].as_node())
            {
                job.warn_that(format!("no element has the key {}; {near_miss}", key.as_str()));
            }
        }
    }

    /// Git gives up at any other exit code than 0. So a file that has no data to compare is compared as text.
    fn run_for_git(
        &self,
        files: [&Path; 2],
        names: [&Path; 2],
        modes: [&Path; 2],
    ) -> Result<Status, Aborted> {
        let names = [format!("a/{}", shown(names[0])), format!("b/{}", shown(names[1]))];
        let names = [&*names[0], &*names[1]];
        let has_both = !files.contains(&Path::new(NO_FILE));
        if has_both && modes[0] != modes[1] {
            print_line(
                &format!("old mode {}\nnew mode {}", shown(modes[0]), shown(modes[1])),
                self.reading,
            )?;
        }
        if has_both {
            self.reading.beside_files(|job| Ok(unified::write_header(names, job)?))?;
            match self.compare_files(files, None) {
                Status::Fine => return print_line("the data is the same", self.reading),
                Status::Invalid => return Ok(Status::Fine),
                _ => {}
            }
        }
        let read = |file: &Path| {
            let mut bytes = Vec::new();
            Job::prepare(&file.to_string_lossy(), |job| Ok(job.open()?.read_to_end(&mut bytes)?))
                .map(|_| bytes)
        };
        let (old, new) = (read(files[0])?, read(files[1])?);
        self.reading
            .beside_files(|job| Ok(unified::write(names, &old, &new, job)?))
            .map(|()| Status::Fine)
    }
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

fn print_line(line: &str, reading: &Reading) -> Result<Status, Aborted> {
    reading.beside_files(|job| Ok(writeln!(job, "{line}")?)).map(|()| Status::Fine)
}

fn as_json(change: &Change<'_>, file: Option<&str>) -> String {
    let describe = |side: &Side<'_>| {
        let node = side.node();
        let value = match (side.value(), change.kind()) {
            (Some(value), _) => Some(value.to_owned()),
            // An element with a skipped reference cannot be written without its DOCTYPE.
            (None, Kind::Added | Kind::Removed) => node.to_xml().ok(),
            (None, Kind::Renamed) => Some(node.node_name().to_owned()),
            (None, _) => None,
        };
        json!({ "path": side.path(), "line": side.line(), "value": value })
    };
    let mut object = json!({ "change": change.kind().to_string(), "old": change.before().map(describe), "new": change.after().map(describe) });
    if let Some(file) = file {
        object["file"] = file.into();
    }
    json_line(&object)
}
