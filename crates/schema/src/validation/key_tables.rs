//! Structures §3.11.5: the values that a key or a unique constraint has met, and their way up the tree.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::meter::Meter;

#[derive(Default)]
pub(super) struct KeyTable {
    /// The line of each.
    keys: HashMap<Box<str>, u64>,
    /// Keys that two children have passed up. They drop out, since they name no one element.
    clashes: Vec<Box<str>>,
    /// What the meter holds for this table.
    cost: u64,
}

impl KeyTable {
    /// Adds a key, or gives the line that has had it before.
    pub(super) fn insert(&mut self, key: String, line: u64, meter: &mut Meter) -> Result<(), u64> {
        match self.keys.entry(key.into()) {
            Entry::Occupied(first) => Err(*first.get()),
            Entry::Vacant(free) => {
                self.cost += meter.hold(free.key().len());
                free.insert(line);
                Ok(())
            }
        }
    }

    pub(super) fn contains(&self, key: &str) -> bool {
        self.keys.contains_key(key)
    }

    /// Adds the table of a child, after those of its earlier siblings.
    pub(super) fn add_child(&mut self, child: KeyTable) {
        let shared = self.merge(child);
        self.clashes.extend(shared);
    }

    /// Completes what an element's children have passed up with its own keys, which win.
    pub(super) fn complete(&mut self, own: KeyTable) {
        for key in std::mem::take(&mut self.clashes) {
            self.keys.remove(&key);
        }
        self.merge(own);
    }

    /// Moves the smaller into the larger, so that a key moves only a few times. Gives those in both.
    fn merge(&mut self, mut other: KeyTable) -> Vec<Box<str>> {
        if other.keys.len() > self.keys.len() {
            std::mem::swap(&mut self.keys, &mut other.keys);
        }
        self.cost += other.cost;
        let mut shared = Vec::new();
        for (key, line) in other.keys {
            if self.contains(&key) { shared.push(key) } else { _ = self.keys.insert(key, line) }
        }
        shared
    }

    pub(super) fn discard(self, meter: &mut Meter) {
        meter.release(self.cost);
    }
}
