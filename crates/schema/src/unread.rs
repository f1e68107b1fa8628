//! The files that a schema names and that could not be read. That is no error until something is missed.

use quick_sax::error::Remedy;

/// Why a part of a namespace may be missing.
#[derive(Clone, Debug)]
pub(crate) struct Unread {
    namespace: String,
    why: String,
    remedy: Option<Remedy>,
}

impl Unread {
    pub(crate) fn new(namespace: &str, why: String, remedy: Option<Remedy>) -> Self {
        Unread { namespace: namespace.to_owned(), why, remedy }
    }

    pub(crate) fn namespace(&self) -> &str {
        &self.namespace
    }

    pub(crate) fn why(&self) -> &str {
        &self.why
    }

    pub(crate) fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }
}
