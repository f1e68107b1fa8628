//! A part is joined exactly when that is as good as feeding it.

use quick_sax::{Error, Parser};

/// Feeds `start` and `between`, and tries to join `part` on the guess that was made after `start`.
fn joins(start: &str, between: &[u8], part: &str) -> bool {
    let mut whole = Parser::new().incremental(());
    whole.feed(start).unwrap();
    let part = whole.part_parser().unwrap().parse(part.as_bytes(), ());
    whole.feed(between).unwrap();
    part.and_then(|part| whole.join(&part)).is_some()
}

#[test]
fn a_part_may_close_and_open_elements() {
    assert!(joins("<r xmlns:p='u'>", b"<a><p:b>", "<c/></p:b></a><d xmlns='v'><e>text"));
}

#[test]
fn a_wrong_guess_is_refused() {
    for (between, part) in [
        (&b"<!--"[..], "<a/>"),
        (b"<![CDATA[", "<a/>"),
        (b"\xC3", "<a/>"),
        (b"<a>", "<c/></b>"),
        (b"<a xmlns='u'>", "<b/>"),
        (b"", "<a/></r>"),
        (b"</r>", "<a/>"),
        (b"", "<a/><!--"),
        (b"", "text<a/>"),
    ] {
        assert!(!joins("<r>", between, part), "{part}");
    }
    assert!(!joins("<r><a xmlns:p='u'>", b"", "<b/></a><p:c/>"));
}

#[test]
fn a_part_of_another_document_is_refused() -> Result<(), Error> {
    let [mut one, mut other] = [(); 2].map(|()| Parser::new().incremental(()));
    one.feed("<r>").and(other.feed("<r>"))?;
    let part = one.part_parser().unwrap().parse(b"<a/>", ()).unwrap();
    assert!(other.join(&part).is_none() && one.join(&part).is_some());
    Ok(())
}

#[test]
fn a_later_error_knows_the_lines_and_the_elements_of_a_part() -> Result<(), Error> {
    let start = "<r>\n é";
    let part = "<a/>\r\n<b>\n é<c>";
    let end = "</b>";
    let mut whole = Parser::new().incremental(());
    whole.feed(start)?;
    let part_alone = whole.part_parser().unwrap().parse(part.as_bytes(), ()).unwrap();
    whole.join(&part_alone).unwrap();
    let joined = whole.feed(end).unwrap_err();
    let plain = quick_sax::parse([start, part, end].concat(), ()).unwrap_err();
    assert_eq!((joined.to_string(), joined.excerpt()), (plain.to_string(), plain.excerpt()));
    Ok(())
}
