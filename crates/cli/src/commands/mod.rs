//! The commands. Each is a thin call of the libraries.

mod c14n;
mod check;
mod convert;
mod diff;
mod edit;
mod format;
mod get;
mod merge;
mod outline;
mod repair;
mod single_edits;
mod split;
mod transform;

use std::io::Write;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser, Subcommand};

use crate::job::Job;
use crate::options::{Purpose, Reading, ReadingFlags};
use crate::status::{Aborted, Status};

const EXIT_CODES: &str = "\
Exit codes:
  0  fine
  1  not well-formed, or past a limit
  2  usage or I/O
  3  well-formed but invalid; diff or format --check found a change
  4  a bad schema, expression or stylesheet
  5  nothing matched";

/// Checks, queries, converts, transforms, compares, edits, formats and repairs XML
#[derive(Parser)]
#[command(name = "qxml", version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    reading: ReadingFlags,
}

#[derive(Subcommand)]
enum Command {
    /// Check that files are well-formed, or valid
    #[command(
        alias = "validate",
        after_help = "Example:\n  qxml check --schema order.xsd order.xml"
    )]
    Check(check::Check),
    /// Print what an XPath expression finds
    #[command(alias = "select", after_help = "Example:\n  qxml get /project/version pom.xml")]
    Get(get::Get),
    /// Print a row of CSV, TSV or JSON for each record
    #[command(after_help = "Example:\n  qxml table --records dependency -c @id -c scope pom.xml")]
    Table(convert::Table),
    /// Print a document, or each record, as JSON
    #[command(after_help = "Example:\n  qxml json --array dependency pom.xml")]
    Json(convert::Json),
    /// Make XML of JSON
    #[command(after_help = "Example:\n  qxml from-json --root order order.json")]
    FromJson(convert::FromJson),
    /// Run an XSLT stylesheet, of version 1.0, 2.0 or 3.0
    #[command(
        after_help = "Example:\n  qxml transform --param title=Tea -o pom.txt report.xsl pom.xml"
    )]
    Transform(transform::Transform),
    /// Set the text of elements, or the value of attributes
    #[command(after_help = "Example:\n  qxml set --in-place /project/version 2.0 pom.xml")]
    Set(single_edits::Set),
    /// Add XML in, before or after elements
    #[command(
        after_help = "Example:\n  qxml add --after /project/version '<name>Tea</name>' pom.xml"
    )]
    Add(single_edits::Add),
    /// Remove elements, attributes or other nodes
    #[command(
        alias = "delete",
        after_help = "Example:\n  qxml remove '//dependency[scope=\"test\"]' pom.xml"
    )]
    Remove(single_edits::Remove),
    /// Rename elements or attributes
    #[command(after_help = "Example:\n  qxml rename //scope phase pom.xml")]
    Rename(single_edits::Rename),
    /// Make several edits in order, and write once or not at all
    #[command(
        after_help = "Example:\n  qxml edit --set /project/version 2.0 --remove //scope --diff pom.xml"
    )]
    Edit(edit::Script),
    /// Sort elements among their siblings
    #[command(after_help = "Example:\n  qxml sort --by @id //dependency pom.xml")]
    Sort(single_edits::Sort),
    /// Cut a file into parts of so many records
    #[command(
        after_help = "Example:\n  qxml split --records dependency --size 100 --output part pom.xml"
    )]
    Split(split::Split),
    /// Gather elements of several files under a new root
    #[command(after_help = "Example:\n  qxml merge --root dependencies //dependency pom.xml")]
    Merge(merge::Merge),
    /// Print the changes in data between two documents
    #[command(after_help = "Example:\n  qxml diff --key @id pom.xml pom.xml")]
    Diff(diff::Diff),
    /// Indent files, and change nothing else
    #[command(
        alias = "fmt",
        after_help = "Example:\n  qxml format --indent tab --in-place pom.xml"
    )]
    Format(format::Format),
    /// Mend broken XML, and list each repair on stderr
    #[command(after_help = "Example:\n  qxml repair feed.xml > mended.xml")]
    Repair(repair::Repair),
    /// Print the canonical form, which is what gets signed
    #[command(
        after_help = "Example:\n  qxml c14n --method exclusive --select //dependencies pom.xml"
    )]
    C14n(c14n::C14n),
    /// Print each distinct path with its count
    #[command(after_help = "Example:\n  qxml outline pom.xml")]
    Outline(outline::Outline),
    /// Print a script that completes qxml's arguments
    #[command(after_help = "Example:\n  qxml completions bash > qxml.bash")]
    Completions {
        /// The shell that is to run it
        shell: clap_complete::Shell,
    },
}

/// Runs `qxml` with the arguments of this process.
pub fn run() -> Status {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| with_tip(error).exit());
    arguments.run().unwrap_or_else(Aborted::status)
}

/// For `qxml //item`, as one would call jq.
fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && word.contains(['/', '@', '('])
    {
        let tip = "to evaluate an expression, put `get` before it";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

impl Arguments {
    fn run(&self) -> Result<Status, Aborted> {
        let purpose = match &self.command {
            Command::Check(check) if check.validates() => Purpose::Validating,
            Command::Transform(_) => Purpose::Transforming,
            _ => Purpose::Other,
        };
        let reading = self.reading.prepare(purpose)?;
        crate::stack::with_room(reading.limits().max_stack_bytes, || self.run_command(reading))
    }

    fn run_command(&self, reading: Reading) -> Result<Status, Aborted> {
        match &self.command {
            Command::Check(check) => check.run(&reading),
            Command::Get(get) => get.run(&reading),
            Command::Set(set) => set.run(&reading),
            Command::Add(add) => add.run(&reading),
            Command::Remove(remove) => remove.run(&reading),
            Command::Rename(rename) => rename.run(&reading),
            Command::Table(table) => table.run(&reading),
            Command::Json(json) => json.run(&reading),
            Command::FromJson(from_json) => from_json.run(&reading),
            Command::Transform(transform) => transform.run(&reading),
            Command::Edit(script) => script.run(&reading),
            Command::Sort(sort) => sort.run(&reading),
            Command::Split(split) => split.run(&reading),
            Command::Merge(merge) => merge.run(&reading),
            Command::Diff(diff) => diff.run(&reading),
            Command::Format(format) => format.run(&reading),
            Command::Repair(repair) => repair.run(reading),
            Command::C14n(c14n) => c14n.run(&reading),
            Command::Outline(outline) => outline.run(&reading),
            Command::Completions { shell } => Job::prepare("qxml", |job| {
                // clap_complete panics if its output fails, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Arguments::command(), "qxml", &mut script);
                job.write_all(&script)?;
                Ok(Status::Fine)
            }),
        }
    }
}
