//! Any document gets the same violations as a stream and as a tree.

#![no_main]

use std::sync::LazyLock;

use quick_schema::{Errors, Schema, Violation};

static SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| fuzz::schema(include_bytes!("../../cases/schema/library.xsd")).unwrap());

fn violations(verdict: Result<(), Errors>) -> Vec<(String, String)> {
    let errors = verdict.err().into_iter().flatten();
    errors
        .filter_map(|error| {
            Violation::of(&error)
                .map(|violation| (violation.rule().to_owned(), violation.path().to_owned()))
        })
        .collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let streamed = violations(SCHEMA.validate_with(&fuzz::parser(), bytes));
    if let Ok(tree) = quick_dom::Parser::from(fuzz::parser()).parse(bytes) {
        assert_eq!(streamed, violations(SCHEMA.validate_node(&tree)));
    }
});
