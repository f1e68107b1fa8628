//! What went wrong, and where. Every other module builds on this one.

#[cfg(feature = "miette")]
mod diagnostic;
mod error;
mod excerpt;
mod fault;
#[cfg(feature = "serde")]
mod for_serde;
mod halt;
mod invariant;
mod limits;
mod location;
mod message;
mod remedy;
mod repair;
mod seam;
mod wording;

pub use error::{Error, ErrorKind};
pub use excerpt::SourceLine;
pub(crate) use excerpt::{Escaped, Excerpt, line_tail};
pub(crate) use fault::{Bookmark, Cut, cut, fault, malformed};
pub use halt::{Flow, Halt};
pub(crate) use halt::{Reason, Refusal};
pub(crate) use invariant::{Assured, broken};
pub use limits::{Limit, Limits};
pub use location::Location;
pub(crate) use location::{EntityIds, Position};
pub use remedy::Remedy;
pub use repair::{Repair, RepairKind};
pub use seam::Seam;
pub use wording::{NodePath, Quoted};
