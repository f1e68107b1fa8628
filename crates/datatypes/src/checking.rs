//! For a validator: checking many values under one limit, with the namespaces that are in scope.
//!
//! Call [`Datatype::check`](crate::Datatype::check) with one [`Findings`] for all values, and pay its
//! [steps](Findings::steps) after each.

pub use crate::types::{Findings, Rejection, Role};
pub use crate::values::{
    NotedPrefixes, Prefixes, is_language, is_uri, read_boolean, read_count, read_qualified_name,
    write_text_key,
};
pub use crate::work::Work;
