//! Events in, tree out.

mod attributes;
mod builder;
mod doctype;
mod fragment;
mod options;
mod parser;
mod top_level;
mod tracking;

pub use builder::Builder;
pub(crate) use options::TreeOptions;
pub use parser::Parser;
