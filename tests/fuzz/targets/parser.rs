//! Any bytes give the same events and the same error, whole or in pieces, streamed or built.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choice = bytes.len();
    let parser = fuzz::parser()
        .namespaces(!choice.is_multiple_of(3))
        .string_interning(choice.is_multiple_of(5))
        .whole_text(choice.is_multiple_of(7));
    let streamed =
        support::check_chunking(&parser, bytes, "fuzz.xml", &[1, 2 + choice % 11]).unwrap();
    let built = quick_dom::Parser::from(parser).locations(true).parse(bytes);
    assert_eq!(
        streamed.failure.as_ref().map(|error| error.message()),
        built.as_ref().err().map(|error| error.message())
    );
    streamed.failure.inspect(|error| drop(error.excerpt()));
});
