//! Writing XML by direct calls and from events.

use quick_sax::{
    ContentHandler, Context, Encoding, Error, ErrorKind, Flow, Parser, SourceText, Version,
    WriteOptions, Writer, parse,
};

fn finish(writer: Writer<Vec<u8>>) -> String {
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn every_kind_of_markup_is_written() -> Result<(), Error> {
    let mut writer = Writer::new(Vec::new());
    writer.doctype("a", Some("A"), Some("a.dtd"), Some("<!ENTITY e 'x'>"))?;
    writer.start(("urn:a", "a"))?.attribute("k", "1&2")?.text("<")?;
    assert_eq!(writer.lookup_namespace_uri(None), Some("urn:a"));
    writer.text_element("b", "t")?.cdata("<")?.comment("c")?.instruction("p", "d")?;
    writer.entity_reference("e")?.markup("<i k='v' />")?.end()?;
    let expected = "<!DOCTYPE a PUBLIC \"A\" \"a.dtd\" [<!ENTITY e 'x'>]>\n\
        <a xmlns=\"urn:a\" k=\"1&amp;2\">&lt;<b>t</b><![CDATA[<]]><!--c--><?p d?>&e;<i k='v' /></a>";
    assert_eq!(finish(writer).trim_end(), expected);
    Ok(())
}

#[test]
fn a_refused_call_writes_nothing() -> Result<(), Error> {
    let mut writer = Writer::new(Vec::new());
    writer.start("a")?.flush()?;
    assert_eq!(writer.get_mut().as_slice(), b"<a>");
    assert_eq!(writer.comment("--").unwrap_err().kind(), ErrorKind::Unwritable);
    writer.end()?;
    assert_eq!(finish(writer), "<a></a>");
    Ok(())
}

#[test]
fn options_shape_a_document() -> Result<(), Error> {
    let options = WriteOptions::new().declaration(true).version(Version::V1_1).standalone(true);
    let options = options.encoding(Encoding::US_ASCII).pretty(true).indent("\t").crlf(true);
    let mut writer = Writer::with_options(Vec::new(), options);
    assert!(writer.is_pretty());
    writer.start("a")?.indent_children()?.text_element("b", "€")?.end()?;
    let expected = "<?xml version=\"1.1\" encoding=\"US-ASCII\" standalone=\"yes\"?>\r\n\
        <a>\r\n\t<b>&#8364;</b>\r\n</a>\r\n";
    assert_eq!(finish(writer), expected);
    Ok(())
}

#[test]
fn a_fragment_without_namespaces() -> Result<(), Error> {
    let options = WriteOptions::default().fragment(true).namespaces(false);
    let mut writer = Writer::with_options(Vec::new(), options);
    writer.text("x")?.text_element("p:a", "y")?.text_element("b", "z")?;
    assert_eq!(finish(writer), "x<p:a>y</p:a><b>z</b>");
    Ok(())
}

#[test]
fn a_writer_is_a_handler() -> Result<(), Error> {
    let mut writer = Writer::new(Vec::new());
    parse("<a  k='v'><!--c--><![CDATA[<]]>&#65;</a>", &mut writer)?;
    assert_eq!(finish(writer), "<a k=\"v\"><!--c--><![CDATA[<]]>A</a>");
    Ok(())
}

/// Sends a kept source through a writer that preserves it.
fn rewrite(xml: &str) -> Result<String, Error> {
    struct Keep(Option<SourceText>);
    impl ContentHandler for Keep {
        fn end_document(&mut self, cx: &Context) -> Flow {
            self.0 = cx.source_text().cloned();
            Ok(())
        }
    }

    let mut keep = Keep(None);
    Parser::new().keep_source(true).parse(xml, &mut keep)?;
    let source = keep.0.unwrap();
    let mut writer = Writer::with_options(Vec::new(), WriteOptions::new().preserve(source.clone()));
    parse(source.as_str(), &mut writer)?;
    Ok(finish(writer))
}

#[test]
fn a_kept_source_lends_the_spelling_of_tags() -> Result<(), Error> {
    let xml = "<a  k='v' >text<b></b></a>";
    assert_eq!(rewrite(xml)?, xml);
    Ok(())
}

#[test]
fn a_kept_source_lends_the_spelling_of_text() -> Result<(), Error> {
    let xml = "<a>one\ntwo > three\r\n</a>";
    assert_eq!(rewrite(xml)?, xml);
    Ok(())
}
