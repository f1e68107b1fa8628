//! Any bytes obey the laws of repair.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parser = fuzz::parser().namespaces(!bytes.len().is_multiple_of(5));
    support::repairing::check_laws(&parser, bytes).unwrap();
});
