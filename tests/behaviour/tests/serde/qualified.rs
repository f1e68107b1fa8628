//! `xsi:type`, and other values that are qualified names.

use quick_serde::QName;

use crate::helpers::*;

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

types! {
    #[serde(rename = "@xsi:type")]
    enum Shape {
        #[serde(rename = "{urn:g}g:Circle")]
        Circle { radius: u32, #[serde(rename = "@type")] kind: Option<String> },
        #[serde(rename = "{urn:other}Circle")]
        Ring(Strict),
        #[serde(rename = "{http://www.w3.org/2001/XMLSchema}xs:int")]
        Number(i32),
        #[serde(rename = "{urn:g}g:Dot")]
        Dot,
        #[serde(rename = "$none")]
        Base(V<u8>),
    }
    #[serde(deny_unknown_fields)]
    struct Strict { v: u8 }

    #[serde(tag = "@xsi:type")]
    enum Tagged {
        #[serde(rename = "{urn:g}g:Circle")]
        Circle { name: String },
        #[serde(rename = "{urn:other}Circle")]
        Ring(V<String>),
    }
}

#[test]
fn xsi_type_chooses_a_variant_by_its_namespace_whatever_the_prefixes() {
    let xml = format!(
        "<r xmlns:i='{XSI}' xmlns:t='urn:g' xmlns:s='http://www.w3.org/2001/XMLSchema'>\
         <v i:type=' t:Circle '><radius>2</radius></v><v xmlns:t='urn:other' i:type='t:Circle'><v>3</v></v>\
         <v i:type='s:int'>4</v><v><v>5</v></v><v i:type='t:Dot'/></r>"
    );
    let shapes = vec![
        Shape::Circle { radius: 2, kind: None },
        Shape::Ring(Strict { v: 3 }),
        Shape::Number(4),
        Shape::Base(V { v: 5 }),
        Shape::Dot,
    ];
    assert_eq!(read::<V<Vec<Shape>>>(&xml).v, shapes);
    for options in [Options::new(), Options::new().namespaces_on_root(true)] {
        let written = options.to_string(&V { v: &shapes }).unwrap();
        assert_eq!(read::<V<Vec<Shape>>>(&written).v, shapes);
    }
    let dot = format!(r#"<s xmlns:xsi="{XSI}" xsi:type="g:Dot" xmlns:g="urn:g"/>"#);
    assert_writes(&Options::new().root("s"), &Shape::Dot, &dot);
}

#[test]
fn a_type_in_another_namespace_or_with_an_unknown_prefix_is_refused() {
    let with_type = |name| format!("<s xmlns:xsi='{XSI}' xmlns:g='urn:wrong' xsi:type='{name}'/>");
    assert!(refusal::<Shape>(&with_type("g:Dot")).message().contains("{urn:wrong}Dot"));
    for name in ["z:Dot", "$none", ""] {
        assert_eq!(refusal::<Shape>(&with_type(name)).path(), Some("/s/@xsi:type"));
    }
}

#[test]
fn the_tag_of_an_enum_is_a_qualified_name_too() {
    let xml = format!(
        "<r xmlns:i='{XSI}' xmlns:t='urn:g'><v i:type='t:Circle'><name>a</name></v>\
         <v i:type='t:Circle' xmlns:t='urn:other'><v>b</v></v></r>"
    );
    let all = V { v: vec![Tagged::Circle { name: "a".into() }, Tagged::Ring(V { v: "b".into() })] };
    assert_eq!(read::<V<Vec<Tagged>>>(&xml), all);
    assert_eq!(read::<V<Vec<Tagged>>>(&to_string(&all).unwrap()), all);
}

#[test]
fn a_qname_has_the_namespace_of_its_place() {
    let xml = "<r xmlns='urn:d' xmlns:e='urn:e'><v> e:Sender </v><v>Bare</v><v>xml:lang</v>\
        <v xmlns:e='urn:f'>e:Sender</v></r>";
    let names = read::<V<Vec<QName>>>(xml);
    let shown: Vec<_> = names.v.iter().map(QName::to_string).collect();
    let lang = "{http://www.w3.org/XML/1998/namespace}xml:lang";
    assert_eq!(shown, ["{urn:e}e:Sender", "{urn:d}Bare", lang, "{urn:f}e:Sender"]);

    assert_eq!(read::<V<Vec<QName>>>(&to_string(&names).unwrap()), names);
    let words = At { v: names.v };
    assert_eq!(read::<At<Vec<QName>>>(&to_string(&words).unwrap()), words);
    let json = serde_json::to_string(&words).unwrap();
    assert_eq!(serde_json::from_str::<At<Vec<QName>>>(&json).unwrap(), words);
}

#[test]
fn a_qname_that_would_change_its_meaning_is_refused() {
    for xml in ["<v>z:a</v>", "<v>a b</v>", "<v>{urn:e}a</v>"] {
        assert_eq!(refusal::<QName>(xml).kind(), ErrorKind::Value);
    }
    let in_no_namespace = V { v: QName::new("", "a") };
    assert_writes(&Options::new(), &in_no_namespace, "<V><v>a</v></V>");
    assert!(Options::new().root("{urn:d}r").to_string(&in_no_namespace).is_err());
    assert!(to_string(&V { v: QName::new("urn:e", "a<b") }).is_err());
}

types! {
    struct Declaring { #[serde(rename = "@xmlns:p")] uri: String, inner: Using }
    struct Using { #[serde(rename = "@a")] name: QName, #[serde(rename = "p:c")] child: u8 }

    #[serde(rename = "@xsi:type")]
    enum Unqualified { Plain }
    struct BothPrefixes {
        #[serde(rename = "@xsi:type")] usual: Option<String>,
        #[serde(rename = "@i:type")] as_written: Option<String>,
    }
}

#[test]
fn a_qname_leaves_alone_a_prefix_that_a_field_has_declared() {
    let inner = Using { name: QName::new("urn:z", "p:x"), child: 1 };
    let xml = r#"<Declaring xmlns:p="urn:d"><inner a="ns1:x" xmlns:ns1="urn:z"><p:c>1</p:c></inner></Declaring>"#;
    assert_writes(&Options::new(), &Declaring { uri: "urn:d".into(), inner }, xml);
}

#[test]
fn a_prefix_counts_as_it_is_written_and_must_be_declared() {
    let xml = format!("<s xmlns:i='{XSI}' i:type='z:Plain'/>");
    assert_eq!(refusal::<Unqualified>(&xml).kind(), ErrorKind::Value);
    assert_eq!(
        read::<BothPrefixes>(&xml),
        BothPrefixes { usual: None, as_written: Some("z:Plain".into()) }
    );
}
