//! Reading XML as events.

mod common;
mod windows;

mod attributes;
mod chunking;
mod content;
mod dtd;
mod encodings;
mod error_parts;
mod external;
mod faults;
mod features;
mod handlers;
mod inputs;
mod interruptions;
mod limits;
mod messages;
mod parts;
mod pausing;
mod positions;
mod pulling;
mod saved_files;
mod series;
mod syntax;
mod tape;
mod validation;
mod whole_text;
mod xml11;
