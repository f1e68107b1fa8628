//! Where XML 1.1 differs from 1.0.

use quick_sax::{ErrorKind, Parser};
use support::{Transcript, check_chunking};

use crate::common::*;

fn read(version: &str, root: &str) -> Transcript {
    let xml = format!("<?xml version='{version}'?>{root}");
    check_chunking(&Parser::new(), xml.as_bytes(), "doc", &[1, 2]).unwrap()
}

fn refusal(version: &str, root: &str) -> Option<ErrorKind> {
    read(version, root).failure.map(|error| error.kind())
}

#[test]
fn nel_and_ls_end_lines() {
    let root = "<a k='\u{85}\r\u{85}'>\u{85}\r\u{85}\u{2028}\r\u{2028}<b/></a>";
    let new = read("1.1", root);
    assert_eq!(new.lines[1..3], ["start a k=\"  \"", "text \n\n\n\n\n"]);
    assert_eq!((new.places[3].0, new.places[3].1), (8, 1));
    assert_eq!(read("1.0", root).lines[2], "text \u{85}\n\u{85}\u{2028}\n\u{2028}");
    assert_eq!(refusal("1.1", "\u{85}<a\u{2028}k=''/>"), None);
    assert_eq!(refusal("1.0", "<a\u{2028}k=''/>"), Some(ErrorKind::Syntax));
}

#[test]
fn control_characters_are_allowed_only_as_references() {
    assert_eq!(read("1.1", "<a>&#1;&#x80;</a>").lines[2], "text \u{1}\u{80}");
    assert_says(&read("1.1", "<a>\u{80}</a>").failure.unwrap(), "&#x80;");
    assert_eq!(refusal("1.1", "<a>&#0;</a>"), Some(ErrorKind::Syntax));
    assert_eq!(refusal("1.0", "<a>&#1;</a>"), Some(ErrorKind::Syntax));
    assert_eq!(refusal("1.0", "<a>\u{80}</a>"), None);
}

#[test]
fn a_prefix_can_be_undeclared() {
    assert_eq!(refusal("1.1", "<a xmlns:p='u'><b xmlns:p=''/><p:c/></a>"), None);
    assert_eq!(refusal("1.1", "<a xmlns:p='u'><p:b xmlns:p=''/></a>"), Some(ErrorKind::Namespace));
}

#[test]
fn a_later_minor_version_is_read_as_1_0() {
    assert_eq!(refusal("1.7", "<a>\u{80}</a>"), None);
    assert_eq!(refusal("2.0", "<a/>"), Some(ErrorKind::Syntax));
}

const LISTING: &str = "<List><Key id='&#x1B;'>a&#x1;b</Key><Size>1</Size></List>";

#[test]
fn references_to_controls_pass_on_request_and_nothing_else_does() {
    let strict = quick_dom::Document::parse(LISTING).unwrap_err();
    assert_eq!(strict.remedy(), Some(quick_sax::error::Remedy::ControlReferences));

    let parser = quick_dom::Parser::new().control_references(true);
    let with_entity =
        "<!DOCTYPE List [<!ENTITY e '&#1;'>]><List><Key id='&#27;'>a&e;b</Key></List>";
    for parser in [parser.clone(), parser.clone().repair(true)] {
        for xml in [LISTING, with_entity] {
            let listing = parser.parse(xml).unwrap();
            let key = listing.root().unwrap().child("Key").unwrap();
            assert_eq!((&*key.text_content(), key.attribute("id")), ("a\u{1}b", Some("\u{1b}")));
        }
    }
    for still_wrong in ["<a>&#0;</a>", "<a>&#xFFFE;</a>", "<a>\u{1}</a>"] {
        assert!(parser.parse(still_wrong).unwrap_err().kind().is_malformed());
    }
}

#[test]
fn controls_are_written_back_as_references_only_on_request() {
    let options =
        quick_sax::WriteOptions::new().forbidden_characters(quick_sax::Forbidden::Reference);
    for preserves in [false, true] {
        let parser = quick_dom::Parser::new().control_references(true).preserve(preserves);
        let mut listing = parser.parse(LISTING).unwrap();
        let size = listing.root().unwrap().child("Size").unwrap().id();
        listing.set_text_content(size, "\u{2}").unwrap();
        assert!(listing.to_xml().is_err());
        let written = listing.to_xml_with(options.clone()).unwrap();
        assert_eq!(parser.parse(&written).unwrap(), listing);
        assert_eq!(written.contains("<Key id='&#x1B;'>a&#x1;b</Key>"), preserves);
    }
    let mut writer = quick_sax::Writer::with_options(Vec::new(), options);
    assert!(writer.start("a").unwrap().text("\0").is_err());
    assert!(writer.comment("\u{1}").is_err());
}
