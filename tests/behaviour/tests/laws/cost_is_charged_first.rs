//! Under `Limits::untrusted()`, memory stays within the bounds that docs/security.md states, and the
//! limits follow the input through every crate.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::Config;
use quick_dom::{ErrorKind, Limit, Limits, Parser};
use quick_schema::{Loader, Schema};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::converted::{Target, convert};
use crate::generators::seeded;
use crate::heap::peak_of;

const MIB: usize = 1 << 20;

fn untrusted() -> Parser {
    Parser::new().limits(Limits::untrusted())
}

/// `piece` so many times, with a running number for each `#`.
fn numbered(piece: &str, count: usize) -> String {
    (0..count).map(|number| piece.replace('#', &number.to_string())).collect()
}

/// The places where a flood of one scrap can stand.
const PLACES: &[(&str, &str)] = &[
    ("<a>", "</a>"),
    ("<a b=\"", "\"/>"),
    ("<a ", "/>"),
    ("<a><!--", "--></a>"),
    ("<a><?i ", "?></a>"),
    ("<a><![CDATA[", "]]></a>"),
    ("", "<a/>"),
    ("<a/>", ""),
];

const FLOODS: &[&[u8]] =
    &[b"&", b"<", b"\x01", b"\xE9", b"-", b"x ", b"]]>", b"</x>", b"<x>", b"&nbsp;"];

#[derive(Deserialize)]
struct NoFields {}

#[derive(Deserialize)]
struct Flattened {
    #[serde(flatten)]
    _rest: BTreeMap<String, serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
struct Markups {
    #[serde(rename = "a")]
    _all: Vec<quick_serde::Markup>,
}

fn reading<T: DeserializeOwned>(xml: &str) -> usize {
    peak_of(|| quick_serde::Options::new().parser(untrusted()).read_str::<T>(xml))
}

fn schema(content: &str) -> String {
    format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{content}</xs:schema>")
}

fn with_pattern(pattern: &str) -> String {
    schema(&format!(
        "<xs:element name='r'><xs:simpleType><xs:restriction base='xs:string'>\
         <xs:pattern value='{pattern}'/></xs:restriction></xs:simpleType></xs:element>"
    ))
}

/// Small schemas that stand for much, at some size.
fn costly_schemas(size: usize) -> [String; 5] {
    let letters = (0..size as u32 / 4).filter_map(|step| char::from_u32(0x4E00 + 3 * step));
    let letters: Vec<_> = letters.map(String::from).collect();
    let extension = "<xs:complexType name='t#'><xs:complexContent><xs:extension base='b'/>\
                     </xs:complexContent></xs:complexType>";
    let extended = |base: String| {
        let base = format!("<xs:complexType name='b'>{base}</xs:complexType>");
        schema(&(base + &numbered(extension, size)))
    };
    [
        with_pattern(&format!("{}|.{{{}}}", letters.join("|"), 2 * size)),
        with_pattern(&format!("[ab]*a[ab]{{{}}}", 10 * size)),
        with_pattern(&format!("\\w{{{}}}", 50 * size)),
        extended(format!(
            "<xs:sequence>{}</xs:sequence>",
            numbered("<xs:element name='e#'/>", size)
        )),
        extended(numbered("<xs:attribute name='a#'/>", size)),
    ]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn repair_takes_no_more_than_a_tree(place in select(PLACES), flood in select(FLOODS), size in 50_000..300_000_usize) {
        let (before, after) = place;
        let bytes = [before.as_bytes(), &flood.repeat(size / flood.len()), after.as_bytes()].concat();
        let peak = peak_of(|| untrusted().repair(true).parse(&bytes));
        prop_assert!(peak < 32 * bytes.len() + 2 * MIB, "{peak}");
    }

    #[test]
    fn bad_records_take_no_more_than_a_tree(place in select(PLACES), flood in select(FLOODS), size in 5_000..30_000_usize) {
        let (before, after) = place;
        let flood = flood.repeat(size / flood.len());
        let bytes = [b"<r>", before.as_bytes(), &flood, after.as_bytes(), b"</r>"].concat();
        let peak = peak_of(|| untrusted().skip_bad_records().records(&bytes, "a").unwrap().count());
        prop_assert!(peak < 32 * bytes.len() + 2 * MIB, "{peak}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn serde_stays_within_its_bound(
        piece in select(&["<a/>", "<a><p:b/></a>", "<a k='' p:k=''/>", "<a#/>"][..]),
        count in 1000..20_000_usize,
    ) {
        let xml = format!("<r xmlns:p='{}'>{}</r>", "u".repeat(20_000), numbered(piece, count));
        for peak in [reading::<NoFields>(&xml), reading::<Flattened>(&xml), reading::<Markups>(&xml)] {
            prop_assert!(peak < 64 * xml.len() + 2 * MIB, "{peak}");
        }
    }

    #[test]
    fn a_pulled_value_is_a_record(len in 100..5000_usize) {
        let mut limits = Limits::untrusted();
        limits.max_record_bytes = 99;
        let xml = format!("<a>{}</a>", "x".repeat(len));
        let mut reader = Parser::new().limits(limits).pull(&*xml).unwrap();
        reader.next_child(0).unwrap();
        let outcome = quick_serde::from_pull::<String>(&mut reader).map_err(|error| error.kind());
        prop_assert_eq!(outcome, Err(ErrorKind::Limit(Limit::RecordBytes)));
    }

    #[test]
    fn a_validator_has_the_limits_of_its_parser(most in 1..50_u64) {
        let list = "<xs:element name='r'><xs:complexType><xs:sequence>\
                    <xs:element name='a' type='xs:int' maxOccurs='unbounded'/>\
                    </xs:sequence></xs:complexType></xs:element>";
        let schema = Schema::parse(schema(list)).unwrap();
        let xml = format!("<r>{}</r>", "<a>x</a>".repeat(200));
        let mut limits = Limits::untrusted();
        limits.max_errors = most;

        let mut validator = schema.validator(());
        let outcome = quick_sax::Parser::new().limits(limits).parse(&xml, &mut validator);
        let of_stream = validator.verdict(outcome).unwrap_err();
        let of_tree = schema.validate_node(&Parser::new().limits(limits).parse(&xml).unwrap()).unwrap_err();
        prop_assert_eq!(of_stream.len() as u64, most + 1);
        prop_assert_eq!(of_tree.len() as u64, most + 1);
    }
}

proptest! {
    #![proptest_config(Config { max_shrink_iters: 0, ..seeded(2) })]

    #[test]
    fn a_schema_stays_within_its_bound(size in 1500..2500_usize) {
        let document = format!("<r>{}</r>", "abbab".repeat(size));
        for xsd in costly_schemas(size) {
            let peak = peak_of(|| {
                let loader = Loader::new().limits(Limits::untrusted());
                let schema = loader.read(&xsd).and_then(Loader::compile).ok()?;
                schema.validate_with(&quick_sax::Parser::new().limits(Limits::untrusted()), &document).ok()
            });
            prop_assert!(peak < 32 * xsd.len() + 64 * MIB, "{peak} for {xsd:.200}");
        }
    }
}

#[test]
fn the_namespaces_of_one_element_take_no_more_than_a_tree() {
    let levels =
        (0..250).map(|level| format!("<a{}>", numbered(&format!(" xmlns:p{level}_#='u'"), 100)));
    let xml = format!("{}<z/>{}", levels.collect::<String>(), "</a>".repeat(250));
    let document = untrusted().parse(&xml).unwrap();
    let peak = peak_of(|| {
        assert_eq!(document.select_number("count(//z/namespace::*)").unwrap(), 25_001.0);
    });
    assert!(peak < 32 * xml.len(), "{peak}");
}

#[test]
fn what_repair_holds_until_the_end_does_not_become_records_all_at_once() {
    let xml = format!("<r><i/><i><![CDATA[x</i>{}</r>", "<i>g</i>".repeat(20_000));
    let parser = untrusted().repair(true);
    let strict = || parser.records_from(xml.as_bytes(), "i").unwrap().count();
    let skipping = || parser.skip_bad_records().records(&xml, "i").unwrap().count();
    for count in [&strict as &dyn Fn() -> usize, &skipping] {
        let peak = peak_of(|| assert_eq!(count(), 20_002));
        assert!(peak < 8 * xml.len() + 2 * MIB, "{peak}");
    }
}

#[test]
fn what_a_conversion_repeats_counts_as_growth() {
    let long = "n".repeat(2000);
    let deep_names = format!(
        "<r><i>{}</i></r>",
        format!("<{long} k='1'>").repeat(200) + &format!("</{long}>").repeat(200)
    );
    let many_columns =
        format!("<r><i>{}</i>{}</r>", numbered("<c#/>", 20_000), "<i/>".repeat(20_000));
    for xml in [deep_names, many_columns] {
        let mut table = None;
        let peak = peak_of(|| {
            table = Some(convert(Target::Csv, |converter| {
                converter.add_records(&untrusted(), &xml, "i")
            }))
        });
        assert!(table.unwrap().error.unwrap().contains("growth limit"));
        assert!(peak < 32 * xml.len() + 2 * MIB, "{peak} bytes for {}", xml.len());
    }

    let wide_parent = format!("<r k='{}'>{}</r>", "v".repeat(500_000), "<i/>".repeat(20_000));
    let table = quick_serde::convert::Table::new().column("k", "../@k".parse().unwrap());
    let error = table.to(std::io::sink()).add_records(&untrusted(), &wide_parent, "i").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::Growth));

    let from_json = quick_serde::convert::FromJson::new().limits(Limits::untrusted());
    let long_key = format!(r#"{{"r": {{"{long}": [{}0]}}}}"#, "0,".repeat(100_000));
    let deep = r#"{"a":"#.repeat(100_000);
    for (json, limit) in [(long_key, Limit::Growth), (deep, Limit::Depth)] {
        assert_eq!(
            from_json.write(json.as_bytes(), std::io::sink()).unwrap_err().kind(),
            ErrorKind::Limit(limit)
        );
    }
}

/// Each would take far more memory than it may. `$text` has a megabyte.
const GREEDY_EXPRESSIONS: &[&str] = &[
    "reverse(1 to 2000000000)",
    "(1 to 2000000000) ! string()",
    "array { 1 to 2000000000 }",
    "map:merge((1 to 2000000000) ! map { .: . })",
    "fold-left(1 to 60, 'ab', function($text, $i) { $text || $text })",
    "fold-left(1 to 60, (1, 'a'), function($items, $i) { $items, $items })",
    "fold-left(1 to 2000000000, [], array:append#2)",
    "(1 to 1000) ! upper-case($text || .)",
    "for $i in 1 to 2000000000 return function() { $i }",
    "let $e := error((), $text) return (1 to 2000000000) ! (let $i := . return function() { $e, $i })",
    "let $dtd := '<!DOCTYPE a [<!ELEMENT a (' || string-join((1 to 7000) ! 'b,') || 'b)>]>' return (1 to 300) ! parse-xml($dtd || '<a>' || . || '</a>')",
    "replace($text, 'a', $text)",
    "string-join(1 to 1000, $text)",
    "string-to-codepoints($text)",
    "tokenize($text, 'a')",
    "analyze-string($text, '(a)')",
    "parse-json('[' || replace($text, 'a', '{},') || '1]')",
    "json-to-xml('[' || replace($text, 'a', '1,') || '1]')",
    "(1 to 100) ! parse-xml('<a>' || $text || . || '</a>')",
    "parse-xml('<a>' || replace($text, 'a', '<a/>') || '</a>')",
    "serialize($text, map { 'use-character-maps': map { 'a': $text } })",
    "sort(1 to 2000000000)",
    "format-date(current-date(), '[D,2000000000]')",
    "concat#2000000000",
    "random-number-generator()?permute(1 to 2000000000)",
];

#[test]
fn an_evaluation_of_xpath_3_1_keeps_to_its_memory() {
    const ALLOWED: usize = 8 * MIB;
    let text = "a".repeat(MIB);
    for expression in GREEDY_EXPRESSIONS {
        let xpath = quick_xpath::XPath::new(expression).unwrap();
        let context = quick_xpath::Context::new(())
            .variable("text", &text)
            .limits(Limits::untrusted().max_value_bytes(ALLOWED as u64));
        let peak = peak_of(|| {
            let error = xpath.evaluate::<quick_xpath::Value<'_>>(context).unwrap_err();
            assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{expression}: {error}");
        });
        assert!(peak < 4 * ALLOWED, "{expression} took {peak} bytes");
    }
}

/// Each is run two billion times, into the result and into a sequence.
const GREEDY_INSTRUCTIONS: &[&str] = &[
    "<a/>",
    "<a b='{.}'>{.}</a>",
    "<xsl:element name='a{.}' namespace='urn:{.}'/>",
    "<xsl:comment select='.'/>",
    "<xsl:document>{.}</xsl:document>",
    "<xsl:sequence select='str:tokenize(.)'/>",
];

#[test]
fn a_transformation_keeps_to_its_memory() {
    const ALLOWED: usize = 4 * MIB;
    let options =
        quick_xslt::Options::new().limits(Limits::untrusted().max_value_bytes(ALLOWED as u64));
    for instruction in GREEDY_INSTRUCTIONS {
        let endless =
            format!("<xsl:for-each select='1 to 2000000000'>{instruction}</xsl:for-each>");
        for body in [
            format!(
                "<xsl:variable name='all' as='item()*'>{endless}</xsl:variable>{{count($all)}}"
            ),
            endless,
        ] {
            let stylesheet =
                options.compile(support::stylesheets::rooted("3.0", &body, "")).unwrap();
            let peak = peak_of(|| {
                let error = stylesheet.transform("<a/>").unwrap_err();
                assert!(matches!(error.kind(), ErrorKind::Limit(_)), "{body}: {error}");
            });
            assert!(peak < 4 * ALLOWED, "{body} took {peak} bytes");
        }
    }
}
