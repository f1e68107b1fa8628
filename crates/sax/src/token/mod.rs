//! Finds where tokens begin and end. This is the only module that names quick-xml.
//!
//! A token is one piece of markup: a tag, a reference, a comment and so on. Nothing here judges
//! one. Each has a parser of its own in `parse`, which says whether it is well-formed.

mod outline;
#[cfg(feature = "fast-tags")]
mod plain;
mod scan;
mod tokens;

pub(crate) use outline::{Outline, Outliner, WINDOW};
pub(crate) use scan::{CDATA_OPENER, Region, Scan};
pub(crate) use tokens::{MeantAs, Token, TokenKind, Tokens};
