//! For a reader of schemas: deriving types within a budget, with errors that name their place.

pub use crate::budget::{Budget, check_nesting};
pub use crate::refusal::schema_error;
pub use crate::types::{BuiltIn, GivenFacet, any_simple_type, built_in_datatypes};
