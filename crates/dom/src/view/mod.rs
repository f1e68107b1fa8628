//! Reading a tree, through small `Copy` values that borrow its document.

mod compare;
mod debug;
mod element;
mod find;
mod lists;
mod namespaces;
mod node;
mod typed;

pub use element::{Attr, Element};
pub use find::{ElementList, NameQuery};
pub(crate) use lists::MapKind;
pub use lists::{MapId, NamedNodeMap, NodeList};
pub use node::Node;
pub(crate) use typed::utf16_range;
pub use typed::{CharacterData, DocumentType, Entity, Notation, ProcessingInstruction};
