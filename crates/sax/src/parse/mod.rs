//! The push core: bytes in, checked events out.
//!
//! `stream` decodes, `windows` cuts the text into windows and holds back a token that is cut, and
//! `engine` runs the grammar over each window.

mod attributes;
mod completion;
mod content;
mod engine;
mod entities;
mod expansion;
mod external;
mod frames;
mod open_elements;
mod prolog;
mod settings;
mod stream;
mod subset;
mod tags;
mod text;
mod value;
mod windows;

pub(crate) use expansion::{EntityScope, Expansion};
pub use settings::FragmentContext;
pub(crate) use settings::Settings;
pub(crate) use stream::Stream;
pub(crate) use value::ValueReader;
