//! The events of a document's content, and of a fragment.

use quick_sax::{ErrorKind, FragmentContext, Parser};
use support::Transcript;

use crate::common::*;

#[test]
fn the_document_starts_first_and_ends_last() {
    let lines = Transcript::of(&Parser::new(), "<?xml version='1.0'?><?p d?><a/><?q?>").lines;
    assert_eq!(lines, ["start-document", "pi p d", "start a", "end a", "pi q ", "end-document"]);
}

#[test]
fn legal_text_precedes_a_fatal_error_and_nothing_follows_it() {
    for xml in ["<a>ok]]></a>", "<a>ok\u{1}</a>", "<a>ok& </a>", "<a>ok</b>", "<a>ok"] {
        let Transcript { lines, failure, .. } = Transcript::of(&Parser::new(), xml);
        let fatal = format!("{:?}", failure.unwrap());
        assert_eq!(lines, ["start-document", "start a", "text ok", &fatal], "{xml}");
    }
}

#[test]
fn prefix_mappings_enclose_their_element() {
    let xml = "<p:a xmlns='urn:d' xmlns:p='urn:p'><b xmlns=''/><c/></p:a>";
    let expected = [
        "map - urn:d",
        "map p urn:p",
        "start {urn:p}p:a",
        "map - ",
        "start b",
        "end b",
        "unmap -",
        "start {urn:d}c",
        "end {urn:d}c",
        "end {urn:p}p:a",
        "unmap p",
        "unmap -",
    ];
    assert_eq!(events(&Parser::new(), xml), expected);
}

#[test]
fn a_name_has_parts_only_with_namespaces() {
    for (on, expected) in [(true, (Some("u"), Some("p"), "a")), (false, (None, None, "p:a"))] {
        let mut qnames = Vec::new();
        let handler = on_start(|_, name, _| {
            assert_eq!((name.namespace_uri(), name.prefix(), name.local_name()), expected);
            qnames.push(name.qname().to_owned());
            Ok(())
        });
        Parser::new().namespaces(on).parse("<p:a xmlns:p='u'/>", handler).unwrap();
        assert_eq!(qnames, ["p:a"]);
    }
}

#[test]
fn a_hidden_binding_returns_however_many_are_in_scope() {
    // Past 16 bindings the parser looks them up another way.
    for others in [0, 15, 16, 40] {
        let filler: String = (0..others).map(|n| format!(" xmlns:n{n}='urn:{n}'")).collect();
        let xml = format!("<a{filler} xmlns:p='1'><p:b xmlns:p='2'><p:c/></p:b><p:d/></a>");
        let mut seen = Vec::new();
        let handler = on_start(|cx, _, _| {
            assert_eq!(cx.namespaces().count(), others + 1);
            seen.push(cx.lookup_namespace_uri(Some("p")).unwrap().to_owned());
            Ok(())
        });
        quick_sax::parse(&xml, handler).unwrap();
        assert_eq!(seen, ["1", "2", "2", "1"]);
    }
}

#[test]
fn namespace_rules_apply_only_with_namespaces() {
    for xml in [
        "<p:a/>",
        "<a p:b=''/>",
        "<a:b:c xmlns:a='u'/>",
        "<a xmlns:p=''/>",
        "<a xmlns:xml='u'/>",
        "<a xmlns:xmlns='u'/>",
        "<a xmlns:p='u' xmlns:q='u' p:k='' q:k=''/>",
        "<a><b xmlns:p='u'/><p:c/></a>",
        "<?p:i?><a/>",
    ] {
        assert_eq!(failure(xml).kind(), ErrorKind::Namespace, "{xml}");
        Parser::new().namespaces(false).parse(xml, ()).unwrap();
    }
}

#[test]
fn references_and_line_ends_are_replaced_in_text() {
    let xml = "<a>&lt;&gt;&amp;&apos;&quot;&#65;&#x1F600;\r\n\r&#13;</a>";
    assert_eq!(events(&Parser::new(), xml)[1], "text <>&'\"A😀\n\n\r");
}

#[test]
fn markup_ends_at_its_own_closer() {
    let xml = "<a><!-->x--><!--->y--><?p ?a>??><![CDATA[]>&amp;]]]><![CDATA[]]></a>";
    let expected = [
        "start a",
        "comment >x",
        "comment ->y",
        "pi p ?a>?",
        "start-cdata",
        "text ]>&amp;]",
        "end-cdata",
        "start-cdata",
        "end-cdata",
        "end a",
    ];
    assert_eq!(events(&Parser::new(), xml), expected);
}

#[test]
fn a_supplied_entity_is_data_and_yields_to_a_declaration() {
    let parser = Parser::new().entity("e", "<b>&amp;");
    assert_eq!(
        events(&parser, "<a k='&e;'>&e;</a>"),
        ["start a k=\"<b>&amp;\"", "start-entity e", "text <b>&amp;", "end-entity e", "end a"]
    );
    let declared = events(&parser, "<!DOCTYPE a [<!ENTITY e 'own'>]><a>&e;</a>");
    assert_eq!(body(&declared)[2], "text own");
}

#[test]
fn a_fragment_mixes_text_and_elements_under_its_context() {
    let mut dtd = None;
    let keep_dtd = on_start(|cx, _, _| {
        dtd = cx.dtd().cloned();
        Ok(())
    });
    quick_sax::parse("<!DOCTYPE a [<!ENTITY e 'x'><!ATTLIST b k CDATA 'v'>]><a/>", keep_dtd)
        .unwrap();
    let context = FragmentContext::new().with_namespace(Some("p"), "u").with_dtd(dtd.unwrap());
    let mut transcript = Transcript::default();
    Parser::new().parse_fragment("1<b/><p:c k='&e;'/>2", &context, &mut transcript).unwrap();
    assert_eq!(
        inner_events(transcript),
        ["text 1", "start b k=\"v\"", "end b", "start {u}p:c k=\"x\"", "end {u}p:c", "text 2"]
    );
}

#[test]
fn a_fragment_must_be_balanced() {
    let kind = |xml| Parser::new().parse_fragment(xml, &FragmentContext::new(), ()).err();
    let kind = |xml| kind(xml).map(|error| error.kind());
    assert_eq!(kind(""), None);
    assert_eq!(kind("<a>"), Some(ErrorKind::UnexpectedEnd));
    assert_eq!(kind("</a>"), Some(ErrorKind::Syntax));
    assert_eq!(kind("<!DOCTYPE a><a/>"), Some(ErrorKind::Syntax));
}
