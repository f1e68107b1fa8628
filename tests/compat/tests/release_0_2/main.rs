//! Programs written against release 0.2. Add files beside these, and never edit them.

mod asynchronous;
mod canonical;
mod limits;
mod repairs;
mod sax_pausing;
mod sax_pulling;
mod sax_sources;
mod writing;
