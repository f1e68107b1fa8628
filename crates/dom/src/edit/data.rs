//! Changing values and character data. Offsets count UTF-16 units, as the W3C says.

use std::ops::Range;

use crate::arena::{Index, NameId, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomError, DomErrorKind, DomResult};
use crate::view::Node;

/// ## Changing text and values
impl Document {
    /// Sets the value of a node that has one. For any other node it does nothing, as the W3C says.
    #[doc(alias = "nodeValue")]
    pub fn set_node_value(&mut self, node: NodeId, value: &str) -> Result<(), DomError> {
        match self.node(node)?.node_type() {
            NodeType::Attribute => self.set_value(node, value),
            kind if kind.has_data() => self.set_data(node, value),
            _ => Ok(()),
        }
    }

    /// Sets the value of an attribute, which is then specified.
    pub fn set_value(&mut self, attribute: NodeId, value: &str) -> Result<(), DomError> {
        let index = self.editable(attribute, |kind| kind == NodeType::Attribute, "an attribute")?;
        // A declaration's value leaves its references out.
        let is_same = self.arena.data(index) == value
            && self.arena.children(index).any(|child| self.arena.stand_in(child).is_some());
        if is_same || self.reads_as_with_references(index, value) {
            self.arena.set_defaulted(index, false);
            return Ok(());
        }
        self.arena.set_attr_value(index, value)
    }

    /// Sets the data of text, CDATA, a comment or a processing instruction.
    pub fn set_data(&mut self, node: NodeId, data: &str) -> Result<(), DomError> {
        self.splice(node, |old| Ok(0..old.raw_data().len()), data)
    }

    /// Sets the node's value if it has one, and otherwise makes `text` its only content.
    ///
    /// An only child that is text or CDATA is reused. Other children, even comments, are freed as by
    /// [`unlink`](Self::unlink); remove one first to keep it.
    #[doc(alias = "textContent")]
    pub fn set_text_content(&mut self, node: NodeId, text: &str) -> Result<(), DomError> {
        if self.node(node)?.node_type().has_data() {
            return self.set_node_value(node, text);
        }
        let index =
            self.editable(node, |kind| kind != NodeType::Document, "a node that can hold text")?;
        if self.reads_as_with_references(index, text) {
            return Ok(());
        }
        self.replace_children(index, text)
    }

    /// Whether a node holds text and skipped references alone, and they read as `text`. Setting
    /// what was read must not turn such a reference into text.
    fn reads_as_with_references(&self, parent: Index, text: &str) -> bool {
        let mut rest = text;
        let mut has_reference = false;
        for child in self.arena.children(parent) {
            let stand_in = self.arena.stand_in(child);
            has_reference |= stand_in.is_some();
            let own = self.arena.kind(child).is_text().then(|| self.arena.data(child));
            let Some(after) = own.or(stand_in).and_then(|piece| rest.strip_prefix(piece)) else {
                return false;
            };
            rest = after;
        }
        has_reference && rest.is_empty()
    }

    fn replace_children(&mut self, parent: Index, text: &str) -> DomResult<()> {
        let only_child =
            self.arena.first_child(parent).filter(|&child| self.arena.next(child).is_none());
        if let Some(child) =
            only_child.filter(|&child| self.arena.kind(child).is_text() && !text.is_empty())
        {
            return self.arena.set_own_data(child, text);
        }
        let new = (!text.is_empty())
            .then(|| self.arena.add(NodeType::Text, NameId::NONE, text))
            .transpose()?;
        while let Some(child) = self.arena.first_child(parent) {
            self.arena.detach(child);
            self.arena.free_tree(child);
        }
        if let Some(new) = new {
            self.arena.insert(parent, new, None);
        }
        Ok(())
    }

    /// Adds to the end of the data.
    #[doc(alias = "appendData")]
    pub fn append_data(&mut self, node: NodeId, data: &str) -> Result<(), DomError> {
        self.splice(node, |old| Ok(old.raw_data().len()..old.raw_data().len()), data)
    }

    /// Inserts at an offset in the data.
    #[doc(alias = "insertData")]
    pub fn insert_data(&mut self, node: NodeId, offset: usize, data: &str) -> Result<(), DomError> {
        self.replace_data(node, offset, 0, data)
    }

    /// Deletes up to `count` units from `offset` on.
    #[doc(alias = "deleteData")]
    pub fn delete_data(
        &mut self,
        node: NodeId,
        offset: usize,
        count: usize,
    ) -> Result<(), DomError> {
        self.replace_data(node, offset, count, "")
    }

    /// Replaces up to `count` units from `offset` on.
    #[doc(alias = "replaceData")]
    pub fn replace_data(
        &mut self,
        node: NodeId,
        offset: usize,
        count: usize,
        data: &str,
    ) -> Result<(), DomError> {
        self.splice(node, |old| old.utf16_range(offset, count), data)
    }

    /// Cuts text or CDATA at an offset, and gives the new node that holds the rest and follows it.
    #[doc(alias = "splitText")]
    pub fn split_text(&mut self, node: NodeId, offset: usize) -> Result<NodeId, DomError> {
        let index = self.editable(node, NodeType::is_text, "text or CDATA")?;
        let at = self.view(index).utf16_range(offset, 0)?.start;
        let new = self.arena.split(index, at)?;
        Ok(self.arena.id(new))
    }

    fn splice(
        &mut self,
        node: NodeId,
        range: impl FnOnce(Node<'_>) -> DomResult<Range<usize>>,
        with: &str,
    ) -> DomResult<()> {
        let index = self.arena.resolve(node)?;
        let kind = self.arena.kind(index);
        if !kind.has_data() || kind == NodeType::Attribute {
            return Err(
                DomErrorKind::NoDataAllowed.because(format!("a node of type {kind:?} has no data"))
            );
        }
        self.check_writable(index)?;
        let range = range(self.view(index))?;
        self.arena.splice(index, range, with)
    }
}
