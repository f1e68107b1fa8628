//! What can be done with values: casts, arithmetic and comparisons.

pub(crate) mod arithmetic;
pub(crate) mod cast;
mod collation;
mod compare;
mod deep_equal;
mod hashing;
mod order;
#[cfg(feature = "uca")]
mod uca;

pub(crate) use self::collation::{CODEPOINT_COLLATION, Collation};
pub(crate) use self::compare::{Comparer, Comparison};
pub(crate) use self::hashing::{Hashing, Precision};
pub(crate) use self::order::{SetOperator, in_document_order};
