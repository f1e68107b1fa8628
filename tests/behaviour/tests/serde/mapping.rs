//! The mapping that programs written for quick-xml rely on, with that as the oracle.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::helpers::*;

const XSI: &str = "xmlns:i='http://www.w3.org/2001/XMLSchema-instance'";

types! {
    struct Unit;
    struct Id(u32);
    enum Choice {
        Unit,
        Newtype(u8),
        Struct { #[serde(rename = "@k")] k: bool },
        Tuple(u8, String),
        #[serde(rename = "$text")] Text(String),
    }
}

#[test]
fn fields_are_children_or_attributes_in_any_order() {
    types! {
        #[serde(rename = "r")]
        struct Root { a: String, #[serde(rename = "@k")] k: i8, id: Id, #[serde(rename = "@xml:lang")] lang: String }
    }
    let root = || Root { a: "<&".into(), k: -1, id: Id(7), lang: "de".into() };
    assert_maps(root(), r#"<r k="-1" xml:lang="de"><a>&lt;&amp;</a><id>7</id></r>"#);
    let loose = "<x xmlns:p='u' xml:lang='de' p:k='-1' z=''>\n<p:id>7</p:id>?<z><a/></z><a>&lt;&amp;</a></x>";
    assert_eq!(read_as_quick_xml::<Root>(loose), root());
}

#[test]
fn declarations_are_attributes_and_prefixes_are_written_as_given() {
    types! {
        struct S {
            #[serde(rename = "@xmlns")] default: String,
            #[serde(rename = "@xmlns:p")] p: String,
            #[serde(rename(serialize = "p:v", deserialize = "v"))] v: u8,
        }
    }
    assert_maps(
        S { default: "d".into(), p: "u".into(), v: 1 },
        r#"<S xmlns="d" xmlns:p="u"><p:v>1</p:v></S>"#,
    );
}

#[test]
fn text_is_joined_and_wins_over_value() {
    assert_eq!(
        read_as_quick_xml::<Text<String>>("<a> x<![CDATA[<]]><!--c-->&#65; </a>").v,
        " x<A "
    );
    types! {
        struct Both { #[serde(rename = "$text")] text: String, #[serde(rename = "$value")] rest: Vec<Colour> }
    }
    assert_maps(Both { text: "t".into(), rest: vec![Colour::Red] }, "<Both>t<Red/></Both>");
}

#[test]
fn value_takes_text_and_what_no_field_names() {
    use Choice::*;
    let all = vec![Unit, Text("t".into()), Newtype(1), Struct { k: true }, Tuple(2, "s".into())];
    let xml = r#"<Any><Unit/>t<Newtype>1</Newtype><Struct k="true"/><Tuple>2</Tuple><Tuple>s</Tuple></Any>"#;
    // quick-xml cannot read the tuple back.
    assert_eq!(to_string(&Any { v: &all }).unwrap(), xml);
    assert_eq!(read::<Any<Vec<Choice>>>(xml).v, all);
    assert_eq!(
        read_as_quick_xml::<Any<Vec<Choice>>>(&xml.replace("<Tuple>2</Tuple><Tuple>s</Tuple>", ""))
            .v,
        all[..4]
    );
    assert_maps(Any { v: 5 }, "<Any>5</Any>");
    assert_maps(
        Any { v: vec![V { v: 1 }, V { v: 2 }] },
        "<Any><V><v>1</v></V><V><v>2</v></V></Any>",
    );
    assert_eq!(read_as_quick_xml::<Any<V<u8>>>("<a>\n <whatever><v>1</v></whatever>\n</a>").v.v, 1);
    types! {
        struct Mixed { named: u8, #[serde(rename = "$value")] rest: Vec<Colour> }
    }
    assert_maps(
        Mixed { named: 1, rest: vec![Colour::Red] },
        "<Mixed><named>1</named><Red/></Mixed>",
    );
}

#[test]
fn lists_are_repeated_children_or_words() {
    assert_maps(V { v: vec![1, 2] }, "<V><v>1</v><v>2</v></V>");
    assert_maps(V { v: (1, "a".to_owned()) }, "<V><v>1</v><v>a</v></V>");
    assert_maps(V { v: [true; 2] }, "<V><v>true</v><v>true</v></V>");
    assert_maps(At { v: vec![1, 2] }, r#"<At v="1 2"/>"#);
    assert_maps(Text { v: (Colour::Red, 2) }, "<Text>Red 2</Text>");
    assert_eq!(
        read_as_quick_xml::<V<Vec<Vec<u8>>>>("<a><v> 1\n2 </v><v>3</v></a>").v,
        [vec![1, 2], vec![3]]
    );
    types! {
        struct Helped { #[serde(with = "quick_serde::serde_helpers::text_content")] v: Vec<u8> }
    }
    assert_maps(Helped { v: vec![1, 2] }, "<Helped><v>1 2</v></Helped>");
}

#[test]
fn an_option_is_none_when_absent_or_nil() {
    for (xml, expected) in [
        ("<a/>".to_owned(), None),
        ("<a><v/></a>".to_owned(), Some("")),
        (format!("<a {XSI}><v i:nil='1'/></a>"), None),
        (format!("<a {XSI} i:nil='true'><v>x</v></a>"), None),
        (format!("<a {XSI}><v i:nil='false'>x</v></a>"), Some("x")),
    ] {
        assert_eq!(read_as_quick_xml::<V<Option<String>>>(&xml).v.as_deref(), expected, "{xml}");
    }
    assert_maps(At { v: Some(String::new()) }, r#"<At v=""/>"#);
    assert_maps(V { v: Some(()) }, "<V><v/></V>");
    assert_eq!(read_as_quick_xml::<V<Unit>>("<a><v k='1'>any<thing/></v></a>").v, Unit);
}

#[test]
fn an_enum_is_a_name_or_a_text() {
    assert_maps(Choice::Newtype(1), "<Newtype>1</Newtype>");
    assert_maps(Choice::Struct { k: false }, r#"<Struct k="false"/>"#);
    assert_maps(V { v: Colour::Red }, "<V><v>Red</v></V>");
    assert_maps(At { v: Colour::Green }, r#"<At v="Green"/>"#);
    types! {
        enum Open { Known, #[serde(other)] Other }
    }
    assert_eq!(read_as_quick_xml::<V<Open>>("<a><v>new</v></a>").v, Open::Other);
    assert_eq!(
        read_as_quick_xml::<Any<Vec<Open>>>("<a><new>Known</new><Known/></a>").v,
        [Open::Other, Open::Known]
    );
}

#[test]
fn a_map_has_attributes_children_and_text() {
    let map: BTreeMap<String, String> =
        read_as_quick_xml("<a xmlns='u' k='1'>t<b>2</b><c/><b>3</b></a>");
    let pairs: Vec<_> = map.iter().map(|(key, value)| format!("{key}={value}")).collect();
    assert_eq!(pairs, ["$text=t", "@k=1", "@xmlns=u", "b=3", "c="]);
    assert_maps(
        V { v: BTreeMap::from([("@a".to_owned(), 1), ("b".to_owned(), 2)]) },
        r#"<V><v a="1"><b>2</b></v></V>"#,
    );
}

#[test]
fn numbers_are_trimmed_and_strings_are_not() {
    assert_eq!(
        read_as_quick_xml::<V<(u8, u8, f64, bool, String)>>(
            "<a><v> +7</v><v>007\n</v><v>INF</v><v> 1 </v><v> s </v></a>"
        )
        .v,
        (7, 7, f64::INFINITY, true, " s ".into())
    );
    assert_eq!(read::<V<char>>("<a><v> é </v></a>").v, 'é');
    assert_eq!(refusal::<V<bool>>("<a><v>True</v></a>").kind(), ErrorKind::Value);
}

#[test]
fn strings_are_borrowed_wherever_they_stand_in_the_input() -> Outcome {
    #[derive(Deserialize)]
    struct Item<'a> {
        #[serde(rename = "@k")]
        k: &'a str,
        t: &'a str,
        #[serde(borrow)]
        c: Cow<'a, str>,
    }
    // Long enough for values to cross the parser's windows and blocks.
    let text = "é-long-".repeat(11);
    let xml =
        format!("<a>{}</a>", format!("<v k='{text}'><t>{text}</t><c>x&amp;y</c></v>").repeat(3000));
    for items in [
        from_str::<V<Vec<Item>>>(&xml)?.v,
        quick_serde::from_slice::<V<Vec<Item>>>(xml.as_bytes())?.v,
    ] {
        assert_eq!(
            items.iter().filter(|item| (item.k, item.t, &*item.c) == (&text, &text, "x&y")).count(),
            3000
        );
    }
    assert_eq!(from_str::<At<Vec<&str>>>("<a v='x y'/>")?.v, ["x", "y"]);
    assert_eq!(from_str::<Text<&str>>("<a><![CDATA[<]]></a>")?.v, "<");
    Ok(())
}

#[test]
fn the_functions_have_quick_xmls_names_and_sinks() -> Result<(), quick_serde::DeError> {
    let mut text = String::new();
    let mut bytes = Vec::new();
    let value = V { v: 1 };
    quick_serde::se::to_writer(&mut text, &value)?;
    quick_serde::se::to_writer_with_root(&mut bytes, "r", &value)?;
    quick_serde::se::to_utf8_io_writer(&mut bytes, &value)?;
    assert_eq!((&*text, &*bytes), ("<V><v>1</v></V>", &b"<r><v>1</v></r><V><v>1</v></V>"[..]));
    assert_eq!(quick_serde::se::to_string_with_root("n", &5)?, "<n>5</n>");
    assert_eq!(quick_serde::de::from_reader::<_, V<u8>>(text.as_bytes())?, value);
    Ok(())
}
