//! The DTD's events, and internal entities.

use quick_sax::{ErrorKind, Parser};

use crate::common::*;

/// The events of an internal subset, without those that frame it.
fn declared(subset: &str) -> Vec<String> {
    let all = events(&Parser::new(), format!("<!DOCTYPE a [{subset}]><a/>"));
    all[1..].iter().take_while(|line| !line.starts_with("subset ")).cloned().collect()
}

#[test]
fn the_doctype_frames_its_subsets() {
    let xml = "<!DOCTYPE a PUBLIC ' p\n q ' 'a.dtd' [\r\n<!--c--><?p d?>]><a/>";
    let expected = [
        "start-dtd a p q a.dtd",
        "comment c",
        "pi p d",
        "subset \n<!--c--><?p d?>",
        "skipped [dtd]",
        "end-dtd",
    ];
    assert_eq!(events(&Parser::new(), xml)[..6], expected);
}

#[test]
fn content_models_are_reported_without_white_space() {
    assert_eq!(
        declared(
            "<!ELEMENT a ( b+ , ( c | d )* )?><!ELEMENT b EMPTY><!ELEMENT c ( #PCDATA | b )*>"
        ),
        ["element a (b+,(c|d)*)?", "element b EMPTY", "element c (#PCDATA|b)*"]
    );
}

#[test]
fn attributes_are_reported_with_type_mode_and_default() {
    let subset = "<!ATTLIST a i ID #REQUIRED e ( x | y ) ' x ' n NOTATION ( m ) #IMPLIED \
        f CDATA #FIXED '&lt;'>";
    let expected = [
        "attribute a i ID #REQUIRED -",
        "attribute a e (x|y) - x",
        "attribute a n NOTATION (m) #IMPLIED -",
        "attribute a f CDATA #FIXED <",
    ];
    assert_eq!(declared(subset), expected);
}

#[test]
fn entities_and_notations_go_to_their_roles() {
    let subset = "<!ENTITY i '&#65;&x;'><!ENTITY % p 'v'><!ENTITY x PUBLIC 'px' 'sx'>\
        <!NOTATION n PUBLIC 'pn'><!ENTITY u SYSTEM 'su' NDATA n>";
    assert_eq!(
        declared(subset),
        [
            "internal i A&x;",
            "internal %p v",
            "external x px sx",
            "notation n pn -",
            "unparsed u - su n"
        ]
    );
}

#[test]
fn only_the_declaration_that_binds_is_reported() {
    assert_eq!(
        declared("<!ENTITY e '1'><!ENTITY e '2'><!ATTLIST a k CDATA '1' k CDATA '2'>"),
        ["internal e 1", "attribute a k CDATA - 1"]
    );
}

#[test]
fn a_parameter_entity_has_bounds() {
    assert_eq!(
        declared("<!ENTITY % p '<!ELEMENT a ANY>'>%p;")[1..],
        ["start-entity %p", "element a ANY", "end-entity %p"]
    );
}

#[test]
fn declarations_after_an_unread_parameter_entity_count_only_when_standalone() {
    let xml = "<!DOCTYPE a [<!ENTITY % p SYSTEM 'p'>%p;<!ENTITY e 'x'><!ATTLIST a k CDATA 'v'>]>\
        <a>&e;</a>";
    let found = events(&Parser::new(), xml);
    assert_eq!(found[2], "skipped %p");
    assert_eq!(body(&found), ["start a", "skipped e", "end a"]);
    let found = events(&Parser::new(), format!("<?xml version='1.0' standalone='yes'?>{xml}"));
    assert_eq!(body(&found)[..3], ["start a k=\"v\"", "start-entity e", "text x"]);
}

#[test]
fn general_entities_nest_and_hold_markup() {
    let xml = "<!DOCTYPE a [<!ENTITY o '<b>&i;</b>'><!ENTITY i '&#38;#60;'>]><a>&o;</a>";
    assert_eq!(
        body(&events(&Parser::new(), xml))[1..8],
        [
            "start-entity o",
            "start b",
            "start-entity i",
            "text <",
            "end-entity i",
            "end b",
            "end-entity o"
        ]
    );
}

#[test]
fn what_starts_in_an_entity_must_end_in_it() {
    for value in ["<b>", "</a><a>", "<b", "<!--", "<![CDATA[", "&#38;", "]]>"] {
        let error = failure(format!("<!DOCTYPE a [<!ENTITY e '{value}'>]>\n<a>&e;</a>"));
        assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Syntax, (2, 4)), "{value}");
    }
}
