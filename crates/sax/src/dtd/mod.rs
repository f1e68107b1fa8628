//! What a DTD declares. [`Context::dtd`](crate::Context::dtd) gives the [`Dtd`] of a document.
//!
//! The manual has [a page on DTDs](crate::manual::dtd).

// `parse::subset` fills these tables. Everything else only reads them.
mod attribute;
mod element;
mod entity;
mod html_table;
mod standard_entities;
mod tables;

pub use attribute::{AttributeDecl, AttributeType};
pub(crate) use attribute::{DefaultDecl, collapse_spaces, needs_collapsing, push_collapsed};
pub(crate) use element::{ContentSpec, ElementType, Term};
pub use entity::{EntityDecl, NotationDecl};
pub(crate) use standard_entities::html_entity;
pub use tables::Dtd;
pub(crate) use tables::{Item, Tables};

/// A map that remembers the order of declaration.
pub(crate) type OrderedMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::RandomState>;
/// A set that remembers the order of declaration.
pub(crate) type OrderedSet<T> = indexmap::IndexSet<T, foldhash::fast::RandomState>;
