//! `qxml set`, `add`, `remove`, `rename` and `sort`, each of which is one edit.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::edits::{self, Edit, NewValue, Order, Side};
use crate::files::is_stdin;
use crate::options::{Bindings, Reading, Targets, mistakes};
use crate::status::{Aborted, Status};

/// How a value is set.
#[derive(Clone, Copy, clap::Args)]
pub(super) struct SetFlags {
    /// Make the missing steps of a path of names and tests such as [@key="B"]
    #[arg(long)]
    create: bool,
    /// Take VALUE as an expression, which is evaluated at each match
    #[arg(long)]
    expr: bool,
}

impl SetFlags {
    pub(super) fn with_expression(self) -> Self {
        SetFlags { expr: true, ..self }
    }

    pub(super) fn operation<'a>(
        &self,
        xpath: &str,
        value: &'a str,
        bindings: &Bindings,
        reading: &Reading,
    ) -> Result<edits::Operation<'a>, Aborted> {
        let xpath = bindings.compile(xpath, reading)?;
        let set = edits::Set::new(
            &xpath,
            NewValue::of(value, self.expr, bindings, reading)?,
            self.create,
        );
        Ok((xpath, Box::new(set)))
    }
}

#[derive(clap::Args)]
pub(super) struct Set {
    #[command(flatten)]
    flags: SetFlags,
    #[command(flatten)]
    bindings: Bindings,
    /// What to set; a last step @name creates that attribute
    xpath: String,
    /// The new text, which is never taken as markup
    #[arg(allow_hyphen_values = true)]
    value: String,
    #[command(flatten)]
    targets: Targets,
}

impl Set {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let operation = self.flags.operation(&self.xpath, &self.value, &self.bindings, reading)?;
        edits::run(&[operation], &self.targets, reading)
    }
}

#[derive(clap::Args)]
pub(super) struct Add {
    /// Put it before each match, not at the end inside
    #[arg(long, conflicts_with = "after")]
    before: bool,
    /// Put it after each match, not at the end inside
    #[arg(long)]
    after: bool,
    /// Add the XML in this file, or for - in stdin; then there is no argument XML
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    #[command(flatten)]
    bindings: Bindings,
    /// Where to add
    xpath: String,
    /// What to add; it is indented like its neighbours, and &NAME; is the text of --var
    #[arg(allow_hyphen_values = true, required_unless_present = "from")]
    xml: Option<OsString>,
    #[command(flatten)]
    targets: Targets,
}

impl Add {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let side = match (self.before, self.after) {
            (true, _) => Side::Before,
            (_, true) => Side::After,
            _ => Side::Inside,
        };
        let Some(file) = &self.from else {
            let xml = self
                .xml
                .as_ref()
                .and_then(|xml| xml.to_str())
                .ok_or_else(|| mistakes::refuse("XML must be UTF-8".to_owned()))?;
            let add = edits::Add::of_argument(xml, side, &self.bindings, reading)?;
            return run_one(&self.xpath, add, &self.bindings, &self.targets, reading);
        };
        let first = self.xml.clone().map(PathBuf::from);
        // Only a value may begin with a hyphen there, and under --from that place has a FILE.
        mistakes::check_expression(&first.clone().unwrap_or_default().to_string_lossy())?;
        let targets = self.targets.with_first(first);
        check_stdin_is_free(file, &targets)?;
        let add = edits::Add::of_file(file, side, &self.bindings, reading)?;
        run_one(&self.xpath, add, &self.bindings, &targets, reading)
    }
}

/// For a file with the XML to add.
pub(super) fn check_stdin_is_free(
    file: &std::path::Path,
    targets: &Targets,
) -> Result<(), Aborted> {
    let files = targets.arguments();
    if is_stdin(file) && (files.is_empty() || files.iter().any(|file| is_stdin(file))) {
        return Err(mistakes::refuse(
            "stdin cannot be both the XML to add and the document; name a FILE".to_owned(),
        ));
    }
    Ok(())
}

#[derive(clap::Args)]
pub(super) struct Remove {
    #[command(flatten)]
    bindings: Bindings,
    /// What to remove; a node that has a line to itself takes the line along
    xpath: String,
    #[command(flatten)]
    targets: Targets,
}

impl Remove {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        run_one(&self.xpath, edits::Remove, &self.bindings, &self.targets, reading)
    }
}

#[derive(clap::Args)]
pub(super) struct Rename {
    #[command(flatten)]
    bindings: Bindings,
    /// The elements or attributes to rename
    xpath: String,
    /// The new name, which means what it would if it were written there
    name: String,
    #[command(flatten)]
    targets: Targets,
}

impl Rename {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        run_one(&self.xpath, edits::Rename(&self.name), &self.bindings, &self.targets, reading)
    }
}

#[derive(clap::Args)]
pub(super) struct Sort {
    /// The key, which is evaluated at each match; a further one decides between equals
    #[arg(long, value_name = "XPATH", required = true)]
    by: Vec<String>,
    /// Compare the keys as numbers, not as texts
    #[arg(long)]
    numeric: bool,
    /// Put the greatest first
    #[arg(long)]
    reverse: bool,
    #[command(flatten)]
    bindings: Bindings,
    /// What to sort, each among its siblings and with its comments
    xpath: String,
    #[command(flatten)]
    targets: Targets,
}

impl Sort {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let order = Order { is_numeric: self.numeric, is_reversed: self.reverse };
        let sort = edits::Sort::new(self.bindings.compile_values(&self.by, reading)?, order);
        run_one(&self.xpath, sort, &self.bindings, &self.targets, reading)
    }
}

fn run_one(
    xpath: &str,
    edit: impl Edit,
    bindings: &Bindings,
    targets: &Targets,
    reading: &Reading,
) -> Result<Status, Aborted> {
    edits::run(&[(bindings.compile(xpath, reading)?, Box::new(edit))], targets, reading)
}
