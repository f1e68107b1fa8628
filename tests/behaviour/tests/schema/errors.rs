use quick_schema::{Error, ErrorKind, Errors, Violation};

use crate::helpers::{LIBRARY, library_schema, summary};

/// The one error of the library with this change.
#[track_caller]
fn only_error(old: &str, new: &str) -> Error {
    assert!(LIBRARY.contains(old));
    let errors = library_schema().validate(LIBRARY.replace(old, new)).unwrap_err();
    assert_eq!(errors.len(), 1, "{errors}");
    errors.into()
}

#[test]
fn each_kind_of_fault_is_one_error_with_its_place_and_rule() {
    library_schema().validate(LIBRARY).unwrap();
    for (old, new, line, expected) in [
        ("7.50", "7.505", 4, "/library/shelf/book/price cvc-fractionDigits-valid"),
        ("AB-17", "ab-17", 10, "/library/loan/card cvc-pattern-valid"),
        ("<title>Emma</title>", "", 4, "/library/shelf/book/year cvc-complex-type.2.4"),
        ("<length>PT2H33M</length>", "", 5, "/library/shelf/film cvc-complex-type.2.4"),
        (r#" number="1""#, "", 4, "/library/shelf/book cvc-complex-type.4"),
        (r#"number="1""#, r#"numbre="1""#, 4, "/library/shelf/book/@numbre cvc-complex-type.3.2"),
        (
            r#"number="1""#,
            r#"number="one""#,
            4,
            "/library/shelf/book/@number cvc-datatype-valid.1.2.1",
        ),
        (
            r#"number="1""#,
            r#"number="2.00""#,
            5,
            "/library/shelf/film cvc-identity-constraint.4.2.2",
        ),
        ("<item>3", "<item>4", 10, "/library/loan cvc-identity-constraint.4.3"),
        (r#"number="1""#, r#"number="3""#, 10, "/library/loan cvc-identity-constraint.4.3"),
        (r#"beside="b""#, r#"beside="b c""#, 3, "/library/shelf cvc-id.1"),
        (r#"id="a""#, r#"id="b""#, 7, "/library/shelf[2]/@id cvc-id.2"),
        (
            r#"nil="true"/>"#,
            r#"nil="true">1</year>"#,
            8,
            "/library/shelf[2]/book/year cvc-elt.3.2.1",
        ),
        ("<name>", "<name xsi:type='Price'>", 2, "/library/name/@xsi:type cvc-elt.4.3"),
        ("<loan>", "<loan>text", 10, "/library/loan cvc-complex-type.2.3"),
    ] {
        let error = only_error(old, new);
        assert_eq!(error.location().unwrap().line(), line, "{error}");
        assert_eq!(summary(Err(error.into())), [expected]);
    }
}

#[test]
fn an_error_says_what_was_found_expected_and_meant() {
    let error = only_error("<title>Emma</title>", "<titel>Emma</titel>");
    let message =
        r#"the element "titel" is not allowed here; expected "title"; did you mean "title"?"#;
    assert_eq!(
        error.to_string(),
        format!("4:22: {message} [/library/shelf/book/titel, cvc-complex-type.2.4]")
    );

    let error = only_error("<name>", "<name xmlns=''>");
    assert_eq!(Violation::of(&error).unwrap().near_miss(), Some("{urn:library}name"));

    let error = only_error("damaged", "Damaged");
    let violation = Violation::of(&error).unwrap();
    assert_eq!((violation.found(), violation.near_miss()), ("Damaged", Some("damaged")));
    assert_eq!(violation.expected(), ["an xs:float", "\"good\"", "\"damaged\""]);
}

#[test]
fn a_wrong_value_points_at_its_start_tag() {
    let excerpt = only_error("<year>1815", "<year>\nsoon\n").excerpt().unwrap();
    let (line, caret) = excerpt.split_once('\n').unwrap();
    assert!(line[caret.len() - 1..].starts_with("<year>"), "{excerpt}");
}

#[test]
fn every_error_is_given_and_a_fatal_one_comes_last() {
    let damaged = LIBRARY.replace("1815", "x").replace("1927", "y").replace("</library>", "");
    let errors = library_schema().validate(damaged).unwrap_err();
    let kinds = [ErrorKind::Invalid, ErrorKind::Invalid, ErrorKind::UnexpectedEnd];
    assert_eq!(Vec::from_iter(errors.iter().map(Error::kind)), kinds);

    let as_one = Error::from(errors);
    assert!(as_one.message().ends_with("(and 2 more errors)"));
    assert_eq!(Violation::of(&as_one).unwrap().found(), "x");
    assert_eq!(Errors::from(as_one).len(), 3);
}

#[test]
fn an_entity_that_was_not_read_cannot_pass() {
    let document =
        format!("<!DOCTYPE library SYSTEM 'x.dtd'>{}", LIBRARY.replace("Town", "&town;"));
    assert_eq!(summary(library_schema().validate(document)), ["/library/name infoset"]);
}

#[test]
fn the_ids_and_keys_in_a_wrong_element_are_not_missed() {
    for name in ["shelve", "cupboard"] {
        let renamed = LIBRARY.replace(r#"<shelf id="b">"#, &format!(r#"<{name} id="b">"#));
        let renamed = renamed.replace("</shelf>\n  <loan>", &format!("</{name}><loan>"));
        assert_eq!(
            summary(library_schema().validate(renamed)),
            [format!("/library/{name} cvc-complex-type.2.4")]
        );
    }
}
