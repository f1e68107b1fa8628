//! Errors in a schema itself.

use quick_sax::{Error, ErrorKind, Location};

/// The error for a schema that breaks the specification's `rule`.
#[cold]
pub(crate) fn schema_error(at: &Location, rule: &str, message: std::fmt::Arguments<'_>) -> Error {
    Error::new(ErrorKind::Schema, format!("{message} [{rule}]")).with_location(at.clone())
}

/// Returns a [`schema_error`], given its place, its rule and its message.
macro_rules! refuse {
    ($at:expr, $rule:expr, $($message:tt)*) => {
        return Err(crate::refusal::schema_error($at, $rule, format_args!($($message)*)))
    };
}

/// Refuses the schema unless the condition holds.
macro_rules! require {
    ($condition:expr, $($schema_error:tt)*) => {
        match $condition {
            true => {}
            false => refuse!($($schema_error)*),
        }
    };
}
