//! The names of a document, each stored once with its namespace.

use std::hash::{BuildHasher, Hasher};
use std::ops::Deref;
use std::sync::{Arc, LazyLock, OnceLock};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use quick_sax::Name;
use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE};

use super::{Map, Seldom, Words};
use crate::error::{DomErrorKind, DomResult};
use crate::invariant::Assured;

/// Stands for a prefix, a local name and a namespace together, within one document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(u32);

impl NameId {
    /// For a node whose type has no name.
    pub(crate) const NONE: Self = NameId(u32::MAX);

    /// A document's names count from 0 with no gaps, so this can index a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Equal for two names of one document exactly when their namespaces are. With a local part's
/// [`Word`](super::words::Word), it is the id of an expanded name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NamespaceId(u32);

/// A name's namespace: one of these, or an index into `Names::uris`.
const UNRESOLVED: u32 = u32::MAX;
const ABSENT: u32 = u32::MAX - 1;
const XML: u32 = u32::MAX - 2;
const XMLNS: u32 = u32::MAX - 3;

/// The most bytes of a table that records share.
const MOST_SHARED: usize = 8 << 10;

/// This many names are searched in order, which spares a short message any hashing.
const FEW_NAMES: usize = 24;

/// This many URIs are searched in order. The rest are indexed.
const UNINDEXED: usize = 16;

#[derive(Clone, Copy)]
struct Entry {
    start: u32,
    /// Where the part after the colon starts, even in a name that is not resolved.
    local_start: u32,
    end: u32,
    namespace: u32,
    ends: [u64; 2],
}

/// Finds the names of a document that has more than [`FEW_NAMES`].
#[derive(Clone, Default)]
struct NameIndex {
    table: HashTable<u32>,
    hasher: RandomState,
}

impl NameIndex {
    #[inline]
    fn hash(hasher: &RandomState, qname: &[u8], namespace: u32) -> u64 {
        let mut state = hasher.build_hasher();
        let ends = ends(qname);
        state.write_u128(u128::from(ends[0]) << 64 | u128::from(ends[1]));
        state.write_u32(namespace);
        if qname.len() > 16 {
            state.write(qname);
        }
        state.finish()
    }
}

/// A name's first and last bytes. With its length they are all of it, up to 16 bytes.
#[inline]
fn ends(name: &[u8]) -> [u64; 2] {
    if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        [u64::from_le_bytes(*first), u64::from_le_bytes(*last)]
    } else if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        [u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into()]
    } else if let [first, .., last] | [first @ last] = name {
        [u64::from(*first) << 8 | u64::from(name[name.len() / 2]), (*last).into()]
    } else {
        [0, 0]
    }
}

/// Guesses at ids, by a cheap hash. A wrong one only costs the full search.
#[derive(Clone)]
pub(super) struct RecentNames([u8; 256]);

impl Default for RecentNames {
    fn default() -> Self {
        RecentNames([0; 256])
    }
}

#[derive(Clone, Default)]
struct UriIndex {
    by_text: Map<Arc<str>, u32>,
    by_address: Map<usize, u32>,
}

#[derive(Clone, Default)]
pub(crate) struct Names {
    text: String,
    entries: Vec<Entry>,
    index: Seldom<NameIndex>,
    /// Each is the caller's latest copy, so that an address finds it however long it is.
    uris: Vec<Arc<str>>,
    uris_len: usize,
    uri_index: Seldom<UriIndex>,
    words: OnceLock<Box<Words>>,
}

impl Names {
    #[inline]
    fn slice(&self, start: u32, end: u32) -> &str {
        self.text.get(start as usize..end as usize).assured("a name lies in the text")
    }

    #[inline]
    pub(crate) fn qname(&self, id: NameId) -> &str {
        self.entries.get(id.0 as usize).map_or("", |entry| self.slice(entry.start, entry.end))
    }

    /// The part after the colon, whether or not the name is resolved.
    #[inline]
    pub(crate) fn local_part(&self, id: NameId) -> &str {
        self.entries.get(id.0 as usize).map_or("", |entry| self.slice(entry.local_start, entry.end))
    }

    #[inline]
    pub(crate) fn is_resolved(&self, id: NameId) -> bool {
        self.namespace_key(id) != UNRESOLVED
    }

    /// A name that is not resolved counts as being in no namespace.
    #[inline]
    pub(crate) fn namespace_id(&self, id: NameId) -> NamespaceId {
        match self.namespace_key(id) {
            UNRESOLVED => NamespaceId(ABSENT),
            key => NamespaceId(key),
        }
    }

    /// The id of a namespace, or for `""` of none. With `None`, no name of the document is in it.
    pub(crate) fn find_namespace(&self, uri: &str) -> Option<NamespaceId> {
        Some(NamespaceId(match uri {
            "" => ABSENT,
            XML_NAMESPACE => XML,
            XMLNS_NAMESPACE => XMLNS,
            _ => self.find_uri(uri)? as u32,
        }))
    }

    fn find_uri(&self, uri: &str) -> Option<usize> {
        let unindexed = self.uris.iter().take(UNINDEXED).position(|known| **known == *uri);
        unindexed.or_else(|| Some(*self.uri_index.as_ref()?.by_text.get(uri)? as usize))
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// The length of the longest namespace.
    pub(crate) fn longest_uri(&self) -> usize {
        self.uris.iter().map(|uri| uri.len()).max().unwrap_or(0)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = NameId> + use<> {
        (0..self.entries.len() as u32).map(NameId)
    }

    /// With 16 bytes for each name's share of the hash table.
    pub(super) fn used_size(&self) -> usize {
        self.text.len() + self.entries.len() * (size_of::<Entry>() + 16)
    }

    /// About how many bytes the table takes.
    fn rough_size(&self) -> usize {
        512 + self.text.capacity() + self.entries.capacity() * size_of::<Entry>() + self.uris_len
    }

    pub(crate) fn words(&self) -> &Words {
        self.words.get_or_init(|| {
            let mut words = Box::<Words>::default();
            for id in self.ids() {
                words.push(id, self.qname(id), self.local_part(id));
            }
            words
        })
    }

    #[inline]
    fn namespace_key(&self, id: NameId) -> u32 {
        self.entries.get(id.0 as usize).map_or(UNRESOLVED, |entry| entry.namespace)
    }

    #[inline]
    fn shared_namespace(&self, id: NameId) -> Option<&Arc<str>> {
        static RESERVED: LazyLock<[Arc<str>; 2]> =
            LazyLock::new(|| [XML_NAMESPACE.into(), XMLNS_NAMESPACE.into()]);
        match self.namespace_key(id) {
            XML => Some(&RESERVED[0]),
            XMLNS => Some(&RESERVED[1]),
            index => self.uris.get(index as usize),
        }
    }

    #[inline]
    pub(crate) fn namespace(&self, id: NameId) -> Option<&str> {
        match self.namespace_key(id) {
            ABSENT => None,
            XML => Some(XML_NAMESPACE),
            XMLNS => Some(XMLNS_NAMESPACE),
            index => self.uris.get(index as usize).map(|uri| &**uri),
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, id: NameId) -> Name<'_> {
        match self.shared_namespace(id) {
            Some(uri) => Name::with_shared_namespace(uri, self.qname(id)),
            None if self.is_resolved(id) => Name::with_namespace(None, self.qname(id)),
            None => Name::new(self.qname(id)),
        }
    }

    #[inline]
    fn is_entry(&self, id: u32, ends: [u64; 2], namespace: u32, qname: &[u8]) -> bool {
        self.entries.get(id as usize).is_some_and(|known| {
            (known.ends, known.namespace, (known.end - known.start) as usize)
                == (ends, namespace, qname.len())
                && (qname.len() <= 16
                    || self.text.as_bytes().get(known.start as usize..known.end as usize)
                        == Some(qname))
        })
    }

    #[inline]
    fn lookup(&self, qname: &[u8], namespace: u32) -> Option<NameId> {
        let ends = ends(qname);
        let is_it = |&id: &u32| self.is_entry(id, ends, namespace, qname);
        let id = match &*self.index {
            Some(index) => {
                *index.table.find(NameIndex::hash(&index.hasher, qname, namespace), is_it)?
            }
            None => {
                (0..)
                    .zip(&self.entries)
                    .find(|(id, entry)| entry.ends[0] == ends[0] && is_it(id))?
                    .0
            }
        };
        Some(NameId(id))
    }

    /// Enters the names that the index lacks.
    #[inline(never)]
    fn update_index(&mut self) {
        let NameIndex { table, hasher } = &mut **self.index.get_or_insert_default();
        let hash_of = |&id: &u32| {
            let entry = &self.entries[id as usize];
            let qname = &self.text.as_bytes()[entry.start as usize..entry.end as usize];
            NameIndex::hash(hasher, qname, entry.namespace)
        };
        for id in table.len() as u32..self.entries.len() as u32 {
            table.insert_unique(hash_of(&id), id, hash_of);
        }
    }

    /// The id of a name that is not resolved, if the document has ever used it.
    pub(crate) fn find_unresolved(&self, qname: &str) -> Option<NameId> {
        self.lookup(qname.as_bytes(), UNRESOLVED)
    }

    /// The namespace of a name, if its address or its being reserved tells at once.
    #[inline]
    fn known_namespace(&self, name: &Name<'_>) -> Option<u32> {
        let Some(uri) = name.namespace_uri() else {
            return Some(if name.is_resolved() { ABSENT } else { UNRESOLVED });
        };
        let unindexed = &self.uris[..self.uris.len().min(UNINDEXED)];
        match unindexed.iter().position(|known| std::ptr::eq(&**known, uri)) {
            Some(index) => Some(index as u32),
            None if uri == XML_NAMESPACE => Some(XML),
            None if uri == XMLNS_NAMESPACE => Some(XMLNS),
            None => None,
        }
    }

    #[inline]
    fn add(&mut self, qname: &str, namespace: u32) -> DomResult<NameId> {
        let start = self.text.len();
        if start.saturating_add(qname.len()).max(self.entries.len()) >= XMLNS as usize / 2 {
            return Err(
                DomErrorKind::DomstringSize.because("a document holds at most 2 GiB of names")
            );
        }
        if self.entries.is_empty() {
            // Enough for a short message, which would otherwise grow each of these several times.
            self.text = String::with_capacity(248);
            self.entries = Vec::with_capacity(FEW_NAMES);
        }
        let local_at = qname.bytes().position(|byte| byte == b':').map_or(0, |colon| colon + 1);
        let id = self.entries.len() as u32;
        self.text.push_str(qname);
        let end = self.text.len() as u32;
        let local_start = (start + local_at) as u32;
        let start = start as u32;
        self.entries.push(Entry {
            start,
            local_start,
            end,
            namespace,
            ends: ends(qname.as_bytes()),
        });
        if self.entries.len() > FEW_NAMES {
            self.update_index();
        }
        if let Some(words) = self.words.get_mut() {
            words.push(NameId(id), qname, &qname[local_at..]);
        }
        Ok(NameId(id))
    }

    fn find_uri_by_address(&self, uri: &str) -> Option<u32> {
        let id = *self.uri_index.as_ref()?.by_address.get(&uri.as_ptr().addr())?;
        (self.uris[id as usize].len() == uri.len()).then_some(id)
    }

    fn add_uri(&mut self, uri: &str, name: &Name<'_>) -> u32 {
        let shared = name.shared_namespace().unwrap_or_default();
        let id = self.find_uri(uri).unwrap_or(self.uris.len());
        if id >= UNINDEXED {
            let index = self.uri_index.get_or_insert_default();
            if let Some(replaced) = self.uris.get(id) {
                index.by_address.remove(&replaced.as_ptr().addr());
            }
            index.by_address.insert(shared.as_ptr().addr(), id as u32);
            index.by_text.entry(shared.clone()).or_insert(id as u32);
        }
        match self.uris.get_mut(id) {
            Some(known) => *known = shared,
            None => {
                self.uris_len += uri.len() + size_of::<Arc<str>>();
                self.uris.push(shared);
            }
        }
        id as u32
    }
}

/// A table that several documents use, until one of them adds to it.
///
/// Records mostly have the names of the record before, and entering those would cost half as much
/// as the rest of a small record.
#[derive(Clone, Default)]
pub(crate) struct SharedNames(Arc<Names>);

impl Deref for SharedNames {
    type Target = Names;

    #[inline]
    fn deref(&self) -> &Names {
        &self.0
    }
}

impl SharedNames {
    /// The table for the next record: this one, unless it is too large to copy for one more name.
    pub(super) fn for_next_record(&self) -> Self {
        if self.is_small() { self.clone() } else { Self::default() }
    }

    #[inline]
    pub(super) fn is_small(&self) -> bool {
        self.rough_size() <= MOST_SHARED
    }

    /// About how many bytes are this user's share. One other user is the builder.
    pub(super) fn rough_share(&self) -> usize {
        self.rough_size() / (Arc::strong_count(&self.0) - 1).max(1)
    }

    #[inline]
    fn namespace_of(&mut self, name: &Name<'_>) -> u32 {
        self.known_namespace(name).unwrap_or_else(|| self.intern_uri(name))
    }

    #[inline(never)]
    fn intern_uri(&mut self, name: &Name<'_>) -> u32 {
        let uri = name.namespace_uri().assured("only a URI can be unknown");
        self.find_uri_by_address(uri)
            .unwrap_or_else(|| Arc::make_mut(&mut self.0).add_uri(uri, name))
    }

    pub(super) fn intern(&mut self, name: &Name<'_>) -> DomResult<NameId> {
        let namespace = self.namespace_of(name);
        self.intern_in(namespace, name.qname())
    }

    /// As [`Self::intern`], but a name that was seen lately needs no search of the table.
    #[inline(always)]
    pub(super) fn intern_recent(
        &mut self,
        name: &Name<'_>,
        recent: &mut RecentNames,
    ) -> DomResult<NameId> {
        let namespace = self.namespace_of(name);
        let qname = name.qname();
        let ends = ends(qname.as_bytes());
        let guess = &mut recent.0
            [((ends[0] ^ ends[1] << 3).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as usize];
        if self.is_entry((*guess).into(), ends, namespace, qname.as_bytes()) {
            return Ok(NameId((*guess).into()));
        }
        let id = self.intern_in(namespace, qname)?;
        // An id that does not fit only makes a wrong guess.
        *guess = id.0 as u8;
        Ok(id)
    }

    #[inline(never)]
    fn intern_in(&mut self, namespace: u32, qname: &str) -> DomResult<NameId> {
        self.lookup(qname.as_bytes(), namespace)
            .map_or_else(|| Arc::make_mut(&mut self.0).add(qname, namespace), Ok)
    }
}
