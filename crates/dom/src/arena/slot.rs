//! One node in the arena.

use super::NameId;
use super::text::Data;

pub(crate) type Index = u32;

/// An absent link. It never leaves the arena, whose methods give an `Option`.
pub(super) const NONE: Index = Index::MAX;
pub(crate) const DOCUMENT: Index = 0;

#[inline]
pub(super) fn link(index: Index) -> Option<Index> {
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
    #[inline]
    pub(crate) fn has_data(self) -> bool {
        self.is_character_data() || matches!(self, Self::Attribute | Self::ProcessingInstruction)
    }

    #[inline]
    pub(crate) fn is_character_data(self) -> bool {
        self.is_text() || self == Self::Comment
    }

    #[inline]
    pub(crate) fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::CdataSection)
    }

    /// Whether nodes of this type are kept in a named map and so have no parent or siblings.
    #[inline]
    pub(crate) fn is_named_item(self) -> bool {
        matches!(self, Self::Attribute | Self::Entity | Self::Notation)
    }
}

pub(super) mod flag {
    pub(in crate::arena) const READ_ONLY: u8 = 1;
    /// An attribute that the DTD supplied.
    pub(in crate::arena) const DEFAULTED: u8 = 2;
    /// An attribute whose children are real nodes.
    pub(in crate::arena) const EXPLICIT_CHILDREN: u8 = 4;
    /// A reference that was read, but whose children a filter may have changed.
    pub(in crate::arena) const MAYBE_FILTERED: u8 = 8;
    /// An attribute that a caller has made an ID.
    pub(in crate::arena) const ID: u8 = 16;
    /// White space that came with an insertion, and so may go with a removal.
    pub(in crate::arena) const ADDED_LAYOUT: u8 = 32;
    /// The node, or something in it, may have changed since it was made. An attribute never has this.
    pub(in crate::arena) const TOUCHED: u8 = 64;
    /// Text that an engine has made, and that it is to write without escapes.
    pub(in crate::arena) const UNESCAPED: u8 = 128;
}

/// The two lists that a node without data can own.
#[derive(Clone, Copy)]
pub(super) enum List {
    /// Its children, or a doctype's entities.
    Main,
    /// An element's attributes, or a doctype's notations.
    Side,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    /// The parent, or the owner of a named item.
    pub(super) parent: Index,
    pub(super) next: Index,
    /// The first of a list points to the last, so that appending needs no link in the parent.
    pub(super) previous: Index,
    /// No node has both data and lists, so this is a [`Data`] or the head of each [`List`].
    content: [u32; 2],
    pub(super) name: NameId,
    pub(super) kind: NodeType,
    pub(super) flags: u8,
    /// How often the slot has been freed.
    pub(super) generation: u16,
}

const _: () = assert!(size_of::<Slot>() == 28);

impl Slot {
    #[inline]
    pub(super) fn new(kind: NodeType, name: NameId) -> Self {
        let content = [NONE; 2];
        Slot {
            parent: NONE,
            next: NONE,
            previous: NONE,
            content,
            name,
            kind,
            flags: 0,
            generation: 0,
        }
    }

    #[inline]
    pub(super) fn data(&self) -> Data {
        debug_assert!(self.kind.has_data(), "{:?} has no data", self.kind);
        Data { start: self.content[0], len: self.content[1] }
    }

    #[inline]
    pub(super) fn set_data(&mut self, data: Data) {
        debug_assert!(self.kind.has_data(), "{:?} has no data", self.kind);
        self.content = [data.start, data.len];
    }

    #[inline]
    pub(super) fn head(&self, list: List) -> Option<Index> {
        debug_assert!(!self.kind.has_data(), "{:?} has no lists", self.kind);
        link(self.content[list as usize])
    }

    #[inline]
    pub(super) fn head_mut(&mut self, list: List) -> &mut Index {
        debug_assert!(!self.kind.has_data(), "{:?} has no lists", self.kind);
        &mut self.content[list as usize]
    }

    #[inline]
    pub(super) fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    #[inline]
    pub(super) fn set(&mut self, flag: u8, on: bool) {
        self.flags = if on { self.flags | flag } else { self.flags & !flag };
    }
}
