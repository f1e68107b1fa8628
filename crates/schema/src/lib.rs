//! XML Schema 1.0 for Rust: compile a schema once, and check streams and trees against it.
//!
//! ```
//! use quick_schema::Schema;
//!
//! let schema = Schema::parse(r#"
//!     <xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
//!       <xs:element name="age" type="xs:unsignedByte"/>
//!     </xs:schema>"#)?;
//!
//! schema.validate("<age>42</age>")?;
//!
//! let errors = schema.validate("<age>-1</age>").unwrap_err();
//! assert_eq!(
//!     errors[0].to_string(),
//!     r#"1:1: the value "-1" is not valid; expected at least 0 [/age, cvc-minInclusive-valid]"#,
//! );
//! # Ok::<(), quick_schema::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | compile one file and those that it names | [`Schema::parse`] |
//! | compile several, embed them, or use a catalog | [`Loader`] |
//! | check a document, a tree, a node or a record | [`Schema::validate`], [`Schema::validate_node`] |
//! | check events on their way to a handler, with defaults | [`Validator`] |
//! | check an upload as it arrives | `validate_async`, `read_tree_async`, `read_value_async` |
//! | take an error apart | [`Violation`] |
//!
//! The [`manual`] goes through each of these tasks. Nothing is ever
//! fetched over a network.
//!
//! The Cargo feature `fast-tags` makes parsing faster. `tokio`, `futures-io` and `stream` add the async
//! calls, and `serde` the one that gives a struct. With `miette`, errors are that crate's diagnostics.

#![forbid(unsafe_code)]

// From the bottom up: each module uses only those before it.
mod unread;

mod components;

mod models;
mod read;

mod checks;

mod validation;

mod schema;

#[cfg(feature = "async")]
mod asynchronous;
mod loader;

#[cfg(not(doctest))]
pub mod manual;

pub use quick_dom as dom;
pub use quick_sax as sax;
pub use quick_sax::{
    Catalog, Error, ErrorKind, InputSource, Limit, Limits, Location, MemoryResolver,
};
/// The crate of the `Options` that [`Schema::read_value_async`] takes.
#[cfg(feature = "serde")]
pub use quick_serde;

pub use loader::Loader;
pub use schema::Schema;
pub use validation::{Errors, Validator, Violation};
