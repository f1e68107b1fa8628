//! A map. Its versions share their entries, so `map:put` in a fold copies next to nothing.

use std::ops::Range;
use std::sync::Arc;

use archery::ArcTK;
use foldhash::fast::RandomState;
use rpds::HashTrieMap;

use super::contents::{Contents, Summed};
use super::key::Key;
use super::{Atomic, Sequence};
use crate::fault::Outcome;
use crate::meter::{Charge, Meter};

/// How many children a node of the trie has. A change copies one node on each level.
const DEGREE: u8 = 16;
const BYTES_PER_ENTRY: usize = 192;
const BYTES_PER_VERSION: usize = 512;

/// It keeps the order in which its keys were first put, as people expect of JSON.
#[derive(Clone)]
pub struct Map<'a>(Arc<Entries<'a>>);

#[derive(Clone)]
struct Entries<'a> {
    by_key: HashTrieMap<Key<'a>, Entry<'a>, ArcTK, RandomState>,
    /// The ranks that have been given.
    ranks: Range<i64>,
    keys: Contents,
    values: Contents,
    _charge: Charge,
}

struct Entry<'a> {
    value: Sequence<'a>,
    rank: i64,
    _charge: Charge,
}

impl<'a> Entries<'a> {
    fn insert(&mut self, key: Key<'a>, value: Sequence<'a>, rank: i64) {
        self.keys = self.keys.and(Contents::of_atomic(key.0.own_type()));
        self.values = self.values.and(value.contents());
        let charge =
            Charge::new(BYTES_PER_ENTRY + key.0.uncharged_bytes() + value.uncharged_bytes());
        self.by_key.insert_mut(key, Entry { value, rank, _charge: charge });
    }
}

impl Default for Map<'_> {
    fn default() -> Self {
        Map::new()
    }
}

impl<'a> Map<'a> {
    pub fn new() -> Self {
        let hasher = RandomState::default();
        Map(Arc::new(Entries {
            by_key: HashTrieMap::new_with_hasher_and_degree_and_ptr_kind(hasher, DEGREE),
            ranks: 0..0,
            keys: Contents::default(),
            values: Contents::default(),
            _charge: Charge::new(BYTES_PER_VERSION),
        }))
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn len(&self) -> usize {
        self.0.by_key.size()
    }

    #[inline]
    pub fn get(&self, key: &Atomic<'a>) -> Option<&Sequence<'a>> {
        self.0.by_key.get(&Key(key.clone())).map(|entry| &entry.value)
    }

    /// For the options of a function.
    pub(crate) fn get_named(&self, key: &'a str) -> Option<&Sequence<'a>> {
        self.get(&Atomic::string(key))
    }

    /// Changes only this clone.
    pub fn put(&mut self, key: Atomic<'a>, value: Sequence<'a>, meter: &mut Meter) -> Outcome<()> {
        meter.spend(8 + key.cost())?;
        meter.check_nesting(value.nesting())?;
        self.put_unchecked(key, value);
        meter.make_room(0)
    }

    /// As [`Self::put`], and the key comes before all others.
    pub(crate) fn put_first(
        &mut self,
        key: Atomic<'a>,
        value: Sequence<'a>,
        meter: &mut Meter,
    ) -> Outcome<()> {
        self.remove(key.clone(), meter)?;
        meter.spend(8 + key.cost())?;
        meter.check_nesting(value.nesting())?;
        let entries = Arc::make_mut(&mut self.0);
        entries.ranks.start -= 1;
        entries.insert(Key(key), value, entries.ranks.start);
        meter.make_room(0)
    }

    pub(crate) fn put_unchecked(&mut self, key: Atomic<'a>, value: Sequence<'a>) {
        let entries = Arc::make_mut(&mut self.0);
        let key = Key(key);
        let rank = entries.by_key.get(&key).map_or(entries.ranks.end, |old| old.rank);
        entries.ranks.end += 1;
        entries.insert(key, value, rank);
    }

    /// Changes only this clone.
    pub(crate) fn remove(&mut self, key: Atomic<'a>, meter: &mut Meter) -> Outcome<()> {
        meter.spend(8 + key.cost())?;
        Arc::make_mut(&mut self.0).by_key.remove_mut(&Key(key));
        Ok(())
    }

    /// In their order, which takes a sort.
    pub(crate) fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = (&Atomic<'a>, &Sequence<'a>)> + DoubleEndedIterator {
        let mut entries = Vec::from_iter(&self.0.by_key);
        entries.sort_unstable_by_key(|(_, entry)| entry.rank);
        entries.into_iter().map(|(key, entry)| (&key.0, &entry.value))
    }

    /// As [`Self::entries`], and pays for that.
    pub fn paid_entries<'m>(
        &'m self,
        meter: &mut Meter,
    ) -> Outcome<impl DoubleEndedIterator<Item = (&'m Atomic<'a>, &'m Sequence<'a>)> + use<'m, 'a>>
    {
        meter.spend(4 * self.len() as u64).map(|()| self.entries())
    }

    pub(super) fn keys(&self) -> Contents {
        self.0.keys
    }

    pub(super) fn values(&self) -> Contents {
        self.0.values
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
