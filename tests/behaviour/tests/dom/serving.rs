//! The limits on trees and records, and reading from a connection.

use std::io::{self, Read};

use quick_dom::{Document, Error, ErrorKind, Limit, Limits, Parser};
use support::check_threads;

use crate::helpers::*;

fn limited(change: impl FnOnce(&mut Limits)) -> Parser {
    let mut limits = Limits::default();
    change(&mut limits);
    Parser::new().limits(limits)
}

fn limit<T>(result: Result<T, Error>) -> Option<Limit> {
    result.err().map(|error| match error.kind() {
        ErrorKind::Limit(limit) => limit,
        _ => panic!("{error}"),
    })
}

#[test]
fn a_trees_memory_counts_nodes_text_names_locations_and_the_source() {
    let parser = limited(|limits| limits.max_tree_bytes = 50_000);
    let list = |item: &dyn Fn(usize) -> String| {
        format!("<r>{}</r>", (0..1000).map(item).collect::<String>())
    };
    let plain = list(&|_| "<a/>".into());
    let spaced = list(&|_| format!("<a{}/>", " ".repeat(30)));
    assert_eq!((limit(parser.parse(&plain)), limit(parser.parse(&spaced))), (None, None));
    for result in [
        parser.parse(list(&|_| "<a/><a/>".into())),
        parser.parse(list(&|_| "<a k=''/>".into())),
        parser.parse(list(&|_| "&amp;x".repeat(30))),
        parser.parse(list(&|number| format!("<name{number}/>"))),
        parser.clone().locations(true).parse(&plain),
        parser.clone().preserve(true).parse(&spaced),
        parser.clone().preserve(true).parse(format!("<a/>{}", " ".repeat(60_000))),
    ] {
        assert_eq!(limit(result), Some(Limit::TreeBytes));
    }
    check_threads(&parser, list(&|_| "<a/><b/>".into()).as_bytes(), "b", &[100, 3000]).unwrap();
}

#[test]
fn the_size_of_the_input_holds_on_several_threads() {
    let xml = format!("<r>{}</r>", "<a/>".repeat(500));
    let parser = limited(|limits| limits.max_input_bytes = 1001);
    assert_eq!(limit(parser.parse(&xml)), Some(Limit::InputBytes));
    check_threads(&parser, xml.as_bytes(), "a", &[10, 300]).unwrap();
}

#[test]
fn a_record_is_limited_by_its_own_size() -> Outcome {
    let parser = limited(|limits| limits.max_record_bytes = "<a>12345</a>".len() as u64);
    for large in
        ["<a>123456</a>", "<a><!--a comment-->", "<a>a text with no end", "<a k='12345678'/>"]
    {
        let xml = format!("<r>{}{large}", "<a>12345</a><other>not a record</other>".repeat(100));
        let mut records: Vec<_> = parser.records(&xml, "a")?.collect();
        assert_eq!((limit(records.pop().unwrap()), records.len()), (Some(Limit::RecordBytes), 100));
    }
    let mut reader = parser.sax_parser().pull("<a>123456</a>")?;
    reader.next()?;
    assert_eq!(limit(Document::read_tree(&mut reader)), Some(Limit::RecordBytes));
    assert_eq!(limit(parser.parse("<a>a whole document is no record</a>")), None);
    Ok(())
}

struct StaysOpen;

impl Read for StaysOpen {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::WouldBlock.into())
    }
}

#[test]
fn a_stream_is_seen_to_end_while_its_connection_stays_open() -> Outcome {
    let stream = "<stream id='1'><a/><b/></stream>";
    let records = || Parser::new().records_from(stream.as_bytes().chain(StaysOpen), "/stream/*");
    assert_eq!(records()?.until_root_closes().map(Result::unwrap).count(), 2);
    assert!(records()?.nth(2).unwrap().unwrap_err().is_temporary());

    let mut feed = Parser::new().record_feed("/stream/*")?;
    for (piece, has_closed) in [(&stream[..25], false), (&stream[25..], true)] {
        feed.feed(piece)?;
        assert_eq!(feed.has_root_closed(), has_closed);
    }
    Ok(())
}

#[test]
fn records_from_any_source_are_read_with_the_same_calls() -> Outcome {
    let stream = "<stream id='1'><a/><b/></stream>";
    for parser in [Parser::new(), Parser::new().repair(true)] {
        let source = quick_dom::InputSource::from_reader(stream.as_bytes().chain(StaysOpen));
        let mut records = parser.records(source, "/stream/*")?.until_root_closes();
        assert_eq!(records.wait_for_envelope()?.unwrap().attribute("id"), Some("1"));
        assert_eq!(records.next_record()?.unwrap().to_xml()?, "<a/>");
        assert_eq!(records.next_record()?.unwrap().to_xml()?, "<b/>");
        assert!(records.next_record()?.is_none());

        let source = stream.as_bytes().chain(StaysOpen);
        let mut reader = parser.records_from(source, "/stream/*")?.until_root_closes();
        assert_eq!(reader.wait_for_envelope()?.unwrap().attribute("id"), Some("1"));
        assert_eq!(reader.next_record()?.unwrap().to_xml()?, "<a/>");
        assert_eq!(reader.next_record()?.unwrap().to_xml()?, "<b/>");
        assert!(reader.next_record()?.is_none());
        assert!(reader.get_ref().get_ref().0.is_empty());
        assert!(reader.into_inner().read(&mut [0]).is_err());
    }
    Ok(())
}

#[test]
fn waiting_for_the_envelope_reads_no_further() -> Outcome {
    for parser in [Parser::new(), Parser::new().repair(true)] {
        let series = parser.clone().several_documents(true);
        let xml = "<r n='1'/><r n='2'><a/></r>";
        assert_eq!(
            series.records(xml, "a")?.wait_for_envelope()?.unwrap().attribute("n"),
            Some("1")
        );
        let mut reader = series.records_from(xml.as_bytes(), "a")?;
        assert_eq!(reader.wait_for_envelope()?.unwrap().attribute("n"), Some("1"));
        assert_eq!(reader.map(Result::unwrap).count(), 1);

        let mut reader = series.records_from(&b"<a/><?xml version='1.0'?><"[..], "a")?;
        assert!(reader.wait_for_envelope()?.is_none());
        assert!(reader.next_record()?.is_some() && reader.next_record().is_err());

        let mut records = parser.records("<r><a/></r>junk", "a")?;
        records.wait_for_envelope()?;
        assert_eq!(records.until_root_closes().map(Result::unwrap).count(), 1);
    }
    Ok(())
}

#[test]
fn what_follows_the_root_does_not_matter_once_it_has_closed() -> Outcome {
    for xml in ["<a><b/></a>junk", "<a><b/></a><a><b/></a>"] {
        let records = Parser::new().several_documents(true).records_from(xml.as_bytes(), "b")?;
        assert_eq!(records.until_root_closes().map(Result::unwrap).count(), 1);
    }
    let xml = "<a><b>7</b></a>junk";
    let values = quick_serde::records::<u8>(xml, "b")?.until_root_closes();
    assert_eq!(values.collect::<Result<Vec<_>, _>>()?, [7]);
    let values = quick_serde::Options::new().records_from::<u8, _>(xml.as_bytes(), "b")?;
    assert_eq!(values.until_root_closes().collect::<Result<Vec<_>, _>>()?, [7]);

    let mut feed = Parser::new().record_feed("b")?;
    assert!(feed.feed("<a><b/></a>junk").is_err() && feed.has_root_closed());
    Ok(())
}

#[test]
fn pulled_trees_cannot_multiply_a_huge_namespace() -> Outcome {
    let xml = format!("<r xmlns:p='{}'>{}</r>", "u".repeat(50_000), "<b/>".repeat(100));
    let mut reader = Parser::new().limits(Limits::untrusted()).pull(&xml)?;
    reader.next_child(0)?;
    let mut read =
        || reader.next_child(1).map(drop).and_then(|()| Document::read_tree(&mut reader));
    assert_eq!((0..100).find_map(|_| limit(read())), Some(Limit::Growth));
    Ok(())
}

#[test]
fn a_pull_reader_has_the_parsers_resolver() -> Outcome {
    let files = quick_sax::MemoryResolver::new().with("e", "served");
    let parser = Parser::new().external_entities(true).resolver(files);
    let mut reader = parser.pull("<!DOCTYPE a [<!ENTITY e SYSTEM 'e'>]><a>&e;</a>")?;
    reader.next_child(0)?;
    assert_eq!(reader.read_text()?, "served");
    Ok(())
}

#[test]
fn only_waiting_for_an_element_can_be_taken_up_again() -> Outcome {
    let mut reader = quick_sax::Parser::new().pull_from(b"<s><m>he".chain(StaysOpen));
    reader.next_child(0)?;
    reader.next_child(1)?;
    assert!(reader.wait_for_element().is_err_and(|error| error.is_temporary()));
    assert!(!Document::read_tree(&mut reader).unwrap_err().is_temporary());
    Ok(())
}
