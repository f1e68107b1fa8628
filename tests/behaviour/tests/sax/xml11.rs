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
