//! The further roles that a [`ContentHandler`] can take on, and the ways to combine handlers.
//!
//! The manual shows them under [Streaming](crate::manual::streaming#handlers).

#[macro_use]
mod events;

mod content;
mod deliver;
mod filter;
mod forward;
mod handlers;
mod roles;

#[doc(no_inline)]
pub use self::content::ContentHandler;
pub(crate) use deliver::{fire_item, lexical, report_error, report_warning};
pub use filter::{Filter, Filtered};
pub use handlers::{Handlers, PropertyValue};
pub use roles::{DeclHandler, DtdHandler, ErrorHandler, LexicalHandler};
