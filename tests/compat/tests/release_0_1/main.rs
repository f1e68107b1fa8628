//! Programs written against release 0.1. Add files beside these, and never edit them.

mod dom_editing;
mod dom_envelopes;
mod dom_implementation;
mod dom_loading;
mod dom_reading;
mod dom_saving;
mod log;
mod sax_dtd;
mod sax_errors;
mod sax_events;
mod sax_handlers;
mod sax_input;
mod sax_parsers;
mod sax_short_cuts;
mod sax_writing;
mod traits;
