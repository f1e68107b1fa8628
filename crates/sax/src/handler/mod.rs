//! Who receives events: one trait for each role, and the ways to combine them.

#[macro_use]
mod events;

mod content;
mod deliver;
mod filter;
mod forward;
mod handlers;
mod receiver;
mod roles;
mod whole_text;

pub use content::ContentHandler;
pub(crate) use deliver::{fire_item, lexical, report_error, report_warning};
pub use filter::{Filter, Filtered};
pub use handlers::{Handlers, PropertyValue};
pub(crate) use receiver::{Direct, Receiver};
pub use roles::{DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
pub(crate) use whole_text::{TextRun, WholeText};
