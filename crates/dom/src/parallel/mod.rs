//! Cutting an input into parts for several threads. `load` and `records` join what those build.

mod cuts;
mod cutter;
mod helpers;
mod threads;

pub(crate) use cuts::Boundary;
pub(crate) use cutter::{Cutter, Piece, Round};
pub(crate) use helpers::{Helpers, Pending};
pub(crate) use threads::Threads;
