//! Counts the children of an element by name, so that a record's path can say which one it is.

/// Children with any further name get no position, or a hostile input could take any memory here.
const MOST_NAMES: usize = 64;

#[derive(Clone, Default)]
pub(super) struct Siblings(Vec<(Box<str>, u64)>);

impl Siblings {
    pub(super) fn count_of(&self, name: &str) -> u64 {
        self.0.iter().find(|(known, _)| **known == *name).map_or(0, |(_, count)| *count)
    }

    /// Counts so many more of a name, and gives how many there were before.
    #[inline]
    pub(super) fn add(&mut self, name: &str, more: u64) -> u64 {
        if let Some((_, count)) = self.0.iter_mut().find(|(known, _)| **known == *name) {
            *count += more;
            return *count - more;
        }
        if self.0.len() < MOST_NAMES {
            self.0.push((name.into(), more));
        }
        0
    }

    pub(super) fn add_all(&mut self, later: &Siblings) {
        for (name, count) in &later.0 {
            self.add(name, *count);
        }
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}
