//! XPath 3.1 through the public API. The W3C's suite, which `cargo xtask conformance` runs, has the language itself.

mod errors;
mod functions;
mod language;
mod models;
mod reading;
mod safety;
mod values;

use quick_xpath::{Context, Error, ErrorCode, Value, XPath};

/// The items with spaces between them, or the code of the error.
fn outcome<'a>(expression: &str, context: impl Into<Context<'a>>) -> String {
    let value = XPath::new(expression).and_then(|xpath| xpath.evaluate::<Value<'_>>(context));
    value.map_or_else(|error| code_of(&error), |value| value.to_string())
}

fn code_of(error: &Error) -> String {
    ErrorCode::of(error).unwrap_or_else(|| panic!("{error} has no code")).to_string()
}
