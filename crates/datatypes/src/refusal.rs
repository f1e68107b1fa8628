//! Errors in a schema itself.

use quick_sax::{Error, ErrorKind, Location};

/// The error for a schema that breaks the specification's `rule`.
#[cold]
pub fn schema_error(at: &Location, rule: &str, message: std::fmt::Arguments<'_>) -> Error {
    Error::new(ErrorKind::Schema, format!("{message} [{rule}]")).with_location(at.clone())
}

/// Returns a [`schema_error`], given its place, its rule and its message.
#[doc(hidden)]
#[macro_export]
macro_rules! refuse {
    ($at:expr, $rule:expr, $($message:tt)*) => {
        return Err($crate::schema_error($at, $rule, format_args!($($message)*)))
    };
}

/// Refuses the schema unless the condition holds.
#[doc(hidden)]
#[macro_export]
macro_rules! require {
    ($condition:expr, $($schema_error:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            $crate::refuse!($($schema_error)*)
        }
    };
}
