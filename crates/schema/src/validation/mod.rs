//! Checks a document's events against a compiled schema.

mod assessor;
mod attributes;
mod children;
mod compiled;
mod defaults;
mod element;
mod errors;
mod fields;
mod ids;
mod key_tables;
mod keys;
mod meanings;
mod meter;
mod report;
mod trail;
mod typing;
mod validator;
mod values;
mod violation;

pub(crate) use compiled::Compiled;
pub use errors::Errors;
pub use validator::Validator;
pub use violation::Violation;
