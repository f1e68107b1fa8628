//! Events in, tree out.

mod attributes;
mod builder;
mod doctype;
mod events;
mod fragment;
mod lexical;
mod options;
mod parser;
mod tracking;

pub use builder::Builder;
pub(crate) use options::TreeOptions;
pub use parser::Parser;
