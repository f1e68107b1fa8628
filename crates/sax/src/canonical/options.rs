//! Which canonical form is wanted.

/// One of the W3C's three recommendations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Canonical XML 1.0.
    #[default]
    V1_0,
    /// Canonical XML 1.1. In a part of a document, `xml:id` is not inherited and `xml:base` is joined.
    V1_1,
    /// Exclusive XML Canonicalization 1.0. A part takes only the namespaces that its names use.
    Exclusive,
}

/// The settings of a canonical form. By default it is that of 1.0, without comments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    method: Method,
    has_comments: bool,
    /// In order, with `""` for the default namespace.
    inclusive_prefixes: Vec<String>,
}

impl Options {
    /// Canonical XML 1.0, without comments.
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings that an `Algorithm` attribute of a signature names, if it names a canonical form.
    pub fn from_algorithm(uri: &str) -> Option<Self> {
        let (method, rest) = [
            (Method::V1_0, "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"),
            (Method::V1_1, "http://www.w3.org/2006/12/xml-c14n11"),
            (Method::Exclusive, "http://www.w3.org/2001/10/xml-exc-c14n"),
        ]
        .into_iter()
        .find_map(|(method, start)| Some((method, uri.strip_prefix(start)?)))?;
        let without_comments = if method == Method::Exclusive { "#" } else { "" };
        (rest == without_comments || rest == "#WithComments")
            .then(|| Self::new().method(method).comments(rest != without_comments))
    }

    /// Sets the recommendation to follow.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Options { method, ..self }
    }

    /// Sets whether comments are kept.
    #[must_use]
    pub fn comments(self, on: bool) -> Self {
        Options { has_comments: on, ..self }
    }

    /// Sets the prefixes that [`Method::Exclusive`] treats as 1.0 would. The list is written as in a
    /// signature's `PrefixList`: words, with `#default` for the default namespace.
    #[must_use]
    pub fn inclusive_prefixes(mut self, list: &str) -> Self {
        let prefixes = list
            .split_ascii_whitespace()
            .map(|listed| if listed == "#default" { "" } else { listed });
        self.inclusive_prefixes = prefixes.map(String::from).collect();
        self.inclusive_prefixes.sort();
        self
    }

    /// If the method writes only the declarations that names use, the further prefixes that it is to
    /// write. The default namespace has the empty one.
    #[doc(hidden)]
    pub fn prefixes_beyond_used(&self) -> Option<&[String]> {
        self.is(Method::Exclusive).then_some(&self.inclusive_prefixes)
    }

    pub(super) fn is(&self, method: Method) -> bool {
        self.method == method
    }

    pub(super) fn has_comments(&self) -> bool {
        self.has_comments
    }

    /// Whether a prefix is declared wherever it is in scope, and not only where a name uses it.
    pub(super) fn is_inclusive(&self, prefix: &str) -> bool {
        !self.is(Method::Exclusive)
            || self.inclusive_prefixes.binary_search_by(|listed| (**listed).cmp(prefix)).is_ok()
    }
}
