//! OASIS XML Catalogs 1.1: local copies for the identifiers of DTDs, entities and schemas.

mod entries;
mod identifiers;
mod resolver;
mod search;

pub use resolver::Catalog;
