//! The flags that several commands share, and what they mean.

mod expression;
mod limits;
pub(crate) mod mistakes;
mod reading;
mod records;
mod writing;

pub(crate) use expression::{Bindings, Expression};
pub(crate) use reading::{Reading, ReadingFlags};
pub(crate) use records::RecordFlags;
pub(crate) use writing::{Outcome, Targets};
