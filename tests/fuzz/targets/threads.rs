//! Any bytes give the same tree, records and error on several threads as on one.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choice = bytes.len();
    let parser = quick_dom::Parser::from(fuzz::parser())
        .locations(choice.is_multiple_of(2))
        .keep_cdata(choice.is_multiple_of(3))
        .keep_entity_references(choice.is_multiple_of(5));
    support::check_threads(&parser, bytes, "*/*", &[1 + choice % 29]).unwrap();
});
