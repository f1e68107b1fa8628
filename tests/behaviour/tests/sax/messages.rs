//! Messages say what was found, what was expected and where.

use crate::common::*;

#[test]
fn the_usual_mistakes_get_a_hint() {
    let cases: [(&[u8], (u64, u64), &str); 13] = [
        (b"<a>R & D</a>", (1, 6), "&amp;"),
        (b"<a href='?x=1&y=2'/>", (1, 14), "&amp;"),
        (b"<a>1 < 2</a>", (1, 7), "&lt;"),
        (b"<a>&nbsp;</a>", (1, 4), "&#160;"),
        (b"\n<?xml version='1.0'?><a/>", (2, 1), "blank line"),
        (b"<a>caf\xE9</a>", (1, 7), "Latin-1"),
        (b"<!doctype html><html>", (1, 1), "HTML"),
        (b"<!DOCTYPE html><html><br></html>", (1, 26), "HTML"),
        (b"<HTML><body bgcolor=red>", (1, 21), "HTML"),
        (b"\x1F\x8B\x08\0", (1, 1), "gzip"),
        (b"{\"a\": 1}", (1, 1), "JSON"),
        (b"", (1, 1), "empty"),
        (b"<a/><a/>", (1, 5), "second root"),
    ];
    for (xml, place, hint) in cases {
        let error = failure(xml);
        assert_says(&error, hint);
        assert_eq!(line_and_column(&error), place, "{error}");
    }
}

#[test]
fn xhtml_is_not_sent_to_an_html_parser() {
    let xml = "<?xml version='1.0'?><html xmlns='http://www.w3.org/1999/xhtml'><p></html>";
    let error = failure(xml);
    assert!(!error.message().contains("needs an HTML parser"), "{error}");
}

#[test]
fn a_mismatched_or_unclosed_element_says_where_it_was_opened() {
    // The long text puts the start tag into a window that is gone.
    for text in [String::new(), "x".repeat(200_000)] {
        let opened = r#""</b>" to close the element opened at line 2, column 3"#;
        let mismatched = failure(format!("<a>\n  <b>{text}</a>"));
        assert_eq!(mismatched.message(), format!(r#"expected {opened}, found "</a>""#));
        assert_says(&failure(format!("<a>\n  <b>{text}")), opened);
        assert_says(&failure(format!("<a>\n <![CDATA[{text}")), "opened at line 2, column 2");
    }
}

#[test]
fn an_error_in_an_internal_entity_names_it_and_points_at_its_use() {
    for (root, column) in [("<a>&outer;</a>", 4), ("<a k='&outer;'/>", 7)] {
        let subset = "<!ENTITY inner '&absent;'><!ENTITY outer '&inner;'>";
        let error = failure(format!("<!DOCTYPE a [{subset}]>\n{root}"));
        assert_says(&error, r#"in the entity "inner""#);
        assert_eq!(line_and_column(&error), (2, column));
    }
}

#[test]
fn the_excerpt_has_a_caret_under_the_spot() {
    let error = failure("<a>\n\t日本</b> rest\nnext line");
    let excerpt = "2 |  日本</b> rest\n  |      ^";
    assert_eq!(error.excerpt().unwrap(), excerpt);
    assert_eq!(format!("{error:#}"), format!("2:4: {}\n{excerpt}", error.message()));
}

#[test]
fn a_huge_line_or_name_is_cut_to_fit() {
    let long = "x".repeat(200_000);
    let error = failure(format!("<a>{long}</{long}>"));
    let excerpt = error.excerpt().unwrap();
    let (line, caret) = excerpt.split_once('\n').unwrap();
    assert!(line.len() < 120 && line.starts_with("1 | ...") && line.ends_with("..."), "{line}");
    assert_eq!(line.find("</"), caret.find('^'));
    assert!(error.message().len() < 200);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let shown = format!("{:#}", failure("<?xml version='\u{1B}[2J'?><a/>"));
    assert!(!shown.contains('\u{1B}'), "{shown:?}");
}

#[test]
fn the_excerpt_of_a_bad_character_shows_the_rest_of_its_line() {
    let excerpt = failure("<a>one\u{1}two</a>").excerpt().unwrap();
    assert!(excerpt.contains("two"), "{excerpt}");
}

#[test]
fn an_unknown_id_has_an_excerpt_like_any_validity_error() {
    let xml = "<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a r IDREF #IMPLIED>]>\n<a r='x'/>";
    let error = quick_sax::Parser::new().validation(true).parse(xml, ()).unwrap_err();
    assert!(error.excerpt().is_some(), "{error}");
}

#[test]
fn a_namespace_name_that_is_a_skipped_reference_is_blamed_on_that_reference() {
    assert_says(&failure("<!DOCTYPE a SYSTEM 'unread'><a xmlns:p='&space-uri;'/>"), "space-uri");
}

/// The message for `input`, which must be the same however that is cut.
#[track_caller]
fn message(input: impl AsRef<[u8]>) -> String {
    let transcript =
        support::check_chunking(&quick_sax::Parser::new(), input.as_ref(), "a.xml", &[1, 2, 3, 7]);
    transcript.unwrap().failure.unwrap().message().to_owned()
}

#[test]
fn the_advice_for_a_bad_byte_would_read_it_rightly() {
    let advice = message(b"<a>\x93quoted\x94</a>");
    assert!(advice.contains("encoding=\"windows-1252\"") && !advice.contains("8859"), "{advice}");
    for damaged in [&b"<a>caf\xC3\xA9 \xE2\x80 </a>"[..], b"\xEF\xBB\xBF<a>\x93</a>"] {
        let advice = message(damaged);
        assert!(advice.contains("damaged") && !advice.contains("1252"), "{advice}");
    }
}

#[test]
fn the_advice_for_a_late_declaration_loses_nothing() {
    for (before, advice) in [
        ("\n", "remove whatever comes before"),
        ("<!--licence-->", "move it"),
        ("<?xml version='1.0'?>", "remove this one"),
        ("<a/>\n", "second document"),
        ("<a>", "another document"),
    ] {
        let message = message(format!("{before}<?xml version='1.0'?><b/>"));
        assert!(message.contains(advice), "{message}");
        assert_eq!(message.contains("whatever"), before == "\n", "{message}");
    }
}

#[test]
fn a_surrogate_pair_is_named_with_the_reference_to_write() {
    for pair in ["&#55357;&#56832;", "&#xD83D;&#xde00;"] {
        for xml in [format!("<a>{pair}</a>"), format!("<a k='{pair}'/>")] {
            let message = message(xml);
            assert!(
                message.contains("is a surrogate pair") && message.contains("&#x1F600;"),
                "{message}"
            );
        }
    }
    for half in [
        "<a>&#55357;x</a>",
        "<a>&#56832;</a>",
        "<a>&#55357;&#65;</a>",
        "<a>&#55357;&amp;",
        "<a>&#55357;",
    ] {
        assert!(message(half).contains("half of a surrogate pair"), "{half}");
    }
}

#[test]
fn a_hint_comes_only_where_it_can_apply() {
    for json in ["{\"a\": 1}", "\n[\n  {}]"] {
        assert!(message(json).contains("JSON"), "{json}");
    }
    for other in ["[Warning] x<a/>", "<?xml version='1.0'?>{\"a\"}", "<!--c-->[[", "{"] {
        assert!(!message(other).contains("JSON"), "{other}");
    }
    assert_says(&failure("<a/>\u{FEFF}<?xml version='1.0'?><a/>"), "second document");
    assert_says(&failure("data/feed.xml"), "from_path");
    for error in [
        failure(b"feed.xml"),
        failure("Warning: x<a/>"),
        failure("<!--c-->feed.xml"),
        failure("Not Found"),
        failure("Error."),
    ] {
        assert!(!error.message().contains("from_path"), "{error}");
    }
}
