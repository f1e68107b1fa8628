//! The root around records, and the short ways to a root, an attribute and one error type.

use quick_dom::{Document, DomError, DomErrorKind, Error, ErrorKind, Limit, Parser, Writer};

#[test]
fn records_tell_the_root_around_them() -> Result<(), Error> {
    let mut records = Parser::new().records("<list v='2'><item/></list>", "item")?;
    assert_eq!(records.next().unwrap()?.root()?.tag_name(), "item");
    assert_eq!(records.envelope().unwrap().to_xml()?, r#"<list v="2"/>"#);
    Ok(())
}

#[test]
fn a_stream_can_restart() -> Result<(), Error> {
    let mut feed = Parser::new().record_feed("/stream/*")?;
    feed.feed("<stream id='1'><first/><cut>")?;
    feed.reset();
    feed.feed("<stream id='2'><second/>")?;
    assert_eq!(feed.envelope().unwrap().attribute("id"), Some("2"));
    let names: Vec<_> =
        std::iter::from_fn(|| feed.next_record()).map(|it| it.to_string()).collect();
    assert_eq!(names, ["<first/>", "<second/>"]);
    Ok(())
}

#[test]
fn an_attribute_node_is_found_by_query() -> Result<(), Error> {
    let document = Document::parse("<a xmlns:p='u' p:k='v'/>")?;
    let mut writer = Writer::new(Vec::new());
    writer.text_element("k", document.root()?.attribute_node(("u", "k")).unwrap().value())?;
    assert_eq!(writer.finish()?, b"<k>v</k>");
    Ok(())
}

#[test]
fn a_dom_error_travels_inside_an_error() {
    let error = Error::from(Document::new().root().unwrap_err());
    assert_ne!(error.kind(), ErrorKind::Limit(Limit::Capacity));
    assert_eq!(error.downcast_ref::<DomError>().map(DomError::kind), Some(DomErrorKind::NotFound));
}
