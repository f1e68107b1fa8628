//! The further interfaces of the W3C's DOM: lists, the rarer kinds of node, and implementations.
//!
//! The manual lists [their names in Python and here](crate::manual::python).

pub use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE};

pub use crate::implementation::{
    DomImplementation, NewDocumentType, get_dom_implementation, register_dom_implementation,
    register_dom_implementation_factory,
};
pub use crate::view::{
    CharacterData, DocumentPosition, DocumentType, ElementList, Entity, LiveList, MapId,
    NamedNodeMap, NodeList, Notation, ProcessingInstruction,
};

/// "No namespace", for the methods that take one.
pub const EMPTY_NAMESPACE: Option<&str> = None;
/// The namespace of XHTML.
pub const XHTML_NAMESPACE: &str = "http://www.w3.org/1999/xhtml";
