//! The elements that are open outside any record.

use quick_sax::{Attributes, AttributesBuf, Name};

use super::path::Matched;
use crate::arena::{DOCUMENT, NodeType};
use crate::document::Document;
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
    /// The lineage that ends in each, as far as those have been made.
    lineages: Vec<Lineage>,
    /// In a part, how many of them lie before it. Their tags are not known there.
    unknown: usize,
}

impl OuterElements {
    /// For a part, on the guess that it starts in a place like this one.
    pub(super) fn guess(&self) -> Self {
        let (matched, unknown) = (self.matched.clone(), self.matched.len());
        OuterElements {
            matched,
            tags: vec![AttributesBuf::new(); unknown],
            lineages: vec![Lineage::default(); unknown],
            unknown,
        }
    }

    pub(super) fn matched(&self) -> &[Matched] {
        &self.matched
    }

    pub(super) fn unknown(&self) -> usize {
        self.unknown
    }

    /// Opens an element. Its tag may be left out if no record can lie in it.
    pub(super) fn push(&mut self, matched: Matched, tag: Option<(Name<'_>, &Attributes<'_>)>) {
        if self.tags.len() == self.matched.len() {
            self.tags.push(AttributesBuf::new());
        }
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
        self.lineages.truncate(len);
        self.unknown = self.unknown.min(len);
    }

    /// Goes on from where a part has stopped. Gives the elements that were open where it started,
    /// with nothing in them that another thread counts references to.
    pub(super) fn join(&mut self, part: &OuterElements) -> OuterElements {
        let tags = self.tags[..self.matched.len()].to_vec();
        let before = OuterElements { matched: self.matched.clone(), tags, ..Self::default() };
        self.close_all_but(part.unknown);
        self.tags.truncate(part.unknown);
        self.tags.extend_from_slice(&part.tags[part.unknown..part.matched.len()]);
        self.matched.extend(&part.matched[part.unknown..]);
        before
    }

    /// The lineage of a record that ends now. In a part it lacks the unknown elements.
    #[inline]
    pub(super) fn lineage(&mut self) -> DomResult<Lineage> {
        while self.lineages.len() < self.matched.len() {
            let tag = element_of(&self.tags[self.lineages.len()].as_attributes())?;
            self.lineages.push(self.lineages.last().cloned().unwrap_or_default().with(tag));
        }
        Ok(self.lineages.last().cloned().unwrap_or_default())
    }
}

fn element_of(tag: &Attributes<'_>) -> DomResult<Document> {
    let (mut document, mut parent) = (Document::new(), DOCUMENT);
    for (position, part) in tag.iter().enumerate() {
        let kind = if position == 0 { NodeType::Element } else { NodeType::Attribute };
        let node = document.add_named(kind, &part.name(), part.value())?;
        document.arena.insert(parent, node, None);
        document.arena.set_defaulted(node, !part.is_specified());
        if position == 0 {
            document.is_namespace_aware = part.name().is_resolved();
            parent = node;
        }
    }
    Ok(document)
}
