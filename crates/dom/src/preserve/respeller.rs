//! Tells a writer how the nodes of a preserved document were spelled.

use std::borrow::Cow;
use std::io::Write;

use quick_sax::{Error, Hint, Writer};

use super::models::Models;
use super::prefixes_hold;
use super::source::{KeptSpelling, Source};
use crate::arena::{DOCUMENT, Index, NodeType};
use crate::view::Node;

/// All that the writing of a tree knows of its source. It either copies a stretch of that source, or
/// gives a hint for one event.
pub(crate) struct Respeller<'a> {
    source: &'a Source,
    models: Models<'a>,
    /// The model that the latest hint borrows.
    model: Option<Cow<'a, str>>,
}

impl<'a> Respeller<'a> {
    pub(crate) fn new(source: &'a Source) -> Self {
        Respeller { source, models: Models::default(), model: None }
    }

    #[inline]
    pub(crate) fn has_gap_before(&self, index: Index) -> bool {
        self.source.has_gap_before(index)
    }

    /// Copies the gap before a node, and then the group that begins there, if that still means its
    /// nodes. Gives the last node that needs no further writing.
    pub(crate) fn copy_from<W: Write>(
        &self,
        node: Node<'a>,
        writer: &mut Writer<W>,
    ) -> Result<Option<Node<'a>>, Error> {
        if let Some(gap) = self.source.gap_before(node) {
            // A gap says nothing, so nothing is lost if it no longer fits.
            writer.try_markup(gap.hint())?;
        }
        if !self.source.is_group(node) {
            return Ok(None);
        }
        let Some((spelling, len)) = self.source.unchanged_group(node) else { return Ok(None) };
        let members = || [node].into_iter().chain(node.following_siblings()).take(len);
        if prefixes_hold(members(), writer) && writer.try_markup(spelling.hint())? {
            return Ok(members().last());
        }
        Ok(None)
    }

    /// Copies the gap after a node's last child.
    pub(crate) fn copy_closing_gap<W: Write>(
        &self,
        node: Node<'a>,
        writer: &mut Writer<W>,
    ) -> Result<(), Error> {
        if let Some(gap) = self.source.closing_gap(node) {
            writer.try_markup(gap.hint())?;
        }
        Ok(())
    }

    /// The hint for a whole node, or for an element's start tag.
    pub(crate) fn opening(&mut self, node: Node<'a>) -> Option<Hint<'_>> {
        let is_outside_root = || node.arena().owner_of(node.index) == Some(DOCUMENT);
        match (self.source.opening(node), node.node_type()) {
            (Some(spelling @ KeptSpelling::InSource { .. }), _) => Some(spelling.hint()),
            (Some(KeptSpelling::Own(text)), NodeType::Element | NodeType::Text) => {
                Some(Hint::Text(text))
            }
            // Outside the root, what is spelled gets no line of its own.
            (Some(KeptSpelling::Own(text)), NodeType::ProcessingInstruction)
                if !is_outside_root() =>
            {
                Some(Hint::Text(text))
            }
            (None, NodeType::Element) => {
                self.model = self.models.for_element(node, self.source);
                self.model.as_deref().map(Hint::Model)
            }
            _ => None,
        }
    }

    pub(crate) fn end_tag(&self, node: Node<'a>) -> Option<Hint<'a>> {
        self.source.end_tag(node).map(KeptSpelling::hint)
    }

    /// Where the source has `&name;`. What was read once is not held to the limits again.
    pub(crate) fn reference(&self, node: Node<'a>) -> Option<Hint<'a>> {
        let spelling @ KeptSpelling::InSource { text, .. } = self.source.opening(node)? else {
            return None;
        };
        let name = text.strip_prefix('&')?.strip_suffix(';')?;
        (name == node.qname()).then(|| spelling.hint())
    }
}
