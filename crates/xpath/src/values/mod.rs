//! The data model: sequences of atomic values, nodes, maps, arrays and functions.
//!
//! A value never changes, and a clone shares it. Its lifetime is that of the documents that it points into.

mod atomic;
mod atomic_type;
mod builder;
mod contents;
mod describe;
mod detached;
mod function;
mod item;
mod key;
mod kind_test;
mod list;
mod map;
mod node;
mod qname;
mod sequence;
mod sequence_type;
mod spelling;
mod text;
mod tree_builder;

pub use self::atomic::Atomic;
pub use self::atomic_type::AtomicType;
pub use self::builder::SequenceBuilder;
pub use self::describe::Described;
pub use self::detached::Detacher;
pub(crate) use self::function::{Function, Signature, Slot};
pub use self::item::{Array, Item};
pub use self::kind_test::KindTest;
pub use self::map::Map;
pub use self::node::{Node, Place};
pub use self::qname::QName;
pub use self::sequence::Sequence;
pub use self::sequence_type::{ItemType, Occurrence, SequenceType};
pub use self::text::{Text, TextBuilder, is_same_text};
pub(crate) use self::tree_builder::TreeBuilder;
