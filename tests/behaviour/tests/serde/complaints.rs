//! What people have long asked of quick-xml's serde.

use std::collections::BTreeMap;

use quick_serde::{Markup, WriteOptions};

use crate::helpers::*;

#[test]
fn a_name_in_the_parents_namespace_wins_over_a_foreign_one() {
    types! {
        struct Plain { link: String, #[serde(rename = "@type")] kind: String }
        struct Flat { #[serde(flatten)] inner: Plain }
    }
    let plain = Plain { link: "a".into(), kind: "own".into() };
    let xml =
        "<c xmlns:x='u' x:type='other' type='own'><x:link/><link>a</link><link xmlns='u'/></c>";
    assert_eq!((&read::<Plain>(xml), &read::<Flat>(xml).inner), (&plain, &plain));
    assert_eq!(read::<Plain>("<c xmlns:x='u' x:type='own'><x:link>a</x:link></c>"), plain);
    assert_eq!(read::<V<Vec<u8>>>("<r xmlns='u' xmlns:a='u'><v>1</v><a:v>2</a:v></r>").v, [1, 2]);
}

#[test]
fn a_field_can_name_a_prefix_or_a_namespace() -> Outcome {
    types! {
        #[serde(rename = "{urn:r}r", deny_unknown_fields)]
        struct Names {
            title: u8,
            #[serde(rename = "{urn:dc}dc:title")] dc: u8,
            #[serde(rename = "{urn:a}id")] id: u8,
            #[serde(rename = "@{urn:a}k")] k: u8,
        }
        struct Prefixed { #[serde(rename = "dc:title")] v: u8 }
    }
    let xml = "<r xmlns:dc='urn:dc' xmlns:z='urn:a' z:k='4'><dc:title>2</dc:title><title>1</title><z:id>3</z:id></r>";
    let names = Names { title: 1, dc: 2, id: 3, k: 4 };
    assert_eq!((&read::<Names>(xml), read::<Prefixed>(xml).v), (&names, 2));
    let written = r#"<r xmlns="urn:r" xmlns:ns1="urn:a" ns1:k="4"><title>1</title><dc:title xmlns:dc="urn:dc">2</dc:title><id xmlns="urn:a">3</id></r>"#;
    assert_eq!((&*to_string(&names)?, &read::<Names>(written)), (written, &names));
    assert_eq!(to_string(&Prefixed { v: 1 }).unwrap_err().kind(), ErrorKind::Unwritable);
    Ok(())
}

#[test]
fn lists_may_be_interleaved_and_other_fields_may_not_repeat() {
    types! {
        struct Two { a: Vec<u8>, b: Vec<u8> }
    }
    assert_eq!(
        read::<Two>("<r><a>1</a><b>2</b>x<a>3</a><b>4</b></r>"),
        Two { a: vec![1, 3], b: vec![2, 4] }
    );
    assert_eq!(
        refusal::<V<u8>>("<r><v>1</v><v>2</v></r>").to_string(),
        "1:12: /r/v[2]: duplicate field `v`"
    );
}

#[test]
fn none_is_written_as_nothing_but_keeps_its_place_in_a_list() -> Outcome {
    assert_eq!(
        (&*to_string(&V::<Option<u8>> { v: None })?, &*to_string(&At::<Option<u8>> { v: None })?),
        ("<V/>", "<At/>")
    );
    let list = V { v: vec![Some(1), None, Some(2)] };
    assert!(to_string(&list)?.contains(r#"xsi:nil="true"/>"#));
    assert_eq!(read::<V<Vec<Option<u8>>>>(&to_string(&list)?), list);
    assert_eq!(to_string(&V { v: vec![vec![1, 2], vec![3]] })?, "<V><v>1 2</v><v>3</v></V>");
    Ok(())
}

#[test]
fn an_enum_in_a_field_goes_by_its_text_or_its_child() -> Outcome {
    types! {
        enum Auth { Token(String), Login { user: String }, #[serde(rename = "v")] Named(u8) }
    }
    assert_eq!(
        read::<V<Vec<Colour>>>("<r><v>Red</v><v> Green </v></r>").v,
        [Colour::Red, Colour::Green]
    );
    let token = V { v: Auth::Token("t".into()) };
    assert_eq!(
        (&*to_string(&token)?, &read::<V<Auth>>("<r><v>\n<Token>t</Token></v></r>")),
        ("<V><v><Token>t</Token></v></V>", &token)
    );
    let list = read::<V<Vec<Auth>>>("<r><v>5</v><v><Login><user>u</user></Login></v></r>").v;
    assert_eq!(list, [Auth::Named(5), Auth::Login { user: "u".into() }]);
    Ok(())
}

#[test]
fn white_space_is_kept_where_it_is_data() -> Outcome {
    types! {
        #[serde(rename_all = "lowercase")]
        enum Inline { B(String), I(String), #[serde(rename = "$text")] Text(String) }
    }
    use Inline::*;
    assert_eq!(read::<crate::helpers::Text<String>>("<t> </t>").v, " ");
    assert_eq!(read::<crate::helpers::Text<String>>("<t>one <br/>two</t>").v, "one two");
    let xml = "<Any>a <b>x</b> <i>y</i></Any>";
    let mixed = Any { v: vec![Text("a ".into()), B("x".into()), Text(" ".into()), I("y".into())] };
    assert_eq!(read::<Any<Vec<Inline>>>(xml), mixed);
    assert_eq!(
        Options::new()
            .write_options(WriteOptions::new().pretty(true))
            .to_string(&mixed)?
            .trim_end(),
        xml
    );
    assert_eq!(read::<Any<Vec<Inline>>>("<p>\n <b>x</b>\n <i>y</i>\n</p>").v.len(), 2);
    assert_eq!(read::<Any<Vec<Colour>>>("<p>\n</p>").v, []);
    assert!(read::<BTreeMap<String, String>>("<p>\n</p>").is_empty());
    Ok(())
}

#[test]
fn the_dtd_gives_entities_and_defaults() {
    let dtd = "<!DOCTYPE r [<!ENTITY n '<v>4</v>'><!ATTLIST r v CDATA '5'>]>";
    assert_eq!(read::<V<u8>>(&format!("{dtd}<r>&n;</r>")).v, 4);
    assert_eq!(read::<At<u8>>(&format!("{dtd}<r/>")).v, 5);
}

#[test]
fn what_is_not_well_formed_is_neither_read_nor_written() -> Outcome {
    for bad in ["<r><v>1</v></r>junk", "<r a=b><v>1</v></r>", "<r><p:v>1</p:v></r>"] {
        assert!(refusal::<V<u8>>(bad).kind().is_malformed());
    }
    types! {
        struct Twice { #[serde(flatten)] one: At<String>, #[serde(flatten)] two: At<String> }
    }
    let twice = Twice { one: At { v: "1".into() }, two: At { v: "2".into() } };
    for error in [to_string(&V { v: "\0" }), to_string(&V { v: twice })] {
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Unwritable);
    }
    assert_eq!(
        to_string(&At { v: [f32::INFINITY, f32::NEG_INFINITY, f32::NAN] })?,
        r#"<At v="INF -INF NaN"/>"#
    );
    Ok(())
}

#[test]
fn serdes_buffer_takes_strings_and_lists() {
    types! {
        struct Flat { id: u8, own: Vec<u8>, #[serde(flatten)] rest: V<Vec<String>> }
        #[serde(tag = "type")]
        enum Tagged { A { name: String }, B }
        #[serde(untagged)]
        enum Untagged { Number { n: String }, Name { name: String } }
    }
    assert_eq!(
        read::<Flat>("<r><v>a</v><id>1</id><v>01</v></r>"),
        Flat { id: 1, own: vec![], rest: V { v: strings(["a", "01"]) } }
    );
    assert_eq!(
        read::<Tagged>("<r><name>007</name><type>A</type></r>"),
        Tagged::A { name: "007".into() }
    );
    assert_eq!(
        read::<V<Untagged>>("<r><v><name>x</name></v></r>").v,
        Untagged::Name { name: "x".into() }
    );
    types! {
        struct Lacking { #[serde(flatten)] rest: V<String> }
    }
    assert!(refusal::<Lacking>("<r/>").message().starts_with("/r: missing field `v`"));
}

#[test]
fn a_number_in_serdes_buffer_is_never_guessed() -> Outcome {
    types! {
        struct Flat { #[serde(flatten)] rest: V<u32> }
        #[serde(untagged)]
        enum Untagged { Number { v: u32 } }
        #[serde(tag = "@is")]
        enum Helped {
            A {
                #[serde(with = "quick_serde::typed")] n: u32,
                #[serde(default, with = "quick_serde::typed")] maybe: Option<bool>,
                #[serde(default, with = "quick_serde::list")] v: Vec<u8>,
                #[serde(default, with = "quick_serde::list")] s: Vec<At<String>>,
            },
        }
    }
    for error in [refusal::<Flat>("<r><v>1</v></r>"), refusal::<Untagged>("<r><v>1</v></r>")] {
        assert!(error.message().contains("quick_serde::typed"), "{error}");
    }
    let at = || At { v: "x".to_owned() };
    let one = Helped::A { n: 12, maybe: None, v: vec![1], s: vec![at()] };
    assert_eq!(
        read::<Helped>("<r is='A'><n unit='m'> 1&#50;</n><maybe/><v>1</v><s v='x'/></r>"),
        one
    );
    for value in [one, Helped::A { n: 0, maybe: Some(true), v: vec![1, 2], s: vec![] }] {
        assert_eq!(read::<Helped>(&to_string(&value)?), value);
    }
    Ok(())
}

#[test]
fn what_is_absent_or_empty_reads_as_a_user_expects() {
    assert_eq!(read::<V<Vec<u8>>>("<r/>").v, [0_u8; 0]);
    assert_eq!(read::<Text<String>>("<t/>").v, "");
    assert_eq!(
        (read::<V<Option<u32>>>("<r><v/></r>").v, read::<At<Option<Colour>>>("<r v=''/>").v),
        (None, None)
    );
    assert_eq!(read::<V<Vec<Option<u8>>>>("<r><v> </v><v>1</v></r>").v, [None, Some(1)]);
    assert_eq!(read::<V<Option<V<Vec<u8>>>>>("<r><v/></r>").v, Some(V { v: vec![] }));
    for error in [refusal::<V<String>>("<r/>"), refusal::<V<Option<V<u8>>>>("<r><v/></r>")] {
        assert!(error.message().ends_with("missing field `v`"), "{error}");
    }
    assert!(
        from_str::<V<u32>>("<r><v/></r>").is_err()
            && from_str::<V<Option<u32>>>("<r><v>x</v></r>").is_err()
    );
}

#[test]
fn offering_an_absent_list_defeats_neither_default_nor_alias() {
    fn one() -> Vec<u8> {
        vec![1]
    }
    types! {
        struct Item { #[serde(alias = "old")] new: Vec<u8>, #[serde(default = "one")] kept: Vec<u8>, other: Option<u8> }
    }
    let items = read::<V<Vec<Item>>>(
        "<r><v/><v><old>2</old><other>0</other></v><v><other>0</other></v><v><new>3</new></v></r>",
    )
    .v;
    assert_eq!(
        items.iter().map(|item| &item.new[..]).collect::<Vec<_>>(),
        [&[][..], &[2], &[], &[3]]
    );
    assert!(items.iter().all(|item| item.kept == [1]));
}

#[test]
fn inner_markup_is_kept_as_a_string() -> Outcome {
    let inner = "a &amp; <b  k='1'>c</b><!--d--><![CDATA[<]]>";
    assert_eq!(from_str::<V<Markup>>(&format!("<r xmlns='u'><v>{inner}</v></r>"))?.v.0, inner);
    assert_eq!(from_str::<Any<Markup>>(&format!("<r>{inner}</r>"))?.v.0, inner);
    assert_eq!(to_string(&V { v: Markup(inner.into()) })?, format!("<V><v>{inner}</v></V>"));
    let outside = "<!DOCTYPE r [<!ENTITY e 'x'>]><r xmlns='d' xmlns:p='u'><v><p:b><c/>&e;</p:b><?pi?></v></r>";
    assert_eq!(read::<V<Markup>>(outside).v.0, r#"<p:b xmlns:p="u"><c/>x</p:b><?pi?>"#);
    assert_eq!(
        (&*read::<V<Markup>>("<r><v/></r>").v.0, &*read::<Any<Markup>>("<r/>").v.0),
        ("", "")
    );
    assert!(to_string(&V { v: Markup("</v><injected/><v>".into()) }).is_err());
    assert!(refusal::<V<String>>("<r><v>a<b/></v></r>").message().contains("Markup"));
    Ok(())
}

#[test]
fn several_roots_are_a_list_on_request() -> Outcome {
    let options = Options::new().fragment(true);
    let xml = "<V><v>1</v></V><V><v>2</v></V>";
    let list: Vec<V<u8>> = options.read_str(xml)?;
    assert_eq!((list.len(), &*options.to_string(&list)?), (2, xml));
    assert!(options.read_str::<V<u8>>(xml).is_err() && to_string(&list).is_err());
    assert_eq!(options.read_str::<Vec<V<u8>>>("")?, []);
    Ok(())
}

#[test]
fn variants_with_the_same_field_do_not_affect_each_other() {
    types! {
        #[serde(deny_unknown_fields)]
        enum Kind { A { v: Option<u32>, x: Vec<u8> }, B { v: Option<String> } }
    }
    let all = read::<Any<Vec<Kind>>>("<r><A><v/></A><B><v/></B></r>").v;
    assert_eq!(all, [Kind::A { v: None, x: vec![] }, Kind::B { v: Some(String::new()) }]);
}

#[test]
fn a_leaf_under_flatten_can_be_a_struct() {
    types! {
        struct Flat<T> { #[serde(flatten)] rest: T }
        struct Mixed { name: String, #[serde(with = "quick_serde::typed")] v: Text<String> }
    }
    assert_eq!(read_as_quick_xml::<Flat<V<Text<String>>>>("<r><v>x</v></r>").rest.v.v, "x");
    assert_eq!(read::<Flat<Mixed>>("<r><name>n</name><v>x</v></r>").rest.v.v, "x");
    let text = read::<Flat<V<quick_serde::Markup>>>("<r><v>&lt;script/></v></r>").rest.v;
    assert_eq!(text.0, "&lt;script/&gt;");
}

#[test]
fn a_map_may_have_any_number_of_blank_options() {
    let xml = format!("<r>{}</r>", (0..400).map(|n| format!("<k{n}/>")).collect::<String>());
    let map = read::<std::collections::BTreeMap<String, Option<u32>>>(&xml);
    assert_eq!(map.values().filter(|value| value.is_none()).count(), 400);
}

#[test]
fn value_beside_flatten_is_refused_rather_than_left_empty() {
    types! {
        struct Both { #[serde(rename = "$value")] rest: Vec<Colour>, #[serde(flatten)] at: At<String> }
    }
    assert!(refusal::<Both>("<r v='1'><Red/></r>").message().contains("$value cannot be read"));
}
