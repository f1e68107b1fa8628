//! Whether an expression has found anything in a file, which may have several documents.

use quick_dom::xpath::XPath;
use quick_dom::{Document, Error, ErrorKind};

use crate::job::Job;
use crate::status::Status;

#[derive(Clone, Default)]
pub(crate) enum Matches {
    #[default]
    NotSought,
    /// With what the expression may have meant in the first document.
    None(Option<String>),
    Some,
}

impl Matches {
    pub(crate) fn note(&mut self, has_found: bool, xpath: &XPath, document: &Document) {
        if has_found {
            *self = Matches::Some;
        } else if matches!(self, Matches::NotSought) {
            *self = Matches::None(xpath.near_miss(document.as_node()));
        }
    }

    /// The error, if nothing was found.
    pub(crate) fn failure(&self, xpath: &XPath) -> Option<Error> {
        let hint = match self {
            Matches::Some => return None,
            Matches::None(Some(near_miss)) => format!("; {near_miss}"),
            Matches::None(None) | Matches::NotSought => String::new(),
        };
        Some(Error::new(ErrorKind::Value, format!("nothing matches {}{hint}", xpath.as_str())))
    }

    /// Fails the job if nothing was found.
    pub(crate) fn require(&self, xpath: &XPath, job: &mut Job<'_>) {
        if let Some(error) = self.failure(xpath) {
            job.report_as(Status::NoMatch, job.file(), &error);
        }
    }
}
