//! The names that a schema uses, as numbers.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use quick_datatypes::wording::quoted;
use quick_sax::event::XSI_NAMESPACE;

pub(crate) const XS_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";

/// Hashing or comparing so many bytes takes as long as a step. No real namespace name is as long.
const BYTES_PER_STEP: usize = 256;

/// What it costs to look a namespace name up, which a file has only once for all its uses.
pub(crate) fn steps_to_look_up(namespace_bytes: usize) -> u64 {
    (namespace_bytes / BYTES_PER_STEP) as u64
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NamespaceId(usize);

impl NamespaceId {
    pub(crate) const NONE: Self = NamespaceId(0);
    pub(crate) const XS: Self = NamespaceId(1);
    pub(crate) const XSI: Self = NamespaceId(2);
}

/// A namespace and a local name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NameId(usize);

/// As much of a document's name as the schema has heard of.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KnownName {
    pub(crate) namespace: Option<NamespaceId>,
    pub(crate) id: Option<NameId>,
}

/// An empty namespace is none.
#[derive(Debug)]
pub(crate) struct Names {
    namespaces: IndexMap<Box<str>, HashMap<Box<str>, NameId>, RandomState>,
    parts: Vec<(NamespaceId, Box<str>)>,
    /// The name for each local name that only one namespace has, as most are.
    by_local: HashMap<Box<str>, Option<NameId>>,
    /// A longer namespace is unknown. It need not be hashed for each element that uses it.
    longest_namespace: usize,
}

/// Guesses at the names of one document, by a cheap hash. A wrong one only costs the full search.
pub(crate) struct RecentNames([Option<u16>; 256]);

impl Default for RecentNames {
    fn default() -> Self {
        RecentNames([None; 256])
    }
}

impl Names {
    pub(crate) fn new() -> Self {
        let mut names = Names {
            namespaces: IndexMap::default(),
            parts: Vec::new(),
            by_local: HashMap::default(),
            longest_namespace: 0,
        };
        let ids = ["", XS_NAMESPACE, XSI_NAMESPACE].map(|uri| names.add_namespace(uri));
        assert_eq!(ids, [NamespaceId::NONE, NamespaceId::XS, NamespaceId::XSI]);
        names
    }

    pub(crate) fn add_namespace(&mut self, uri: &str) -> NamespaceId {
        self.longest_namespace = self.longest_namespace.max(uri.len());
        let known = self.namespaces.get_index_of(uri);
        NamespaceId(
            known.unwrap_or_else(|| self.namespaces.insert_full(uri.into(), HashMap::default()).0),
        )
    }

    pub(crate) fn add(&mut self, namespace: NamespaceId, local: &str) -> NameId {
        let locals = &mut self.namespaces[namespace.0];
        locals.get(local).copied().unwrap_or_else(|| {
            let id = NameId(self.parts.len());
            locals.insert(local.into(), id);
            self.by_local
                .entry(local.into())
                .and_modify(|shared| *shared = None)
                .or_insert(Some(id));
            self.parts.push((namespace, local.into()));
            id
        })
    }

    /// What [`Self::find`] costs for a name in this namespace.
    #[inline]
    pub(crate) fn steps_to_find(&self, namespace: &str) -> u64 {
        if namespace.len() > self.longest_namespace { 0 } else { steps_to_look_up(namespace.len()) }
    }

    #[inline(never)]
    pub(crate) fn find(&self, namespace: &str, local: &str) -> KnownName {
        match self.by_local.get(local) {
            Some(&Some(only)) if self.uri(self.namespace(only)) == namespace => self.known(only),
            _ => self.find_by_namespace(namespace, local),
        }
    }

    /// As [`Self::find`], but a name that was seen lately needs no search of the tables.
    #[inline]
    pub(crate) fn find_recent(
        &self,
        namespace: &str,
        local: &str,
        recent: &mut RecentNames,
    ) -> KnownName {
        let bytes = local.as_bytes();
        let sample = |at: usize| bytes.get(at).map_or(0, |&byte| usize::from(byte));
        let ends = sample(0) * 31 + sample(bytes.len().wrapping_sub(1)) * 7;
        let hash = ends + sample(bytes.len() / 2) * 3 + bytes.len() * 17 + namespace.len();
        let guess = &mut recent.0[hash % 256];
        if let Some(id) = guess.map(|id| NameId(id.into()))
            && self.local(id) == local
            && self.uri(self.namespace(id)) == namespace
        {
            return self.known(id);
        }
        let known = self.find(namespace, local);
        *guess = known.id.and_then(|id| id.0.try_into().ok());
        known
    }

    fn find_by_namespace(&self, namespace: &str, local: &str) -> KnownName {
        let found = match namespace.len() {
            0 => self.namespaces.get_index(0).map(|(_, locals)| (0, locals)),
            len if len > self.longest_namespace => None,
            _ => self.namespaces.get_full(namespace).map(|(index, _, locals)| (index, locals)),
        };
        found.map_or_else(KnownName::default, |(index, locals)| KnownName {
            namespace: Some(NamespaceId(index)),
            id: locals.get(local).copied(),
        })
    }

    pub(crate) fn known(&self, name: NameId) -> KnownName {
        KnownName { namespace: Some(self.namespace(name)), id: Some(name) }
    }

    pub(crate) fn namespace(&self, name: NameId) -> NamespaceId {
        self.parts[name.0].0
    }

    pub(crate) fn local(&self, name: NameId) -> &str {
        &self.parts[name.0].1
    }

    pub(crate) fn uri(&self, namespace: NamespaceId) -> &str {
        self.namespaces.get_index(namespace.0).expect("an id is of this table").0
    }

    /// The local name in quotes, for a message.
    pub(crate) fn quoted(&self, name: NameId) -> String {
        quoted(self.local(name))
    }

    /// `the namespace "…"` or `no namespace`.
    pub(crate) fn describe_namespace(uri: &str) -> String {
        if uri.is_empty() {
            "no namespace".to_owned()
        } else {
            format!("the namespace {}", quoted(uri))
        }
    }
}
