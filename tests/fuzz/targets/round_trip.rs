//! A well-formed document holds the same data when built, written, preserved or pretty printed.

#![no_main]

use quick_sax::Parser;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let namespaces = !bytes.len().is_multiple_of(4);
    let Ok(document) = quick_dom::Parser::from(fuzz::parser().namespaces(namespaces)).parse(bytes)
    else {
        return;
    };
    // An entity can put into a comment or an instruction what cannot be written there directly.
    let needs_its_entity = document.as_node().descendants().any(|node| {
        let is_markup =
            node.node_name() == "#comment" || node.as_processing_instruction().is_some();
        is_markup && node.to_xml().is_err()
    });
    if !needs_its_entity {
        support::check_round_trips(&Parser::new().namespaces(namespaces), bytes, "fuzz.xml")
            .unwrap();
    }
});
