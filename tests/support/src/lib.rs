//! What the tests, the fuzz targets and xtask share. It uses the crates' public APIs only.

mod canonical;
pub mod cases;
pub mod corpus;
pub mod corpus_types;
pub mod engines;
pub mod expressions;
pub mod growth;
mod pulling;
pub mod repairing;
mod round_trip;
pub mod skipping;
pub mod stylesheets;
mod threads;
mod transcript;

pub use canonical::{Canonical, canonical, canonical_of_tree};
pub use pulling::check_pulling;
pub use round_trip::check_round_trips;
pub use threads::check_threads;
pub use transcript::{Transcript, check_chunking};
