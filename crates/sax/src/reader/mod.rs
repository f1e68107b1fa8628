//! What a user calls to read: the parser's settings, and the ways to give it input.

mod chunk;
mod feature;
mod incremental;
mod parser;
mod progressive;

pub use chunk::Chunk;
pub use feature::Feature;
pub use incremental::IncrementalParser;
pub use parser::{Parser, parse};
pub use progressive::ProgressiveParser;
