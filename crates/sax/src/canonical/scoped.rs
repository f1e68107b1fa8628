//! Names with values that hold until an element ends.

use std::collections::BTreeMap;
use std::hash::RandomState;
use std::sync::{Arc, OnceLock};

use super::ordered::{Checkpoints, RankedText};

#[derive(Debug)]
struct ScopedValue {
    text: Arc<str>,
    /// They are made when it is first sorted.
    checkpoints: OnceLock<Checkpoints>,
}

#[derive(Debug, Default)]
pub(super) struct Scoped {
    current: BTreeMap<Arc<str>, ScopedValue>,
    /// For each change, the value from before it.
    changes: Vec<(Arc<str>, Option<ScopedValue>)>,
    key: RandomState,
}

/// A state to come back to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ScopeMark(usize);

impl Scoped {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.current.get(name).map(|value| &*value.text)
    }

    pub(super) fn ordered(&self, name: &str) -> Option<RankedText<'_>> {
        let ScopedValue { text, checkpoints } = self.current.get(name)?;
        Some(RankedText::new(text, checkpoints.get_or_init(|| Checkpoints::of(text, &self.key))))
    }

    pub(super) fn shared(&self, name: &str) -> Option<Arc<str>> {
        self.current.get(name).map(|value| value.text.clone())
    }

    /// Whether a name has this value, where having none counts as the empty one.
    ///
    /// A long namespace name would be read again for each element in it. So once the two are found
    /// equal, the table keeps the caller's `shared` copy, which the next call knows by its address.
    pub(super) fn confirm(
        &mut self,
        name: &str,
        value: &str,
        shared: impl FnOnce() -> Option<Arc<str>>,
    ) -> bool {
        let Some(ScopedValue { text: known, .. }) = self.current.get_mut(name) else {
            return value.is_empty();
        };
        if std::ptr::eq(&**known, value) {
            return true;
        }
        let is_equal = **known == *value;
        if is_equal && let Some(copy) = shared() {
            *known = copy;
        }
        is_equal
    }

    pub(super) fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        self.current.iter().map(|(name, value)| (&**name, &*value.text))
    }

    pub(super) fn set(&mut self, name: &str, value: impl Into<Arc<str>>) {
        let name: Arc<str> = name.into();
        let value = ScopedValue { text: value.into(), checkpoints: OnceLock::new() };
        self.changes.push((name.clone(), self.current.insert(name, value)));
    }

    pub(super) fn mark(&self) -> ScopeMark {
        ScopeMark(self.changes.len())
    }

    pub(super) fn names_set_since(&self, mark: ScopeMark) -> impl Iterator<Item = &str> {
        self.changes[mark.0..].iter().map(|(name, _)| &**name)
    }

    pub(super) fn go_back_to(&mut self, mark: ScopeMark) {
        for (name, earlier) in self.changes.drain(mark.0..).rev() {
            match earlier {
                Some(value) => self.current.insert(name, value),
                None => self.current.remove(&name),
            };
        }
    }
}
