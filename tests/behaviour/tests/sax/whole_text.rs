//! The option that delivers each run of text in one call.

use quick_sax::{Context, Parser};

use crate::common::*;

/// What `note` makes of each call of `characters`, when `xml` is fed byte by byte.
fn runs(xml: &str, note: impl Fn(&Context, &str) -> String) -> Vec<String> {
    let mut runs = Vec::new();
    let handler = on_text(|cx, text| runs.push(note(cx, text)));
    let mut parser = Parser::new().whole_text(true).incremental(handler);
    let _ = xml.bytes().try_for_each(|byte| parser.feed([byte])).and_then(|()| parser.close());
    drop(parser);
    runs
}

fn texts(xml: &str) -> Vec<String> {
    runs(xml, |_, text| text.to_owned())
}

fn sources(xml: &str) -> Vec<String> {
    runs(xml, |cx, _| cx.source().unwrap().to_owned())
}

#[test]
fn a_run_spans_all_that_the_handler_does_not_see() {
    let xml = "<!DOCTYPE a [<!ENTITY e '3'>]><a>1&amp;\r\n<![CDATA[2]]><!--c-->&e;<b/>4<?p?>5</a>";
    assert_eq!(texts(xml), ["1&\n23", "4", "5"]);
}

#[test]
fn a_run_ends_at_a_lexical_event_that_the_handler_sees() {
    let found = events(&Parser::new().whole_text(true), "<a>1<!--c-->2</a>");
    assert_eq!(found, ["start a", "text 1", "comment c", "text 2", "end a"]);
}

#[test]
fn the_run_before_a_fatal_error_is_delivered() {
    assert_eq!(texts("<a>1&amp;2</b>"), ["1&2"]);
}

#[test]
fn a_run_has_the_source_and_range_of_all_its_pieces() {
    let xml = "<!DOCTYPE a [<!ENTITY e 'value'>]><a>1&amp;&e;<![CDATA[2]]></a>";
    assert_eq!(sources(xml), ["1&amp;&e;<![CDATA[2]]>"]);
    assert_eq!(runs(xml, |cx, _| format!("{:?}", cx.location().range())), ["37..59"]);
}

#[test]
fn a_run_that_begins_with_an_entity_has_the_reference_as_its_source() {
    assert_eq!(sources("<!DOCTYPE a [<!ENTITY e 'value'>]><a>&e;x</a>"), ["&e;x"]);
}

#[test]
fn a_run_that_begins_with_cdata_has_the_opener_in_its_source() {
    assert_eq!(sources("<a><![CDATA[x]]>y</a>"), ["<![CDATA[x]]>y"]);
}

#[test]
fn a_run_sees_the_bindings_of_its_own_element() {
    let xml = "<a xmlns:p='outer'>p:name<b xmlns:p='inner'/></a>";
    assert_eq!(runs(xml, |cx, _| cx.lookup_namespace_uri(Some("p")).unwrap().into()), ["outer"]);
}

#[test]
fn a_run_is_delivered_before_the_validity_error_that_follows_it() {
    let xml = "<!DOCTYPE a [<!ELEMENT a ANY>]><a>text<b/></a>";
    let parser = Parser::new().validation(true);
    assert_eq!(events(&parser.clone().whole_text(true), xml), events(&parser, xml));
}
