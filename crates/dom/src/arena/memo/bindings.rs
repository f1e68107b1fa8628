//! For an element with many attributes, which of them bind each prefix.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use quick_sax::Name;

use crate::arena::{Arena, Index, Map};

/// An element with more attributes is indexed.
const FEW: usize = 16;

#[derive(Default)]
pub(super) struct BindingIndex {
    /// For each prefix, the first attribute that declares it and the first that uses it, each after
    /// its position. The default namespace has the empty prefix.
    by_prefix: Map<Box<str>, [Option<(usize, Index)>; 2]>,
    /// The attributes that declare a namespace, or else the first that is in it, by a hash of its name.
    by_uri: Map<u64, Vec<Index>>,
    xml_space: Option<Index>,
}

fn hash(uri: &str) -> u64 {
    FixedState::default().hash_one(uri)
}

impl Arena {
    /// The prefix that an attribute declares or uses, and whether it declares it.
    pub(super) fn binding_prefix(&self, attr: Index) -> Option<(&str, bool)> {
        let qname = self.names.qname(self.name(attr));
        match Name::new(qname).declared_prefix() {
            Some(prefix) => Some((prefix.unwrap_or_default(), true)),
            None => self.names.get(self.name(attr)).prefix().map(|prefix| (prefix, false)),
        }
    }

    /// Whether a change of this attribute may outdate its element's index.
    pub(super) fn is_indexed_attribute(&self, attr: Index) -> bool {
        self.binding_prefix(attr).is_some() || self.names.qname(self.name(attr)) == "xml:space"
    }

    #[inline]
    pub(crate) fn has_few_attributes(&self, element: Index) -> bool {
        self.attributes(element).nth(FEW).is_none()
    }

    fn with_index<T>(&self, element: Index, ask: impl FnOnce(&BindingIndex) -> T) -> T {
        ask(self
            .memo
            .open()
            .bindings
            .entry(element)
            .or_insert_with(|| self.index_bindings(element)))
    }

    /// The value of an element's `xml:space`.
    #[inline]
    pub(crate) fn xml_space(&self, element: Index) -> Option<&str> {
        let attr = if self.has_few_attributes(element) {
            self.attributes(element).find(|&attr| self.names.qname(self.name(attr)) == "xml:space")
        } else {
            self.with_index(element, |index| index.xml_space)
        };
        Some(self.data(attr?))
    }

    /// An element's attributes in order, less any number of those that bind no prefix to `uri`.
    pub(crate) fn attributes_binding_to(&self, element: Index, uri: &str) -> Vec<Index> {
        if self.has_few_attributes(element) {
            return self.attributes(element).collect();
        }
        self.with_index(element, |index| index.by_uri.get(&hash(uri)).cloned().unwrap_or_default())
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
        let mut found: Vec<_> = self.with_index(element, |index| {
            let entries =
                prefixes.filter_map(|prefix| index.by_prefix.get(prefix.unwrap_or_default()));
            entries.flatten().flatten().copied().collect()
        });
        found.sort_unstable();
        found.into_iter().map(|(_, attr)| attr).collect()
    }

    fn index_bindings(&self, element: Index) -> BindingIndex {
        let mut index = BindingIndex::default();
        for (position, attr) in self.attributes(element).enumerate() {
            let name = self.names.get(self.name(attr));
            if name.qname() == "xml:space" {
                index.xml_space.get_or_insert(attr);
            }
            let Some((prefix, declares)) = self.binding_prefix(attr) else { continue };
            let [declaring, using] = index.by_prefix.entry(prefix.into()).or_default();
            let first = if declares { declaring } else { using };
            if first.is_none() {
                *first = Some((position, attr));
                let uri = if declares {
                    self.data(attr)
                } else {
                    name.namespace_uri().unwrap_or_default()
                };
                index.by_uri.entry(hash(uri)).or_default().push(attr);
            }
        }
        index
    }
}
