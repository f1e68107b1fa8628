//! `qxml add`, `remove` and `rename`.

use std::collections::BTreeSet;
use std::path::Path;

use quick_dom::{Document, Error, ErrorKind, NodeId, Place, WriteOptions};

use crate::job::Job;
use crate::options::{Bindings, Expression, Outcome, Reading, Targets, mistakes};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Add {
    /// Put it before each match, not at the end inside
    #[arg(long, conflicts_with = "after")]
    before: bool,
    /// Put it after each match, not at the end inside
    #[arg(long)]
    after: bool,
    #[command(flatten)]
    bindings: Bindings,
    /// Where to add
    xpath: String,
    /// What to add; it is indented like its neighbours
    #[arg(allow_hyphen_values = true)]
    xml: String,
    #[command(flatten)]
    targets: Targets,
}

impl Add {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        mistakes::check_xml(&self.xml)?;
        reading.warn(mistakes::doubt_about_value(&self.xml))?;
        let prefixes = self.bindings.prefixes();
        edit_each(
            &self.bindings.compile(&self.xpath, reading)?,
            &self.targets,
            reading,
            |document, parts, job| {
                let place = match (self.before, self.after) {
                    (true, _) => Place::Before(parts[0]),
                    (_, true) => Place::After(parts[parts.len() - 1]),
                    _ => Place::LastIn(parts[0]),
                };
                match document.add_xml_with_prefixes(place, &self.xml, &prefixes) {
                    // Its line and column are in the argument, not in the file.
                    Err(error) if error.location().is_some() => {
                        // No flag changes how the argument is read.
                        let error = error.with_remedy(None);
                        job.report_as(Status::of(&error), Path::new("XML"), &error)
                    }
                    added => drop(added?),
                }
                Ok(())
            },
        )
    }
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
        edit_each(
            &self.bindings.compile(&self.xpath, reading)?,
            &self.targets,
            reading,
            |document, parts, job| {
                for &part in parts {
                    if let Some(name) = defaulted_name(document, part) {
                        let message =
                            format!("the attribute {name} stays, since it is a default of the DTD");
                        job.warn(&Error::new(ErrorKind::Warning, message));
                    }
                    // It may have gone with an earlier match that held it, or whose line it was on.
                    if document.node(part).is_ok() {
                        document.remove(part)?;
                    }
                }
                Ok(())
            },
        )
    }
}

/// The name of an attribute that is not written in its tag.
fn defaulted_name(document: &Document, node: NodeId) -> Option<&str> {
    let attribute = document.node(node).ok()?.as_attr()?;
    (!attribute.specified()).then(|| attribute.name())
}

/// The names and the values of an element's attributes that come from the DTD.
fn defaults_of(document: &Document, element: NodeId) -> BTreeSet<(String, String)> {
    let element = document.node(element).ok().and_then(|node| node.as_element());
    let attributes = element.into_iter().flat_map(|element| element.attributes());
    let defaults = attributes.filter(|attribute| !attribute.specified());
    defaults.map(|attribute| (attribute.name().to_owned(), attribute.value().to_owned())).collect()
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
        edit_each(
            &self.bindings.compile(&self.xpath, reading)?,
            &self.targets,
            reading,
            |document, parts, job| {
                let defaults = defaults_of(document, parts[0]);
                document.rename_node(parts[0], self.bindings.name(&self.name))?;
                let remaining = defaults_of(document, parts[0]);
                for (name, _) in defaults.difference(&remaining) {
                    let message = format!(
                        "the default of {name} is gone, since the DTD gives it only to the old name"
                    );
                    job.warn(&Error::new(ErrorKind::Warning, message));
                }
                Ok(())
            },
        )
    }
}

/// Calls `edit` with the parts of each match, until it fails.
fn edit_each(
    expression: &Expression<'_>,
    targets: &Targets,
    reading: &Reading,
    edit: impl Fn(&mut Document, &[NodeId], &mut Job<'_>) -> Result<(), Error> + Sync,
) -> Result<Status, Aborted> {
    targets.rewrite(reading, |document, job| {
        let matches = changeable(expression, document)?;
        if matches.is_empty() {
            expression.report_no_match(job);
        }
        for parts in &matches {
            edit(document, parts, job)?;
            if job.status() != Status::Fine {
                break;
            }
        }
        Ok(Outcome::Write(WriteOptions::new()))
    })
}

/// The parts of each match. Only text has more than one, where CDATA or references divide it.
pub(super) fn changeable(
    expression: &Expression<'_>,
    document: &Document,
) -> Result<Vec<Vec<NodeId>>, Error> {
    let matches = expression.select(document.as_node())?;
    if matches.iter().any(|found| found.as_namespace().is_some()) {
        return Err(Error::new(ErrorKind::NotSupported, "a namespace node cannot be changed"));
    }
    Ok(matches.iter().map(|found| found.parts().map(|part| part.id()).collect()).collect())
}
