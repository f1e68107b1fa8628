//! Tags in one call, the kinds of chunk, and errors with a cause.

use quick_sax::{AttributesBuf, Chunk, Error, ErrorKind, Parser, Version, Writer};

#[test]
fn a_tag_is_started_with_its_attributes() -> Result<(), Error> {
    let owned: AttributesBuf = [("k", "<")].into_iter().collect();
    let mut writer = Writer::new(Vec::new());
    writer.start_with("a", [("v", Version::V1_0.to_string())])?;
    writer.start_with("b", owned.as_attributes().into_iter().map(|it| (it.name(), it.value())))?;
    writer.end()?.end()?;
    assert_eq!(writer.finish()?, br#"<a v="1.0"><b k="&lt;"/></a>"#);
    Ok(())
}

#[test]
fn text_and_bytes_are_chunks() {
    fn accepts(chunk: impl Chunk) -> bool {
        let mut parser = Parser::new().incremental(());
        parser.feed(chunk).and_then(|()| parser.close()).is_ok()
    }
    let xml = "<?xml version='1.0' encoding='US-ASCII'?><é/>";
    assert!(accepts(xml) && accepts(String::from(xml)) && accepts(b"<a/>"));
    assert!(!accepts(xml.as_bytes()) && !accepts(Vec::from(xml)));
}

#[test]
fn a_progressive_parse_lends_its_handler() -> Result<(), Error> {
    let parse = Parser::new().progressive("<a/>", Writer::new(Vec::new()))?;
    assert!(!parse.handler().is_pretty());
    Ok(())
}

#[test]
fn an_error_keeps_the_cause_it_is_given() {
    let error = Error::new(ErrorKind::Handler, "no").with_cause(std::fmt::Error);
    assert!(error.downcast::<std::fmt::Error>().is_ok());
}
