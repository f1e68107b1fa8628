//! XML to structs and back.

#[macro_use]
mod helpers;

mod complaints;
mod errors;
mod faithfulness;
mod law;
mod mapping;
mod real_types;
mod sources;
