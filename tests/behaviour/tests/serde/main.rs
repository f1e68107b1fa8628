//! XML to structs and back.

#[macro_use]
mod helpers;

mod complaints;
mod converting;
mod ecosystem;
mod errors;
mod faithfulness;
mod law;
mod mapping;
mod on_request;
mod qualified;
mod real_types;
mod sources;
mod wrappers;
