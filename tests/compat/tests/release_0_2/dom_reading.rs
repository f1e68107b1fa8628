//! Typed values, positions, inherited attributes and references that were not read.

use std::cmp::Ordering;

use quick_dom::{
    Document, DocumentPosition, DomImplementation, Error, ErrorKind, InputSource, NameQuery,
    Parser, get_dom_implementation, register_dom_implementation_factory,
};

#[test]
fn values_are_required_and_parsed() -> Result<(), Error> {
    let shop =
        Parser::new().locations(true).parse("<shop><item/>\n<item n='2'> 7 </item></shop>")?;
    let item = shop.root()?.child_elements().nth(1).unwrap();
    assert_eq!((item.required_attribute("n")?, item.parse_attribute::<u8>("n")?), ("2", 2));
    assert_eq!((item.parse_optional_attribute::<u8>("m")?, item.parse_text::<u8>()?), (None, 7));
    assert_eq!(item.attribute_node("n").unwrap().path(), "/shop/item[2]/@n");

    for error in [
        item.required_attribute("m").unwrap_err(),
        item.required_child("price").unwrap_err(),
        item.parse_text::<bool>().unwrap_err(),
        item.error("sold out"),
    ] {
        assert_eq!((error.kind(), error.location().unwrap().line()), (ErrorKind::Value, 2));
        assert!(error.to_string().contains("/shop/item[2]"));
    }
    assert_eq!(NameQuery::from("n"), NameQuery::from("n"));
    assert!(NameQuery::from("price").to_string().contains("price"));
    Ok(())
}

#[test]
fn nodes_have_an_order() -> Result<(), Error> {
    let (document, other) = (Document::parse("<a><b/><c/></a>")?, Document::parse("<a/>")?);
    let a = document.root()?;
    let (b, c) = (a.required_child("b")?, a.required_child("c")?);
    assert_eq!(
        (b.document_order(c), b.document_order(other.root()?)),
        (Some(Ordering::Less), None)
    );
    assert_eq!((b.parent_element(), a.parent_element()), (Some(a), None));

    assert_eq!(b.compare_document_position(c), DocumentPosition::FOLLOWING);
    assert_eq!(c.compare_document_position(b), DocumentPosition::PRECEDING);
    assert!(b.compare_document_position(a).has(DocumentPosition::CONTAINS));
    assert!(a.compare_document_position(b).has(DocumentPosition::CONTAINED_BY));
    assert_eq!([a, b].map(|it| a.compare_document_position(it).bits()), [0, 20]);
    let apart = a.compare_document_position(other.root()?);
    assert!(apart.has(DocumentPosition::DISCONNECTED));
    assert!(apart.has(DocumentPosition::IMPLEMENTATION_SPECIFIC));
    Ok(())
}

#[test]
fn a_node_inherits_language_base_and_namespace() -> Result<(), Error> {
    let xml = "<a xmlns='urn:a' xml:lang='de'><b xml:base='b/'>x<![CDATA[y]]></b></a>";
    let document =
        Document::parse(InputSource::from(xml).with_system_id("http://example.org/a.xml"))?;
    assert_eq!(document.document_uri(), Some("http://example.org/a.xml"));
    let b = document.root()?.required_child("b")?;
    assert_eq!(
        (b.language(), b.base_uri().as_deref()),
        (Some("de"), Some("http://example.org/b/"))
    );
    assert!(b.is_default_namespace("urn:a") && !b.is_default_namespace(None));
    let name = b.expanded_name().unwrap();
    assert_eq!((name.namespace_uri(), name.local_name()), (Some("urn:a"), "b"));
    assert_eq!(b.first_child().unwrap().as_character_data().unwrap().whole_text(), "xy");
    Ok(())
}

#[test]
fn a_dtd_that_was_not_read_leaves_references() -> Result<(), Error> {
    let document = Document::parse(
        "<!DOCTYPE p PUBLIC '-//W3C//DTD XHTML 1.0 Strict//EN' 'x.dtd' [<!ELEMENT p (#PCDATA)>]>\
         <p>J&ouml;rg &own;</p>",
    )?;
    assert_eq!(document.root()?.text_content(), "Jörg &own;");
    assert!(document.skipped_references().map(|it| it.node_name()).eq(["ouml", "own"]));
    assert!(document.root()?.last_child().unwrap().is_skipped_reference());
    let dtd = document.dtd().unwrap();
    assert_eq!((dtd.standard_entity("ouml"), dtd.standard_entity("own")), (Some("ö"), None));
    assert!(dtd.declares_text_in("p") && !dtd.declares_text_in("q"));
    Ok(())
}

#[test]
fn a_factory_makes_an_implementation() -> Result<(), Error> {
    let make = || DomImplementation::new().with_feature("Made", "1.0");
    register_dom_implementation_factory("made", make);
    assert_eq!(get_dom_implementation(Some("made"), &[("Made", "1.0")])?, make());
    Ok(())
}
