//! The datatypes of XML Schema 1.0: which texts are values of a type, and which values are equal.
//!
//! ```
//! use quick_datatypes::{Datatype, Facet};
//!
//! let date = Datatype::built_in("date")?;
//! let this_year = date.restrict(&[(Facet::MinInclusive, "2027-01-01"), (Facet::MaxInclusive, "2027-12-31")])?;
//! this_year.validate("2027-02-28")?;
//!
//! let error = this_year.validate("2027-02-29").unwrap_err();
//! assert_eq!(error.message(), r#"the value "2027-02-29" is not valid; expected an xs:date (2026-12-31)"#);
//! # Ok::<(), quick_datatypes::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | get a type | [`Datatype::built_in`], [`Datatype::restrict`], [`Datatype::list_of`], [`Datatype::union_of`] |
//! | check and compare single values | [`Datatype::validate`], [`Datatype::are_equal`] |
//! | compute with numbers of any size, dates and durations | the module `exact`, with the feature of that name |
//! | search by XPath's regular expressions | the module `regex`, with the feature of that name |
//! | build a schema language on these types | [`compiling`], [`checking`], [`wording`] |
//!
//! The [`manual`] has more examples. To check whole documents, use the crate quick-schema.

#![forbid(unsafe_code)]

// From the bottom up: each module uses only those before it.
#[macro_use]
mod refusal;

mod budget;
pub mod wording;
mod work;

mod pattern;
mod values;

mod types;

mod single;

#[cfg(feature = "exact")]
pub mod exact;

pub mod checking;
pub mod compiling;

#[cfg(not(doctest))]
pub mod manual;

#[cfg(feature = "regex")]
pub use pattern::regex;
pub use quick_sax::{Error, ErrorKind};
#[doc(hidden)]
pub use refusal::schema_error;
pub use types::{Datatype, Facet};
pub use values::Primitive;
