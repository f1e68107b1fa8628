//! A table whose keys are sequences of atomic values, for groups and for keys.

use hashbrown::HashTable;
use quick_xpath::engine::{
    Atomic, Charge, Collation, Comparer, Hashing, Item, Meter, Outcome, Precision, Sequence,
};

/// Two keys are the same if `deep-equal` says so. The entries stay in the order in which they came.
pub(super) struct Buckets<'a, V> {
    entries: Vec<(Sequence<'a>, V)>,
    /// Indices into `entries`, each with its hash.
    table: HashTable<(u64, usize)>,
    hashing: Hashing,
    collation: Collation,
    zone: i16,
    charge: Charge,
}

pub(super) fn are_same_key(
    one: &Sequence<'_>,
    other: &Sequence<'_>,
    comparer: Comparer<'_>,
) -> bool {
    if let (Some(one), Some(other)) = (one.only_atomic(), other.only_atomic()) {
        return comparer.are_alike(one, other);
    }
    let are_alike = |pair: (Item<'_>, Item<'_>)| matches!(&pair, (Item::Atomic(one), Item::Atomic(other)) if comparer.are_alike(one, other));
    one.len() == other.len() && one.iter().zip(other.iter()).all(are_alike)
}

impl<'a, V> Buckets<'a, V> {
    pub(super) fn new(collation: Collation, zone: i16) -> Self {
        let hashing = Hashing::new(Precision::Double);
        Buckets {
            entries: Vec::new(),
            table: HashTable::new(),
            hashing,
            collation,
            zone,
            charge: Charge::default(),
        }
    }

    /// The hash of a key, and the index of its entry if it has one.
    #[inline]
    fn search(&self, key: &Sequence<'_>, meter: &mut Meter) -> Outcome<(u64, Option<usize>)> {
        let comparer = Comparer::new(&self.collation, self.zone);
        let mut cost = 0;
        let mut hash_of = |atomic: &Atomic<'_>| {
            cost += atomic.cost() * self.collation.cost();
            self.hashing.hash(atomic, comparer)
        };
        let hash = match key.only_atomic() {
            Some(only) => hash_of(only),
            None => key.iter().fold(0_u64, |hash, item| {
                hash.rotate_left(7).wrapping_add(item.as_atomic().map_or(0, &mut hash_of))
            }),
        };
        // Long integers that are near each other have one hash, so each comparison is paid for.
        let mut comparisons = 1;
        let found = self.table.find(hash, |&(own, index)| {
            comparisons += 1;
            own == hash && are_same_key(&self.entries[index].0, key, comparer)
        });
        meter
            .spend(cost.saturating_mul(comparisons))
            .map(|()| (hash, found.map(|&(_, index)| index)))
    }

    #[inline]
    pub(super) fn get(&self, key: &Sequence<'_>, meter: &mut Meter) -> Outcome<Option<&V>> {
        Ok(self.search(key, meter)?.1.map(|index| &self.entries[index].1))
    }

    /// The caller is about to add `bytes` to the value.
    #[inline]
    pub(super) fn entry(
        &mut self,
        key: Sequence<'a>,
        bytes: usize,
        meter: &mut Meter,
    ) -> Outcome<&mut V>
    where
        V: Default,
    {
        let (hash, found) = self.search(&key, meter)?;
        let index = found.unwrap_or(self.entries.len());
        if found.is_none() {
            self.charge.add(2 * size_of::<(Sequence<'_>, V)>() + 32);
            self.table.insert_unique(hash, (hash, index), |&(hash, _)| hash);
            self.entries.push((key, V::default()));
        }
        self.charge.add(bytes);
        meter.make_room(0).map(|()| &mut self.entries[index].1)
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn map<W>(self, mut change: impl FnMut(V) -> W) -> Buckets<'a, W> {
        let Buckets { entries, table, hashing, collation, zone, charge } = self;
        let entries = entries.into_iter().map(|(key, value)| (key, change(value))).collect();
        Buckets { entries, table, hashing, collation, zone, charge }
    }

    pub(super) fn into_entries(self) -> Vec<(Sequence<'a>, V)> {
        self.entries
    }
}
