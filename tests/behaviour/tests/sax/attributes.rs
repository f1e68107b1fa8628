//! A start tag's attributes, borrowed and owned.

use quick_sax::{AttributeType, AttributesBuf, ErrorKind, Name, Parser, XML_NAMESPACE};

use crate::common::*;

const TAG: &str = "<!DOCTYPE a [<!ATTLIST a id ID #IMPLIED e (x|y) 'x'>]>\
    <a xmlns='urn:d' z='1' xmlns:p='urn:p' p:z='2' id=' i ' xml:lang='en'/>";

fn copy_of_root(xml: &str) -> AttributesBuf {
    let mut copy = None;
    let handler = on_start(|_, _, attributes| {
        copy.get_or_insert_with(|| attributes.copy());
        Ok(())
    });
    quick_sax::parse(xml, handler).unwrap();
    copy.unwrap()
}

#[test]
fn the_parsers_list_and_its_copy_answer_alike() {
    let mut lists = 0;
    let mut check = |list: &quick_sax::Attributes| {
        let names: Vec<_> = list.names().map(|name| name.qname()).collect();
        assert_eq!(names, ["z", "p:z", "id", "xml:lang", "e"]);
        assert_eq!(list.values().collect::<Vec<_>>(), ["1", "2", "i", "en", "x"]);
        assert_eq!((list.len(), list.is_empty()), (5, false));
        assert_eq!((list.get("p:z"), list.get("lang")), (Some("2"), None));
        assert_eq!((list.get_ns(None, "z"), list.get_ns("urn:p", "z")), (Some("1"), Some("2")));
        assert!(list.contains("id") && !list.contains("xmlns"));
        assert!(list.contains_ns(XML_NAMESPACE, "lang") && !list.contains_ns("urn:d", "z"));
        assert_eq!(list.find("p:z").unwrap().name().namespace_uri(), Some("urn:p"));
        assert_eq!(list.find_ns("urn:p", "z").unwrap().name().qname(), "p:z");
        let kinds: Vec<_> = list.iter().map(|attribute| attribute.kind().as_str()).collect();
        assert_eq!(kinds, ["CDATA", "CDATA", "ID", "CDATA", "NMTOKEN"]);
        let written: Vec<_> = list.iter().map(|attribute| attribute.is_specified()).collect();
        assert_eq!(written, [true, true, true, true, false]);
        lists += 1;
    };
    let handler = on_start(|_, _, list| {
        check(list);
        Ok(())
    });
    quick_sax::parse(TAG, handler).unwrap();
    check(&copy_of_root(TAG).as_attributes());
    assert_eq!(lists, 2);
}

#[test]
fn literal_white_space_becomes_spaces_and_referenced_white_space_stays() {
    let xml = "<!DOCTYPE a [<!ENTITY e '&#10;\"'>]><a k=\" a\r\n\tb&#10;&e;&lt;\"/>";
    assert_eq!(copy_of_root(xml).as_attributes().get("k"), Some(" a  b\n \"<"));
}

#[test]
fn an_owned_list_can_be_built_and_changed() {
    let mut owned: AttributesBuf = [("a", "1"), ("b", "2")].into_iter().collect();
    owned.push(("urn:p", "p:c"), "3");
    owned.push_declared(Name::new("d"), "4", AttributeType::Id, false);
    owned.set("a", "one");
    owned.set(("urn:p", "other:c"), "three");
    owned.set("e", "5");
    assert!(owned.remove("b") && !owned.remove("b"));
    assert_eq!(format!("{owned:?}"), r#"{a: "one", {urn:p}p:c: "three", d: "4", e: "5"}"#);
    assert_eq!(owned.as_attributes().find("d").unwrap().kind(), AttributeType::Id);
    owned.clear();
    assert!(owned.as_attributes().is_empty());
}

#[test]
fn a_skipped_reference_keeps_its_place_in_the_value() {
    let xml = "<!DOCTYPE a SYSTEM 'unread'><a j='é&x;' k='&y;b&x;'/>";
    let copy = copy_of_root(xml);
    let skipped: Vec<Vec<_>> = copy
        .as_attributes()
        .iter()
        .map(|attribute| attribute.skipped_entities().collect())
        .collect();
    assert_eq!(skipped, [vec![(2, "x")], vec![(0, "y"), (1, "x")]]);
    assert_eq!(events(&Parser::new(), xml)[3..6], ["skipped x", "skipped y", "skipped x"]);
}

#[test]
fn a_duplicate_is_found_among_few_and_among_many() {
    for count in [1, 31, 32, 200] {
        let list: String = (0..count).map(|n| format!(" a{n}=''")).collect();
        assert_eq!(copy_of_root(&format!("<a{list}/>")).as_attributes().len(), count);
        let error = failure(format!("<a{list}\na0=''/>"));
        assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Syntax, (2, 1)));
    }
}

#[test]
fn a_default_can_declare_a_namespace() {
    let xml = "<!DOCTYPE p:a [<!ATTLIST p:a xmlns:p CDATA #FIXED 'u' p:k CDATA 'v'>]><p:a/>";
    assert_eq!(body(&events(&Parser::new(), xml))[0], "start {u}p:a {u}p:k=\"v\"");
}
