//! Making nodes. A new node belongs to its document, but is not in the tree yet.

use quick_sax::Name;

use super::Copying;
use super::names::{checked_name, checked_name_ns};
use crate::arena::{Index, NameId, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomError, DomResult};

/// ## Making nodes, as the W3C does
impl Document {
    pub(crate) fn add_named(
        &mut self,
        kind: NodeType,
        name: &Name<'_>,
        data: &str,
    ) -> DomResult<Index> {
        let name = self.arena.intern(name)?;
        self.arena.add(kind, name, data)
    }

    fn create(&mut self, kind: NodeType, name: Option<Name<'_>>, data: &str) -> DomResult<NodeId> {
        let index = match name {
            Some(name) => self.add_named(kind, &name, data)?,
            None => self.arena.add(kind, NameId::NONE, data)?,
        };
        let filled = match kind {
            NodeType::Element => self.add_defaults(index),
            NodeType::EntityReference => self.fill_reference(index),
            _ => Ok(()),
        };
        filled.map(|()| self.arena.id(index)).inspect_err(|_| self.arena.free_tree(index))
    }

    /// Gives a new reference a copy of its entity's children.
    pub(super) fn fill_reference(&mut self, reference: Index) -> DomResult<()> {
        self.arena.note_stand_in(reference, self.dtd.as_ref());
        let entity = self.arena.entity(self.view(reference).qname());
        let children: Vec<Index> =
            entity.into_iter().flat_map(|entity| self.arena.children(entity)).collect();
        for child in children {
            let copy = self.copy(None, child, Copying::ReadOnly)?;
            self.arena.insert(reference, copy, None);
        }
        Ok(())
    }

    /// An element without namespace information, with the attributes that the DTD defaults.
    ///
    /// Once written, its name means whatever it means at its place, so under a parent with a
    /// default namespace it is in that namespace.
    #[doc(alias = "createElement")]
    pub fn create_element(&mut self, tag_name: &str) -> Result<NodeId, DomError> {
        self.create(NodeType::Element, Some(checked_name(tag_name)?), "")
    }

    /// An element in a namespace or, with `None`, in none. Writing declares what it needs.
    #[doc(alias = "createElementNS")]
    pub fn create_element_ns<'n>(
        &mut self,
        namespace: impl Into<Option<&'n str>>,
        qualified_name: &str,
    ) -> Result<NodeId, DomError> {
        self.create(NodeType::Element, Some(checked_name_ns(namespace.into(), qualified_name)?), "")
    }

    /// An empty attribute without namespace information.
    #[doc(alias = "createAttribute")]
    pub fn create_attribute(&mut self, name: &str) -> Result<NodeId, DomError> {
        self.create(NodeType::Attribute, Some(checked_name(name)?), "")
    }

    /// An empty attribute in a namespace or, with `None`, in none.
    #[doc(alias = "createAttributeNS")]
    pub fn create_attribute_ns<'n>(
        &mut self,
        namespace: impl Into<Option<&'n str>>,
        qualified_name: &str,
    ) -> Result<NodeId, DomError> {
        self.create(
            NodeType::Attribute,
            Some(checked_name_ns(namespace.into(), qualified_name)?),
            "",
        )
    }

    /// A text node.
    #[doc(alias = "createTextNode")]
    pub fn create_text_node(&mut self, data: &str) -> Result<NodeId, DomError> {
        self.create(NodeType::Text, None, data)
    }

    /// A CDATA section.
    #[doc(alias = "createCDATASection")]
    pub fn create_cdata_section(&mut self, data: &str) -> Result<NodeId, DomError> {
        self.create(NodeType::CdataSection, None, data)
    }

    /// A comment.
    #[doc(alias = "createComment")]
    pub fn create_comment(&mut self, data: &str) -> Result<NodeId, DomError> {
        self.create(NodeType::Comment, None, data)
    }

    /// A processing instruction.
    #[doc(alias = "createProcessingInstruction")]
    pub fn create_processing_instruction(
        &mut self,
        target: &str,
        data: &str,
    ) -> Result<NodeId, DomError> {
        self.create(NodeType::ProcessingInstruction, Some(checked_name(target)?), data)
    }

    /// An empty document fragment.
    #[doc(alias = "createDocumentFragment")]
    pub fn create_document_fragment(&mut self) -> Result<NodeId, DomError> {
        self.create(NodeType::DocumentFragment, None, "")
    }

    /// A reference, with a read-only copy of its entity's children if the DTD declares it.
    #[doc(alias = "createEntityReference")]
    pub fn create_entity_reference(&mut self, name: &str) -> Result<NodeId, DomError> {
        self.create(NodeType::EntityReference, Some(checked_name(name)?), "")
    }
}
