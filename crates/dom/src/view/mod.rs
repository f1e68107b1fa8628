//! Reading a tree, through small `Copy` values that borrow its document.

mod compare;
mod debug;
mod element;
mod find;
mod inherited;
mod lines;
mod lists;
mod live;
mod meanings;
mod mentions;
mod namespaces;
mod nearby;
mod node;
mod paths;
mod positions;
mod typed;
mod utf16;
mod values;

pub use compare::DocumentPosition;
pub use element::{Attr, Element};
pub use find::{ElementList, NameQuery};
pub(crate) use lists::MapKind;
pub use lists::{MapId, NamedNodeMap, NodeList};
pub use live::LiveList;
pub use meanings::Meanings;
pub(crate) use mentions::{Departure, prefixes_in};
pub(crate) use namespaces::{Binding, Prefixes, is_same_uri};
pub use node::Node;
pub use paths::Paths;
pub use typed::{CharacterData, DocumentType, Entity, Notation, ProcessingInstruction};
