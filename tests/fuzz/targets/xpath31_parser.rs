//! Any text compiles as XPath 3.1 or gives an error with a code and a caret, and what compiles gives a value or such an error.

#![no_main]

use std::sync::LazyLock;

use quick_xpath::{Context, Document, ErrorCode, Limits, Options, Value};

static DOCUMENT: LazyLock<Document> = LazyLock::new(|| {
    let xml = "<!DOCTYPE a [<!ENTITY e 'x<b/>'>]><a xmlns:p='u' xml:id='i'>t&e;<p:b a='2'/><?p d?><!--c--></a>";
    Document::parse(xml).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let limits = Limits::untrusted().max_evaluation_steps(200_000).max_value_bytes(8 << 20);
    // The length picks the settings, so that the whole input is the expression.
    let options = Options::new()
        .namespace("p", "u")
        .limits(limits)
        .compatibility_mode(text.len() % 4 == 1)
        .document_names(text.len() % 4 == 2);
    let value = options
        .compile(text)
        .and_then(|xpath| xpath.evaluate::<Value<'_>>(Context::new(&*DOCUMENT).variable("v", 1)));
    match value {
        Ok(value) => value.iter().take(4).for_each(|item| drop(item.to_json_within(limits))),
        Err(error) => {
            assert!(ErrorCode::of(&error).is_some() && error.excerpt().is_some(), "{error}")
        }
    }
});
