//! Programs written against release 0.2. Add files beside these, and never edit them.

mod asynchronous;
mod canonical;
mod dom_editing;
mod dom_reading;
mod dom_streaming;
mod dom_xpath;
mod limits;
mod qxml;
mod repairs;
mod sax_pausing;
mod sax_pulling;
mod sax_sources;
mod schema;
mod serde_values;
mod traits;
mod writing;
