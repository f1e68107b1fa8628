//! Joining adjacent text.

use crate::arena::{Edge, Index, NodeId, NodeType, Walk};
use crate::document::Document;
use crate::error::{DomError, DomResult};

/// ## Joining text
impl Document {
    /// Joins adjacent text nodes and drops empty ones, at every depth and in attributes. The nodes
    /// that vanish are freed.
    pub fn normalize(&mut self, node: NodeId) -> Result<(), DomError> {
        let mut walk = Walk::new(self.arena.resolve(node)?);
        while let Some(edge) = walk.next(&self.arena) {
            let Edge::Open(index) = edge else { continue };
            let has_children = |&index: &Index| {
                self.arena.kind(index) != NodeType::Attribute
                    || self.arena.has_explicit_children(index)
            };
            if self.view(index).is_read_only() {
                walk.skip_children();
                continue;
            }
            let attributes: Vec<Index> =
                self.arena.attributes(index).filter(has_children).collect();
            for parent in Some(index).filter(has_children).into_iter().chain(attributes) {
                self.join_text(parent)?;
            }
        }
        Ok(())
    }

    /// The parent's text as a whole stays the same, so an attribute's value needs no update.
    fn join_text(&mut self, parent: Index) -> DomResult<()> {
        let mut next = self.arena.first_child(parent);
        while let Some(first) = next {
            let is_text = |&index: &Index| self.arena.kind(index) == NodeType::Text;
            let followers = || self.arena.list(Some(first)).take_while(is_text).skip(1);
            next = self.arena.next(followers().last().unwrap_or(first));
            let is_empty_text = is_text(&first) && self.arena.data(first).is_empty();
            let mut dropped: Vec<Index> = followers().collect();
            let more: String = dropped.iter().map(|&index| self.arena.data(index)).collect();
            if !more.is_empty() {
                let len = self.arena.data(first).len();
                self.arena.splice_own_data(first, len..len, &more)?;
            } else if is_empty_text {
                dropped.push(first);
            }
            for index in dropped {
                self.arena.detach(index);
                self.arena.free_tree(index);
            }
        }
        Ok(())
    }
}
