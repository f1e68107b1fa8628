//! Changing a tree, through `&mut Document`. Every method checks first and changes afterwards.

mod attributes;
mod carry;
mod children;
mod copy;
mod create;
mod data;
mod defaults;
mod names;
mod normalize;
mod skipped;

pub(crate) use copy::Copying;
pub(crate) use names::{check_qualified_name, checked_name, checked_name_ns};
pub(crate) use skipped::keep_skipped_references;
