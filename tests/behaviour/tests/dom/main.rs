//! Trees, and writing XML.

mod attributes;
mod building;
mod children;
mod copying;
mod depth;
mod doctype;
mod exceptions;
mod files;
mod filtering;
mod finding;
mod helpers;
mod mentions;
mod model;
mod nodes;
mod other_codecs;
mod preserve;
mod pretty;
mod records;
mod remembering;
mod replay;
mod round_trips;
mod saving;
mod skipped;
mod writer;
mod writer_encodings;
mod writer_faults;
