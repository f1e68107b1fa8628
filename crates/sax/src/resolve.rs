//! Finding the files that a document or a schema names, without a network.
//!
//! The manual tells [what is read, and from where](crate::manual::dtd#external-entities).

pub use crate::catalog::Catalog;
pub use crate::source::{
    DirectoryResolver, EntityRequest, EntityResolver, MemoryResolver, Resolution, resolve_uri,
};
