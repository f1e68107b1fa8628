//! The public rules for names and white space are those that the parser applies.

use quick_sax::Parser;
use quick_sax::syntax::{is_blank, is_name, is_plain_name, is_qualified_name, trimmed, words};

#[test]
fn a_name_is_what_the_parser_takes_for_one() {
    for name in
        ["a", "p:a", "p:a:b", ":a", "p:", "p:1", "1a", "-a", "a-1.é", "a\u{D7}", "\u{10000}", ""]
    {
        let tag = format!("<{name} xmlns:p='urn:p'/>");
        let is_read = |namespaces| Parser::new().namespaces(namespaces).parse(&tag, ()).is_ok();
        assert_eq!(is_name(name), is_read(false), "{name}");
        assert_eq!(is_qualified_name(name), is_read(true), "{name}");
        assert_eq!(is_plain_name(name), is_read(true) && !name.contains(':'), "{name}");
    }
}

#[test]
fn only_four_characters_are_white_space() {
    assert!(is_blank(" \t\r\n") && is_blank(""));
    assert!(!is_blank("\u{A0}") && !is_blank("\u{C}"));
    assert_eq!(trimmed("\r\n\u{A0}a "), "\u{A0}a");
    assert_eq!(words(" a\u{2003}b\tc ").collect::<Vec<_>>(), ["a\u{2003}b", "c"]);
}
