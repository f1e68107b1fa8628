//! XSLT for the trees of quick-dom.

#![forbid(unsafe_code)]
#![allow(unused, reason = "the layers that use these are still to come")]

#[macro_use]
mod code;
mod namespaces;
mod words;
mod name;
mod trail;
mod read;
mod vocabulary;
mod construct;
mod program;
mod expressions;
mod functions;
mod run;
mod source;
mod compile;
