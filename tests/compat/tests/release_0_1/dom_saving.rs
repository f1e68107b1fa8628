//! Writing trees, and replaying them as events.

use std::fs;

use quick_dom::sax::{Feature, Property, Writer};
use quick_dom::{Document, Encoding, Error, ErrorKind, Parser, Replay, WriteOptions, current_node};

use crate::log::{Log, on_start};

#[test]
fn a_tree_becomes_a_string() -> Result<(), Error> {
    let xml = "<a><b>x</b></a>";
    let document = Document::parse(xml)?;
    let a = document.document_element().unwrap();
    assert_eq!([document.to_xml()?, document.to_string(), a.to_xml()?, a.to_string()], [xml; 4]);
    let tabbed = a.to_xml_with(WriteOptions::new().pretty(true).indent("\t"))?;
    assert_eq!(tabbed.trim_end(), "<a>\n\t<b>x</b>\n</a>");
    for pretty in [
        document.to_pretty_xml()?,
        a.to_pretty_xml()?,
        format!("{document:#}"),
        format!("{:#}", *a),
    ] {
        assert_eq!(pretty.trim_end(), "<a>\n  <b>x</b>\n</a>");
    }
    Ok(())
}

#[test]
fn a_tree_goes_to_a_sink() -> Result<(), Error> {
    let document = Document::parse("<a xmlns='urn:a'><b>é</b></a>")?;
    let b = document.as_node().descendant("b").unwrap();
    let (mut whole, mut part) = (Vec::new(), Vec::new());
    document.write_to(&mut whole, WriteOptions::new().encoding(Encoding::UTF_16LE))?;
    assert_eq!(whole[..2], [0xFF, 0xFE]);
    assert_eq!(Document::parse(whole)?, document);
    b.write_to(&mut part, WriteOptions::new())?;
    assert_eq!(part, r#"<b xmlns="urn:a">é</b>"#.as_bytes());

    let mut writer = Writer::new(Vec::new());
    b.write_into(writer.start("list")?)?;
    writer.end()?;
    assert_eq!(writer.finish()?, r#"<list><b xmlns="urn:a">é</b></list>"#.as_bytes());
    Ok(())
}

#[test]
fn an_edit_changes_nothing_else_in_a_file() -> Result<(), Box<dyn std::error::Error>> {
    let xml = "\u{FEFF}<?xml version='1.0'?>\r\n<a  k = 'old' >&#65;<b></b>\r\n</a>\r\n";
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("a.xml");
    fs::write(&path, xml)?;
    let mut document = Parser::new().preserve(true).parse(&path)?;
    let a = document.document_element().unwrap().id();
    document.set_attribute(a, "k", "new")?;
    document.save(&path)?;
    assert_eq!(fs::read_to_string(&path)?, xml.replace("old", "new"));

    let comment = document.create_comment("--")?;
    document.append_child(a, comment)?;
    assert_eq!(document.save(&path).unwrap_err().kind(), ErrorKind::Unwritable);
    assert_eq!(fs::read_to_string(&path)?, xml.replace("old", "new"));
    Ok(())
}

#[test]
fn a_preserved_string_reads_back_from_bytes() -> Result<(), Box<dyn std::error::Error>> {
    let xml = "<?xml version='1.0' encoding='ISO-8859-1'?><a>e</a>";
    let mut document = Parser::new().preserve(true).parse(xml)?;
    let a = document.document_element().unwrap().id();
    document.set_text_content(a, "é")?;
    let mut bytes = Vec::new();
    document.write_to(&mut bytes, WriteOptions::new())?;
    assert_eq!(Document::parse(bytes)?.document_element().unwrap().text_content(), "é");
    Ok(())
}

#[test]
fn a_tree_is_replayed() -> Result<(), Error> {
    let document = Document::parse("<a xmlns='u'><b/></a>")?;
    let b = document.as_node().descendant("b").unwrap();
    let mut replay = Replay::new(&document).namespace_prefixes(true);
    let mut log = Log::default();
    replay.run(&mut log)?;
    assert_eq!(log.0.join(";"), "start;bind =u;<a xmlns=u>;<b>;</b>;</a>;unbind ;end");

    replay.set_feature(Feature::NamespacePrefixes, false)?;
    assert!(!replay.feature(Feature::NamespacePrefixes));
    assert!(replay.set_feature(Feature::Validation, true).is_err());
    replay.set_property(Property::DomNode.uri(), document.document_element().unwrap())?;
    assert_eq!(replay.node().node_name(), "a");
    replay.set_node(b);
    assert_eq!(replay.property(Property::DomNode.uri())?, *b);

    let mut visited = Vec::new();
    replay.run(on_start(|cx, _, _| {
        visited.extend(current_node(cx));
        Ok(())
    }))?;
    assert_eq!(visited, [b.id()]);
    Ok(())
}
