//! Input that fails or ends early, and a parser that is used again.

use std::io::{self, Read};

use quick_sax::{ErrorKind, InputSource, Parser};
use support::Transcript;

use crate::common::*;

/// Gives one byte at a time, and is interrupted before each.
struct Stuttering<'a> {
    rest: &'a [u8],
    was_interrupted: bool,
}

impl Read for Stuttering<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.was_interrupted ^= true;
        if self.was_interrupted {
            Err(io::ErrorKind::Interrupted.into())
        } else {
            self.rest.read(&mut buffer[..1])
        }
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::ErrorKind::ConnectionReset.into())
    }
}

#[test]
fn short_and_interrupted_reads_change_nothing() {
    let reader = Stuttering { rest: SAMPLE.as_bytes(), was_interrupted: false };
    let found = Transcript::of(&Parser::new(), InputSource::from_reader(reader));
    assert_eq!(found.difference(&Transcript::of(&Parser::new(), SAMPLE)), None);
}

#[test]
fn a_read_that_fails_at_any_byte_keeps_its_cause() {
    for len in 0..=SAMPLE.len() {
        let input = InputSource::from_reader(SAMPLE.as_bytes()[..len].chain(Broken));
        let found = Transcript::of(&Parser::new(), input.with_system_id("feed.xml"));
        assert!(!found.lines.contains(&"end-document".to_owned()));
        let error = found.failure.unwrap();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert_says(&error, "feed.xml");
        assert_eq!(error.downcast::<io::Error>().unwrap().kind(), io::ErrorKind::ConnectionReset);
    }
}

/// The cuts of `xml` within `range` that are not reported as an early end.
fn misjudged_cuts(xml: &str, range: std::ops::Range<usize>) -> Vec<String> {
    let misjudged = |len| {
        let error = failure(&xml.as_bytes()[..len]);
        let expected =
            if xml.is_char_boundary(len) { ErrorKind::UnexpectedEnd } else { ErrorKind::Encoding };
        (error.kind() != expected).then(|| format!("at byte {len}: {error:?}"))
    };
    range.filter_map(misjudged).collect()
}

#[test]
fn a_cut_anywhere_before_the_roots_end_is_malformed() {
    for len in 0..SAMPLE.find("</a>").unwrap() + "</a>".len() {
        let bytes = &SAMPLE.as_bytes()[..len];
        assert!(failure(bytes).kind().is_malformed(), "{len}");
        assert!(quick_dom::Document::parse(bytes).is_err(), "{len}");
    }
}

#[test]
fn a_cut_in_content_is_an_early_end() {
    let root = SAMPLE.find("<a ").unwrap()..SAMPLE.find("</a>").unwrap() + "</a>".len();
    assert_eq!(misjudged_cuts(SAMPLE, root), [""; 0]);
}

#[test]
fn a_cut_in_the_prolog_is_an_early_end() {
    assert_eq!(misjudged_cuts(SAMPLE, 0..SAMPLE.find("<a ").unwrap()), [""; 0]);
}

#[test]
fn after_an_error_feed_and_close_repeat_it_and_deliver_nothing() {
    let mut parser = Parser::new().incremental(Transcript::default());
    let first = parser.feed("<a></b>").unwrap_err();
    let delivered = parser.handler().lines.len();
    for again in [parser.feed("</a>").unwrap_err(), parser.close().unwrap_err()] {
        assert_eq!((again.kind(), again.location()), (first.kind(), first.location()));
        assert_says(&again, "reset");
    }
    assert_eq!(parser.handler().lines.len(), delivered);
}

#[test]
fn after_close_feed_and_close_are_not_supported() {
    let mut parser = Parser::new().incremental(());
    parser.feed("<a/>").unwrap();
    parser.close().unwrap();
    assert_eq!(parser.feed(" ").unwrap_err().kind(), ErrorKind::NotSupported);
    assert_eq!(parser.close().unwrap_err().kind(), ErrorKind::NotSupported);
}

#[test]
fn reset_at_any_byte_leaves_nothing_of_the_earlier_document() {
    let earlier = SAMPLE.replace("1.0", "1.1") + "junk";
    for later in ["<b>\u{85}</b>", "<a>&e;</a>", "<p:c/>"] {
        let fresh = Transcript::of(&Parser::new(), later);
        for len in 0..=earlier.len() {
            let mut parser = Parser::new().incremental(Transcript::default());
            parser.set_system_id("earlier").unwrap();
            let _ = parser.feed(&earlier.as_bytes()[..len]);
            parser.reset();
            *parser.handler_mut() = Transcript::default();
            let failure = parser.feed(later).and_then(|()| parser.close()).err();
            assert_eq!(Transcript { failure, ..parser.into_handler() }.difference(&fresh), None);
        }
    }
}

#[test]
fn a_bad_byte_inside_a_keyword_is_an_encoding_error() {
    assert_eq!(failure(b"<!DOCTYPE a [<!ELEMENT a EMP\xE9TY>]><a/>").kind(), ErrorKind::Encoding);
}
