//! The ways to give the parser its input.

use std::fs::{self, File};
use std::io::{self, Write};

use quick_sax::{Error, ErrorKind, InputSource, Parser};
use support::Transcript;

use crate::common::*;

#[test]
fn every_kind_of_input_gives_the_same_events() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a b.xml");
    fs::write(&path, SAMPLE).unwrap();
    let mut inputs: Vec<InputSource> = vec![
        SAMPLE.to_owned().into(),
        SAMPLE.as_bytes().into(),
        path.as_path().into(),
        File::open(&path).unwrap().into(),
        InputSource::from_reader(SAMPLE.as_bytes()),
        InputSource::from_system_id(path.to_str().unwrap()),
    ];
    if cfg!(unix) {
        let url = format!("file://{}/a%20b.xml", folder.path().display());
        inputs.push(InputSource::from_system_id(url));
    }
    let expected = Transcript::of(&Parser::new(), SAMPLE);
    for input in inputs {
        assert_eq!(Transcript::of(&Parser::new(), input).difference(&expected), None);
    }
}

#[test]
fn a_bare_string_is_never_a_file_name() {
    let error = failure("Cargo.toml");
    assert_eq!(error.kind(), ErrorKind::Syntax);
    assert_says(&error, "InputSource::from_path");
}

#[test]
fn characters_win_over_bytes_which_win_over_the_system_id() {
    let bytes = || InputSource::from_system_id("absent.xml").with_byte_stream(&b"<bytes/>"[..]);
    assert_eq!(events(&Parser::new(), bytes())[0], "start bytes");
    let both = bytes().with_character_stream("<é/>".as_bytes()).with_encoding("UTF-16");
    assert_eq!(events(&Parser::new(), both)[0], "start é");
    assert_eq!(failure(InputSource::default()).kind(), ErrorKind::NotSupported);
}

#[test]
fn an_input_source_gives_back_what_was_set_and_errors_carry_its_ids() {
    let mut input =
        InputSource::from(b"<a>").with_public_id("p").with_system_id("s").with_encoding("latin1");
    assert_eq!(
        (input.public_id(), input.system_id(), input.encoding()),
        (Some("p"), Some("s"), Some("latin1"))
    );
    assert!(input.byte_stream().is_some() && input.character_stream().is_none());
    let error = failure(input);
    let at = error.location().unwrap();
    assert_eq!((at.public_id(), at.system_id()), (Some("p"), Some("s")));
    assert!(error.to_string().starts_with("s:1:4: "), "{error}");
}

#[test]
fn a_missing_file_is_named_and_keeps_its_cause() {
    let error = failure(InputSource::from_path("absent.xml"));
    assert_says(&error, "absent.xml");
    assert_eq!(error.downcast::<io::Error>().unwrap().kind(), io::ErrorKind::NotFound);
}

#[test]
fn an_event_is_delivered_by_the_feed_that_completes_it() {
    let mut parser = Parser::new().incremental(Transcript::default());
    for (token, event) in [
        ("<?xml version='1.0'?>", "start-document"),
        ("<!DOCTYPE a [", "start-dtd a - -"),
        ("<!ENTITY e '>'>", "internal e >"),
        ("]>", "end-dtd"),
        ("<a k='>'>", "start a k=\">\""),
        ("é", "text é"),
        ("<!--c-->", "comment c"),
        ("&amp;", "text &"),
        ("<?p?>", "pi p "),
        ("&e;", "end-entity e"),
        ("<![CDATA[x]]>", "end-cdata"),
        ("</a>", "end a"),
    ] {
        token.bytes().for_each(|byte| parser.feed([byte]).unwrap());
        assert_eq!(parser.handler().lines.last().unwrap(), event);
    }
}

#[test]
fn io_copy_can_feed_and_its_error_turns_back_into_ours() {
    let mut parser = Parser::new().incremental(Transcript::default());
    io::copy(&mut SAMPLE.as_bytes(), &mut parser).unwrap();
    parser.close().unwrap();
    assert_eq!(parser.handler().difference(&Transcript::of(&Parser::new(), SAMPLE)), None);

    parser.reset();
    let error = parser.write_all(b"<a></b>").unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
    let error = Error::from(error);
    assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Syntax, (1, 4)));
}

#[test]
fn a_progressive_parse_reads_only_when_asked() {
    let xml = format!("<a>{}</a>", "<b/>".repeat(10_000));
    let mut parse = Parser::new().progressive(&xml, Transcript::default()).unwrap();
    assert!(parse.step().unwrap());
    assert!(parse.handler_mut().lines.len() < 10_000);
    while parse.step().unwrap() {}
    assert_eq!(parse.into_handler().lines.len(), 20_004);
}
