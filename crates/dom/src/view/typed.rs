//! The views that know their node's type, other than elements and attributes.

use std::fmt;
use std::ops::Deref;

use quick_sax::dtd::Dtd;

use super::{Attr, Element, MapKind, NamedNodeMap, Node};
use crate::arena::{ExternalIds, NodeType};
use crate::error::DomError;

/// Text, a CDATA section or a comment. [`Node::node_type`] tells which.
///
/// Offsets and lengths count UTF-16 units, as the W3C says.
#[doc(alias = "Text", alias = "CDATASection", alias = "Comment")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CharacterData<'a>(Node<'a>);

/// A processing instruction.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ProcessingInstruction<'a>(Node<'a>);

/// The DOCTYPE.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DocumentType<'a>(pub(crate) Node<'a>);

/// A declared general entity. An internal one has its parsed text as children, unless that text is
/// malformed or too large.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Entity<'a>(Node<'a>);

/// A declared notation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Notation<'a>(Node<'a>);

macro_rules! typed_views {
    ($($view:ident, $cast:ident, $($kind:ident)|+;)*) => {$(
        impl<'a> Node<'a> {
            #[doc = concat!("This node as [`", stringify!($view), "`], if it is of that type.")]
            #[inline]
            pub fn $cast(self) -> Option<$view<'a>> {
                matches!(self.node_type(), $(NodeType::$kind)|+).then_some($view(self))
            }
        }

        impl<'a> Deref for $view<'a> {
            type Target = Node<'a>;

            #[inline]
            fn deref(&self) -> &Node<'a> {
                &self.0
            }
        }

        impl<'a> From<$view<'a>> for Node<'a> {
            fn from(view: $view<'a>) -> Self {
                view.0
            }
        }

        impl fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(&self.0, f)
            }
        }

        impl fmt::Display for $view<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }
    )*};
}

typed_views! {
    Element, as_element, Element;
    Attr, as_attr, Attribute;
    CharacterData, as_character_data, Text | CdataSection | Comment;
    ProcessingInstruction, as_processing_instruction, ProcessingInstruction;
    DocumentType, as_document_type, DocumentType;
    Entity, as_entity, Entity;
    Notation, as_notation, Notation;
}

impl<'a> CharacterData<'a> {
    /// The text.
    #[inline]
    pub fn data(self) -> &'a str {
        self.raw_data()
    }

    /// The length in UTF-16 units.
    pub fn length(self) -> usize {
        self.arena().utf16_len(self.index)
    }

    /// Up to `count` units from `offset` on.
    #[doc(alias = "substringData")]
    pub fn substring_data(self, offset: usize, count: usize) -> Result<&'a str, DomError> {
        self.utf16_range(offset, count).map(|range| &self.data()[range])
    }
}

impl<'a> ProcessingInstruction<'a> {
    /// The name after `<?`.
    pub fn target(self) -> &'a str {
        self.qname()
    }

    /// The text after the target and its white space.
    pub fn data(self) -> &'a str {
        self.raw_data()
    }
}

impl<'a> DocumentType<'a> {
    /// The name after `<!DOCTYPE`.
    pub fn name(self) -> &'a str {
        self.qname()
    }

    /// The public identifier of the external subset.
    #[doc(alias = "publicId")]
    pub fn public_id(self) -> Option<&'a str> {
        self.dtd()?.public_id()
    }

    /// The system identifier of the external subset, as written.
    #[doc(alias = "systemId")]
    pub fn system_id(self) -> Option<&'a str> {
        self.dtd()?.system_id()
    }

    /// The text between the brackets, unless it is absent or empty.
    #[doc(alias = "internalSubset")]
    pub fn internal_subset(self) -> Option<&'a str> {
        self.dtd()?.internal_subset()
    }

    /// The general entities. Of two declarations the first wins.
    pub fn entities(self) -> NamedNodeMap<'a, Entity<'a>> {
        NamedNodeMap::new(self.0, MapKind::Entities, Entity)
    }

    /// The notations.
    pub fn notations(self) -> NamedNodeMap<'a, Notation<'a>> {
        NamedNodeMap::new(self.0, MapKind::Notations, Notation)
    }

    pub(crate) fn dtd(self) -> Option<&'a Dtd> {
        self.document.dtd.as_ref()
    }
}

impl<'a> Node<'a> {
    pub(crate) fn external_ids(self) -> Option<&'a std::sync::Arc<ExternalIds>> {
        self.arena().external_ids(self.index)
    }
}

impl<'a> Entity<'a> {
    /// The public identifier of an external entity.
    #[doc(alias = "publicId")]
    pub fn public_id(self) -> Option<&'a str> {
        self.external_ids()?.public_id.as_deref()
    }

    /// The system identifier of an external entity, as written.
    #[doc(alias = "systemId")]
    pub fn system_id(self) -> Option<&'a str> {
        self.external_ids()?.system_id.as_deref()
    }

    /// The notation of an unparsed entity.
    #[doc(alias = "notationName")]
    pub fn notation_name(self) -> Option<&'a str> {
        self.external_ids()?.notation.as_deref()
    }
}

impl<'a> Notation<'a> {
    /// The public identifier.
    #[doc(alias = "publicId")]
    pub fn public_id(self) -> Option<&'a str> {
        self.external_ids()?.public_id.as_deref()
    }

    /// The system identifier, as written.
    #[doc(alias = "systemId")]
    pub fn system_id(self) -> Option<&'a str> {
        self.external_ids()?.system_id.as_deref()
    }
}
