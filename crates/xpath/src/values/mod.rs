//! The data model: sequences of atomic values, nodes, maps, arrays and functions.
//!
//! A value never changes, and a clone shares it. Its lifetime is that of the documents that it points into.

mod atomic;
mod atomic_type;
mod builder;
mod contents;
mod describe;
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

pub(crate) use self::atomic::Atomic;
pub(crate) use self::atomic_type::AtomicType;
pub(crate) use self::builder::SequenceBuilder;
pub(crate) use self::describe::Described;
pub(crate) use self::function::{Function, Signature, Slot};
pub(crate) use self::item::{Array, Item};
pub(crate) use self::kind_test::KindTest;
pub(crate) use self::map::Map;
pub(crate) use self::node::{Node, Place};
pub(crate) use self::qname::QName;
pub(crate) use self::sequence::Sequence;
pub(crate) use self::sequence_type::{ItemType, Occurrence, SequenceType};
pub(crate) use self::text::{Text, TextBuilder};
pub(crate) use self::tree_builder::TreeBuilder;
