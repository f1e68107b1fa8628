//! Editing as a person would: each everyday edit is one call, which minds names and layout.
//!
//! It is built on the W3C's operations in `edit`, which do just what they are told.

#[cfg(feature = "rearrange")]
mod creation;
mod element_mut;
mod indenting;
mod insertion;
mod naming;
#[cfg(feature = "rearrange")]
mod ordering;
mod place;
mod removal;
mod renaming;
mod wrapping;

pub use element_mut::ElementMut;
pub use place::Place;
