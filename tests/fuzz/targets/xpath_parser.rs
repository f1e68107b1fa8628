//! Any text compiles or gives an error with a caret, and what compiles can be evaluated.

#![no_main]

use std::sync::LazyLock;

use quick_dom::Document;
use quick_dom::xpath::{Context, Options};

static DOCUMENT: LazyLock<Document> = LazyLock::new(|| {
    let xml = "<!DOCTYPE a [<!ENTITY e 'x<b/>'>]><a xmlns:p='u' xml:id='1'>t&e;<p:b a='2'/><?p d?><!--c--></a>";
    Document::parse(xml).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let xpath = match Options::new()
        .namespace("p", "u")
        .string_functions()
        .max_steps(100_000)
        .compile(text)
    {
        Ok(xpath) => xpath,
        Err(error) => return assert!(error.excerpt().is_some(), "{error}"),
    };
    let Ok(value) = xpath.evaluate(Context::new(&*DOCUMENT).variable("v", 1)) else { return };
    if let Ok(string) = DOCUMENT.select_string((&xpath, [("v", 1)])) {
        assert_eq!(string, value.string());
    }
    if let Ok(boolean) = DOCUMENT.select_boolean((&xpath, [("v", 1)])) {
        assert_eq!(boolean, value.boolean());
    }
});
