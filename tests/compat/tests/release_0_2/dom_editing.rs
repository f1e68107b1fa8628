//! Edits that follow a document's layout, and lists that follow its edits.

use quick_dom::{
    Document, DomErrorKind, ElementMut, EmptyElement, Error, LiveList, NodeId, Parser, Place,
};

fn id_of(document: &Document, path: &str) -> NodeId {
    document.select(path).unwrap().ids()[0]
}

#[test]
fn a_document_is_built_in_a_chain() -> Result<(), Error> {
    let mut order = Document::new();
    let root: ElementMut = order.add_element(order.id(), ("urn:shop", "order"))?;
    let line = root.attribute("id", 7)?.child("line")?.text_child("price", 2.5)?;
    let root = line.up()?.child("gift")?.empty_as(EmptyElement::EndTag).up()?.id();
    order.edit(root)?.xml("<b>by</b>")?.text(" noon")?;
    let content = "<line><price>2.5</price></line><gift></gift><b>by</b> noon";
    assert_eq!(order.root()?.inner_xml()?, content);
    assert_eq!(order.to_xml()?, format!(r#"<order xmlns="urn:shop" id="7">{content}</order>"#));
    Ok(())
}

#[test]
fn what_is_added_gets_a_line_at_its_place() -> Result<(), Error> {
    let mut list = Parser::new().preserve(true).parse("<l>\n\t<c/>\n</l>")?;
    let (root, c) = (id_of(&list, "/l"), id_of(&list, "//c"));
    let b = list.add_element(Place::Before(c), "b")?.id();
    list.add_element(Place::FirstIn(root), "a")?;
    let added = list.add_xml(Place::After(c), "<d/>")?;
    assert_eq!(added, [id_of(&list, "//d")]);
    list.add_node(Place::LastIn(root), b)?;
    list.remove(c)?;
    assert_eq!(list.to_xml()?, "<l>\n\t<a/>\n\t<d/>\n\t<b/>\n</l>");
    assert_eq!(Place::from(root), Place::LastIn(root));
    Ok(())
}

#[test]
fn a_node_is_wrapped_and_unwrapped() -> Result<(), Error> {
    let xml = "<l>\n  <a/>\n</l>";
    let mut list = Document::parse(xml)?;
    let group = list.wrap(id_of(&list, "//a"), "group")?.id();
    assert_eq!(list.to_xml()?, "<l>\n  <group>\n    <a/>\n  </group>\n</l>");
    list.unwrap(group)?;
    assert_eq!(list.to_xml()?, xml);
    Ok(())
}

#[test]
fn names_and_content_are_replaced() -> Result<(), Error> {
    let mut document = Document::parse("<a xmlns='urn:old' k='1' l='2'><old/></a>")?;
    let root = document.root()?.id();
    document.set_inner_xml(root, "<b/>t")?;
    document.insert_after(root, id_of(&document, "//b"), id_of(&document, "//text()"))?;
    assert!(document.rename_node(id_of(&document, "//@k"), "l").is_err());
    document.rename_node(root, "z")?;
    document.set_namespace(root, "urn:new")?;
    assert_eq!(document.take_attribute(root, "k")?.as_deref(), Some("1"));
    assert_eq!(document.take_attribute(root, "k")?, None);
    assert_eq!(document.to_xml()?, r#"<z xmlns="urn:new" l="2">t<b/></z>"#);
    Ok(())
}

#[test]
fn an_attribute_becomes_an_id() -> Result<(), Error> {
    let mut document = Document::parse("<a key='x'/>")?;
    let root = document.root()?.id();
    assert!(document.get_element_by_id("x").is_none());
    document.set_id_attribute(root, "key", true)?;
    assert!(document.get_element_by_id("x").unwrap().attribute_node("key").unwrap().is_id());
    let error = document.set_id_attribute(root, "none", true).unwrap_err();
    assert_eq!(error.kind(), DomErrorKind::NotFound);
    Ok(())
}

#[test]
fn lists_and_maps_are_held_across_edits() -> Result<(), Error> {
    let mut list = Document::parse("<list><item/></list>")?;
    let root = list.root()?;
    let items: LiveList = list.get_elements_by_tag_name("item").live();
    let (children, attributes) = (root.child_nodes().live(), root.attributes().id());
    let added = list.edit(root.id())?.attribute("k", 1)?.text("t")?.child("item")?.id();
    assert_eq!((items.length(&list)?, children.length(&list)?), (2, 3));
    assert_eq!(items.item(&list, 1)?.map(|it| it.id()), Some(added));
    assert!(items.item(&list, 2)?.is_none());
    assert_eq!(attributes.get(&list)?.length(), 1);
    Ok(())
}
