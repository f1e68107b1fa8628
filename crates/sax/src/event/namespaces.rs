//! The namespace declarations in scope (Namespaces §3 and §6).

use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::Uri;
use crate::report::Quoted;
use crate::syntax::{Version, same_bytes};

/// The namespace that the prefix `xml` always has.
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
/// The namespace of `xmlns` attributes.
pub const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
/// The namespace of `xsi:type`, `xsi:nil` and `xsi:schemaLocation`.
pub const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// A constant may have several addresses, and names need these to have one.
static RESERVED: [&str; 2] = [XML_NAMESPACE, XMLNS_NAMESPACE];

/// This many outermost bindings are searched in order, which beats hashing. The rest are indexed.
const UNINDEXED: usize = 16;

/// So many bindings and URIs need no allocation, which is enough for most messages.
const FEW: usize = 4;

/// The first URIs are never forgotten, so none of them may be longer than this.
const SHORT_URI: usize = 256;

/// A name's namespace: one of the constants, or an index into a list of URIs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UriId(pub(crate) usize);

impl UriId {
    pub(crate) const ABSENT: Self = UriId(usize::MAX);
    pub(crate) const UNRESOLVED: Self = UriId(usize::MAX - 1);
    pub(crate) const XML: Self = UriId(usize::MAX - 2);
    pub(crate) const XMLNS: Self = UriId(usize::MAX - 3);

    /// The id of an element's namespace, which the parser has taken from `uris`.
    #[inline]
    pub(crate) fn of(uri: Uri<'_>, uris: &[Option<Arc<str>>]) -> Self {
        match uri {
            Uri::Shared(shared) => {
                // The reference points into the list, so its address tells the index with no search.
                let offset = std::ptr::from_ref(shared).addr() - uris.as_ptr().addr();
                debug_assert!(offset < size_of_val(uris), "the URI is one of the list's");
                UriId(offset / size_of::<Option<Arc<str>>>())
            }
            Uri::Absent => Self::ABSENT,
            Uri::Unresolved => Self::UNRESOLVED,
            // No element is in the other reserved namespace.
            Uri::Text(_) => Self::XML,
        }
    }

    #[inline]
    pub(crate) fn get(self, uris: &[Option<Arc<str>>]) -> Uri<'_> {
        match (uris.get(self.0), self) {
            (Some(Some(uri)), _) => Uri::Shared(uri),
            (_, Self::UNRESOLVED) => Uri::Unresolved,
            (_, Self::XML) => Uri::Text(RESERVED[0]),
            (_, Self::XMLNS) => Uri::Text(RESERVED[1]),
            _ => Uri::Absent,
        }
    }
}

/// Stands for a URI that is in scope, and is compared in constant time however long that is. Two
/// keys from one [`Namespaces`] are equal exactly when their URIs are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct UriKey(usize);

impl UriKey {
    /// A short URI that differs from another key's exactly when the real ones do.
    pub(crate) fn stand_in(self) -> String {
        format!("urn:key:{}", self.0)
    }
}

/// Tells a binding from every other that its [`Namespaces`] has ever had.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BindingSerial(u64);

impl BindingSerial {
    /// They count from 1.
    pub(crate) fn number(self) -> u64 {
        self.0
    }
}

#[derive(Debug)]
struct Binding {
    serial: BindingSerial,
    /// Its prefix within `Namespaces::prefixes`; empty for the default namespace.
    start: usize,
    end: usize,
    /// The default or indexed binding that this one hides.
    hidden: UriId,
}

/// A stack of bindings. Equal URIs in it share one allocation, so an address identifies a URI.
#[derive(Debug)]
pub(crate) struct Namespaces {
    prefixes: String,
    bindings: SmallVec<[Binding; FEW]>,
    pushed: u64,
    /// The URI of each binding, or `None` where it undeclares.
    pub(crate) uris: Vec<Option<Arc<str>>>,
    pub(crate) default: UriId,
    by_prefix: HashTable<usize>,
    /// The first few short URIs, which need no table, and all the others.
    first_known: SmallVec<[Arc<str>; FEW]>,
    known: HashTable<Arc<str>>,
    /// The bytes in `known`, and how many there may be before unused URIs are dropped.
    known_bytes: usize,
    known_budget: usize,
    hasher: RandomState,
}

impl Default for Namespaces {
    #[inline]
    fn default() -> Self {
        Namespaces {
            prefixes: String::new(),
            bindings: SmallVec::new(),
            pushed: 0,
            uris: Vec::new(),
            default: UriId::ABSENT,
            by_prefix: HashTable::new(),
            first_known: SmallVec::new(),
            known: HashTable::new(),
            known_bytes: 0,
            known_budget: 16 << 10,
            hasher: RandomState::default(),
        }
    }
}

impl Namespaces {
    /// Exchanges buffers and the first URIs with another. Neither may have a binding.
    #[inline]
    pub(crate) fn swap_room(&mut self, other: &mut Namespaces) {
        std::mem::swap(&mut self.prefixes, &mut other.prefixes);
        std::mem::swap(&mut self.uris, &mut other.uris);
        std::mem::swap(&mut self.first_known, &mut other.first_known);
    }

    /// Never forgets a URI, so that each keeps its address for the whole parse.
    pub(crate) fn keep_all_uris(&mut self) {
        self.known_budget = usize::MAX;
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.uris.len()
    }

    #[inline]
    fn prefix_bytes(&self, binding: &Binding) -> &[u8] {
        &self.prefixes.as_bytes()[binding.start..binding.end]
    }

    /// The prefix and the URI of a binding, each empty if it has none.
    #[inline]
    pub(crate) fn binding(&self, index: usize) -> (&str, &str) {
        let Binding { start, end, .. } = self.bindings[index];
        (&self.prefixes[start..end], self.uris[index].as_deref().unwrap_or_default())
    }

    pub(crate) fn serial(&self, index: usize) -> BindingSerial {
        self.bindings[index].serial
    }

    /// The innermost binding of a prefix that is not empty, even one that undeclares it.
    #[inline]
    pub(crate) fn find(&self, prefix: &[u8]) -> Option<usize> {
        let matches = |binding: &Binding| same_bytes(self.prefix_bytes(binding), prefix);
        if self.bindings.len() > UNINDEXED {
            let hash = self.hasher.hash_one(prefix);
            if let Some(&index) = self.by_prefix.find(hash, |&index| matches(&self.bindings[index]))
            {
                return Some(index);
            }
        }
        self.bindings[..self.bindings.len().min(UNINDEXED)].iter().rposition(matches)
    }

    /// What a prefix that is not empty stands for.
    #[inline]
    pub(crate) fn resolve(&self, prefix: &[u8]) -> Option<UriId> {
        if prefix == b"xml" {
            return Some(UriId::XML);
        }
        self.find(prefix).filter(|&index| self.uris[index].is_some()).map(UriId)
    }

    /// The key of a name's namespace, if it has one.
    #[inline]
    pub(crate) fn key(&self, id: UriId) -> Option<UriKey> {
        id.get(&self.uris).as_str().map(|shared| UriKey(shared.as_ptr().addr()))
    }

    /// The URI of a prefix, or with `""` the default namespace.
    pub(crate) fn uri_of(&self, prefix: &str) -> Option<&str> {
        let id = match prefix {
            "" => self.default,
            "xmlns" => UriId::XMLNS,
            _ => self.resolve(prefix.as_bytes())?,
        };
        id.get(&self.uris).as_str()
    }

    /// Binds `prefix`, or with `""` the default namespace. An empty `uri` undeclares it.
    pub(crate) fn push(&mut self, prefix: &str, uri: &str) {
        let uri = (!uri.is_empty()).then(|| self.share(uri));
        let index = self.bindings.len();
        let start = self.prefixes.len();
        if self.prefixes.capacity() == 0 && !prefix.is_empty() {
            self.prefixes = String::with_capacity(64);
        }
        if self.uris.capacity() == 0 {
            self.uris = Vec::with_capacity(2 * FEW);
        }
        self.prefixes.push_str(prefix);
        let mut hidden = UriId::ABSENT;
        if prefix.is_empty() {
            hidden = std::mem::replace(&mut self.default, UriId(index));
        } else if index >= UNINDEXED {
            let Self { by_prefix, bindings, prefixes, hasher, .. } = self;
            let prefix_of =
                |&at: &usize| &prefixes.as_bytes()[bindings[at].start..bindings[at].end];
            let hash = hasher.hash_one(prefix.as_bytes());
            match by_prefix.find_mut(hash, |at| prefix_of(at) == prefix.as_bytes()) {
                Some(entry) => hidden = UriId(std::mem::replace(entry, index)),
                None => {
                    _ = by_prefix.insert_unique(hash, index, |at| hasher.hash_one(prefix_of(at)))
                }
            }
        }
        self.pushed += 1;
        self.bindings.push(Binding {
            serial: BindingSerial(self.pushed),
            start,
            end: self.prefixes.len(),
            hidden,
        });
        self.uris.push(uri);
    }

    /// Drops every binding after the first `len`.
    pub(crate) fn truncate(&mut self, len: usize) {
        while self.bindings.len() > len
            && let Some(binding) = self.bindings.pop()
        {
            let index = self.bindings.len();
            if binding.start == binding.end {
                self.default = binding.hidden;
            } else if index >= UNINDEXED {
                let hash = self.hasher.hash_one(self.prefix_bytes(&binding));
                match self.by_prefix.find_entry(hash, |&at| at == index) {
                    Ok(entry) if binding.hidden == UriId::ABSENT => _ = entry.remove(),
                    Ok(mut entry) => *entry.get_mut() = binding.hidden.0,
                    Err(_) => {}
                }
            }
            self.prefixes.truncate(binding.start);
        }
        self.uris.truncate(len);
    }

    #[inline]
    fn share(&mut self, uri: &str) -> Arc<str> {
        if let Some(known) = self.first_known.iter().find(|known| ***known == *uri) {
            return known.clone();
        }
        if self.first_known.len() == FEW || uri.len() > SHORT_URI {
            return self.share_by_table(uri);
        }
        let shared = Arc::<str>::from(uri);
        self.first_known.push(shared.clone());
        shared
    }

    #[inline(never)]
    fn share_by_table(&mut self, uri: &str) -> Arc<str> {
        let hash = self.hasher.hash_one(uri);
        if let Some(known) = self.known.find(hash, |known| **known == *uri) {
            return known.clone();
        }
        let cost = |uri: &str| uri.len() + 32;
        if self.known_bytes > self.known_budget {
            self.known.retain(|known| Arc::strong_count(known) > 1);
            self.known_bytes = self.known.iter().map(|known| cost(known)).sum();
            self.known_budget = self.known_budget.max(self.known_bytes.saturating_mul(2));
        }
        self.known_bytes += cost(uri);
        let shared = Arc::<str>::from(uri);
        let hasher = &self.hasher;
        self.known.insert_unique(hash, shared.clone(), |known| hasher.hash_one(&**known));
        shared
    }
}

/// Checks a declaration against the reserved prefixes and names of Namespaces §3.
pub(crate) fn check_binding(prefix: &str, uri: &str, version: Version) -> Result<(), String> {
    if prefix == "xmlns" {
        Err("the prefix \"xmlns\" is reserved and cannot be declared".into())
    } else if (prefix == "xml") != (uri == XML_NAMESPACE) {
        Err(format!("the prefix \"xml\" and the namespace {XML_NAMESPACE} go only with each other"))
    } else if uri == XMLNS_NAMESPACE {
        Err(format!("the namespace {XMLNS_NAMESPACE} is reserved and cannot be declared"))
    } else if uri.is_empty() && !prefix.is_empty() && version == Version::V1_0 {
        let prefix = Quoted(prefix);
        Err(format!("the prefix {prefix} needs a namespace name; only XML 1.1 can undeclare one"))
    } else {
        Ok(())
    }
}
