//! The flags that several commands share, and what they mean.

mod expression;
mod limits;
pub(crate) mod mistakes;
mod newer;
mod reading;
mod records;
mod rewritten;
mod writing;

pub(crate) use expression::{Bindings, Compiled, pair, select};
pub(crate) use limits::count_or_none;
pub(crate) use newer::Newer;
pub(crate) use reading::{Purpose, Reading, ReadingFlags};
pub(crate) use records::{RecordFlags, RecordReading, is_among};
pub(crate) use rewritten::Outcome;
pub(crate) use writing::{Change, Targets};
