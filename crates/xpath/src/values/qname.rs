//! A name with its namespace.

use std::fmt;

use super::Text;
use crate::namespaces;

/// `""` stands for no prefix and for no namespace, as it does in the standard.
#[derive(Clone)]
pub struct QName<'a> {
    prefix: Text<'a>,
    uri: Text<'a>,
    local: Text<'a>,
}

impl<'a> QName<'a> {
    pub fn new(
        prefix: impl Into<Text<'a>>,
        uri: impl Into<Text<'a>>,
        local: impl Into<Text<'a>>,
    ) -> Self {
        QName { prefix: prefix.into(), uri: uri.into(), local: local.into() }
    }

    /// A name in one of the standard's namespaces, with its usual prefix.
    pub(crate) fn usual(uri: &'a str, local: &'a str) -> Self {
        QName::new(namespaces::usual_prefix(uri).unwrap_or_default(), uri, local)
    }

    /// The namespace and the local name of a text that has the form `Q{uri}local`.
    pub fn split_braced(written: &str) -> Option<(&str, &str)> {
        written.strip_prefix("Q{")?.split_once('}')
    }

    pub(crate) fn prefix(&self) -> &Text<'a> {
        &self.prefix
    }

    pub fn uri(&self) -> &Text<'a> {
        &self.uri
    }

    pub fn local(&self) -> &Text<'a> {
        &self.local
    }

    /// Whether a caller means this name: by writing it as the expression does, or as `Q{uri}local`.
    pub(crate) fn is_written(&self, written: &str) -> bool {
        match QName::split_braced(written) {
            Some(expanded) => expanded == self.expanded(),
            None => match written.split_once(':') {
                Some(parts) => parts == (&*self.prefix, &*self.local),
                None => ("", written) == self.expanded(),
            },
        }
    }

    /// What makes it this name. The prefix does not.
    pub fn expanded(&self) -> (&str, &str) {
        (&self.uri, &self.local)
    }
}

impl PartialEq for QName<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.expanded() == other.expanded()
    }
}

impl fmt::Display for QName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.prefix.is_empty() {
            write!(f, "{}:", self.prefix)?;
        }
        f.write_str(&self.local)
    }
}
