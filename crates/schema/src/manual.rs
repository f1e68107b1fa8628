//! The pages of the manual that are about quick-schema.
//!
//! # Other pages and examples
//!
//! Each crate carries its own pages. Events, writing, repair, DTDs, errors and security are in quick-sax.
//! Trees, records, editing and XPath 1.0 are in quick-dom, XPath 3.1 is in quick-xpath, and XSLT in quick-xslt.
//! Schemas and services are in quick-schema.
//! Structs, tables and JSON are in quick-serde, and the command is in quick-cli.
//! The pages on speed and conformance are in the folder `docs` of the repository.
//!
//! An example that a page names is in the folder `examples` of its crate.

// Each file in `manual` is a link to its page in `docs`, whose examples `tests/behaviour` runs. `links.md`
// comes first, so its definitions of the links outrank those at the end of the page.

#[doc = include_str!("../manual/links.md")]
#[doc = include_str!("../manual/schema.md")]
pub mod schema {}

#[doc = include_str!("../manual/links.md")]
#[doc = include_str!("../manual/services.md")]
pub mod services {}
