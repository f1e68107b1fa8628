//! A value that is a qualified name.

use std::fmt;
use std::hash::{Hash, Hasher};

use quick_sax::syntax::{is_qualified_name, split_name};
use serde::de::{self, Deserialize, Deserializer, Unexpected, Visitor};
use serde::{Serialize, Serializer};

use crate::names::{QNAME, split_namespace};

/// A name as a value, such as the code of a SOAP fault: XML Schema's `xs:QName`.
///
/// Reading finds the namespace of its prefix, and writing declares that. The prefix plays no part in
/// comparing two. In another format, and by `Display`, it is `{namespace}prefix:name`. For a fixed set
/// of names, an enum with variants such as `{namespace}env:Sender` does too.
///
/// ```
/// use quick_serde::QName;
///
/// let code: QName = quick_serde::from_str("<code xmlns:e='urn:soap'>e:Sender</code>")?;
/// assert_eq!(code, QName::new("urn:soap", "env:Sender"));
/// let xml = quick_serde::to_string_with_root("code", &code)?;
/// assert_eq!(xml, r#"<code xmlns:e="urn:soap">e:Sender</code>"#);
/// # Ok::<(), quick_serde::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct QName {
    namespace: String,
    qname: String,
}

impl QName {
    /// A name in a namespace, or with `""` in none. It may have the prefix that writing should prefer.
    pub fn new(namespace: impl Into<String>, name: impl Into<String>) -> Self {
        QName { namespace: namespace.into(), qname: name.into() }
    }

    /// The namespace, if it is in one.
    pub fn namespace_uri(&self) -> Option<&str> {
        if self.namespace.is_empty() { None } else { Some(&self.namespace) }
    }

    /// The name without its prefix.
    pub fn local_name(&self) -> &str {
        split_name(&self.qname).1
    }

    /// The prefix that it was read or made with.
    pub fn prefix(&self) -> Option<&str> {
        split_name(&self.qname).0
    }

    /// Whether it has this namespace and local name.
    pub fn is(&self, namespace: &str, local_name: &str) -> bool {
        self.namespace == namespace && self.local_name() == local_name
    }
}

impl PartialEq for QName {
    fn eq(&self, other: &Self) -> bool {
        self.is(&other.namespace, other.local_name())
    }
}

impl Eq for QName {}

impl Hash for QName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.namespace, self.local_name()).hash(state);
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}{}", self.namespace, self.qname)
    }
}

impl Serialize for QName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(QNAME, &self.to_string())
    }
}

impl<'de> Deserialize<'de> for QName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(QNAME, WithNamespace)
    }
}

struct WithNamespace;

impl<'de> Visitor<'de> for WithNamespace {
    type Value = QName;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{namespace}name, since no prefix is known under flatten, tag or untagged")
    }

    /// Our own reader answers so, and has put the namespace in front.
    fn visit_str<E: de::Error>(self, text: &str) -> Result<QName, E> {
        match split_namespace(text) {
            (Some(namespace), qname) if is_qualified_name(qname) => {
                Ok(QName::new(namespace, qname))
            }
            _ => Err(E::invalid_value(Unexpected::Str(text), &self)),
        }
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<QName, D::Error> {
        inner.deserialize_str(self)
    }
}
