//! The check of the root, the forms of `None`, and namespaces on the root.

use std::collections::BTreeMap;

use quick_serde::{Markup, NoneAs};

use crate::helpers::*;

types! {
    #[serde(rename = "{urn:a}order")]
    struct Order { v: Option<u8> }
    struct Outer(Order);
}

#[test]
fn the_root_is_checked_against_the_type_or_a_name_on_request() {
    let checking = Options::new().check_root(true);
    assert!(checking.read_str::<Order>("<o:order xmlns:o='urn:a'/>").is_ok());
    assert!(checking.read_str::<Option<Outer>>("<Outer/>").is_ok());
    assert!(checking.read_str::<Colour>("<Red/>").is_ok());
    assert!(checking.read_str::<Colour>("<colour>Red</colour>").is_err());
    assert!(checking.clone().root("n").read_str::<u8>("<n>1</n>").is_ok());
    assert!(checking.clone().root("n").read_str::<Order>("<order xmlns='urn:a'/>").is_err());
    assert!(
        checking
            .clone()
            .fragment(true)
            .read_str::<Vec<V<u8>>>("<V><v>1</v></V><W><v>1</v></W>")
            .is_err()
    );

    let wrong = "<order xmlns='urn:b'/>";
    assert!(from_str::<Order>(wrong).is_ok());
    let error = checking.read_str::<Order>(wrong).unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"1:1: /order: expected the root "{urn:a}order", found "order" in the namespace "urn:b""#
    );
    assert!(Order::deserialize(&mut checking.str_deserializer(wrong)).is_err());
    assert!(checking.read_node::<Order>(&quick_dom::Document::parse(wrong).unwrap()).is_err());

    let nameless = checking.read_str::<BTreeMap<String, String>>("<m/>").unwrap_err();
    assert_eq!(nameless.remedy(), Some(quick_sax::error::Remedy::NameRoot));
}

types! {
    #[derive(Default)]
    struct Blanks {
        #[serde(rename = "@id")] id: Option<u8>,
        text: Option<String>,
        #[serde(rename = "list/n")] list: Option<Vec<u8>>,
    }
}

#[test]
fn none_is_nil_or_an_empty_element_on_request_and_reads_back() {
    let nil = Options::new().none_as(NoneAs::Nil).namespaces_on_root(true);
    let xml = "<Blanks xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\">\
        <text xsi:nil=\"true\"/><list><n xsi:nil=\"true\"/></list></Blanks>";
    assert_writes(&nil, &Blanks::default(), xml);

    let empty = Options::new().none_as(NoneAs::Empty);
    assert_writes(&empty, &Blanks::default(), "<Blanks><text/><list><n/></list></Blanks>");
    let some = Blanks { id: None, text: Some(" ".into()), list: Some(vec![1]) };
    assert_writes(&empty, &some, "<Blanks><text> </text><list><n>1</n></list></Blanks>");
    let lost = Blanks { text: Some(String::new()), ..Blanks::default() };
    assert_eq!(empty.to_string(&lost).unwrap_err().kind(), ErrorKind::Unwritable);
}

types! {
    #[serde(rename = "{urn:r}root")]
    struct Mixed {
        plain: u8,
        #[serde(rename = "{urn:p}p:item")] items: Vec<V<u8>>,
        #[serde(rename = "{urn:a}other")] other: V<Inner>,
        #[serde(rename = "{}none")] none: V<u8>,
    }
    struct Inner {
        #[serde(rename = "@{urn:p}flag")] flag: bool,
        #[serde(rename = "{urn:r}back")] back: u8,
    }
    struct Clash {
        #[serde(rename = "{urn:1}p:a")] a: u8,
        #[serde(rename = "{urn:2}p:b")] b: u8,
        #[serde(rename = "{urn:3}c")] c: Markup,
    }
}

#[test]
fn namespaces_are_declared_once_on_the_root_and_every_name_keeps_its_own() {
    let options = Options::new().namespaces_on_root(true);
    let mixed = Mixed {
        plain: 1,
        items: vec![V { v: 2 }, V { v: 3 }],
        other: V { v: Inner { flag: true, back: 4 } },
        none: V { v: 5 },
    };
    let xml = "<root xmlns=\"urn:r\" xmlns:ns1=\"urn:a\" xmlns:p=\"urn:p\"><plain>1</plain>\
        <p:item><v>2</v></p:item><p:item><v>3</v></p:item>\
        <ns1:other><ns1:v p:flag=\"true\"><back>4</back></ns1:v></ns1:other>\
        <none xmlns=\"\"><v>5</v></none></root>";
    assert_writes(&options, &mixed, xml);

    // Neither a prefix with two meanings nor the default namespace around markup can move.
    let clash = Clash { a: 1, b: 2, c: Markup("<d/>".into()) };
    assert_writes(&options, &clash, &to_string(&clash).unwrap());
}

#[test]
fn markup_keeps_the_references_to_controls_that_its_parser_lets_through() {
    let options = Options::new().parser(quick_dom::Parser::new().control_references(true));
    assert_eq!(options.read_str::<Markup>("<a><t>&#27;</t></a>").unwrap().0, "<t>&#27;</t>");
}
