//! Any stylesheet compiles and runs, or gives an error with a code.

#![no_main]

use std::sync::LazyLock;

use quick_xslt::{Document, Error, ErrorCode, Limits, Options};
use support::stylesheets::module;

static SOURCE: LazyLock<Document> = LazyLock::new(|| {
    let xml = "<!DOCTYPE doc [<!ENTITY e 'x<a/>'>]><doc xmlns:p='u' xml:id='i'> t&e;<a b='2'>1</a><p:b/><?p d?><!--c--></doc>";
    Document::parse(xml).unwrap()
});

fn run(stylesheet: &str) -> Result<(), Error> {
    let limits = Limits::untrusted().max_evaluation_steps(300_000).max_value_bytes(8 << 20);
    let stylesheet = Options::new().limits(limits).assertions(true).compile(stylesheet)?;
    let transformation = stylesheet.transformation().source(&*SOURCE);
    let result = transformation.on_result(|further| Ok(further.to_bytes().map(drop)?)).run()?;
    // A result need not be a document.
    _ = result.to_document();
    result.to_bytes().map(drop)
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // Most inputs are only declarations, so that no change is wasted on the root. The length picks the version.
    let version = if text.len().is_multiple_of(3) { "1.0" } else { "3.0" };
    let is_whole = text.contains("xmlns:xsl");
    if let Err(error) = run(&if is_whole { text.to_owned() } else { module(version, text) }) {
        assert!(ErrorCode::of(&error).is_some(), "{error}");
    }
});
