//! The elements that are open outside any record.

use quick_sax::event::AttributesBuf;
use quick_sax::{Attributes, Name};

use super::path::Matched;
use super::siblings::Siblings;
use crate::arena::{DOCUMENT, NodeType};
use crate::document::Document;
use crate::edit::keep_skipped_references;
use crate::error::DomResult;
use crate::lineage::Lineage;

/// Most are closed again without a record in them, so only their start tags are copied. They become
/// trees when a record needs them.
#[derive(Clone, Default)]
pub(super) struct OuterElements {
    matched: Vec<Matched>,
    /// For each, its name as an attribute with no value, and then its attributes. Any more are only
    /// kept for their memory.
    tags: Vec<AttributesBuf>,
    /// For each, how many siblings of its name came before it, and its own children so far. In a
    /// part, what lies directly in an unknown element is counted from the part's start.
    namesakes_before: Vec<u64>,
    children: Vec<Siblings>,
    /// For each, how many namespace bindings there are inside it.
    bindings: Vec<usize>,
    /// The lineage that ends in each, as far as those have been made.
    lineages: Vec<Lineage>,
    /// In a part, how many of them lie before it. Their tags are not known there.
    unknown: usize,
}

impl OuterElements {
    /// For a part, on the guess that it starts in a place like this one.
    pub(super) fn guess(&self) -> Self {
        let matched = self.matched.clone();
        let unknown = self.matched.len();
        OuterElements {
            matched,
            tags: vec![AttributesBuf::new(); unknown],
            namesakes_before: vec![0; unknown],
            children: vec![Siblings::default(); unknown],
            bindings: self.bindings.clone(),
            lineages: vec![Lineage::default(); unknown],
            unknown,
        }
    }

    pub(super) fn matched(&self) -> &[Matched] {
        &self.matched
    }

    pub(super) fn bindings(&self) -> &[usize] {
        &self.bindings
    }

    pub(super) fn unknown(&self) -> usize {
        self.unknown
    }

    /// Counts a child of the innermost element, and gives how many of its name came before it.
    #[inline]
    pub(super) fn count_child(&mut self, name: &str) -> u64 {
        let Some(parent) = self.matched.len().checked_sub(1) else { return 0 };
        self.children[parent].add(name, 1)
    }

    /// How many children of this name the element at a depth has had. The root's depth is 1.
    pub(super) fn children_named(&self, depth: usize, name: &str) -> u64 {
        depth.checked_sub(1).map_or(0, |parent| self.children[parent].count_of(name))
    }

    /// Opens an element. Its tag may be left out if no record can lie in it.
    pub(super) fn push(
        &mut self,
        matched: Matched,
        namesakes_before: u64,
        bindings: usize,
        tag: Option<(Name<'_>, &Attributes<'_>)>,
    ) {
        if self.tags.len() == self.matched.len() {
            self.tags.push(AttributesBuf::new());
            self.children.push(Siblings::default());
        }
        self.children[self.matched.len()].clear();
        self.namesakes_before.push(namesakes_before);
        self.bindings.push(bindings);
        let copy = &mut self.tags[self.matched.len()];
        copy.clear();
        if let Some((name, attributes)) = tag {
            copy.push(name, "");
            copy.extend(attributes);
        }
        self.matched.push(matched);
    }

    pub(super) fn pop(&mut self) {
        self.close_all_but(self.matched.len().saturating_sub(1));
    }

    pub(super) fn close_all_but(&mut self, len: usize) {
        self.matched.truncate(len);
        self.namesakes_before.truncate(len);
        self.bindings.truncate(len);
        self.lineages.truncate(len);
        self.unknown = self.unknown.min(len);
    }

    /// Goes on from where a part has stopped. Gives the elements that were open where it started,
    /// with nothing in them that another thread counts references to.
    pub(super) fn join(&mut self, part: &OuterElements) -> OuterElements {
        let depth = self.matched.len();
        let before = OuterElements {
            matched: self.matched.clone(),
            tags: self.tags[..depth].to_vec(),
            namesakes_before: self.namesakes_before.clone(),
            children: self.children[..depth].to_vec(),
            ..Self::default()
        };
        let own = part.unknown..part.matched.len();
        self.close_all_but(own.start);
        self.tags.truncate(own.start);
        self.children.truncate(own.start);
        if let Some(parent) = own.start.checked_sub(1) {
            self.children[parent].add_all(&part.children[parent]);
        }
        self.tags.extend_from_slice(&part.tags[own.clone()]);
        self.children.extend_from_slice(&part.children[own.clone()]);
        self.matched.extend(&part.matched[own.clone()]);
        self.bindings.extend(&part.bindings[own.clone()]);
        self.namesakes_before.extend(&part.namesakes_before[own.clone()]);
        let outermost = self.tags.get(own.start).and_then(|tag| tag.as_attributes().names().next());
        if let Some(name) = outermost {
            self.namesakes_before[own.start] += before.children_named(own.start, name.qname());
        }
        before
    }

    /// The lineage of a record that ends now. In a part it lacks the unknown elements.
    #[inline]
    pub(super) fn lineage(&mut self) -> DomResult<Lineage> {
        while self.lineages.len() < self.matched.len() {
            let mut tag = element_of(&self.tags[self.lineages.len()].as_attributes())?;
            tag.namesakes_before = self.namesakes_before[self.lineages.len()];
            self.lineages.push(self.lineages.last().cloned().unwrap_or_default().with(tag));
        }
        Ok(self.lineages.last().cloned().unwrap_or_default())
    }
}

fn element_of(tag: &Attributes<'_>) -> DomResult<Document> {
    let mut document = Document::new();
    let mut parent = DOCUMENT;
    for (position, part) in tag.iter().enumerate() {
        let kind = if position == 0 { NodeType::Element } else { NodeType::Attribute };
        let node = document.add_named(kind, &part.name(), part.value())?;
        document.arena.insert(parent, node, None);
        document.arena.set_defaulted(node, !part.is_specified());
        keep_skipped_references(&mut document, node, part.value(), part.skipped_entities(), None)?;
        if position == 0 {
            document.is_namespace_aware = part.name().is_resolved();
            parent = node;
        }
    }
    Ok(document)
}
