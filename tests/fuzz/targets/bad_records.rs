//! Any bytes give the same good and bad records whole, fed, and on several threads.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choice = bytes.len();
    let parser = quick_dom::Parser::from(fuzz::parser())
        .several_documents(choice.is_multiple_of(3))
        .repair(choice.is_multiple_of(7));
    let path = ["/*/*", "a", "b/a|c", "/*", "item"][choice % 5];
    support::skipping::items_every_way(&parser, bytes, path, &[1 + choice % 29]);
});
