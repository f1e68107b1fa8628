//! XML to structs and back, with serde.
//!
//! ```
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Debug, PartialEq, Deserialize, Serialize)]
//! #[serde(rename = "shop")]
//! struct Shop {
//!     #[serde(rename = "@name")]
//!     name: String,
//!     #[serde(rename = "price")]
//!     prices: Vec<u32>,
//! }
//!
//! let xml = r#"<shop name="Corner"><price>3</price><price>5</price></shop>"#;
//! let shop: Shop = quick_serde::from_str(xml)?;
//! assert_eq!(shop, Shop { name: "Corner".into(), prices: vec![3, 5] });
//! assert_eq!(quick_serde::to_string(&shop)?, xml);
//! # Ok::<(), quick_serde::Error>(())
//! ```
//!
//! | Field | XML |
//! |---|---|
//! | `name`, `p:name`, `{uri}name` | a child element: by its local name, as written, or by its namespace |
//! | `@name`, `@p:name`, `@{uri}name` | an attribute |
//! | `modules/module`, `price/@currency` | a child or an attribute inside a wrapper |
//! | `$text` | the element's own text |
//! | `$value` | its text, and each child that no field names; an enum goes by the child's name |
//!
//! A list is repeated children, or in an attribute or `$text` its words. The mapping is that of
//! quick-xml, and the [`manual`] lists what to change in a program that moves from there. [`Options`] has
//! the settings, and reads from trees, pull readers and records. [`Deserializer`] and [`Serializer`] serve
//! seeds and the crates that wrap one.
//!
//! The Cargo features `tokio`, `futures-io` and `stream` add `from_async` and async records. `fast-tags`
//! makes parsing faster, and with `miette` an [`Error`] is that crate's `Diagnostic`.

#![forbid(unsafe_code)]

// From the bottom up: each module uses only those before it.
mod fault;
mod names;

mod table;

mod reading;
mod writing;

mod helpers;
mod qname;

mod options;

mod deserializer;
mod messages;
mod serializer;

#[cfg(feature = "async")]
mod asynchronous;
#[cfg(feature = "convert")]
pub mod convert;
mod functions;
mod records;

#[cfg(not(doctest))]
pub mod manual;

/// The tree crate, and in it as `sax` the streaming one, so that a user needs no other dependency.
pub use quick_dom as dom;
pub use quick_dom::records::BadRecord;
pub use quick_sax as sax;
#[doc(hidden)]
pub use quick_sax::error::Limit;
pub use quick_sax::{Error, ErrorKind, InputSource, Limits, WriteOptions};

#[cfg(feature = "async")]
pub use asynchronous::from_async;
pub use deserializer::Deserializer;
pub use functions::{
    from_node, from_path, from_pull, from_reader, from_slice, from_str, to_string,
    to_string_with_root, to_utf8_io_writer, to_writer, to_writer_with_root,
};
pub use helpers::{Markup, list, typed};
pub use messages::Messages;
pub use options::{Options, Sink};
pub use qname::QName;
pub use records::{TypedRecords, records};
pub use serializer::Serializer;
pub use writing::NoneAs;

/// [`Error`], under quick-xml's name for an error of reading.
pub type DeError = Error;

/// [`Error`], under quick-xml's name for an error of writing.
pub type SeError = Error;

/// The items that read, where quick-xml has them.
pub mod de {
    pub use crate::DeError;
    pub use crate::deserializer::Deserializer;
    pub use crate::functions::{from_reader, from_str};
}

/// The items that write, where quick-xml has them.
pub mod se {
    pub use crate::SeError;
    pub use crate::functions::{
        to_string, to_string_with_root, to_utf8_io_writer, to_writer, to_writer_with_root,
    };
    pub use crate::serializer::{RootFields, RootList, Serializer};
}

/// The helper of quick-xml, where that has it.
pub mod serde_helpers {
    pub use crate::helpers::text_content;
}
