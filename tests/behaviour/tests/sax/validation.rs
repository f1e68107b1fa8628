//! Validity errors, warnings and ignorable white space.

use quick_sax::{ErrorKind, Parser};
use support::{Transcript, check_chunking};

use crate::common::*;

const LEAVES: &str = "<!ELEMENT b EMPTY><!ELEMENT c EMPTY>";

/// Validates at several cuts. The root is on line 2.
fn validated(subset: &str, root: &str) -> Transcript {
    let xml = format!("<!DOCTYPE a [{LEAVES}{subset}]>\n{root}");
    let parser = Parser::new().validation(true);
    let transcript = check_chunking(&parser, xml.as_bytes(), "doc", &[1, 2, 3, 7]).unwrap();
    assert!(transcript.failure.is_none(), "{:?}", transcript.failure);
    transcript
}

#[track_caller]
fn assert_one_error(subset: &str, root: &str, place: (u64, u64), words: &str) {
    let errors = validated(subset, root).invalid;
    assert_eq!(errors.len(), 1, "{errors:?}");
    assert_eq!((errors[0].kind(), line_and_column(&errors[0])), (ErrorKind::Invalid, place));
    assert_says(&errors[0], words);
}

#[test]
fn wrong_content_gives_one_error_that_says_what_was_expected() {
    for (model, root, column, words) in [
        ("(b,c)", "<a><c/><c/></a>", 4, r#"expected "b" in "a", found the element "c""#),
        ("(b,c)", "<a><b/></a>", 8, r#"expected "c" in "a", found its end"#),
        ("(b|c)", "<a/>", 1, r#"expected "b" or "c""#),
        ("(b*)", "<a><c/></a>", 4, r#""b" or the end tag"#),
        ("(b*)", "<a>  x &amp; y </a>", 6, "found text"),
        ("(b*)", "<a><![CDATA[ ]]></a>", 4, "found a CDATA section"),
        ("(b*)", "<a>&#32;</a>", 4, "found text written as a reference"),
        ("(#PCDATA|b)*", "<a>x<c/></a>", 5, r#"expected "b" or text"#),
        ("EMPTY", "<a><!--c--></a>", 4, "expected no content"),
        ("ANY", "<a><z/></a>", 4, r#""z" is not declared"#),
        ("ANY", "<b/>", 1, r#"expected the root "a""#),
    ] {
        assert_one_error(&format!("<!ELEMENT a {model}>"), root, (2, column), words);
    }
}

#[test]
fn a_wrong_attribute_gives_one_error_at_that_attribute() {
    for (list, content, column, words) in [
        ("k CDATA #REQUIRED", "<b/>", 4, r#"required attribute "k""#),
        ("k CDATA #IMPLIED", "<b z=''/>", 7, r#""z" is not declared for "b", which takes "k""#),
        ("k CDATA #FIXED 'v'", "<b k='w'/>", 7, r#"the fixed value "v""#),
        ("k (x|y) 'x'", "<b k='z'/>", 7, r#"expected "x" or "y""#),
        ("k NMTOKEN #IMPLIED", "<b k='x y'/>", 7, "one name token"),
        ("k ID #IMPLIED", "<b k='i'/><b k='i'/>", 17, "used twice"),
        ("k IDREFS #IMPLIED i ID #IMPLIED", "<b k='x y'/><b i='x'/>", 7, r#"the ID "y""#),
        ("k ENTITY #IMPLIED", "<b k='e'/>", 7, "an unparsed entity"),
    ] {
        let subset = format!("<!ELEMENT a ANY><!ATTLIST b {list}>");
        assert_one_error(&subset, &format!("<a>{content}</a>"), (2, column), words);
    }
}

#[test]
fn a_wrong_declaration_gives_one_error_at_its_start() {
    for (declaration, words) in [
        ("<!ELEMENT b ANY>", "declared twice"),
        ("<!ELEMENT d (#PCDATA|b|b)*>", "listed twice"),
        ("<!ATTLIST b i ID 'x'>", "#IMPLIED or #REQUIRED"),
        ("<!ATTLIST b i ID #IMPLIED j ID #IMPLIED>", "second ID"),
        ("<!ENTITY u SYSTEM 'u' NDATA n>", r#"the notation "n" is not declared"#),
    ] {
        assert_one_error(&format!("<!ELEMENT a ANY>\n{declaration}"), "<a/>", (2, 1), words);
    }
}

#[test]
fn by_default_the_first_error_ends_the_parse() {
    let error = Parser::new().validation(true).parse("<a/>", ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert_says(&error, "DOCTYPE");
}

#[test]
fn only_validation_warns() {
    let xml = "<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST z k CDATA ''>]><a/>";
    let warnings = |on| {
        let found = events(&Parser::new().validation(on), xml);
        found.iter().filter(|line| line.starts_with("Warning: 1:30")).count()
    };
    assert_eq!((warnings(true), warnings(false)), (1, 0));
}

#[test]
fn white_space_is_ignorable_only_in_element_content_and_when_validating() {
    let subset = "<!ELEMENT a (m)><!ELEMENT m (#PCDATA)>";
    let root = "<a> \r\n\t<m> </m>\r</a>";
    assert_eq!(
        body(&inner_events(validated(subset, root))),
        ["start a", "ignorable  \n\t", "start m", "text  ", "end m", "ignorable \n", "end a"]
    );
    let plain = events(&Parser::new(), format!("<!DOCTYPE a [{subset}]>{root}"));
    assert_eq!(body(&plain)[1], "text  \n\t");
}

#[test]
fn a_run_with_any_data_in_it_is_not_ignorable() {
    let found = inner_events(validated("<!ELEMENT a (b*)>", "<a>    x    </a>"));
    assert_eq!(body(&found)[2..], ["text     x    ", "end a"]);
}

#[test]
fn an_ambiguous_model_accepts_exactly_its_language() {
    // The fourth child from the end must be b, which no deterministic model can say.
    let subset = "<!ELEMENT a ((b|c)*,b,(b|c),(b|c),(b|c))>";
    for bits in 0..64 {
        let child = |n: u32| if bits >> n & 1 == 1 { "<b/>" } else { "<c/>" };
        let root = format!("<a>{}</a>", (0..6).rev().map(child).collect::<String>());
        assert_eq!(validated(subset, &root).invalid.is_empty(), child(3) == "<b/>", "{root}");
    }
}

#[test]
fn a_model_with_an_exponential_automaton_is_judged_rightly() {
    // Enough different states to make the validator drop its cache on the way.
    let subset = format!("{LEAVES}<!ELEMENT a ((b|c)*,b{})>", ",(b|c)".repeat(60));
    let child = |n: u64| ["<b/>", "<c/>"][(n * n * n % 1_000_003 % 2) as usize];
    let start: String = (0..20_000).map(child).collect();
    for (decisive, is_valid) in [("<b/>", true), ("<c/>", false)] {
        let xml = format!("<!DOCTYPE a [{subset}]><a>{start}{decisive}{}</a>", "<c/>".repeat(60));
        assert_eq!(Parser::new().validation(true).parse(xml, ()).is_ok(), is_valid);
    }
}

#[test]
fn a_repeat_inside_a_repeat_allows_what_it_should() {
    for (model, valid, invalid) in [
        ("(b+|c*)+", &["", "b", "cbbc"][..], &["d"][..]),
        ("(b+|c+)+", &["b", "ccb"], &[""]),
        ("((b+,c*)|d+)*", &["", "bbcc", "bbd", "bcbd"], &["c", "dc"]),
        ("(((b+)?)+,c)", &["c", "bbc"], &["b", "cc"]),
    ] {
        let is_valid = |children: &&str| {
            let children: String = children.chars().map(|name| format!("<{name}/>")).collect();
            let declared = "<!ELEMENT b EMPTY><!ELEMENT c EMPTY><!ELEMENT d EMPTY>";
            let xml = format!("<!DOCTYPE a [<!ELEMENT a {model}>{declared}]><a>{children}</a>");
            Parser::new().validation(true).parse(xml, ()).is_ok()
        };
        assert!(valid.iter().all(is_valid) && !invalid.iter().any(is_valid), "{model}");
    }
}
