//! XPath 3.1 for the trees of [quick-dom](quick_dom): exact decimals, dates, regular expressions, maps and JSON.
//!
//! ```
//! use quick_xpath::{Decimal, Document, Query};
//!
//! let invoice = Document::parse(
//!     "<invoice xmlns='urn:example' issued='2027-01-31'>
//!        <line sku='TEA-1'>0.10</line><line sku='JAM-22'>0.20</line>
//!      </invoice>",
//! )?;
//!
//! let total: Decimal = invoice.query("sum(//line ! xs:decimal(.))")?;
//! let due: String = invoice.query("xs:date(/*/@issued) + xs:yearMonthDuration('P1M')")?;
//! let goods: Vec<String> = invoice.query(r"//@sku ! replace(lower-case(.), '-\d+', '')")?;
//!
//! assert_eq!(total.to_string(), "0.3");
//! assert_eq!(due, "2027-02-28");
//! assert_eq!(goods, ["tea", "jam"]);
//! # Ok::<(), quick_xpath::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | ask one question | [`Query`] |
//! | compile once, for any document and thread | [`XPath`] |
//! | bind prefixes, or add functions | [`Options`] |
//! | give variables, limits, or leave to read files | [`Context`] |
//! | get a Rust value | [`FromValue`] |
//! | look at a value of any type | [`Value`] |
//! | tell one error from another | [`ErrorCode`] |
//!
//! The [`manual`] has more examples.
//!
//! | Feature | Adds |
//! |---|---|
//! | `uca` | Unicode's collation, which sorts as people of a language expect |
//! | `zones` | places such as `Europe/Paris` in `format-date` |

#![forbid(unsafe_code)]
// Most that is `pub` is so only for the hidden `engine`. The lints are on again for what users see.
#![allow(missing_docs, missing_debug_implementations)]

// The modules come in layers, with a blank line between two. Each uses only its own layer and those above it.

mod namespaces;

mod code;

#[macro_use]
mod fault;
mod meter;

mod values;

mod operators;

mod formatting;
mod json;

mod serialize;

// An expression goes from `syntax` through `plan` to `evaluate`. They share a layer, since a function is a
// value that holds an expression, and some functions call others.
mod evaluate;
mod functions;
mod plan;
mod settings;
mod syntax;

#[warn(missing_docs, missing_debug_implementations)]
mod api;

#[doc(hidden)]
pub mod engine;

#[cfg(not(doctest))]
pub mod manual;

pub use quick_datatypes::exact::{DateKind, DateTime, Decimal, Duration, Rounding};
pub use quick_dom::{self as dom, Document};
pub use quick_sax::{Error, ErrorKind, Limits};

pub use self::api::{
    Context, DocumentCache, Focus, FromValue, Function, Options, Parameter, Query, Value, XPath,
};
pub use self::code::ErrorCode;
pub use self::formatting::DecimalFormat;
