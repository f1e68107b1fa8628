//! What an element's attributes need beyond their names and values.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use quick_sax::event::{AttributesBuf, XMLNS_NAMESPACE};
use quick_sax::{Attributes, Name};

/// The prefix mappings of the element that starts next.
pub(super) struct Mappings {
    /// The name and the value of the attribute for each, as ranges of `text`.
    waiting: Vec<[Range<usize>; 2]>,
    text: String,
    /// Room for the attributes, made when they are first needed.
    room: Option<Box<(AttributesBuf, Arc<str>)>>,
    are_needed: bool,
}

/// Up to this many attributes are searched for each mapping. More are put in a set.
const FEW_ATTRIBUTES: usize = 16;

impl Mappings {
    pub(super) fn needed() -> Self {
        Mappings { are_needed: true, ..Self::ignored() }
    }

    /// For events whose attributes are known to include every declaration.
    pub(super) fn ignored() -> Self {
        Mappings { waiting: Vec::new(), text: String::new(), room: None, are_needed: false }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    #[inline]
    pub(super) fn start(&mut self, prefix: Option<&str>, uri: &str) {
        if !self.are_needed {
            return;
        }
        if self.is_empty() {
            self.text.clear();
        }
        let start = self.text.len();
        self.text.push_str("xmlns");
        if let Some(prefix) = prefix.filter(|prefix| !prefix.is_empty()) {
            self.text.extend([":", prefix]);
        }
        let middle = self.text.len();
        self.text.push_str(uri);
        self.waiting.push([start..middle, middle..self.text.len()]);
    }

    /// A mapping that is still waiting belonged to an element that a filter has dropped.
    #[inline]
    pub(super) fn end(&mut self, prefix: Option<&str>) {
        let prefix = prefix.filter(|prefix| !prefix.is_empty());
        let is_ended = |[name, _]: &[Range<usize>; 2]| {
            Name::new(&self.text[name.clone()]).declared_prefix() == Some(prefix)
        };
        if let Some(index) = self.waiting.iter().rposition(is_ended) {
            self.waiting.remove(index);
        }
    }

    /// Takes all the mappings. Gives as attributes those that `written` lacks, and then `written`.
    pub(super) fn take_with(&mut self, written: &Attributes<'_>) -> Attributes<'_> {
        let many = written.len() > FEW_ATTRIBUTES;
        let many: Option<HashSet<_>> =
            many.then(|| written.names().map(|name| name.qname()).collect());
        let (all, xmlns) = &mut **self
            .room
            .get_or_insert_with(|| Box::new((AttributesBuf::new(), XMLNS_NAMESPACE.into())));
        all.clear();
        for [name, uri] in self.waiting.drain(..) {
            let name = &self.text[name];
            if !many.as_ref().map_or_else(|| written.contains(name), |set| set.contains(name)) {
                all.push(Name::with_shared_namespace(xmlns, name), &self.text[uri]);
            }
        }
        all.extend(written);
        all.as_attributes()
    }
}
