//! Any bytes give the same events, positions and errors when pulled as when pushed.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choice = bytes.len();
    let parser = fuzz::parser()
        .namespaces(!choice.is_multiple_of(3))
        .string_interning(choice.is_multiple_of(5))
        .several_documents(choice.is_multiple_of(2));
    support::check_pulling(&parser, bytes, "fuzz.xml", &[1, 2 + choice % 11]).unwrap();
});
