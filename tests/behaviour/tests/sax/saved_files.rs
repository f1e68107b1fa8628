//! Files as people save them.

use quick_sax::Parser;
use support::{cases, check_chunking};

use crate::common::*;

#[test]
fn every_case_gets_its_verdict() {
    let all = cases::all().unwrap();
    assert!(all.len() > 20);
    let wrong = |case: &cases::Case| case.run().err().map(|why| format!("{}: {why}", case.name));
    assert_eq!(all.iter().filter_map(wrong).collect::<Vec<_>>(), [""; 0]);
}

/// The ways in which an editor might save `xml`, which has LF, single quotes and no declaration.
fn variants(xml: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for declaration in ["", "<?xml version='1.0'?>"] {
        for (line_end, quote) in [("\n", "'"), ("\r\n", "\""), ("\r", "'")] {
            let text = format!("{declaration}{xml}").replace('\n', line_end).replace('\'', quote);
            let marked = format!("\u{FEFF}{text}");
            all.extend([utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes)]);
            all.extend([utf32(&marked, u32::to_le_bytes), marked.into(), text.into()]);
        }
    }
    all
}

const DOCUMENT: &str = "\n<!DOCTYPE a [\n<!ENTITY e 'é\n<b/>'>\n<!ATTLIST b d CDATA '1\n2'>]>\n\
    <a\n k='x\ny'>\n\n😀&e;<![CDATA[\n]]><!--\n--><?p a\nb?>\n</a\n>\n";

#[test]
fn how_a_document_is_saved_changes_no_event_and_no_position() {
    let read = |bytes: &[u8]| {
        let found = check_chunking(&Parser::new(), bytes, "doc", &[1, 2, 3]).unwrap();
        assert!(found.failure.is_none(), "{:?}", found.failure);
        let places = found.places.iter().map(|&(line, column, _)| (line, column));
        // The subset's literal text shows the quotes.
        found.lines.iter().map(|line| line.replace('\'', "\"")).zip(places).collect::<Vec<_>>()
    };
    let expected = read(DOCUMENT.as_bytes());
    for bytes in variants(DOCUMENT) {
        assert_eq!(read(&bytes), expected);
    }
}

#[test]
fn how_a_document_is_saved_changes_no_error() {
    let broken = DOCUMENT.replace("</a", "</z");
    for bytes in variants(&broken) {
        assert_eq!(failure(bytes).to_string(), failure(&broken).to_string());
    }
}
