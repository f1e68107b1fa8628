//! An error has the W3C's code, a caret, the value at fault and what was expected.

use quick_xpath::{Document, ErrorCode, ErrorKind, Options, Value, XPath};

#[test]
fn the_message_says_what_was_found_and_what_was_expected() {
    let order = Document::parse("<order due='31.1.2027'><n>1</n><n>two</n></order>").unwrap();
    for (expression, expected) in [
        ("//n[. >]", r#"1:8: XPST0003: expected an expression, found "]""#),
        (
            "1 (: open",
            "1:3: XPST0003: expected an operator or the end, found a comment that is not closed",
        ),
        (
            "uper-case(.)",
            "1:1: XPST0017: there is no function uper-case(); did you mean upper-case()?",
        ),
        ("date(.)", "1:1: XPST0017: there is no function date(); did you mean xs:date()?"),
        ("map:key(.)", "1:1: XPST0017: there is no function map:key(); did you mean map:keys()?"),
        ("substring(.)", "1:1: XPST0017: substring() takes 2 or 3 arguments, found 1"),
        (
            ". cast as xs:intger",
            "1:11: XQST0052: there is no simple type xs:intger; did you mean xs:integer?",
        ),
        ("1 + $n", "1:5: XPST0008: the variable $n has no value"),
        (
            "1, xs:date(//@due)",
            r#"1:4: FORG0001: expected an xs:date such as 2027-12-31, found "31.1.2027""#,
        ),
        ("sum(//n)", r#"1:7: FORG0001: expected an xs:double, found "two", at /order/n[2]"#),
        ("'a' + 1", r#"1:5: XPTY0004: + does not apply to the xs:string "a" and the xs:integer 1"#),
        (
            "upper-case(\n//n)",
            r#"2:1: XPTY0004: argument 1 of upper-case(): expected xs:string?, found 2 items, of which the first is the element "n""#,
        ),
        (
            "[1, 2](3)",
            "1:1: FOAY0001: expected a position from 1 to 2 in the array, found the xs:integer 3",
        ),
    ] {
        let error = XPath::new(expression)
            .and_then(|xpath| xpath.evaluate::<Value<'_>>(&order))
            .unwrap_err();
        assert_eq!((error.to_string().as_str(), error.kind()), (expected, ErrorKind::Expression));
    }
}

#[test]
fn the_caret_stands_under_the_part_that_failed() {
    let error = XPath::new("for $n in 0 to 1 return 6 idiv $n")
        .unwrap()
        .evaluate::<Vec<u8>>(())
        .unwrap_err();
    assert_eq!(
        error.excerpt().unwrap(),
        "1 | for $n in 0 to 1 return 6 idiv $n\n  |                           ^"
    );
}

#[test]
fn an_expression_can_raise_a_code_of_its_own() {
    let error = XPath::new("error(QName('urn:shop', 's:empty'), 'no stock')")
        .unwrap()
        .holds(())
        .unwrap_err();
    let code = ErrorCode::of(&error).unwrap();
    assert_eq!((code.namespace_uri(), code.local_name()), ("urn:shop", "empty"));
    assert_eq!(error.message(), "Q{urn:shop}empty: no stock");
}

#[test]
fn a_mistake_in_the_options_is_reported_by_compiling() {
    let message = |options: Options| options.compile("1").unwrap_err().bare_message().to_owned();
    assert_eq!(
        message(Options::new().function("my:f", || 1)),
        r#"XPST0081: in the options: the prefix "my" is not bound"#
    );
    assert_eq!(
        message(Options::new().default_collation("urn:c")),
        r#"FOCH0002: in the options: there is no collation "urn:c""#
    );
}
