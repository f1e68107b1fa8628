//! Names with their namespaces, and the prefixes that give them those.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use foldhash::fast::RandomState;
use indexmap::{Equivalent, IndexMap};
use quick_sax::event::XML_NAMESPACE;
use quick_sax::syntax::{is_plain_name, is_qualified_name, split_name, trimmed};
use quick_xpath::engine::{QName, Text, is_same_text};

/// It keeps the order of its entries, so that nothing that we do depends on a hash.
pub(crate) type Table<K, V> = IndexMap<K, V, RandomState>;

/// Two are equal if their namespaces and their local parts are.
#[derive(Clone)]
pub(crate) struct Name {
    /// A tree finds a namespace that it has seen by its address.
    uri: Option<Arc<str>>,
    written: Arc<str>,
    local_at: usize,
}

/// A namespace and a local name, by which a [`Table`] finds a [`Name`].
#[derive(Clone, Copy, Eq)]
pub(crate) struct Expanded<'n>(pub(crate) &'n str, pub(crate) &'n str);

impl PartialEq for Expanded<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1 && is_same_text(self.0, other.0)
    }
}

impl Hash for Expanded<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0, self.1).hash(state);
    }
}

impl Name {
    pub(crate) fn new(uri: Option<Arc<str>>, written: &str) -> Self {
        let local_at = written.len() - split_name(written).1.len();
        Name { uri: uri.filter(|uri| !uri.is_empty()), written: written.into(), local_at }
    }

    pub(crate) fn of(uri: &str, written: &str) -> Self {
        Name::new((!uri.is_empty()).then(|| uri.into()), written)
    }

    pub(crate) fn of_qname(name: &QName<'_>) -> Self {
        Name::of(name.uri(), &name.to_string())
    }

    /// The same local name with another prefix.
    pub(crate) fn with_prefix(&self, binding: &Binding) -> Self {
        let colon = if binding.prefix.is_empty() { "" } else { ":" };
        Name::new(Some(binding.uri.clone()), &format!("{}{colon}{}", binding.prefix, self.local()))
    }

    #[inline]
    pub(crate) fn uri(&self) -> &str {
        self.uri.as_deref().unwrap_or_default()
    }

    pub(crate) fn prefix(&self) -> &str {
        &self.written[..self.local_at.saturating_sub(1)]
    }

    #[inline]
    pub(crate) fn local(&self) -> &str {
        &self.written[self.local_at..]
    }

    #[inline]
    pub(crate) fn written(&self) -> &str {
        &self.written
    }

    #[inline]
    pub(crate) fn expanded(&self) -> Expanded<'_> {
        Expanded(self.uri(), self.local())
    }

    #[inline]
    pub(crate) fn is(&self, uri: &str, local: &str) -> bool {
        self.expanded() == Expanded(uri, local)
    }

    #[inline]
    pub(crate) fn for_tree(&self) -> quick_sax::Name<'_> {
        match &self.uri {
            Some(uri) => quick_sax::Name::with_shared_namespace(uri, &self.written),
            None => quick_sax::Name::with_namespace(None, &self.written),
        }
    }

    pub(crate) fn to_qname(&self) -> QName<'static> {
        QName::new(
            Text::copy_of(self.prefix()),
            Text::copy_of(self.uri()),
            Text::copy_of(self.local()),
        )
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.expanded() == other.expanded()
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.expanded().hash(state);
    }
}

impl Equivalent<Name> for Expanded<'_> {
    fn equivalent(&self, name: &Name) -> bool {
        *self == name.expanded()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.local_at == 0 && self.uri.is_some() {
            write!(f, "Q{{{}}}", self.uri().escape_debug())?;
        }
        f.write_str(&self.written)
    }
}

/// The prefix `""` is that of the default namespace.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Binding {
    pub(crate) prefix: Arc<str>,
    pub(crate) uri: Arc<str>,
}

/// The namespaces in scope at an element of a stylesheet, but for `xml`.
#[derive(Clone, Default)]
pub(crate) struct Bindings(Arc<[Binding]>);

/// The namespace of a name that has no prefix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unprefixed {
    InNoNamespace,
    InDefaultNamespace,
}

/// Why a text is no name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum BadName {
    Misspelt,
    UnboundPrefix,
}

impl BadName {
    pub(crate) fn described(self, text: &str) -> String {
        let text = quick_sax::error::Quoted(text);
        match self {
            BadName::Misspelt => format!("expected a name, found {text}"),
            BadName::UnboundPrefix => format!("the prefix of {text} is not bound"),
        }
    }
}

impl Bindings {
    #[inline]
    pub(crate) fn as_slice(&self) -> &[Binding] {
        &self.0
    }

    /// A number that tells this list from any other, for as long as it lives.
    #[inline]
    pub(crate) fn identity(&self) -> usize {
        self.0.as_ptr().addr()
    }

    pub(crate) fn uri_of(&self, prefix: &str) -> Option<&Arc<str>> {
        static XML: LazyLock<Arc<str>> = LazyLock::new(|| XML_NAMESPACE.into());
        if prefix == "xml" {
            return Some(&XML);
        }
        self.0.iter().find(|binding| *binding.prefix == *prefix).map(|binding| &binding.uri)
    }

    /// Reads `local` or `prefix:local`.
    pub(crate) fn qualified_name(
        &self,
        text: &str,
        unprefixed: Unprefixed,
    ) -> Result<Name, BadName> {
        let text = trimmed(text);
        if !is_qualified_name(text) {
            return Err(BadName::Misspelt);
        }
        let uri = match split_name(text).0 {
            Some(prefix) => Some(self.uri_of(prefix).ok_or(BadName::UnboundPrefix)?),
            None => self.uri_of("").filter(|_| unprefixed == Unprefixed::InDefaultNamespace),
        };
        Ok(Name::new(uri.cloned(), text))
    }

    /// As [`Self::qualified_name`], and also reads `Q{uri}local`.
    pub(crate) fn name(&self, text: &str, unprefixed: Unprefixed) -> Result<Name, BadName> {
        match QName::split_braced(trimmed(text)) {
            Some((uri, local)) if is_plain_name(local) && !uri.contains('{') => {
                Ok(Name::of(trimmed(uri), local))
            }
            Some(_) => Err(BadName::Misspelt),
            None => self.qualified_name(text, unprefixed),
        }
    }
}

impl FromIterator<Binding> for Bindings {
    fn from_iter<I: IntoIterator<Item = Binding>>(bindings: I) -> Self {
        Bindings(bindings.into_iter().collect())
    }
}

/// A name or a wildcard, as in `xsl:strip-space`. `None` stands for `*`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct NameTest {
    uri: Option<Box<str>>,
    local: Option<Box<str>>,
}

impl NameTest {
    /// A name without a prefix is in the namespace `bare`.
    pub(crate) fn read(text: &str, bindings: &Bindings, bare: &str) -> Result<Self, BadName> {
        let (uri, local) = match (QName::split_braced(text), split_name(text)) {
            (Some((uri, local)), _) => (Some(trimmed(uri)), local),
            (None, (None | Some("*"), "*")) if text == "*" => (None, text),
            (None, (Some("*"), local)) if local != "*" => (None, local),
            (None, (Some(prefix), _)) if !is_plain_name(prefix) => return Err(BadName::Misspelt),
            (None, (Some(prefix), local)) => {
                (Some(&**bindings.uri_of(prefix).ok_or(BadName::UnboundPrefix)?), local)
            }
            (None, (None, local)) => (Some(bare), local),
        };
        if local != "*" && !is_plain_name(local) {
            return Err(BadName::Misspelt);
        }
        Ok(NameTest { uri: uri.map(Box::from), local: (local != "*").then(|| local.into()) })
    }

    pub(crate) fn matches(&self, Expanded(uri, local): Expanded<'_>) -> bool {
        self.local.as_deref().is_none_or(|own| own == local)
            && self.uri.as_deref().is_none_or(|own| own == uri)
    }

    /// How many of its two parts are no wildcards. Of two tests that match, the one with more counts.
    pub(crate) fn exactness(&self) -> u8 {
        u8::from(self.uri.is_some()) + u8::from(self.local.is_some())
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.exactness() == 2
    }
}
