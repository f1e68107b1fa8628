//! XSLT through the public API. The suites, which `cargo xtask conformance` runs, have the language itself.

mod as_xsltproc;
mod errors;
mod files;
mod language;
mod limits;
mod results;

use quick_xslt::{Error, ErrorCode, Stylesheet};
use support::stylesheets::{module, rooted};

const SHOP: &str = "<shop><item aisle='1' price='3'>tea</item><item aisle='2' price='4.5'>soap</item><item aisle='1'>jam</item></shop>";

/// The result for [`SHOP`] without its declaration, or the code of the error.
fn outcome(stylesheet: &str) -> String {
    let text =
        Stylesheet::new(stylesheet).and_then(|stylesheet| stylesheet.transform(SHOP)?.to_text());
    text.map_or_else(|error| code_of(&error), |text| without_declaration(&text).to_owned())
}

/// That of a template for the root, in XSLT 3.0.
fn of_body(body: &str) -> String {
    outcome(&rooted("3.0", body, ""))
}

fn without_declaration(text: &str) -> &str {
    let after = text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
    after.map_or(text, |(_, content)| content).trim()
}

fn code_of(error: &Error) -> String {
    ErrorCode::of(error).unwrap_or_else(|| panic!("{error} has no code")).local_name().to_owned()
}
