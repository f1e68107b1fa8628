//! What a parser has to say besides its events: validity errors, warnings and skipped entities.

use std::collections::BTreeSet;

use quick_dom::Document;
use quick_sax::{
    Catalog, ContentHandler, Context, EntityResolver, Error, ErrorHandler, ErrorKind, Flow,
};

use crate::job::Job;

/// How many names of skipped entities are kept, so that a stream's memory stays small.
const MAX_SKIPPED: usize = 1000;

/// The general entities that were not read. The output says nothing of them, so a warning does.
#[derive(Debug, Default)]
pub struct SkippedEntities(BTreeSet<String>);

impl SkippedEntities {
    /// Notes the name that `skipped_entity` was given.
    pub fn note(&mut self, name: &str) {
        if quick_sax::is_name(name) && self.0.len() < MAX_SKIPPED && !self.0.contains(name) {
            self.0.insert(name.to_owned());
        }
    }

    /// Notes those of a tree.
    pub fn note_all(&mut self, document: &Document) {
        document.skipped_references().for_each(|reference| self.note(reference.node_name()));
    }

    /// Names each, once.
    pub fn warn(self, job: &mut Job<'_>) {
        for name in self.0 {
            job.warn(&Error::new(
                ErrorKind::Warning,
                format!("&{name}; was skipped: its entity was not read"),
            ));
        }
    }
}

/// Shows each validity error as it comes. Warnings wait, so that the first line is an error's.
#[derive(Debug)]
pub struct Findings<'j, 'a> {
    job: &'j mut Job<'a>,
    catalog: Catalog,
    warnings: Vec<Error>,
    skipped: SkippedEntities,
}

impl<'j, 'a> Findings<'j, 'a> {
    /// As a handler, it finds external entities through `catalog`.
    pub fn new(job: &'j mut Job<'a>, catalog: Catalog) -> Self {
        Findings { job, catalog, warnings: Vec::new(), skipped: SkippedEntities::default() }
    }

    /// Reports how the parse has ended, and then the warnings.
    pub fn finish(self, outcome: Result<(), Error>) {
        outcome.unwrap_or_else(|error| self.job.report(&error));
        self.warnings.iter().for_each(|warning| self.job.warn(warning));
        self.skipped.warn(self.job);
    }
}

impl ErrorHandler for Findings<'_, '_> {
    fn warning(&mut self, warning: Error) -> Flow {
        self.warnings.push(warning);
        Ok(())
    }

    fn error(&mut self, error: Error) -> Flow {
        self.job.report(&error);
        // If nobody reads the errors any more, there is no point in finding more.
        Ok(std::io::Write::flush(self.job).map_err(Error::from)?)
    }
}

impl ContentHandler for Findings<'_, '_> {
    fn skipped_entity(&mut self, _: &Context<'_>, name: &str) -> Flow {
        self.skipped.note(name);
        Ok(())
    }

    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        Some(&mut self.catalog)
    }
}
