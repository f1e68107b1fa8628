//! What each type of node tells, and its character data.

use quick_dom::{Document, DomErrorKind, DomImplementation, Parser};

use crate::helpers::*;

#[test]
fn the_twelve_types_have_their_numbers_names_and_values() -> Outcome {
    let xml = "<!DOCTYPE a [<!ENTITY e 'x'><!NOTATION n SYSTEM 'n'>]>\
        <a k='v'>t<![CDATA[c]]>&e;<?p d?><!--m--></a>";
    let mut document = Parser::new().keep_entity_references(true).parse(xml)?;
    let fragment = document.create_document_fragment()?;
    let a = find(&document, "a");
    let doctype = document.doctype().unwrap();
    let child = |position| a.child_nodes().item(position).unwrap();
    let expected = [
        (*a, "a", None),
        (*a.attributes().item(0).unwrap(), "k", Some("v")),
        (child(0), "#text", Some("t")),
        (child(1), "#cdata-section", Some("c")),
        (child(2), "e", None),
        (*doctype.entities().item(0).unwrap(), "e", None),
        (child(3), "p", Some("d")),
        (child(4), "#comment", Some("m")),
        (document.as_node(), "#document", None),
        (*doctype, "a", None),
        (document.node(fragment)?, "#document-fragment", None),
        (*doctype.notations().item(0).unwrap(), "n", None),
    ];
    for (number, (node, name, value)) in (1..).zip(expected) {
        let told = (node.node_type() as u16, node.node_name(), node.node_value());
        assert_eq!(told, (number, name, value));
        assert_eq!(node.attributes().is_some(), number == 1);
        assert_eq!(node.owner_document().is_none(), number == 9);
        assert_eq!(node.parent_node().is_none(), matches!(number, 2 | 6 | 9 | 11 | 12));
    }
    Ok(())
}

#[test]
fn a_node_knows_its_relatives() {
    let document = parse("<a><b k='' l=''/><c/></a>");
    let [a, b, c] = ["a", "b", "c"].map(|name| *find(&document, name));
    assert_eq!((a.first_child(), a.last_child(), b.parent_node()), (Some(b), Some(c), Some(a)));
    assert_eq!((b.previous_sibling(), b.next_sibling()), (None, Some(c)));
    assert_eq!((c.previous_sibling(), c.next_sibling()), (Some(b), None));
    assert!(a.has_child_nodes() && !b.has_child_nodes());
    assert!(b.has_attributes() && !a.has_attributes());
    assert!(a.is_same_node(a) && !a.is_same_node(*find(&document.clone(), "a")));
    assert_eq!(b.attributes().unwrap().item(0).unwrap().next_sibling(), None);
    let list = a.child_nodes();
    assert_eq!((list.length(), list.item(1), list.item(2)), (2, Some(c), None));
    assert_eq!(names(list.rev()), "c b");
}

#[test]
fn only_a_node_made_with_namespaces_has_a_local_name() -> Outcome {
    let mut document = parse("<a/>");
    let with = document.create_element_ns("u", "p:b")?;
    let without = document.create_element("c")?;
    let node = document.node(with)?;
    let parts = (node.namespace_uri(), node.prefix(), node.local_name(), node.parent_node());
    assert_eq!(parts, (Some("u"), Some("p"), Some("b"), None));
    assert_eq!(document.node(without)?.local_name(), None);
    document.append_child(id(&document, "a"), without)?;
    assert_eq!(names(document.get_elements_by_tag_name_ns("*", "c")), "c");
    document.set_prefix(with, "q")?;
    assert_eq!(document.element(with)?.tag_name(), "q:b");
    document.set_prefix(with, None)?;
    assert_eq!(document.node(with)?.to_xml()?, r#"<b xmlns="u"/>"#);
    assert_eq!(refusal(document.set_prefix(without, "q")), DomErrorKind::Namespace);
    Ok(())
}

#[test]
fn setting_a_value_reaches_only_nodes_that_have_one() -> Outcome {
    let mut document = parse("<a><?p old?></a>");
    let instruction = first_child(&document, id(&document, "a"));
    let a = id(&document, "a");
    document.set_node_value(a, "ignored")?;
    document.set_node_value(instruction, "new")?;
    assert_eq!(document.to_xml()?, "<a><?p new?></a>");
    document.set_data(instruction, "newer")?;
    let instruction = document.node(instruction)?.as_processing_instruction().unwrap();
    assert_eq!((instruction.target(), instruction.data()), ("p", "newer"));
    Ok(())
}

#[test]
fn offsets_count_utf16_units() -> Outcome {
    let mut document = parse("<a>é😀z<b/></a>");
    let text = first_child(&document, id(&document, "a"));
    let data = document.node(text)?.as_character_data().unwrap();
    assert_eq!((data.length(), data.substring_data(1, 2)?), (4, "😀"));
    assert_eq!((data.substring_data(3, usize::MAX)?, data.substring_data(4, 1)?), ("z", ""));
    for (offset, count) in [(2, 1), (1, 1), (5, 0)] {
        assert_eq!(refusal(data.substring_data(offset, count)), DomErrorKind::IndexSize);
    }
    assert_eq!(refusal(document.split_text(text, 2)), DomErrorKind::IndexSize);
    document.append_data(text, "!")?;
    document.insert_data(text, 3, "ab")?;
    document.delete_data(text, 0, 1)?;
    document.replace_data(text, 3, 2, "X")?;
    let rest = document.split_text(text, 2)?;
    assert_eq!(document.node(rest)?.node_value(), Some("aX!"));
    assert_eq!(format!("{document:?}"), r#"Document [<a> ["😀", "aX!", <b>]]"#);
    Ok(())
}

#[test]
fn an_implementation_tells_its_features_and_makes_documents() -> Outcome {
    let dom = DomImplementation::new();
    assert!(dom.has_feature("core", "2.0") && dom.has_feature("XML", None));
    assert!(!dom.has_feature("Core", "3.0") && !dom.has_feature("Events", None));
    assert!(!dom.create_document(None, None, None)?.as_node().has_child_nodes());
    let doctype = dom.create_document_type("p:a", Some("pub"), Some("a.dtd"))?;
    assert!(doctype.as_document_type().owner_document().is_none());
    let document = dom.create_document("u", Some("p:a"), Some(doctype.as_document_type()))?;
    assert_eq!(document.to_xml()?, "<!DOCTYPE p:a PUBLIC \"pub\" \"a.dtd\">\n<p:a xmlns:p=\"u\"/>");
    assert_eq!(document.implementation(), &dom);
    assert!(document.as_node().is_supported("XML", "1.0"));
    let owned = dom.create_document(None, Some("a"), document.doctype());
    assert_eq!(refusal(owned), DomErrorKind::WrongDocument);
    Ok(())
}

#[test]
fn the_namespace_constants_are_the_standard_ones() {
    assert_eq!(quick_dom::EMPTY_NAMESPACE, None);
    assert_eq!(quick_dom::XML_NAMESPACE, "http://www.w3.org/XML/1998/namespace");
    assert_eq!(quick_dom::XMLNS_NAMESPACE, "http://www.w3.org/2000/xmlns/");
    assert_eq!(quick_dom::XHTML_NAMESPACE, "http://www.w3.org/1999/xhtml");
}

#[test]
fn a_document_can_be_shared_between_threads() {
    let document: std::sync::Arc<Document> = parse("<a>x</a>").into();
    assert_eq!(std::thread::spawn(move || document.to_string()).join().unwrap(), "<a>x</a>");
}
