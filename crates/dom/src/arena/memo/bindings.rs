//! For an element with many attributes, which of them bind each prefix.

use quick_sax::Name;

use crate::arena::{Arena, Index, Map};

/// An element with more attributes is indexed.
const FEW: usize = 16;

/// For each prefix, the first attribute that declares it and the first that uses it, each after
/// its position. The default namespace has the empty prefix.
pub(super) type BindingIndex = Map<Box<str>, [Option<(usize, Index)>; 2]>;

impl Arena {
    /// The prefix that an attribute declares or uses, and whether it declares it.
    pub(super) fn binding_prefix(&self, attr: Index) -> Option<(&str, bool)> {
        let qname = self.names.qname(self.name(attr));
        match Name::new(qname).declared_prefix() {
            Some(prefix) => Some((prefix.unwrap_or_default(), true)),
            None => self.names.get(self.name(attr)).prefix().map(|prefix| (prefix, false)),
        }
    }

    /// An element's attributes in order, less any number of those that bind none of `prefixes`.
    pub(crate) fn attributes_binding<'p>(
        &self,
        element: Index,
        prefixes: impl ExactSizeIterator<Item = Option<&'p str>>,
    ) -> Vec<Index> {
        if self.attributes(element).nth(FEW.max(prefixes.len())).is_none() {
            return self.attributes(element).collect();
        }
        let mut answers = self.memo.open();
        let index = answers.bindings.entry(element).or_insert_with(|| self.index_bindings(element));
        let entries = prefixes.filter_map(|prefix| index.get(prefix.unwrap_or_default()));
        let mut found: Vec<_> = entries.flatten().flatten().copied().collect();
        found.sort_unstable();
        found.into_iter().map(|(_, attr)| attr).collect()
    }

    fn index_bindings(&self, element: Index) -> BindingIndex {
        let mut index = BindingIndex::default();
        for (position, attr) in self.attributes(element).enumerate() {
            if let Some((prefix, declares)) = self.binding_prefix(attr) {
                let [declaring, using] = index.entry(prefix.into()).or_default();
                if declares { declaring } else { using }.get_or_insert((position, attr));
            }
        }
        index
    }
}
