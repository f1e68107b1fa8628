//! Where each node stands in the source of a preserved document.

use std::fmt::Write;
use std::ops::Range;

use quick_sax::SourceText;

use super::{Arena, Edge, Index, Map, Walk};

/// Offsets in the source text. All are 0 for a node that has no source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Span {
    /// The source before the node that made no node: white space outside the root, or references
    /// to entities that are empty.
    pub(crate) gap: Range<usize>,
    /// The whole node, or an element's start tag.
    pub(crate) opening: Range<usize>,
    /// The gap after the last child.
    pub(crate) closing_gap: Range<usize>,
    /// An element's end tag.
    pub(crate) closing: Range<usize>,
    /// Whether the gap lay outside the root.
    pub(crate) is_outermost: bool,
}

/// Siblings that are spelled with references, and so only together.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub(crate) len: usize,
    pub(crate) source: Range<usize>,
    /// What the siblings held when they were read. Edits need not tell anyone: they change this.
    pub(crate) fingerprint: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) text: SourceText,
    /// By index. It may be shorter than the arena.
    pub(crate) spans: Vec<Span>,
    /// By the index of the first sibling.
    pub(crate) groups: Map<Index, Group>,
}

impl Source {
    pub(super) fn forget(&mut self, index: Index) {
        self.spans.get_mut(index as usize).map(std::mem::take);
        self.groups.remove(&index);
    }

    pub(crate) fn slice(&self, range: &Range<usize>) -> Option<&str> {
        self.text.as_str().get(range.clone()).filter(|slice| !slice.is_empty())
    }
}

impl Arena {
    /// Everything that `len` siblings from `first` on hold, as one string.
    pub(crate) fn fingerprint(&self, first: Index, len: usize) -> String {
        let mut print = String::new();
        for sibling in self.list(Some(first)).take(len) {
            let mut walk = Walk::new(sibling);
            while let Some(edge) = walk.next(self) {
                let Edge::Open(index) = edge else {
                    print.push(')');
                    continue;
                };
                let below_attributes = self.attributes(index).flat_map(|attr| self.subtree(attr));
                for part in [index].into_iter().chain(below_attributes) {
                    let slot = self.get(part);
                    let data = if slot.kind.has_data() { self.data(part) } else { "" };
                    let _ =
                        write!(print, "({},{:?},{}:{data}", slot.kind as u8, slot.name, data.len());
                }
            }
        }
        print
    }
}
