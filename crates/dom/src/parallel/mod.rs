//! Cutting an input into parts for several threads. `load` and `records` join what those build.

mod cuts;
mod cutter;
mod threads;

pub(crate) use cuts::Boundary;
pub(crate) use cutter::{Cutter, Piece, Round};
pub(crate) use threads::{Threads, spawn, wait_for};
