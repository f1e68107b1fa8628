//! XML as a table or as JSON, and JSON as XML, with no types to declare. It needs the feature `convert`.
//!
//! ```
//! use quick_serde::convert::Table;
//! use quick_serde::dom::Parser;
//!
//! let shop = "<shop><item id='007'><name>Tea, green</name></item><item id='8'/></shop>";
//! let mut csv = Vec::new();
//! let mut converter = Table::new().to(&mut csv);
//! converter.add_records(&Parser::new(), shop, "item")?;
//! let notes = converter.finish()?;
//! assert_eq!(csv, b"@id,name\r\n007,\"Tea, green\"\r\n8,\r\n");
//! assert!(notes.is_empty());
//! # Ok::<(), quick_serde::Error>(())
//! ```
//!
//! [`Table`] and [`Json`] are settings, and each makes a [`Converter`]. [`FromJson`] goes the other way.
//! The [manual](crate::manual::converting) has the mappings.

// The data's way: a record is selected, then shaped on any thread, and then written in its turn.
mod converter;
mod from_json;
mod json;
mod notes;
mod pipeline;
mod selection;
mod table;
mod text;

pub use converter::Converter;
pub use from_json::FromJson;
pub use json::Json;
pub use notes::{Note, NoteKind};
pub use table::{Format, Table};
