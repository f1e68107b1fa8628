//! The name of an element or an attribute.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Pool, pooled};

/// A name that a caller makes is split only when asked, which a writer never does.
const NOT_SPLIT: usize = usize::MAX;

#[derive(Clone, Copy)]
pub(crate) enum Uri<'a> {
    /// Nobody has said which namespace the name is in.
    Unresolved,
    Absent,
    Text(&'a str),
    Shared(&'a Arc<str>),
}

impl<'a> Uri<'a> {
    #[inline]
    pub(crate) fn as_str(self) -> Option<&'a str> {
        match self {
            Uri::Unresolved | Uri::Absent => None,
            Uri::Text(uri) => Some(uri),
            Uri::Shared(uri) => Some(uri),
        }
    }
}

/// The name of an element or an attribute: as written, and resolved if namespaces are on.
///
/// Comparing it with a string compares the name as written. Two names are equal if that and their
/// namespaces are; to ignore the prefix, use [`is`](Self::is).
///
/// ```
/// use quick_sax::Name;
///
/// let name = Name::with_namespace(Some("http://www.w3.org/2005/Atom"), "atom:link");
/// assert_eq!((name.prefix(), name.local_name()), (Some("atom"), "link"));
/// assert!(name == "atom:link" && name.is("http://www.w3.org/2005/Atom", "link"));
/// ```
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub(crate) qname: &'a str,
    /// The offset of the local part: 0 with no prefix, or [`NOT_SPLIT`].
    pub(crate) local_at: usize,
    pub(crate) uri: Uri<'a>,
    pub(crate) pool: Option<&'a Pool>,
}

impl<'a> Name<'a> {
    /// A name that is not resolved. Written out, it means whatever its prefix means there.
    #[inline]
    pub fn new(qname: &'a str) -> Self {
        Name { qname, local_at: 0, uri: Uri::Unresolved, pool: None }
    }

    /// A name in a namespace, or with `None` or `Some("")` in none.
    #[inline]
    pub fn with_namespace(namespace: Option<&'a str>, qname: &'a str) -> Self {
        Self::resolved(
            namespace.filter(|uri| !uri.is_empty()).map_or(Uri::Absent, Uri::Text),
            qname,
        )
    }

    /// A name whose [`shared_namespace`](Self::shared_namespace) needs no copy.
    #[inline]
    pub fn with_shared_namespace(namespace: &'a Arc<str>, qname: &'a str) -> Self {
        Self::resolved(
            if namespace.is_empty() { Uri::Absent } else { Uri::Shared(namespace) },
            qname,
        )
    }

    #[inline]
    fn resolved(uri: Uri<'a>, qname: &'a str) -> Self {
        Name { qname, local_at: NOT_SPLIT, uri, pool: None }
    }

    #[cold]
    fn split(qname: &str) -> &str {
        qname.bytes().position(|byte| byte == b':').map_or(qname, |colon| &qname[colon + 1..])
    }

    #[inline]
    fn local_part(&self) -> &'a str {
        self.qname.get(self.local_at..).unwrap_or_else(|| Self::split(self.qname))
    }

    /// The name as written, with its prefix.
    #[doc(alias = "qName", alias = "rawName")]
    #[inline]
    pub fn qname(&self) -> &'a str {
        pooled(self.pool, self.qname)
    }

    /// The part after the prefix. For a name that is not resolved, all of it.
    #[inline]
    pub fn local_name(&self) -> &'a str {
        pooled(self.pool, self.local_part())
    }

    /// The part before the colon of a resolved name.
    #[inline]
    pub fn prefix(&self) -> Option<&'a str> {
        Some(pooled(
            self.pool,
            self.qname.get(..(self.qname.len() - self.local_part().len()).checked_sub(1)?)?,
        ))
    }

    /// The namespace URI, if the name is resolved and has one.
    #[inline]
    pub fn namespace_uri(&self) -> Option<&'a str> {
        self.uri.as_str()
    }

    /// The namespace URI to keep. From the parser this costs no copy, and while you hold it, the
    /// same address in [`namespace_uri`](Self::namespace_uri) proves the same URI.
    pub fn shared_namespace(&self) -> Option<Arc<str>> {
        match self.uri {
            Uri::Shared(uri) => Some(uri.clone()),
            _ => self.namespace_uri().map(Arc::from),
        }
    }

    /// Whether the name went through namespace processing.
    #[inline]
    pub fn is_resolved(&self) -> bool {
        !matches!(self.uri, Uri::Unresolved)
    }

    /// Whether the name has this namespace (or `None`) and local part, whatever its prefix.
    #[inline]
    pub fn is<'n>(&self, namespace: impl Into<Option<&'n str>>, local_name: &str) -> bool {
        self.local_name() == local_name
            && self.namespace_uri().unwrap_or_default() == namespace.into().unwrap_or_default()
    }

    /// The prefix that an attribute of this name declares: `Some(None)` for `xmlns` itself.
    #[inline]
    pub fn declared_prefix(&self) -> Option<Option<&'a str>> {
        match self.qname.strip_prefix("xmlns")? {
            "" => Some(None),
            rest => rest.strip_prefix(':').map(Some),
        }
    }
}

impl<'a> From<&'a str> for Name<'a> {
    fn from(qname: &'a str) -> Self {
        Name::new(qname)
    }
}

impl<'a> From<&'a String> for Name<'a> {
    fn from(qname: &'a String) -> Self {
        Name::new(qname)
    }
}

/// A namespace URI (`""` for none) and a qualified name.
impl<'a> From<(&'a str, &'a str)> for Name<'a> {
    fn from((namespace, qname): (&'a str, &'a str)) -> Self {
        Name::with_namespace(Some(namespace), qname)
    }
}

impl PartialEq for Name<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.qname == other.qname && self.namespace_uri() == other.namespace_uri()
    }
}

impl Eq for Name<'_> {}

impl Hash for Name<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.qname.hash(state);
    }
}

impl PartialEq<&str> for Name<'_> {
    #[inline]
    fn eq(&self, qname: &&str) -> bool {
        self.qname == *qname
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.qname)
    }
}

impl fmt::Debug for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.namespace_uri() {
            Some(uri) => write!(f, "{{{uri}}}{}", self.qname),
            None => f.write_str(self.qname),
        }
    }
}
