//! The ways to take a result.

use quick_xslt::dom::Builder;
use quick_xslt::{Document, Stylesheet};

use crate::{SHOP, outcome, rooted};

#[test]
fn each_method_writes_in_its_own_way() {
    let page = "<html><br/><p/><script>a &lt; b</script></html>";
    let in_xhtml = page.replace("<html>", "<html xmlns='http://www.w3.org/1999/xhtml'>");
    for (method, body, expected) in [
        ("xml", page, "<html><br/><p/><script>a &lt; b</script></html>"),
        ("html", page, "<!DOCTYPE html>\n<html><br><p></p><script>a < b</script></html>"),
        (
            "xhtml",
            &in_xhtml,
            "<!DOCTYPE html>\n<html xmlns=\"http://www.w3.org/1999/xhtml\"><br /><p></p><script>a &lt; b</script></html>",
        ),
        ("text", page, "a < b"),
        ("json", "<xsl:sequence select='[1, map { \"a\": true() }]'/>", "[1,{\"a\":true}]"),
        ("adaptive", "<xsl:sequence select='1, \"a\"'/>", "1\n\"a\""),
    ] {
        let output = format!("<xsl:output method='{method}' indent='no' html-version='5'/>");
        assert_eq!(outcome(&rooted("3.0", body, &output)), expected);
    }
}

#[test]
fn a_character_map_may_write_what_is_not_xml() {
    let declarations = "<xsl:output use-character-maps='jsp'/><xsl:character-map name='jsp'>\
        <xsl:output-character character='«' string='&lt;%'/></xsl:character-map>";
    assert_eq!(
        outcome(&rooted("3.0", "<a b='«&lt;'>«&lt;</a>", declarations)),
        "<a b=\"<%&lt;\"><%&lt;</a>"
    );
}

#[test]
fn text_bytes_a_tree_and_events_are_one_result() {
    let stylesheet = Stylesheet::new(rooted(
        "3.0",
        "<a b='€'>é€&#x85;</a>",
        "<xsl:output encoding='ISO-8859-1'/>",
    ))
    .unwrap();
    let result = stylesheet.transform(SHOP).unwrap();
    let bytes = result.to_bytes().unwrap();
    assert!(bytes.ends_with(b">\xE9&#x20AC;&#x85;</a>"));

    let mut written = Vec::new();
    result.write_to(&mut written).unwrap();
    assert_eq!(written, bytes);
    let mut builder = Builder::new();
    result.send_to(&mut builder).unwrap();
    let document = result.to_document().unwrap();
    for other in
        [builder.finish(), Document::parse(&bytes), Document::parse(result.to_text().unwrap())]
    {
        assert_eq!(
            other.unwrap().root().unwrap().to_xml().unwrap(),
            document.root().unwrap().to_xml().unwrap()
        );
    }
}

#[test]
fn a_result_with_two_roots_is_no_document() {
    let result = Stylesheet::new(rooted("3.0", "<a/><b/>", "")).unwrap().transform(SHOP).unwrap();
    assert!(result.to_text().unwrap().ends_with("<a/><b/>"));
    assert!(result.to_document().is_err());
}

#[test]
fn a_page_names_its_encoding_once() {
    let page = crate::of_body("<html><head><meta charset='koi8-r'/></head></html>");
    assert!(page.contains("charset=UTF-8") && !page.contains("koi8-r"), "{page}");
}
