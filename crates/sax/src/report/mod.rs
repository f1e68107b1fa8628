//! What went wrong, and where. Every other module builds on this one.

mod error;
mod excerpt;
mod halt;
mod invariant;
mod limits;
mod location;

pub use error::{Error, ErrorKind};
pub(crate) use excerpt::{Excerpt, Quoted, line_tail};
pub use halt::{Flow, Halt};
pub(crate) use halt::{Reason, fault, malformed};
pub(crate) use invariant::{Assured, broken};
pub use limits::{Limit, Limits};
pub(crate) use location::EntityIds;
pub use location::Location;
