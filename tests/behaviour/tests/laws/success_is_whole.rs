//! `Ok` and exit code 0 mean that nothing was dropped, passed over or replaced without a report.

use std::collections::BTreeMap;

use proptest::collection::btree_map;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use quick_dom::Parser;
use quick_sax::MemoryResolver;
use quick_sax::write::Forbidden;
use quick_schema::Loader;
use quick_serde::{NoneAs, QName};
use serde::{Deserialize, Serialize, Serializer};
use support::skipping;

use crate::command::Folder;
use crate::generators::{
    Dump, Sample, Slip, dump, hostile_text, mangled_dump, sample, seeded, slip,
};

#[derive(Deserialize)]
struct Item {
    t: usize,
}

fn numbers_in(xml: &str) -> Vec<usize> {
    let options = quick_serde::Options::new().parser(Parser::new().repair(true));
    options.records::<Item>(xml, "item").unwrap().map(|item| item.unwrap().t).collect()
}

type Entries = BTreeMap<String, Option<String>>;

/// A map that does not know its length.
struct Uncounted<'a>(&'a Entries);

impl Serialize for Uncounted<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().filter(|(key, _)| !key.is_empty()))
    }
}

fn all_numbers(dump: &Dump) -> Vec<usize> {
    (0..dump.count()).collect()
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn one_slip_costs_no_record(dump in dump(), slip in slip()) {
        prop_assert!(numbers_in(&dump.with(slip)) == all_numbers(&dump));
    }

    #[test]
    fn skipping_a_bad_record_costs_no_other(dump in dump(), slip in slip()) {
        let xml = dump.with(slip);
        // An open section may end with that of the next record, and then nothing is malformed.
        prop_assume!(Parser::new().parse(&xml).is_err());
        let options = quick_serde::Options::new().skip_bad_records(true);
        let (good, bad): (Vec<_>, Vec<_>) = options.records::<Item>(&xml, "item").unwrap().partition(Result::is_ok);
        let mut expected = all_numbers(&dump);
        if !matches!(slip, Slip::StrayEndOfRoot) {
            expected.remove(dump.victim());
        }
        prop_assert!(good.into_iter().map(|item| item.unwrap().t).eq(expected));
        prop_assert_eq!(bad.len(), 1);
        prop_assert!(quick_serde::BadRecord::of(bad[0].as_ref().err().unwrap()).is_some());
    }

    #[test]
    fn what_is_skipped_is_reported_and_nothing_is_given_twice(bytes in mangled_dump()) {
        let mut end_so_far = 0;
        let mut has_error = false;
        for item in Parser::new().skip_bad_records().records(&bytes, "item").unwrap() {
            has_error |= item.is_err();
            let place = match &item {
                Ok(record) => record.root().unwrap().location(),
                Err(error) => quick_serde::BadRecord::of(error).map(|bad| bad.location()),
            };
            if let Some(range) = place.map(|place| place.range()) {
                prop_assert!(range.start >= end_so_far, "{:?}", skipping::Item::of(item, &bytes));
                end_so_far = range.end;
            }
        }
        prop_assert_eq!(has_error, Parser::new().parse(&bytes).is_err());
    }

    #[test]
    fn a_map_keeps_every_entry(entries in btree_map("[a-c]", proptest::option::of("[x-z]"), 1..3)) {
        if let Ok(xml) = quick_serde::to_string_with_root("m", &Uncounted(&entries)) {
            prop_assert_eq!(quick_serde::from_str::<Entries>(&xml).unwrap(), entries);
        }
    }

    #[test]
    fn a_part_of_a_schema_that_is_missing_is_reported(
        reference in select(&["include", "redefine", "import namespace='urn:other'"][..]),
        target in select(&["", "targetNamespace='urn:t'"][..]),
    ) {
        let xsd = format!(
            "<schema xmlns='http://www.w3.org/2001/XMLSchema' {target}>\
             <{reference} schemaLocation='gone.xsd'/><element name='r'/></schema>"
        );
        let loader = Loader::new().resolver(MemoryResolver::new());
        if let Ok(schema) = loader.read(&xsd).and_then(Loader::compile) {
            prop_assert!(schema.warnings().iter().any(|warning| warning.message().contains("gone.xsd")));
        }
    }
}

/// The text of a piece of markup that stands in the place of the sample's root.
fn text_in_place_of_root(sample: &Sample, markup: &[u8]) -> Option<String> {
    let doctype_start = sample.text.find("<!DOCTYPE");
    let root_start = || {
        let document = Parser::new().locations(true).parse(&sample.text).ok()?;
        Some(document.root().ok()?.location()?.range().start as usize)
    };
    let doctype = doctype_start.map_or(Some(""), |start| sample.text.get(start..root_start()?))?;
    let document = [doctype.as_bytes(), markup].concat();
    Some(Parser::new().parse(&document).ok()?.root().ok()?.text_content().into_owned())
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn what_get_prints_with_code_0_is_the_result(sample in sample()) {
        let sample = Sample { text: sample.text.replace("&amp;", "&skipped;"), ..sample };
        let Ok(document) = Parser::new().parse(&sample.text) else { return Ok(()) };
        let folder = Folder::with(&[("a.xml", document.to_xml().unwrap().as_bytes())]);
        let ran = folder.qxml(&["get", "--xml", "/*", "a.xml"]);
        prop_assert_eq!(ran.code, 0);
        let expected = document.root().unwrap().text_content().into_owned();
        prop_assert_eq!(text_in_place_of_root(&sample, &ran.stdout), Some(expected));
    }

    #[test]
    fn a_record_reaches_the_tags_around_it(id in "[0-9]{1,3}", depth in 0..3_usize) {
        let xml = format!("<r id='{id}'>{}<c/>{}</r>", "<p>".repeat(depth), "</p>".repeat(depth));
        let folder = Folder::with(&[("a.xml", xml.as_bytes())]);
        let ran = folder.qxml(&["get", "--records", "c", "string(ancestor::r/@id)", "a.xml"]);
        prop_assert_eq!(ran.stdout, format!("{id}\n").into_bytes());
    }
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename = "{urn:r}drawing")]
struct Drawing {
    #[serde(rename = "@kind")]
    kind: Option<QName>,
    #[serde(rename = "{urn:a}p:shapes/shape")]
    shapes: Vec<Shape>,
    #[serde(rename = "note/text")]
    note: Option<String>,
    price: Option<rust_decimal::Decimal>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename = "@xsi:type")]
enum Shape {
    #[serde(rename = "{urn:a}p:Named")]
    Named { name: QName },
    #[serde(rename = "{urn:b}p:Text")]
    Text(String),
    #[serde(rename = "$none")]
    Plain,
}

/// Its prefixes clash with each other, and its texts may hold markup and control characters.
fn drawing() -> impl Strategy<Value = Drawing> {
    let name = || {
        (select(&["urn:a", "urn:b", "urn:r"][..]), select(&["n", "p:n", "xsi:n", "ns1:n"][..]))
            .prop_map(|(namespace, name)| QName::new(namespace, name))
    };
    let text = || prop_oneof![hostile_text(), Just("a\u{1}b".to_owned())];
    let shape = prop_oneof![
        name().prop_map(|name| Shape::Named { name }),
        text().prop_map(Shape::Text),
        Just(Shape::Plain),
    ];
    let price = any::<i32>().prop_map(|cents| rust_decimal::Decimal::new(cents.into(), 2));
    (
        option::of(name()),
        proptest::collection::vec(shape, 0..4),
        option::of(text()),
        option::of(price),
    )
        .prop_map(|(kind, shapes, note, price)| Drawing { kind, shapes, note, price })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn what_serde_has_written_on_request_reads_back_whole_by_every_way_in(
        drawing in drawing(),
        none_as in select(&[NoneAs::Absent, NoneAs::Nil, NoneAs::Empty][..]),
        declares_on_root: bool,
    ) {
        let parser = Parser::new().control_references(true);
        let options = quick_serde::Options::new()
            .parser(parser.clone())
            .write_options(quick_sax::WriteOptions::new().forbidden_characters(Forbidden::Reference))
            .check_root(true)
            .none_as(none_as)
            .namespaces_on_root(declares_on_root);
        // That is the one value here which would read back as another.
        let is_lost = none_as == NoneAs::Empty && drawing.note.as_deref() == Some("");
        let written = options.to_string(&drawing);
        prop_assert_eq!(written.is_err(), is_lost, "{:?}", written);
        if let Ok(xml) = written {
            let tree = parser.parse(&xml).unwrap();
            let by_deserializer = options.str_deserializer(&xml).with_retries(|again| Drawing::deserialize(again));
            let as_record = options.records(&xml, "/*").unwrap().next().unwrap();
            for read in [options.read_str(&xml), options.read_node(&tree), by_deserializer, as_record] {
                prop_assert_eq!(&read.unwrap(), &drawing, "{}", xml);
            }
        }
    }
}
