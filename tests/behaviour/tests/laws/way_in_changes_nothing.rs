//! Whole, cut, pulled, async, on threads, by record, behind a filter, as a stream or as a tree: the
//! same data and the same error. What was read earlier changes nothing either.

use futures_util::{FutureExt, StreamExt, stream};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use quick_dom::canonical::{Canonicalizer, Method, Options};
use quick_dom::{Document, Error, InputSource, Parser};
use quick_sax::asynchronous::ByteStream;
use quick_sax::{Attributes, ContentHandler, Context, Filter, Filtered, Name};
use serde::Deserialize;
use support::{Transcript, skipping};

use crate::command::Folder;
use crate::converted::{TARGETS, convert};
use crate::generators::{
    SCHEMA, Trickle, apply_all, damaged, edits, mangled_dump, sample, seeded, tight_limits,
    tree_parser,
};

/// So many first bytes tell the encoding. They wait together, and so may pass a lower limit on a token.
const SNIFFED: usize = 4;

fn any_input() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![sample().prop_map(|sample| sample.bytes), damaged()]
}

fn describe(tree: Result<Document, Error>) -> String {
    match tree {
        Ok(tree) => tree.to_string(),
        Err(error) => format!("{:?} {error}", error.kind()),
    }
}

fn describe_all(
    trees: Result<impl Iterator<Item = Result<Document, Error>>, Error>,
) -> Vec<String> {
    match trees {
        Ok(trees) => trees.map(describe).collect(),
        Err(error) => vec![describe(Err(error))],
    }
}

/// Runs a future whose input is always ready.
fn to_end<T>(future: impl Future<Output = T>) -> T {
    let mut future = std::pin::pin!(future);
    loop {
        if let Some(output) = future.as_mut().now_or_never() {
            return output;
        }
    }
}

struct Without<H> {
    local_name: &'static str,
    handler: H,
}

impl<H: ContentHandler> Filter for Without<H> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.handler
    }

    fn keeps(&mut self, _: &Context<'_>, name: Name<'_>, _: &Attributes<'_>) -> bool {
        name.local_name() != self.local_name
    }
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
struct NotEmpty(String);

impl TryFrom<String> for NotEmpty {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.is_empty() { Err("it is empty") } else { Ok(NotEmpty(text)) }
    }
}

/// Each field's type takes some blank texts and refuses others.
#[derive(Debug, Deserialize, PartialEq)]
struct Blanks {
    #[serde(rename = "@letter")]
    letter: Option<char>,
    word: Option<NotEmpty>,
    #[serde(rename = "number")]
    numbers: Vec<Option<u8>>,
}

fn blanks() -> impl Strategy<Value = String> {
    let text = || select(&["", " ", "  ", "7"][..]);
    (text(), text(), vec(text(), 0..2)).prop_map(|(letter, word, numbers)| {
        let numbers: String =
            numbers.iter().map(|text| format!("<number>{text}</number>")).collect();
        format!("<c letter='{letter}'><word>{word}</word>{numbers}</c>")
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn events_and_trees_are_the_same_every_way(bytes in any_input(), limits in tight_limits()) {
        let parser = quick_sax::Parser::new().limits(limits);
        support::check_chunking(&parser, &bytes, "in.xml", &[1, 7]).unwrap();
        support::check_threads(&Parser::from(parser), &bytes, "a", &[16]).unwrap();
    }

    #[test]
    fn a_kept_parser_gives_the_events_of_a_new_one(
        messages in vec(any_input(), 2..6),
        limits in tight_limits(),
        has_namespaces in any::<bool>(),
        joins_text in prop::bool::weighted(0.1),
        repairs in prop::bool::weighted(0.1),
    ) {
        let parser = quick_sax::Parser::new().limits(limits).namespaces(has_namespaces);
        let parser = parser.whole_text(joins_text).repair(repairs);
        let mut kept = parser.for_messages();
        for message in &messages {
            let mut events = Transcript::default();
            events.failure = kept.parse(message, &mut events).err();
            // A reader never takes the short way.
            let streamed = Transcript::of(&parser, InputSource::from_reader(&message[..]));
            prop_assert_eq!(events.difference(&streamed), None);
        }
    }

    #[test]
    fn a_kept_parser_gives_the_trees_of_a_new_one(
        messages in vec(any_input(), 2..6),
        parser in tree_parser(),
        limits in tight_limits(),
        edits in edits(),
    ) {
        let parser = parser.limits(limits);
        let mut kept = parser.for_messages();
        let trees: Vec<_> = messages.iter().map(|message| kept.parse(message)).collect();
        // The trees share names, so an edit of one must not reach the others.
        let edit = |mut tree: Document| {
            apply_all(&edits, &mut tree);
            tree
        };
        for (tree, message) in trees.into_iter().zip(&messages) {
            prop_assert_eq!(describe(tree.map(edit)), describe(parser.parse(message).map(edit)));
        }
    }

    #[test]
    fn records_are_the_same_every_way(bytes in any_input(), limits in tight_limits(), step in 1..9_usize) {
        let parser = Parser::new().limits(limits);
        let whole = describe_all(parser.records(&bytes, "/*/*"));
        let trickle = InputSource::from_reader(Trickle::new(&bytes, step));
        prop_assert_eq!(&describe_all(parser.records(trickle, "/*/*")), &whole);

        let input = quick_sax::asynchronous::TokioIo::new(&bytes[..]);
        let mut records = parser.records_async(input, "/*/*").unwrap();
        let mut awaited = Vec::new();
        loop {
            // A future that is not ready is dropped, as by `select!`.
            let Some(next) = records.next_record().now_or_never() else { continue };
            let is_last = !matches!(next, Ok(Some(_)));
            awaited.extend(next.transpose().map(describe));
            if is_last {
                break;
            }
        }
        prop_assert_eq!(awaited, whole);
    }

    #[test]
    fn records_past_bad_ones_are_the_same_every_way(
        bytes in prop_oneof![any_input(), mangled_dump()],
        path in select(&["/*/*", "item", "/list/g/item|a", "/*"][..]),
        limits in tight_limits(),
        is_series in prop::bool::weighted(0.3),
        repairs in prop::bool::weighted(0.1),
    ) {
        prop_assume!(limits.max_token_bytes >= SNIFFED);
        let parser = Parser::new().limits(limits).several_documents(is_series).repair(repairs);
        let whole = skipping::items_every_way(&parser, &bytes, path, &[1, 13]);

        let input = quick_sax::asynchronous::TokioIo::new(&bytes[..]);
        let records = parser.skip_bad_records().records_async(input, path).unwrap();
        let awaited = records.map(|item| skipping::Item::of(item, &bytes)).collect::<Vec<_>>();
        prop_assert_eq!(to_end(awaited), whole);
    }

    #[test]
    fn one_async_call_gives_what_a_blocking_one_does(
        bytes in any_input(),
        parser in tree_parser(),
        limits in tight_limits(),
        step in 1..9_usize,
    ) {
        prop_assume!(limits.max_token_bytes >= SNIFFED);
        // An XML declaration is read whole before the limit is, but only if all of it is at hand.
        let has_declaration = bytes.iter().take(6).any(|&byte| byte == b'?');
        let parser = parser.limits(if has_declaration { limits.max_input_bytes(u64::MAX) } else { limits });
        let input = || ByteStream::new(stream::iter(bytes.chunks(step).map(Ok::<_, Error>)));
        let tree = describe(parser.parse(&bytes));
        prop_assert_eq!(&describe(to_end(parser.parse_async(input()))), &tree);

        let options = quick_serde::Options::new().parser(parser.clone());
        let show = |read: Result<serde_json::Value, Error>| read.map_err(|error| error.to_string());
        let value = show(options.read_slice(&bytes));
        prop_assert_eq!(&show(to_end(options.read_async(input()))), &value);

        let schema = quick_schema::Schema::parse(SCHEMA).unwrap();
        let events = parser.sax_parser();
        let verdict = schema.validate_with(&events, &bytes).map_err(|errors| errors.to_string());
        let alone = to_end(schema.validate_async(&events, input()));
        prop_assert_eq!(&alone.map_err(|errors| errors.to_string()), &verdict);
        let as_tree = to_end(schema.read_tree_async(&parser, input()));
        let as_value = to_end(schema.read_value_async(&options, input()));
        if verdict.is_ok() {
            prop_assert_eq!(describe(as_tree.map_err(Error::from)), tree);
            prop_assert_eq!(show(as_value.map_err(Error::from)), value);
        } else {
            prop_assert!(as_tree.is_err());
            prop_assert_eq!(as_value.map(drop).map_err(|errors| errors.to_string()), verdict);
        }
    }

    #[test]
    fn a_series_is_the_same_however_it_is_cut(
        first in sample(),
        second in any_input(),
        limits in tight_limits(),
        step in 1..9_usize,
    ) {
        let bytes = [first.bytes, second].concat();
        let parser = Parser::new().limits(limits);
        let trickle = InputSource::from_reader(Trickle::new(&bytes, step));
        prop_assert_eq!(describe_all(parser.documents(trickle)), describe_all(parser.documents(&bytes)));
    }

    #[test]
    fn a_document_of_a_series_knows_where_it_is(sample in sample()) {
        let named = || InputSource::from(&sample.bytes).with_system_id("folder/in.xml");
        let alone = Parser::new().parse(named()).unwrap();
        let first = Parser::new().documents(named()).unwrap().next().unwrap().unwrap();
        prop_assert_eq!(first.root().unwrap().base_uri(), alone.root().unwrap().base_uri());
    }

    #[test]
    fn a_filtered_stream_has_the_canonical_form_of_the_filtered_tree(
        sample in sample(),
        local_name in select(&["b", "c"][..]),
        method in select(&[Method::V1_0, Method::V1_1, Method::Exclusive][..]),
    ) {
        let options = Options::new().method(method);
        let mut stream = Without { local_name, handler: Canonicalizer::new(Vec::new(), &options) };
        let parsed = quick_sax::parse(&sample.bytes, Filtered::new(&mut stream));
        let streamed = parsed.and_then(|()| stream.handler.finish());

        let trees = Parser::new();
        let mut tree = Without { local_name, handler: trees.builder() };
        trees.sax_parser().parse(&sample.bytes, Filtered::new(&mut tree)).unwrap();
        let built = tree.handler.finish().unwrap().as_node().to_canonical(&options);
        prop_assert_eq!(streamed.ok().map(|form| String::from_utf8(form).unwrap()), built.ok());
    }

    #[test]
    fn a_value_depends_only_on_its_input_and_its_type(records in vec(blanks(), 2..5)) {
        let alone: Vec<_> = records.iter().map(|xml| quick_serde::from_str::<Blanks>(xml).ok()).collect();
        let shared = quick_serde::Options::new();
        let in_turn: Vec<_> = records.iter().map(|xml| shared.read_str::<Blanks>(xml).ok()).collect();
        prop_assert_eq!(&in_turn, &alone);

        let together = quick_serde::Options::new().fragment(true).read_str::<Vec<Blanks>>(&records.concat()).ok();
        prop_assert_eq!(together, alone.into_iter().collect::<Option<Vec<_>>>());
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn for_a_table_and_for_json(bytes in prop_oneof![sample().prop_map(|sample| sample.bytes), damaged()], target in select(TARGETS), size in 1..40_usize) {
        let path = "a|b|c";
        let plain = convert(target, |converter| converter.add_records(&Parser::new(), &bytes, path));
        let on_threads = Parser::new().threads(2).part_size(size);
        prop_assert_eq!(&plain, &convert(target, |converter| converter.add_records(&on_threads, &bytes, path)));
        let one_by_one = convert(target, |converter| {
            let mut records = Parser::new().records(InputSource::from_reader(Trickle::new(&bytes, size)), path)?;
            records.try_for_each(|record| converter.add_record(&record?))
        });
        prop_assert_eq!(plain, one_by_one);
    }
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn for_a_file_that_is_packed(bytes in prop_oneof![sample().prop_map(|sample| sample.bytes), damaged()], cut in 0..200_usize, command in select(&["json", "format", "outline", "c14n"][..])) {
        let (start, rest) = bytes.split_at(cut.min(bytes.len()));
        let mut packed = Vec::new();
        for member in [start, rest] {
            let mut packer = flate2::read::GzEncoder::new(member, Default::default());
            std::io::copy(&mut packer, &mut packed).unwrap();
        }
        let [plain, unpacked] = [&bytes, &packed].map(|bytes| Folder::with(&[("a.xml", bytes)]).qxml(&[command, "a.xml"]));
        prop_assert_eq!((plain.code, plain.stdout), (unpacked.code, unpacked.stdout));
        prop_assert_eq!(plain.stderr.lines().next(), unpacked.stderr.lines().next());
    }
}
