//! Events in, tree out.

mod attributes;
mod budget;
mod builder;
mod doctype;
mod documents;
mod fragment;
mod in_parts;
mod messages;
mod options;
mod parser;
mod part;
mod pump;
mod top_level;
mod tracking;

pub use builder::Builder;
pub use documents::Documents;
use in_parts::{ParseInParts, parse_in_parts};
pub use messages::MessageParser;
pub(crate) use options::TreeOptions;
pub use parser::Parser;
pub(crate) use pump::{HoldsTrees, NeedsInput, Parse, Pump, Reach};
