//! Several threads give what one does.

use std::collections::HashSet;
use std::io::{self, Read};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use quick_dom::{Document, ErrorKind, InputSource, Limit, Limits, Parser};
use quick_sax::Halt;
use support::check_threads;

use crate::helpers::*;

const HEADS: [&str; 4] = [
    "<!DOCTYPE r [<!ENTITY e '<a>in</a>x'><!ATTLIST b d CDATA 'default'>]>",
    "<?xml version='1.0' encoding='latin1'?>\r\n<!DOCTYPE r SYSTEM 'r' [<!ENTITY e 'é'>]>",
    "<?xml version='1.1'?><!DOCTYPE r [<!ENTITY f '&#38;#60;f'><!ENTITY e '&f;&f;&f;&f;'>]>",
    "\u{FEFF}<!DOCTYPE r SYSTEM 'unread'>",
];

/// Content that is well-formed, with much that looks like a tag and is none.
fn content() -> impl Strategy<Value = String> {
    let leaves = &[
        "<a/>",
        "<b/>",
        "<a k='>'/>",
        "<p:a p:k='1'/>",
        "<a k='&amp;\n'/>",
        "text",
        "é日",
        "\n  ",
        "\r\n",
        "\r",
        "]",
        "\u{85}",
        "&e;",
        "&#60;",
        "<!-- <a/><a> -->",
        "<![CDATA[<a/><a></b>]]>",
        "<?pi <a/><a>?>",
    ];
    let tags = &[
        ("a", ""),
        ("a", "\n"),
        ("b", " d='own'"),
        ("p:g", ""),
        ("g", " xmlns='urn:inner'"),
        ("a", " xmlns:p='urn:other'"),
    ];
    let tree = select(leaves).prop_map(String::from).prop_recursive(5, 80, 8, move |inner| {
        (select(tags), vec(inner, 0..8))
            .prop_map(|((name, rest), all)| format!("<{name}{rest}>{}</{name}>", all.concat()))
    });
    vec(tree, 1..10).prop_map(|all| all.concat())
}

fn parser(options: [bool; 5]) -> Parser {
    let mut limits = Limits::default();
    if options[0] {
        limits.max_depth = 6;
        limits.growth_allowance = 60;
        limits.max_growth_factor = 0;
    }
    let parser = Parser::new().limits(limits).locations(options[1]).keep_cdata(options[2]);
    parser.keep_entity_references(options[3]).keep_comments(options[4])
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn tiny_parts_change_nothing(
        head in select(&HEADS[..]),
        content in content(),
        options in any::<[bool; 5]>(),
        path in select(&["a", "/r/*", "g/a"][..]),
        sizes in [1..12usize, 12..40usize, 40..120usize],
        damage in proptest::option::weighted(0.4, (any::<usize>(), select(&b"<>/&x\xFF\x01"[..]))),
    ) {
        let mut bytes = format!("{head}<r xmlns:p='urn:p'>{content}</r>\n<!--end-->").into_bytes();
        if let Some((at, byte)) = damage {
            let at = at % bytes.len();
            bytes[at] = byte;
        }
        check_threads(&parser(options), &bytes, path, &sizes).map_err(TestCaseError::fail)?;
    }
}

fn list(count: usize) -> String {
    let items: String =
        (0..count).map(|number| format!("\n  <item n='{number}'>é</item>")).collect();
    format!("<list xmlns='urn:list'>{items}\n</list>")
}

fn number(record: &Document) -> usize {
    record.root().unwrap().get_attribute("n").parse().unwrap()
}

#[test]
fn a_large_tree_is_the_same_and_can_be_edited() -> Outcome {
    let xml = list(30_000);
    let mut document = Parser::new().threads(3).parse(&xml)?;
    assert_eq!(document, parse(&xml));
    assert_eq!(document, Parser::new().threads(usize::MAX).parse(&xml)?);
    // Indentation is shared between nodes, so an edit must not change it in place.
    let last_space = document.root()?.last_child().unwrap().id();
    document.append_data(last_space, "x")?;
    assert_eq!(document.to_xml()?, xml.replace('\'', "\"").replace("</list>", "x</list>"));
    Ok(())
}

#[test]
fn records_are_worked_on_by_other_threads_only_if_asked() -> Outcome {
    for (threads, uses_others) in [(1, false), (2, true)] {
        let mut workers = HashSet::new();
        let mut next = 0;
        let work = |record| (number(&record), thread::current().id());
        Parser::new().threads(threads).map_records(
            list(20_000),
            "item",
            work,
            |(number, worker)| {
                assert_eq!(number, next);
                next += 1;
                workers.insert(worker);
                Ok(())
            },
        )?;
        assert_eq!((next, workers.len() > 1), (20_000, uses_others));
    }
    Ok(())
}

#[test]
fn a_record_from_any_thread_has_the_limits_of_the_whole_input() -> Outcome {
    let limits = Limits::untrusted();
    let parser = Parser::new().limits(limits).threads(3).part_size(200);
    let mut seen = Vec::new();
    parser.map_records(
        list(100),
        "item",
        |record| record.limits(),
        |own| {
            seen.push(own);
            Ok(())
        },
    )?;
    assert_eq!(seen, [limits; 100]);
    Ok(())
}

#[test]
fn work_is_done_once_for_each_true_record_before_the_error() {
    let good = "<item n='1'/><item n='1'/><!--<item n='100'/><item n='100'/><item -->".repeat(50);
    let xml = format!("<list>{good}<oops{good}</list>");
    for size in [1, 20, 300] {
        let sum = AtomicUsize::new(0);
        let work = |record| sum.fetch_add(number(&record), Ordering::Relaxed);
        let parser = Parser::new().threads(3).part_size(size);
        assert!(parser.map_records(&xml, "item", work, |_| Ok(())).is_err());
        assert_eq!(sum.into_inner(), 100);
    }
}

#[test]
fn taking_can_stop_or_fail() {
    let parser = Parser::new().threads(2).part_size(100);
    let xml = list(1000);
    let run = |halt: fn() -> Halt| {
        let mut taken = 0;
        let ended = parser.map_records(&xml, "item", drop, |()| {
            taken += 1;
            if taken == 500 { Err(halt()) } else { Ok(()) }
        });
        (taken, ended.err().map(|error| error.message().to_owned()))
    };
    assert_eq!(run(Halt::stop), (500, None));
    assert_eq!(run(|| "full".into()), (500, Some("full".to_owned())));
}

#[test]
fn a_panic_in_the_work_reaches_the_caller() {
    let caller = thread::current().id();
    let work = |_| assert_eq!(thread::current().id(), caller);
    let run = || Parser::new().threads(2).part_size(100).map_records(list(99), "item", work, Ok);
    assert!(std::panic::catch_unwind(run).is_err());
}

struct Unplugged;

impl Read for Unplugged {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::ConnectionReset.into())
    }
}

#[test]
fn a_failed_read_comes_after_all_that_was_read() {
    let xml = list(100).replace("</list>", "");
    let parser = Parser::new().threads(2).part_size(50);
    let input =
        |xml: &str| InputSource::from_reader(io::Cursor::new(xml.to_owned()).chain(Unplugged));
    let mut count = 0;
    let ended = parser.map_records(input(&xml), "item", drop, |()| {
        count += 1;
        Ok(())
    });
    assert_eq!((count, ended.unwrap_err().kind()), (100, ErrorKind::Io));
    assert_eq!(parser.parse(input(&xml)).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(parser.parse(input(&format!("{xml}</x>"))).unwrap_err().kind(), ErrorKind::Syntax);
}

#[test]
fn growth_is_counted_over_all_the_parts() {
    let xml = format!("<!DOCTYPE r [<!ENTITY e '0123456789'>]><r>{}</r>", "<a>&e;</a>".repeat(200));
    let mut limits = Limits::default();
    limits.growth_allowance = 1500;
    limits.max_growth_factor = 1;
    let parser = Parser::new().limits(limits);
    assert_eq!(parser.parse(&xml).unwrap_err().kind(), ErrorKind::Limit(Limit::Growth));
    check_threads(&parser, xml.as_bytes(), "a", &[10, 100, 400]).unwrap();
}

#[test]
fn settings_that_need_one_thread_still_work() -> Outcome {
    let xml =
        format!("<!DOCTYPE r [<!ELEMENT r (a*)><!ELEMENT a EMPTY>]><r>{}</r>", "<a />".repeat(50));
    let parser = Parser::new().threads(2).part_size(10);
    assert_eq!(parser.clone().preserve(true).parse(&xml)?.to_xml()?, xml);
    let invalid = xml.replace("<a /></r>", "<b /><a /></r>");
    assert_eq!(
        parser.clone().validation(true).parse(&invalid).unwrap_err().kind(),
        ErrorKind::Invalid
    );
    let utf16: Vec<u8> =
        format!("\u{FEFF}{xml}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(parser.parse(utf16)?, parse(&xml));
    Ok(())
}

#[test]
fn work_has_as_much_stack_on_a_helper_as_on_a_main_thread() -> Outcome {
    let caller = thread::current().id();
    let work = |_| {
        if thread::current().id() == caller { 0 } else { needs_three_megabytes() }
    };
    let mut most = 0;
    Parser::new().threads(2).part_size(100).map_records(list(30), "item", work, |len| {
        most = most.max(len);
        Ok(())
    })?;
    assert_eq!(most, 3 << 20);
    Ok(())
}

#[inline(never)]
fn needs_three_megabytes() -> usize {
    let mut room = [0_u8; 3 << 20];
    std::hint::black_box(&mut room).len()
}
