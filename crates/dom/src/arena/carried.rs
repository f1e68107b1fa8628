//! The bindings that a node took along when it left the scope of their declarations.
//!
//! They are no attributes, so a tree looks as the W3C says. A writer declares them where it must.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Arena, Index, Map};

#[derive(Clone)]
pub(crate) struct CarriedBinding {
    prefix: Option<Arc<str>>,
    uri: Arc<str>,
}

impl CarriedBinding {
    pub(crate) fn new((prefix, uri): (Option<&str>, &str)) -> Self {
        CarriedBinding { prefix: prefix.map(Arc::from), uri: uri.into() }
    }

    pub(crate) fn get(&self) -> (Option<&str>, &str) {
        (self.prefix.as_deref(), &self.uri)
    }
}

#[derive(Clone, Default)]
pub(super) struct Carried {
    by_node: Map<Index, Vec<CarriedBinding>>,
    /// Every prefix that has been carried.
    prefixes: HashSet<Arc<str>>,
}

impl Carried {
    pub(super) fn take(&mut self, index: Index) -> Vec<CarriedBinding> {
        self.by_node.remove(&index).unwrap_or_default()
    }
}

impl Arena {
    #[inline]
    pub(crate) fn carries_any(&self) -> bool {
        self.carried_table().is_some_and(|table| !table.by_node.is_empty())
    }

    #[inline]
    pub(crate) fn carried(&self, index: Index) -> &[CarriedBinding] {
        self.carried_table()
            .and_then(|table| table.by_node.get(&index))
            .map_or(&[], |bindings| bindings)
    }

    /// Adds to what a node carries. Of two bindings of one prefix the earlier holds.
    pub(crate) fn carry(&mut self, index: Index, bindings: &[CarriedBinding]) {
        if !bindings.is_empty() {
            self.touch(index);
            let table = self.carried_table_mut();
            table.prefixes.extend(bindings.iter().filter_map(|binding| binding.prefix.clone()));
            table.by_node.entry(index).or_default().extend_from_slice(bindings);
        }
    }

    pub(crate) fn take_carried(&mut self, index: Index) -> Vec<CarriedBinding> {
        if self.carries_any() { self.carried_table_mut().take(index) } else { Vec::new() }
    }

    /// The document's own copy of a prefix, if anything in it may bind that.
    pub(crate) fn known_prefix(&self, prefix: &str) -> Option<&str> {
        let carried = || self.carried_table()?.prefixes.get(prefix).map(|known| &**known);
        self.names.words().prefixes().get(prefix).map(|known| &**known).or_else(carried)
    }

    pub(crate) fn knows_any_prefix(&self) -> bool {
        !self.names.words().prefixes().is_empty() || self.carries_any()
    }
}
