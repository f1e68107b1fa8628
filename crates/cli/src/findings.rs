//! What a parser has to say besides its events: validity errors, warnings and skipped entities.

use std::collections::BTreeMap;

use quick_dom::Document;
use quick_sax::error::{Limit, Remedy};
use quick_sax::event::XSI_NAMESPACE;
use quick_sax::handler::ErrorHandler;
use quick_sax::resolve::{Catalog, EntityResolver};
use quick_sax::{
    Attributes, ContentHandler, Context, Error, ErrorKind, Flow, Limits, Location, Name,
};

use crate::job::Job;

/// How many names of skipped entities are kept, so that a stream's memory stays small.
const MAX_SKIPPED: usize = 1000;

/// The general entities that were not read. The output says nothing of them, so a warning does.
#[derive(Debug, Default)]
pub struct SkippedEntities(BTreeMap<String, Option<Location>>);

impl SkippedEntities {
    /// Notes what `skipped_entity` was given.
    pub fn note(&mut self, cx: &Context<'_>, name: &str) {
        self.add(name, || Some(cx.location()));
    }

    /// Notes those of a tree, unless their text is known all the same, as `&mdash;` is in DocBook.
    pub fn note_all(&mut self, document: &Document) {
        for reference in document.skipped_references() {
            let name = reference.node_name();
            if reference.text_content() == format!("&{name};") {
                self.add(name, || document.first_skip_of(name).cloned());
            }
        }
    }

    fn add(&mut self, name: &str, locate: impl FnOnce() -> Option<Location>) {
        if quick_sax::syntax::is_name(name)
            && self.0.len() < MAX_SKIPPED
            && !self.0.contains_key(name)
        {
            self.0.insert(name.to_owned(), locate());
        }
    }

    /// Names each, once.
    pub fn warn(self, job: &mut Job<'_>) {
        for (name, location) in self.0 {
            let message = format!("&{name}; was skipped: its entity was not read");
            let warning = Error::new(ErrorKind::Warning, message).with_remedy(Remedy::ReadEntity);
            job.warn(&match location {
                Some(location) => warning.with_location(location),
                None => warning,
            });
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
    limits: Limits,
    error_count: u64,
    most_shown: u64,
    looks_for_hints: bool,
}

impl<'j, 'a> Findings<'j, 'a> {
    /// As a handler, it finds external entities through `catalog`.
    pub fn new(job: &'j mut Job<'a>, catalog: Catalog) -> Self {
        Findings {
            job,
            catalog,
            warnings: Vec::new(),
            skipped: SkippedEntities::default(),
            limits: Limits::none(),
            error_count: 0,
            most_shown: u64::MAX,
            looks_for_hints: false,
        }
    }

    /// Ends the parse after `max_errors` errors.
    pub(crate) fn limited_by(self, limits: Limits) -> Self {
        Findings { limits, ..self }
    }

    /// Further errors still fail the job, but are only counted.
    pub(crate) fn showing(self, most_shown: u64) -> Self {
        Findings { most_shown, ..self }
    }

    /// Whether to warn if the root names a local schema, which is not used.
    pub(crate) fn with_unused_hints(self, looks_for_hints: bool) -> Self {
        Findings { looks_for_hints, ..self }
    }

    /// Reports how the parse has ended, and then the warnings.
    pub fn finish(self, outcome: Result<(), Error>) {
        outcome.unwrap_or_else(|error| self.job.report(&error));
        let hidden = self.error_count.min(self.limits.max_errors).saturating_sub(self.most_shown);
        if hidden > 0 {
            let message = format!("{hidden} more errors are not shown; --max-shown none shows all");
            self.job.report(&Error::new(ErrorKind::Invalid, message));
        }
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
        self.error_count += 1;
        if self.error_count > self.limits.max_errors {
            return Err(self.limits.error(Limit::Errors, "the document").into());
        }
        if self.error_count > self.most_shown {
            return Ok(());
        }
        self.job.report(&error);
        // If nobody reads the errors any more, there is no point in finding more.
        Ok(std::io::Write::flush(self.job).map_err(Error::from)?)
    }
}

impl ContentHandler for Findings<'_, '_> {
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        _: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        if std::mem::take(&mut self.looks_for_hints)
            && let Some(schema) = local_hint(attributes)
        {
            let message =
                format!("the schema that it names is not used unless you give --schema {schema}");
            self.warnings.push(cx.locate(Error::new(ErrorKind::Warning, message), None));
        }
        Ok(())
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.skipped.note(cx, name);
        Ok(())
    }

    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        Some(&mut self.catalog)
    }
}

/// Every pom names a schema on the web, and nobody expects that to be fetched.
fn local_hint<'a>(attributes: &Attributes<'a>) -> Option<&'a str> {
    let of_namespace =
        || attributes.get_ns(XSI_NAMESPACE, "schemaLocation")?.split_whitespace().nth(1);
    let hint =
        attributes.get_ns(XSI_NAMESPACE, "noNamespaceSchemaLocation").or_else(of_namespace)?;
    (!hint.contains("://")).then_some(hint)
}
