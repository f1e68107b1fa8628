//! Several documents in one input, and the limits on an input.

use quick_sax::{ErrorKind, Limit, Limits, Parser};
use support::{Transcript, check_chunking, check_pulling};

use crate::common::*;

fn series() -> Parser {
    Parser::new().several_documents(true)
}

/// The transcript, which must be the same however the input is cut, and when it is pulled.
#[track_caller]
fn read(parser: &Parser, bytes: &[u8]) -> Transcript {
    check_pulling(parser, bytes, "log", &[1, 7]).unwrap();
    check_chunking(parser, bytes, "log", &[1, 2, 3, 50, 1000]).unwrap()
}

#[test]
fn each_document_has_the_events_that_it_would_have_alone() {
    let documents: [&[u8]; 7] = [
        b"<a/>",
        b"<b>1</b>\r\n<!--its own--><?pi?>",
        b"<?xml version='1.0' encoding='latin1'?><c>\xE9</c>\n",
        b"\xEF\xBB\xBF<?xml version='1.1'?><d>\xC3\xA9&#1;</d>",
        b"<!DOCTYPE e [<!ENTITY x 'one'>]><e>&x;</e>",
        b"<?xml version='1.0' encoding='Shift_JIS'?><f>\x93\xFA</f> ",
        SAMPLE.as_bytes(),
    ];
    for first in documents {
        for second in documents {
            let parts = [first, second, first];
            let alone: Vec<_> =
                parts.iter().flat_map(|part| Transcript::of(&Parser::new(), *part).lines).collect();
            let together = read(&series(), &parts.concat());
            assert_eq!(
                (together.failure.map(|error| error.to_string()), together.lines),
                (None, alone)
            );
        }
    }
}

#[test]
fn a_series_may_be_in_utf16() {
    let bytes = utf16(&"\u{FEFF}<a>é</a>\n".repeat(3), u16::to_le_bytes);
    assert_eq!(read(&series(), &bytes).lines.iter().filter(|line| *line == "text é").count(), 3);
}

#[test]
fn nothing_or_white_space_is_no_document() {
    for blank in ["", " \r\n"] {
        let transcript = read(&series(), blank.as_bytes());
        assert!(transcript.lines.is_empty() && transcript.failure.is_none());
    }
}

#[test]
fn an_error_has_its_place_in_the_whole_input_and_follows_the_good_documents() {
    for (bad, place) in [("<b>\n</c>", (4, 1)), ("junk<b/>", (3, 2)), ("<b>&x;</b>", (3, 5))] {
        let xml = format!("\r\n<!DOCTYPE a [<!ENTITY x ''>]><a/>\n {bad}");
        let transcript = read(&series(), xml.as_bytes());
        assert!(transcript.lines.iter().any(|line| line == "end-document"));
        assert_eq!(line_and_column(&transcript.failure.unwrap()), place, "{bad}");
    }
    assert_says(&failure("<a/><b/>"), "several_documents");
}

#[test]
fn the_documents_share_one_allowance_for_growth() {
    let mut limits = Limits::default();
    limits.growth_allowance = 1000;
    limits.max_growth_factor = 1;
    let document =
        format!("<!DOCTYPE a [<!ENTITY e '{}'>]><a>{}</a>", "x".repeat(30), "&e;".repeat(30));
    assert!(read(&series().limits(limits), document.as_bytes()).failure.is_none());
    let failure = read(&series().limits(limits), document.repeat(2).as_bytes()).failure;
    assert_eq!(failure.unwrap().kind(), ErrorKind::Limit(Limit::Growth));
}

#[test]
fn the_size_of_the_input_is_limited_to_the_byte() {
    for (parser, xml) in
        [(Parser::new(), "<a>é<b/>text</a>\n"), (series(), " <a>é</a><b>text</b>\n")]
    {
        for most in 0..=xml.len() {
            let mut limits = Limits::default();
            limits.max_input_bytes = most as u64;
            let failure = read(&parser.clone().limits(limits), xml.as_bytes()).failure;
            let expected = (most < xml.len()).then_some(ErrorKind::Limit(Limit::InputBytes));
            assert_eq!(failure.map(|error| error.kind()), expected, "{most}");
        }
    }
}

#[test]
fn a_doctype_can_be_refused() {
    let parser = Parser::new().allow_doctype(false);
    let error = read(&parser, b"<!--c-->\n<!DOCTYPE a [<!ENTITY e 'x'>]><a/>").failure.unwrap();
    assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Limit(Limit::Doctype), (2, 1)));
    assert!(parser.parse("<a><!--<!DOCTYPE a>--></a>", ()).is_ok());
}

#[test]
fn the_size_of_a_doctype_is_limited_to_the_byte() {
    let doctype =
        "<!DOCTYPE a [<!ENTITY % p '<!ELEMENT a ANY>'> %p;<!--é--><!ATTLIST a k CDATA 'v'>] >";
    for most in 0..=doctype.len() {
        let mut limits = Limits::default();
        limits.max_doctype_bytes = most as u64;
        let failure =
            read(&Parser::new().limits(limits), format!("\n{doctype}<a/>").as_bytes()).failure;
        let expected = (most < doctype.len()).then_some(ErrorKind::Limit(Limit::DoctypeBytes));
        assert_eq!(failure.map(|error| error.kind()), expected, "{most}");
    }
}

#[test]
fn an_incremental_parser_says_when_its_root_has_closed() {
    let mut parser = Parser::new().incremental(());
    for (piece, has_closed) in
        [("", false), ("<s><a/>", false), ("</s", false), (">", true), ("\n", true)]
    {
        parser.feed(piece).unwrap();
        assert_eq!(parser.has_root_closed(), has_closed, "{piece}");
    }
}
