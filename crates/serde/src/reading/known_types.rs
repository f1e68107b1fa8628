//! The types that are known to parse their text, for a pass that no other can follow.
//!
//! A failed pass usually shows that a type wants its text without white space or attributes. A
//! `Deserializer` has only one pass, so it goes by the name of the type that is to be made. A wrapper
//! such as serde_ignored has visitors of its own, but leaves that type as it is.
//!
//! Rust does not promise the form of a type's name. If that changed, such a value would get the error
//! that advises `with_retries`, and the tests of these crates' types would fail.

use std::any::type_name;

/// Each type of these crates is a number, a time or an id.
const CRATES: [&str; 5] = ["rust_decimal::", "chrono::", "jiff::", "time::", "uuid::"];

const PRIMITIVES: [&str; 15] = [
    "bool", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize",
];

pub(super) fn is_parsed<T>() -> bool {
    names_parsed_type(type_name::<T>())
}

/// Whether `T` is an `Option` of a type that no blank text can be.
pub(super) fn is_option_of_parsed<T>() -> bool {
    let inner = type_name::<T>().split_once("Option<").and_then(|(_, rest)| rest.strip_suffix('>'));
    inner.is_some_and(names_parsed_type)
}

fn names_parsed_type(name: &str) -> bool {
    PRIMITIVES.contains(&name) || CRATES.iter().any(|krate| name.starts_with(krate))
}
