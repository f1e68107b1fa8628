//! `qxml table`, `json` and `from-json`.

use std::collections::HashSet;
use std::path::PathBuf;

use quick_dom::xpath::XPath;
use quick_dom::{Error, WriteOptions};
use quick_serde::convert::{self, Converter, Format};

use crate::job::Job;
use crate::options::{Bindings, Reading, RecordFlags, mistakes};
use crate::output::Output;
use crate::status::{Aborted, Status};

/// JSON of up to this size waits in memory for its arrays to be known, and any more in a temporary file.
const HELD_IN_MEMORY: usize = 2 << 20;

/// What `table` and `json` have in common.
#[derive(clap::Args)]
struct Selection {
    #[command(flatten)]
    records: RecordFlags,
    /// Add a column, which is evaluated at each record and can reach the start tags around it
    #[arg(short, long = "column", value_name = "[NAME=]XPATH", requires = "records")]
    columns: Vec<String>,
    /// Take only the records at which this is true
    #[arg(long = "where", value_name = "XPATH", requires = "records")]
    filters: Vec<String>,
    #[command(flatten)]
    bindings: Bindings,
    /// The files and folders, which make one output [default: stdin, which - also names]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

struct Expressions<'a> {
    columns: Vec<(&'a str, XPath)>,
    filters: Vec<XPath>,
}

impl Selection {
    fn compile(&self, reading: &Reading) -> Result<Expressions<'_>, Aborted> {
        let mut names = HashSet::new();
        let mut columns = Vec::new();
        for argument in &self.columns {
            // The sign in `a[@k="v"]`, in `price>=3` or in `a => f()` belongs to the expression.
            let is_name = |name: &str| {
                !name.is_empty() && !name.contains(|sign| "[(/@$'\"<>!|*".contains(sign))
            };
            let named = argument
                .split_once('=')
                .filter(|(name, text)| is_name(name) && !text.starts_with('>'));
            let (name, text) = named.unwrap_or((argument, argument));
            if !names.insert(name) {
                return Err(mistakes::refuse(format!("two columns have the name {name:?}")));
            }
            columns.push((name, self.bindings.compile_value(text, reading)?));
        }
        Ok(Expressions { columns, filters: self.bindings.compile_values(&self.filters, reading)? })
    }

    fn convert(
        &self,
        reading: &Reading,
        begin: impl FnOnce(Expressions<'_>, Output) -> Converter<'static>,
    ) -> Result<Status, Aborted> {
        let expressions = self.compile(reading)?;
        let files = reading.files(&self.files)?;
        let records = self.records.prepare(reading, &self.bindings, &files)?;
        if let Some(records) = &records {
            records.check_reach(
                expressions.columns.iter().map(|(_, value)| value).chain(&expressions.filters),
            )?;
        }
        let turns = reading.in_turn(&files);
        let mut converter = begin(expressions, turns.stdout());
        let status = turns.run(|job| match &records {
            Some(records) => records.convert(&mut converter, job),
            None => convert_documents(&mut converter, reading, job),
        });
        let of_rows =
            if converter.count() == 0 && status == Status::Fine { Status::NoMatch } else { status };
        let finished = reading.beside_files(|job| {
            for note in converter.finish()? {
                job.warn(&note.warning());
            }
            Ok(())
        });
        Ok(of_rows.and(finished.map_or_else(Aborted::status, |()| Status::Fine)))
    }
}

fn convert_documents(
    converter: &mut Converter<'_>,
    reading: &Reading,
    job: &Job<'_>,
) -> Result<(), Error> {
    for document in reading.documents(&reading.tree_parser(job).threads(0), job.source()?)? {
        converter.add_document(&document?)?;
    }
    Ok(())
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatName {
    Csv,
    Tsv,
    Jsonl,
}

#[derive(clap::Args)]
#[command(mut_arg("records", |records| records.required(true)))]
pub(super) struct Table {
    /// The format
    #[arg(long, default_value = "csv")]
    to: FormatName,
    /// Put no ' before a cell that a spreadsheet would run as a formula
    #[arg(long)]
    raw: bool,
    #[command(flatten)]
    selection: Selection,
}

impl Table {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let mut table = convert::Table::new().raw(self.raw).format(match self.to {
            FormatName::Csv => Format::Csv,
            FormatName::Tsv => Format::Tsv,
            FormatName::Jsonl => Format::JsonLines,
        });
        self.selection.convert(reading, |expressions, stdout| {
            for (name, value) in expressions.columns {
                table = table.column(name, value);
            }
            for filter in expressions.filters {
                table = table.filter(filter);
            }
            table.to(stdout)
        })
    }
}

#[derive(clap::Args)]
pub(super) struct Json {
    /// Make the elements of this name an array even where they never repeat
    #[arg(long = "array", value_name = "NAME", value_parser = mistakes::xml_name, conflicts_with = "exact")]
    arrays: Vec<String>,
    /// Print each record at once; only what --array names may then repeat
    #[arg(long, conflicts_with = "exact")]
    only_named_arrays: bool,
    /// Print JsonML, which keeps the order and mixed content
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    selection: Selection,
}

impl Json {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let mut json =
            convert::Json::new().exact(self.exact).only_named_arrays(self.only_named_arrays);
        for name in &self.arrays {
            json = json.array(name);
        }
        self.selection.convert(reading, |expressions, stdout| {
            for (name, value) in expressions.columns {
                json = json.column(name, value);
            }
            for filter in expressions.filters {
                json = json.filter(filter);
            }
            json.to_with_scratch(stdout, tempfile::spooled_tempfile(HELD_IN_MEMORY))
        })
    }
}

#[derive(clap::Args)]
pub(super) struct FromJson {
    /// Put a root of this name around the JSON
    #[arg(long, value_name = "NAME", value_parser = mistakes::xml_name)]
    root: Option<String>,
    /// Name the element for each line, or each item of an array [default: item]
    #[arg(long, value_name = "NAME", value_parser = mistakes::xml_name, conflicts_with = "exact")]
    record: Option<String>,
    /// Read JsonML, as `qxml json --exact` prints it
    #[arg(long)]
    exact: bool,
    /// Declare a prefix on the root
    #[arg(short, long = "namespace", value_name = "PREFIX=URI", value_parser = crate::options::pair)]
    namespaces: Vec<(String, String)>,
    /// The file [default: stdin, which - also names]
    file: Option<PathBuf>,
}

impl FromJson {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        if reading.changes_input() {
            reading.warn("--repair and --encoding are about XML, and do nothing to JSON")?;
        }
        let mut settings = convert::FromJson::new()
            .exact(self.exact)
            .several_documents(reading.reads_series())
            .limits(reading.limits())
            .options(reading.for_writing(WriteOptions::new()));
        if let Some(name) = &self.root {
            settings = settings.root(name);
        }
        if let Some(name) = &self.record {
            settings = settings.record(name);
        }
        for (prefix, uri) in &self.namespaces {
            settings = settings.namespace(prefix, uri);
        }
        Ok(reading.each(&reading.files(self.file.as_slice())?, |job| {
            match settings.write(job.open()?, &mut *job) {
                // JSON that cannot become XML is bad input, just as JSON that is malformed.
                Err(error) if error.location().is_some() => job.report_as_other_format(&error),
                written => written?,
            }
            Ok(())
        }))
    }
}
