//! Reading trees: options, fragments, the builder and records.

use std::io;

use quick_dom::{
    Builder, Document, Encoding, Error, ErrorKind, InputSource, Limits, Location, NodeType, Parser,
    RecordFeed, Records, sax,
};

fn root(parser: Parser, xml: &str) -> String {
    parser.parse(xml).unwrap().document_element().unwrap().to_xml().unwrap()
}

#[test]
fn options_choose_the_nodes() {
    let xml = "<a><!--c--><![CDATA[<]]></a>";
    assert_eq!(root(Parser::default(), xml), xml);
    assert_eq!(root(Parser::new().keep_comments(false).keep_cdata(false), xml), "<a>&lt;</a>");

    let xml = "<!DOCTYPE a [<!ELEMENT a (a?)>]><a> <a/> </a>";
    assert_eq!(
        root(Parser::new().validation(true).keep_ignorable_whitespace(false), xml),
        "<a><a/></a>"
    );

    let xml = "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>";
    let document = Parser::new().keep_entity_references(true).parse(xml).unwrap();
    let child = document.document_element().unwrap().first_child().unwrap();
    assert_eq!(child.node_type(), NodeType::EntityReference);
}

#[test]
fn options_reach_the_streaming_parser() {
    assert!(Parser::new().namespaces(false).parse("<p:a/>").is_ok());
    assert!(Parser::from(sax::Parser::new().namespaces(false)).parse("<p:a/>").is_ok());
    assert_eq!(root(Parser::new().entity("e", "x"), "<a>&e;</a>"), "<a>x</a>");

    let resolver = sax::MemoryResolver::new().with("b.xml", "<b/>");
    let xml = "<!DOCTYPE a [<!ENTITY e SYSTEM 'b.xml'>]><a>&e;</a>";
    assert_eq!(root(Parser::new().external_entities(true).resolver(resolver), xml), "<a><b/></a>");

    let mut limits = Limits::default();
    limits.max_depth = 1;
    let error: Error = Parser::new().limits(limits).parse("<a><b/></a>").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(sax::Limit::Depth));
}

#[test]
fn a_tree_knows_its_source() -> Result<(), Error> {
    let xml = b"<?xml version='1.0' encoding='latin1'?>\n<a>\n <b>\xA3</b></a>";
    let document = Parser::new().locations(true).parse(InputSource::from(xml))?;
    assert_eq!(document.declaration().unwrap().encoding(), Some("latin1"));
    assert_eq!(document.input_encoding(), Encoding::ISO_8859_1);
    let at: &Location = document.as_node().descendant("b").unwrap().location().unwrap();
    assert_eq!((at.line(), at.column(), at.range()), (3, 2, 45..53));
    Ok(())
}

#[test]
fn fragments_are_parsed_in_place() -> Result<(), Box<dyn std::error::Error>> {
    let mut document = Document::parse("<a xmlns:p='urn:p'/>")?;
    let a = document.document_element().unwrap().id();
    let first = document.parse_fragment(a, "x<p:b/>")?;
    let second =
        Parser::new().keep_comments(false).parse_fragment(&mut document, a, "<!--c-->y")?;
    document.append_child(a, first)?;
    document.append_child(a, second)?;
    assert_eq!(document.to_xml()?, r#"<a xmlns:p="urn:p">x<p:b/>y</a>"#);
    Ok(())
}

#[test]
fn a_builder_makes_a_tree_of_events() -> Result<(), Error> {
    let parser = Parser::new().keep_comments(false);
    let mut builder = parser.builder();
    parser.sax_parser().parse("<a><!--c--></a>", &mut builder)?;
    assert_eq!(builder.finish()?.to_xml()?, "<a/>");
    assert!(Builder::new().finish().is_err());
    Ok(())
}

#[test]
fn records_match_a_path() -> Result<(), Error> {
    let xml = "<r xmlns:p='urn:p'><e>1</e><g><p:e>2</p:e></g></r>";
    for (path, expected) in
        [("e", "1 2"), ("g/e", "2"), ("/r/*", "1 2"), ("{urn:p}e", "2"), ("{}e", "1"), ("p:e", "2")]
    {
        let records = Parser::new().records(xml, path)?.collect::<Result<Vec<_>, _>>()?;
        let texts: Vec<_> = records
            .iter()
            .map(|record| record.document_element().unwrap().text_content())
            .collect();
        assert_eq!(texts.join(" "), expected);
    }
    Ok(())
}

#[test]
fn an_error_follows_the_good_records() -> Result<(), Error> {
    let mut records: Records = Parser::new().records("<r>\n<e/><e></r>", "e")?;
    let first = records.next().unwrap()?;
    assert_eq!(first.document_element().unwrap().location().unwrap().line(), 2);
    assert_eq!(records.next().unwrap().unwrap_err().kind(), ErrorKind::Syntax);
    assert!(records.next().is_none());
    Ok(())
}

#[test]
fn records_are_fed() -> Result<(), Error> {
    let mut feed: RecordFeed = Parser::new().record_feed("/s/*")?;
    feed.feed("<s xmlns='urn:s'><m>h")?;
    assert!(feed.next_record().is_none());
    io::copy(&mut &b"i</m></s>"[..], &mut feed)?;
    assert_eq!(feed.next_record().unwrap().to_xml()?, r#"<m xmlns="urn:s">hi</m>"#);
    feed.close()
}
