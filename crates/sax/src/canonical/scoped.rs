//! Names with values that hold until an element ends.

use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Debug, Default)]
pub(super) struct Scoped {
    current: BTreeMap<Arc<str>, Arc<str>>,
    /// For each change, the value from before it.
    changes: Vec<(Arc<str>, Option<Arc<str>>)>,
}

/// A state to come back to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark(usize);

impl Scoped {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.current.get(name).map(|value| &**value)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        self.current.iter().map(|(name, value)| (&**name, &**value))
    }

    pub(super) fn set(&mut self, name: &str, value: &str) {
        let name: Arc<str> = name.into();
        self.changes.push((name.clone(), self.current.insert(name, value.into())));
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.changes.len())
    }

    pub(super) fn names_set_since(&self, mark: Mark) -> impl Iterator<Item = &str> {
        self.changes[mark.0..].iter().map(|(name, _)| &**name)
    }

    pub(super) fn go_back_to(&mut self, mark: Mark) {
        for (name, earlier) in self.changes.drain(mark.0..).rev() {
            match earlier {
                Some(value) => self.current.insert(name, value),
                None => self.current.remove(&name),
            };
        }
    }
}
