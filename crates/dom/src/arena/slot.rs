//! One node in the arena.

use super::NameId;

pub(crate) type Index = u32;

pub(crate) const NONE: Index = Index::MAX;
pub(crate) const DOCUMENT: Index = 0;

#[inline(always)]
pub(crate) fn link(index: Index) -> Option<Index> {
    (index != NONE).then_some(index)
}

/// The twelve types of node. `as u16` gives the W3C's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(u8)]
pub enum NodeType {
    /// An [`Element`](crate::Element).
    #[doc(alias = "ELEMENT_NODE")]
    Element = 1,
    /// An [`Attr`](crate::Attr).
    #[doc(alias = "ATTRIBUTE_NODE")]
    Attribute = 2,
    /// Text, seen as [`CharacterData`](crate::CharacterData).
    #[doc(alias = "TEXT_NODE")]
    Text = 3,
    /// A CDATA section, seen as [`CharacterData`](crate::CharacterData).
    #[doc(alias = "CDATA_SECTION_NODE")]
    CdataSection = 4,
    /// A reference to an entity. Its children are read-only; a skipped one has none.
    #[doc(alias = "ENTITY_REFERENCE_NODE")]
    EntityReference = 5,
    /// An [`Entity`](crate::Entity).
    #[doc(alias = "ENTITY_NODE")]
    Entity = 6,
    /// A [`ProcessingInstruction`](crate::ProcessingInstruction).
    #[doc(alias = "PROCESSING_INSTRUCTION_NODE")]
    ProcessingInstruction = 7,
    /// A comment, seen as [`CharacterData`](crate::CharacterData).
    #[doc(alias = "COMMENT_NODE")]
    Comment = 8,
    /// The [`Document`](crate::Document) itself.
    #[doc(alias = "DOCUMENT_NODE")]
    Document = 9,
    /// A [`DocumentType`](crate::DocumentType).
    #[doc(alias = "DOCUMENT_TYPE_NODE")]
    DocumentType = 10,
    /// A holder of nodes. Inserting it inserts its children.
    #[doc(alias = "DOCUMENT_FRAGMENT_NODE")]
    DocumentFragment = 11,
    /// A [`Notation`](crate::Notation).
    #[doc(alias = "NOTATION_NODE")]
    Notation = 12,
}

impl NodeType {
    #[inline(always)]
    pub(crate) fn has_data(self) -> bool {
        self.is_character_data() || matches!(self, Self::Attribute | Self::ProcessingInstruction)
    }

    #[inline(always)]
    pub(crate) fn is_character_data(self) -> bool {
        self.is_text() || self == Self::Comment
    }

    #[inline(always)]
    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::CdataSection)
    }

    /// Whether nodes of this type are kept in a named map and so have no parent or siblings.
    #[inline(always)]
    pub(crate) fn is_named_item(self) -> bool {
        matches!(self, Self::Attribute | Self::Entity | Self::Notation)
    }
}

pub(crate) mod flag {
    pub(crate) const READ_ONLY: u8 = 1;
    /// An attribute that the DTD supplied.
    pub(crate) const DEFAULTED: u8 = 2;
    /// An attribute whose children are real nodes.
    pub(crate) const EXPLICIT_CHILDREN: u8 = 4;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    /// The parent, or the owner of a named item.
    pub(crate) parent: Index,
    pub(crate) next: Index,
    /// The first of a list points to the last, so that appending needs no link in the parent.
    pub(crate) previous: Index,
    /// With data: its offset in the text. Otherwise the first child, or a doctype's first entity.
    pub(crate) first: u32,
    /// With data: its length. Otherwise the first attribute, or a doctype's first notation.
    pub(crate) second: u32,
    pub(crate) name: NameId,
    pub(crate) kind: NodeType,
    pub(crate) flags: u8,
    /// How often the slot has been freed.
    pub(crate) generation: u16,
}

const _: () = assert!(size_of::<Slot>() == 28);

impl Slot {
    #[inline(always)]
    pub(crate) fn new(kind: NodeType, name: NameId) -> Self {
        let (parent, next, previous, first, second) = (NONE, NONE, NONE, NONE, NONE);
        Slot { parent, next, previous, first, second, name, kind, flags: 0, generation: 0 }
    }

    #[inline(always)]
    pub(crate) fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }
}
