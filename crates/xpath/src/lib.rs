//! XPath 3.1 for the trees of quick-dom.

#![forbid(unsafe_code)]
#![allow(dead_code, unused_imports, unused_macros, unreachable_pub, reason = "the layers that use these come next")]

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
