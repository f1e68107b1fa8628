//! Finds out which prefixes a value depends on.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::primitive::Prefixes;

/// Finds out which prefixes a value depends on. It passes each question on, and notes the answer.
pub struct NotedPrefixes<'a> {
    prefixes: &'a dyn Prefixes,
    bindings: RefCell<BTreeMap<Option<String>, String>>,
}

impl<'a> NotedPrefixes<'a> {
    /// Asks these.
    pub fn new(prefixes: &'a dyn Prefixes) -> Self {
        NotedPrefixes { prefixes, bindings: RefCell::default() }
    }

    /// Each prefix that was asked for with its namespace, in the order of the prefixes.
    pub fn into_bindings(self) -> Vec<(Option<String>, String)> {
        self.bindings.into_inner().into_iter().collect()
    }
}

impl Prefixes for NotedPrefixes<'_> {
    fn namespace_of(&self, prefix: Option<&str>) -> Option<&str> {
        let namespace = self.prefixes.namespace_of(prefix);
        // A name without a prefix depends on the default namespace even where there is none.
        if namespace.is_some() || prefix.is_none() {
            let meaning = namespace.unwrap_or_default().to_owned();
            self.bindings.borrow_mut().insert(prefix.map(str::to_owned), meaning);
        }
        namespace
    }
}

impl std::fmt::Debug for NotedPrefixes<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("NotedPrefixes").field(&self.bindings).finish()
    }
}
