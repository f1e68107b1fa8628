//! quick-schema, and the catalogs of quick-sax, through their public APIs.

mod catalogs;
mod crossings;
mod datatypes;
mod errors;
mod helpers;
mod limits;
mod loading;
mod models;
mod real_files;
mod service;
mod sources;
mod values;
