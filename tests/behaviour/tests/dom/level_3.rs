//! The parts of DOM Level 3, live lists, and the small conveniences beside them.

use quick_dom::{Document, InputSource};

use crate::helpers::*;

#[test]
fn positions_have_the_w3cs_bits() -> Outcome {
    let mut document = parse("<r><a k='1' l='2'/><b/></r>");
    let loose = document.create_element("c")?;
    let [r, a, b] = ["r", "a", "b"].map(|name| *find(&document, name));
    let [k, l] = ["k", "l"].map(|name| *find(&document, "a").attribute_node(name).unwrap());
    let pairs = [(a, a), (a, b), (b, a), (r, a), (a, r), (a, k), (k, l), (k, b)];
    assert_eq!(
        pairs.map(|(from, to)| from.compare_document_position(to).bits()),
        [0, 4, 2, 20, 10, 20, 36, 4]
    );
    let loose = document.node(loose)?;
    assert_eq!(
        a.compare_document_position(loose).bits() + loose.compare_document_position(a).bits(),
        35 + 37
    );
    assert_eq!(
        (k.parent_element(), a.parent_element(), r.parent_element()),
        (a.as_element(), r.as_element(), None)
    );
    Ok(())
}

#[test]
fn a_caller_can_make_an_id() -> Outcome {
    let mut document = parse("<r><a ID='x'/></r>");
    for is_id in [false, true, false] {
        document.set_id_attribute(id(&document, "a"), "ID", is_id)?;
        assert_eq!(document.get_element_by_id("x").is_some(), is_id);
        assert_eq!(document.select_boolean("id('x')")?, is_id);
        assert_eq!(find(&document, "a").attribute_node("ID").ok_or("no ID")?.is_id(), is_id);
    }
    assert_eq!(document.take_attribute(id(&document, "a"), "ID")?.as_deref(), Some("x"));
    assert_eq!(document.take_attribute(id(&document, "a"), "ID")?, None);
    Ok(())
}

#[test]
fn bases_whole_text_and_the_default_namespace() -> Outcome {
    let input = InputSource::from("<r xmlns='u' xml:base='b/'>a<![CDATA[b]]>c<e/>d</r>")
        .with_system_id("http://example.org/a/r.xml");
    let document = Document::parse(input)?;
    let cdata = document
        .root()?
        .child_nodes()
        .item(1)
        .and_then(|node| node.as_character_data())
        .ok_or("no CDATA")?;
    assert_eq!(
        (&*cdata.whole_text(), cdata.base_uri().as_deref()),
        ("abc", Some("http://example.org/a/b/"))
    );
    assert!(cdata.is_default_namespace("u") && !cdata.is_default_namespace(None));
    Ok(())
}

#[test]
fn a_live_list_follows_edits() -> Outcome {
    let mut document = parse("<r><a/><b/></r>");
    let children = document.root()?.child_nodes().live();
    let found = document.root()?.descendants_named(("u", "n")).live();
    let new = document.create_element_ns("u", "n")?;
    document.insert_after(id(&document, "r"), new, id(&document, "a"))?;
    assert_eq!((children.length(&document)?, found.length(&document)?), (3, 1));
    assert_eq!(children.item(&document, 1)?, found.item(&document, 0)?);
    document.unlink(id(&document, "r"))?;
    assert!(children.length(&document).is_err());
    Ok(())
}
