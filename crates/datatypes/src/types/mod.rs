//! Atomic, list and union types with their facets.

mod built_in;
mod datatype;
mod facet;
mod facets;
mod findings;
mod rejection;
mod restrict;

pub use built_in::{BuiltIn, any_simple_type, built_in_datatypes};
pub use datatype::Datatype;
pub use facet::Facet;
pub use findings::{Findings, NameRole};
pub use rejection::Rejection;
pub use restrict::GivenFacet;
