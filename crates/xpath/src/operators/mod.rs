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

pub use self::collation::{CODEPOINT_COLLATION, Collation};
pub use self::compare::Comparer;
pub(crate) use self::compare::Comparison;
pub use self::hashing::{Hashing, Precision};
pub use self::order::{SetOperator, in_document_order};
