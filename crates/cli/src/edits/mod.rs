//! The edits that the commands are made of. Each applies to the matches of an expression.

mod add;
mod remove;
mod rename;
mod set;
mod sort;

use quick_dom::xpath::{Context, NodeSet, XPath};
use quick_dom::{Document, Error, ErrorKind, NodeId, WriteOptions};

pub(crate) use self::add::{Add, Side};
pub(crate) use self::remove::Remove;
pub(crate) use self::rename::Rename;
pub(crate) use self::set::{NewValue, Set};
pub(crate) use self::sort::{Order, Sort};
use crate::job::Job;
use crate::matches::Matches;
use crate::options::{Change, Outcome, Reading, Targets, select};
use crate::status::{Aborted, Status};

pub(crate) trait Edit: Sync {
    /// Tells whether anything has matched.
    fn apply(
        &self,
        target: &Target<'_>,
        document: &mut Document,
        job: &mut Job<'_>,
    ) -> Result<bool, Error>;

    fn help_if_no_match(&self) -> Option<&'static str> {
        None
    }
}

/// An edit with the expression for where to make it.
pub(crate) type Operation<'a> = (XPath, Box<dyn Edit + 'a>);

/// Where an edit is made.
pub(crate) struct Target<'a> {
    xpath: &'a XPath,
    needs_match: bool,
}

impl Target<'_> {
    fn select<'d>(&self, document: &'d Document) -> Result<NodeSet<'d>, Error> {
        self.select_by(self.xpath, document)
    }

    /// For an expression that is derived from the target's own.
    fn select_by<'d>(&self, xpath: &XPath, document: &'d Document) -> Result<NodeSet<'d>, Error> {
        // The first run of `remove --if-present //p:a` may take the declaration of `p` away too.
        select(xpath, Context::new(document).allow_unknown_prefixes(!self.needs_match))
    }

    /// Whether `--if-present` leaves the document alone, since it does not know a prefix of the path.
    fn passes_over(&self, document: &Document) -> bool {
        !self.needs_match && self.xpath.unknown_prefixes(document.as_node()).next().is_some()
    }

    /// The parts of each match. Only text has more than one, where CDATA or references divide it.
    fn parts(&self, document: &Document) -> Result<Vec<Vec<NodeId>>, Error> {
        let matches = self.select(document)?;
        if matches.iter().any(|found| found.as_namespace().is_some()) {
            return Err(Error::new(ErrorKind::NotSupported, "a namespace node cannot be changed"));
        }
        Ok(matches.iter().map(|found| found.parts().map(|part| part.id()).collect()).collect())
    }
}

/// Applies the operations to each file in order, and writes it once or not at all.
pub(crate) fn run(
    operations: &[Operation<'_>],
    targets: &Targets,
    reading: &Reading,
) -> Result<Status, Aborted> {
    let needs_match = targets.needs_match();
    targets.edit(reading, |_| {
        Ok(InOneFile {
            operations,
            needs_match,
            matches: vec![Matches::default(); operations.len()],
        })
    })
}

struct InOneFile<'o, 'a> {
    operations: &'o [Operation<'a>],
    needs_match: bool,
    /// One for each operation.
    matches: Vec<Matches>,
}

impl Change for InOneFile<'_, '_> {
    fn apply(&mut self, document: &mut Document, job: &mut Job<'_>) -> Result<Outcome, Error> {
        for ((xpath, edit), matches) in self.operations.iter().zip(&mut self.matches) {
            let has_matched =
                edit.apply(&Target { xpath, needs_match: self.needs_match }, document, job)?;
            if job.status() != Status::Fine {
                break;
            }
            if self.needs_match {
                matches.note(has_matched, xpath, document);
            }
        }
        Ok(Outcome::Write(WriteOptions::new()))
    }

    fn finish(&mut self, job: &mut Job<'_>) {
        if self.needs_match {
            for ((xpath, edit), matches) in self.operations.iter().zip(&self.matches) {
                matches.require(xpath, job);
                if !matches!(matches, Matches::Some)
                    && let Some(help) = edit.help_if_no_match()
                {
                    job.warn_that(help);
                }
            }
        }
    }
}
