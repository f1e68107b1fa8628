//! Where a type or an input allows it, work is done in a quicker way. That gives what the general way
//! gives. Each test reaches the general way through a public call that never takes the short cut.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use quick_dom::{Document, Parser, WriteOptions, xpath};
use quick_sax::syntax::split_name;
use quick_sax::{ContentHandler, Encoding, Filter, Filtered, Writer};
use quick_serde::Options;
use quick_serde::convert::{Format, Table};
use serde::{Deserialize, Serialize};

use crate::generators::{apply_all, edits, hostile_text, sample, seeded, tree_parser};

/// Removes nothing. But the builder behind it cannot know that, so its tree is written node by node.
struct PassAll<H>(H);

impl<H: ContentHandler> Filter for PassAll<H> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.0
    }
}

fn parse_behind_filter(parser: &Parser, bytes: &[u8]) -> Document {
    let mut filter = PassAll(parser.builder());
    parser.sax_parser().parse(bytes, Filtered::new(&mut filter)).unwrap();
    filter.0.finish().unwrap()
}

fn write_options() -> impl Strategy<Value = WriteOptions> {
    let usual = WriteOptions::new;
    select(vec![
        usual(),
        usual(),
        usual().pretty(true),
        usual().declaration(true),
        usual().fragment(true),
        usual().encoding(Encoding::UTF_16LE),
        usual().encoding(Encoding::US_ASCII),
    ])
}

fn on_new_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| scope.spawn(work).join().unwrap())
}

fn written(document: &Document, options: WriteOptions) -> Result<String, String> {
    let mut bytes = Vec::new();
    document.write_to(&mut bytes, options).map_err(|error| error.to_string())?;
    Ok(bytes.escape_ascii().to_string())
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Choice {
    Empty,
    Number(u8),
    Part(Part),
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Part {
    #[serde(rename = "@k")]
    key: Option<String>,
    #[serde(rename = "$text", default)]
    text: String,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Choices {
    #[serde(rename = "$value", default)]
    all: Vec<Choice>,
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Record {
    word: Option<String>,
    #[serde(default)]
    number: Vec<u8>,
    #[serde(default)]
    part: Vec<Part>,
    choices: Option<Choices>,
    #[serde(rename = "{urn:p}name")]
    qualified: Option<String>,
    #[serde(rename = "wrapper/inner", default)]
    wrapped: Vec<u8>,
    // An attribute after elements is written before them all the same.
    #[serde(rename = "@id")]
    id: Option<u8>,
    record: Option<Box<Record>>,
}

fn text() -> impl Strategy<Value = String> {
    let plain = select(&["", " ", "word", "a & b", "line\r\n", "\"<'>", "]]>"][..]);
    prop_oneof![4 => plain.prop_map(String::from), 1 => hostile_text()]
}

fn part() -> impl Strategy<Value = Part> {
    (option::of(text()), text()).prop_map(|(key, text)| Part { key, text })
}

fn flat_record() -> impl Strategy<Value = Record> {
    let choice = prop_oneof![
        Just(Choice::Empty),
        any::<u8>().prop_map(Choice::Number),
        part().prop_map(Choice::Part)
    ];
    let choices = option::of(vec(choice, 0..3).prop_map(|all| Choices { all }));
    let lists = (vec(any::<u8>(), 0..3), vec(part(), 0..3), vec(any::<u8>(), 0..2));
    (
        option::of(text()),
        lists,
        choices,
        option::weighted(0.1, text()),
        option::weighted(0.2, any::<u8>()),
    )
        .prop_map(|(word, (number, part, wrapped), choices, qualified, id)| Record {
            word,
            number,
            part,
            choices,
            qualified,
            wrapped,
            id,
            record: None,
        })
}

fn record() -> impl Strategy<Value = Record> {
    (flat_record(), option::of(flat_record()))
        .prop_map(|(outer, inner)| Record { record: inner.map(Box::new), ..outer })
}

/// Children of a `Record`: in any order, spelt in many ways, and some of them wrong.
const CHILDREN: &[&str] = &[
    "\n  ",
    "stray",
    "<!--c-->",
    "<word/>",
    "<word> a&amp;b </word>",
    "<word>a<!--c--><![CDATA[<b>]]></word>",
    "<word xsi:nil='true'/>",
    "<word>a<b/></word>",
    "<number>1</number>",
    "<number> 2 </number><number k='v'>3</number>",
    "<number>x</number>",
    "<number/>",
    "<part k='1&#10;'>text</part>",
    "<part p:k='2'/>",
    "<p:part> </p:part>",
    "<choices><empty/> <number>4</number><part>t</part></choices>",
    "<choices><other/></choices>",
    "<choices/>",
    "<p:name>n</p:name>",
    "<name xmlns='urn:other'>n</name>",
    "<wrapper><inner>1</inner><word>no</word></wrapper>",
    "<wrapper/>",
    "<unknown a='1'><word>deep</word></unknown>",
    "<record id='2'><number>5</number></record>",
    "<record id=''/>",
    "<open>",
];

fn record_xml() -> impl Strategy<Value = String> {
    let attributes = select(&["", " id='1'", " id=' 1 '", " id='x'", " p:id='1' other='2'"][..]);
    // A long input is read as the parser goes, and a short one after it has ended.
    let padding = select(&[0, 0, 0, 20_000][..]);
    (attributes, vec(select(CHILDREN), 0..4), padding).prop_map(
        |(attributes, children, padding)| {
            let prefixes = "xmlns:p='urn:p' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
            let content = children.join(&" ".repeat(padding));
            format!("<record {prefixes}{attributes}>{content}</record>")
        },
    )
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn copying_the_source_writes_what_walking_the_tree_writes(
        sample in sample(),
        edits in edits(),
        options in write_options(),
    ) {
        let parser = Parser::new().preserve(true);
        let mut copied = parser.parse(&sample.bytes).unwrap();
        let mut walked = parse_behind_filter(&parser, &sample.bytes);
        apply_all(&edits, &mut copied);
        apply_all(&edits, &mut walked);
        prop_assert_eq!(written(&copied, options.clone()), written(&walked, options));
    }

    #[test]
    fn reading_without_a_table_gives_the_value_of_a_table(messages in vec(record_xml(), 1..4)) {
        // A parser that may read other files is never run twice, so its values come from a table.
        let by_table = Options::new().parser(Parser::new().external_entities(true));
        let describe = |read: Result<Record, quick_sax::Error>| read.map_err(|error| format!("{error:#}"));
        let mut kept = Options::new().for_messages();
        for xml in messages {
            let expected = describe(by_table.read_str(&xml));
            // A thread that has needed a table for a type goes straight to one for a while.
            let direct = on_new_thread(|| describe(quick_serde::from_str(&xml)));
            prop_assert_eq!(&direct, &expected, "{}", xml.trim());
            let mut deserializer = quick_serde::Deserializer::from_str(&xml);
            prop_assert_eq!(&describe(deserializer.with_retries(|again| Record::deserialize(again))), &expected);
            prop_assert_eq!(&on_new_thread(|| describe(kept.read_str(&xml))), &expected);
        }
    }

    #[test]
    fn writing_the_plain_form_gives_the_bytes_of_a_writer(
        records in vec(record(), 1..3),
        write_options in write_options(),
    ) {
        let options = Options::new().write_options(write_options.clone());
        let mut kept = options.for_messages();
        for record in records {
            let by_writer = |write_options| {
                let mut writer = Writer::with_options(Vec::new(), write_options);
                let written = options.write_into(&mut writer, &record).and_then(|()| writer.finish());
                written.map_err(|error| error.to_string())
            };
            let mut bytes = Vec::new();
            let written = options.to_writer(&mut bytes, &record).map_err(|error| error.to_string());
            prop_assert_eq!(written.map(|()| bytes), by_writer(write_options.clone()));

            let mut serialized = String::new();
            let ended = record.serialize(options.serializer(&mut serialized));
            prop_assert_eq!(ended.ok().map(|_| serialized), options.to_string(&record).ok());

            let text = kept.to_string(&record).map_err(|error| error.to_string());
            let in_utf8 = write_options.clone().encoding(Encoding::UTF_8);
            prop_assert_eq!(text.map(String::into_bytes), by_writer(in_utf8));
        }
    }
}

/// A table of the root, with a column for each path of up to two names that the tree has.
fn table_of_paths(tree: &Document, options: &xpath::Options, ending: &str) -> Vec<u8> {
    let root = tree.root().unwrap();
    let mut names = BTreeSet::from(["xmlns".to_owned()]);
    for node in root.descendants().filter_map(|node| node.as_element()).chain([root]) {
        names.insert(split_name(node.tag_name()).1.to_owned());
        names.extend(node.attributes().map(|attribute| split_name(attribute.name()).1.to_owned()));
    }
    let mut table = Table::new().format(Format::JsonLines);
    for first in &names {
        let longer =
            names.iter().flat_map(|next| [format!("{first}/{next}"), format!("{first}/@{next}")]);
        for path in longer.chain([first.clone(), format!("@{first}")]) {
            table = table.column(&path, options.compile(&format!("{path}{ending}")).unwrap());
        }
    }
    let mut lines = Vec::new();
    let mut converter = table.to(&mut lines);
    converter.add_document(tree).unwrap();
    converter.finish().unwrap();
    lines
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_plain_column_is_what_an_evaluation_finds(
        sample in sample(),
        parser in tree_parser(),
        edits in edits(),
        by_spelling in any::<bool>(),
    ) {
        let mut tree = parser.parse(&sample.bytes).unwrap();
        apply_all(&edits, &mut tree);
        prop_assume!(tree.root().is_ok());
        let options = xpath::Options::new().document_names(by_spelling);
        prop_assert_eq!(
            String::from_utf8(table_of_paths(&tree, &options, "")).unwrap(),
            String::from_utf8(table_of_paths(&tree, &options, "[true()]")).unwrap()
        );
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn xpath_3_1_gives_what_1_0_gives(tree in vec(any::<u8>(), 0..60), expression in vec(any::<u8>(), 1..40)) {
        support::engines::check_against_1_0(&tree, &expression);
    }

    #[test]
    fn a_planned_loop_gives_what_a_plain_one_gives(tree in vec(any::<u8>(), 0..40), expression in vec(any::<u8>(), 1..20), is_compatible in any::<bool>()) {
        support::engines::check_against_plain_loops(&tree, &expression, is_compatible);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_way_for_a_stylesheet_to_copy_gives_the_source(sample in sample()) {
        use support::stylesheets::{COPIES, module};
        let source = quick_dom::Document::parse(&sample.bytes).unwrap();
        prop_assume!(source.skipped_references().next().is_none());
        let canonical = |document: &quick_dom::Document| document.to_canonical(&quick_dom::canonical::Options::new().comments(true)).unwrap();
        for copy in COPIES {
            let stylesheet = quick_xslt::Stylesheet::new(module("1.0", copy)).unwrap();
            let of_tree = stylesheet.transform(&source).unwrap();
            let of_bytes = stylesheet.transform(&sample.bytes).unwrap();
            prop_assert_eq!(canonical(&of_tree.to_document().unwrap()), canonical(&source), "{}", copy);
            prop_assert_eq!(canonical(&quick_dom::Document::parse(of_bytes.to_bytes().unwrap()).unwrap()), canonical(&source), "{}", copy);
        }
    }
}
