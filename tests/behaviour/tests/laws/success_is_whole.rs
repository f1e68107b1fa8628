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
use crate::converted::{Target, changes, convert};
use crate::generators::{
    Dump, Sample, Slip, dump, hostile_text, mangled_dump, sample, seeded, slip,
};
use crate::generators::{apply_all, edits};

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

/// Each element's depth, name, attributes and words, found with none of the code that compares or converts.
fn data_of(tree: &quick_dom::Document) -> Vec<String> {
    let describe = |element: quick_dom::Element<'_>| {
        let attributes = element.ordinary_attributes();
        let attributes: BTreeMap<_, _> = attributes
            .map(|attribute| {
                ((attribute.namespace_uri(), attribute.local_name()), attribute.value())
            })
            .collect();
        let words: String = element.text_content().split_ascii_whitespace().collect();
        format!(
            "{} {:?} {:?} {attributes:?} {words}",
            element.ancestors().count(),
            element.namespace_uri(),
            element.local_name()
        )
    };
    tree.get_elements_by_tag_name("*").map(describe).collect()
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn json_without_a_note_gives_the_data_back(sample in crate::generators::sample(), is_exact in any::<bool>()) {
        let tree = quick_dom::Document::parse(&sample.bytes).unwrap();
        let json = convert(if is_exact { Target::ExactJson } else { Target::Json }, |converter| converter.add_document(&tree));
        if !json.notes.is_empty() {
            return Ok(());
        }
        let mut xml = Vec::new();
        quick_serde::convert::FromJson::new().exact(is_exact).write(json.text.as_bytes(), &mut xml).unwrap();
        let again = quick_dom::Document::parse(&xml).unwrap();
        prop_assert_eq!(data_of(&tree), data_of(&again));
        // That sees white space too. JSON drops it where it holds a line end, and has no instructions.
        let mut data = tree.clone();
        for node in data.select("//comment() | //processing-instruction()").unwrap().ids() {
            data.unlink(node).unwrap();
        }
        let lost = changes(&data, &again);
        prop_assert!(lost.iter().all(|change| !is_exact && change.contains("\\n")), "{lost:?}");
        if is_exact {
            prop_assert_eq!(tree.root().unwrap().text_content(), again.root().unwrap().text_content());
        }
    }

    #[test]
    fn a_comparison_hides_no_change(sample in crate::generators::sample(), edits in edits(), key in select(&["''", "@k", "name()"][..])) {
        let old = quick_dom::Document::parse(&sample.bytes).unwrap();
        let mut edited = old.clone();
        apply_all(&edits, &mut edited);
        let Ok(text) = edited.to_xml() else { return Ok(()) };
        let new = quick_dom::Document::parse(&text).unwrap();
        let options = quick_dom::diff::Options::new().key(key.parse().unwrap());
        let is_same = options.compare(&old, &new).unwrap().is_empty();
        prop_assert!(!is_same || data_of(&old) == data_of(&new), "{text}");
        // A space at the end of any text is a change too.
        if let Some(words) = old.select("//text()[normalize-space()]").unwrap().ids().first() {
            let mut padded = old.clone();
            let position = old.as_node().descendants().position(|node| node.id() == *words).unwrap();
            let words = padded.as_node().descendants().nth(position).unwrap().id();
            let is_padded = padded.append_data(words, " ").is_ok();
            prop_assert_eq!(options.compare(&old, &padded).unwrap().is_empty(), !is_padded);
        }
        prop_assert_eq!(is_same, changes(&new, &old).is_empty(), "{}", text);
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn the_parts_of_a_split_have_each_record_once(sample in crate::generators::sample(), size in select(&["1", "2", "9"][..])) {
        let records_of = |bytes: &[u8]| -> Vec<_> {
            let records = Parser::new().records(bytes, "a|b").unwrap();
            records.map(|record| data_of(&record.unwrap().with_ancestors().unwrap())).collect()
        };
        let folder = Folder::with(&[("a.xml", &sample.bytes)]);
        let ran = folder.qxml(&["split", "--records", "a|b", "--size", size, "--output", "part", "a.xml"]);
        let expected = records_of(&sample.bytes);
        prop_assert_eq!(ran.code, if expected.is_empty() { 5 } else { 0 }, "{}", ran.stderr);
        let mut parts = folder.contents().split_off(1);
        parts.sort_by_key(|(name, _)| name.len());
        prop_assert_eq!(Vec::from_iter(parts.iter().flat_map(|(_, bytes)| records_of(bytes))), expected);
    }
}
