//! Changing a tree.

use quick_dom::{Attr, Document, DomError, DomErrorKind, MapId, NodeId};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// A document, and the id of its root element.
fn load(xml: &str) -> (Document, NodeId) {
    let document = Document::parse(xml).unwrap();
    let root = document.document_element().unwrap().id();
    (document, root)
}

#[test]
fn nodes_are_created() -> Outcome {
    let mut document = Document::new();
    let a = document.create_element_ns("urn:p", "p:a")?;
    document.append_child(document.id(), a)?;
    let fragment = document.create_document_fragment()?;
    for node in [
        document.create_element("b")?,
        document.create_text_node("<")?,
        document.create_cdata_section("<")?,
        document.create_comment("c")?,
        document.create_processing_instruction("t", "d")?,
    ] {
        document.append_child(fragment, node)?;
    }
    document.append_child(a, fragment)?;
    document.set_prefix(a, "q")?;
    assert_eq!(
        document.to_xml()?,
        r#"<q:a xmlns:q="urn:p"><b/>&lt;<![CDATA[<]]><!--c--><?t d?></q:a>"#
    );

    let (mut document, _) = load("<!DOCTYPE a [<!ENTITY e 'text'>]><a/>");
    let reference = document.create_entity_reference("e")?;
    assert_eq!(document.node(reference)?.text_content(), "text");
    Ok(())
}

#[test]
fn children_are_moved() -> Outcome {
    let (mut document, a) = load("<a/>");
    let [b, c, d] = ["b", "c", "d"].map(|name| document.create_element(name).unwrap());
    assert_eq!(document.insert_before(a, c, None)?, c);
    document.insert_before(a, b, c)?;
    assert_eq!(document.replace_child(a, d, c)?, c);
    assert_eq!(document.set_child(a, 0, c)?, b);
    assert_eq!(document.to_xml()?, "<a><c/><d/></a>");
    assert_eq!(document.remove_child_at(a, 1)?, d);
    assert_eq!(document.remove_child(a, c)?, c);
    document.unlink(c)?;
    assert_eq!(document.node(c).unwrap_err().kind(), DomErrorKind::InvalidState);
    assert_eq!(document.to_xml()?, "<a/>");
    Ok(())
}

#[test]
fn attributes_are_set_by_name() -> Outcome {
    let (mut document, a) = load("<a xmlns:p='urn:p' k='1' l='2' p:m='3'/>");
    document.set_attribute(a, "k", "4")?;
    document.set_attribute_ns(a, "urn:p", "p:n", "5")?;
    document.remove_attribute(a, "l")?;
    document.remove_attribute_ns(a, "urn:p", "m")?;
    assert_eq!(document.to_xml()?, r#"<a xmlns:p="urn:p" k="4" p:n="5"/>"#);
    Ok(())
}

#[test]
fn attributes_are_set_as_nodes() -> Outcome {
    let (mut document, a) = load("<a/>");
    let (k, l) = (document.create_attribute("k")?, document.create_attribute_ns("urn:p", "p:l")?);
    document.set_value(k, "1")?;
    document.set_node_value(l, "2")?;
    assert_eq!(document.set_attribute_node(a, k)?, None);
    assert_eq!(document.set_attribute_node_ns(a, l)?, None);
    assert_eq!(document.remove_attribute_node(a, k)?, k);

    let map: MapId = document.element(a)?.attributes().id();
    assert_eq!(document.remove_named_item_ns(map, "urn:p", "l")?, l);
    assert_eq!(document.set_named_item(map, k)?, None);
    assert_eq!(document.set_named_item_ns(map, l)?, None);
    assert_eq!(document.element(a)?.attributes().map(Attr::value).collect::<Vec<_>>(), ["1", "2"]);
    assert_eq!(document.remove_named_item(map, "k")?, k);
    Ok(())
}

#[test]
fn text_is_edited() -> Outcome {
    let (mut document, a) = load("<a><b/></a>");
    document.set_text_content(a, "old")?;
    let text = document.node(a)?.first_child().unwrap().id();
    document.set_data(text, "bcd")?;
    document.append_data(text, "ef")?;
    document.insert_data(text, 0, "a")?;
    document.delete_data(text, 1, 2)?;
    document.replace_data(text, 1, 1, "--")?;
    let rest = document.split_text(text, 3)?;
    assert_eq!(document.node(rest)?.node_value(), Some("ef"));
    document.normalize(a)?;
    assert_eq!(document, load("<a>a--ef</a>").0);
    Ok(())
}

#[test]
fn nodes_are_copied_and_moved() -> Outcome {
    let (mut from, root) = load("<!DOCTYPE r [<!ATTLIST b k CDATA 'v'>]><r><b>x</b></r>");
    let b = from.element(root)?.child("b").unwrap();
    let (mut document, a) = load("<a/>");
    let imported = document.import_node(b, true)?;
    let copied = document.copy_node(b)?;
    let shallow = document.clone_node(copied, false)?;
    let own = document.import_own_node(imported, false)?;
    let b = b.id();
    let adopted = document.adopt_node(&mut from, b)?;
    for node in [imported, copied, shallow, own, adopted] {
        document.append_child(a, node)?;
    }
    assert_eq!(document.to_xml()?, r#"<a><b>x</b><b k="v">x</b><b k="v"/><b/><b k="v">x</b></a>"#);
    assert!(!from.node(root)?.has_child_nodes());
    Ok(())
}

#[test]
fn refusals_have_the_w3c_codes() -> Outcome {
    use DomErrorKind as K;
    let (mut document, a) = load("<!DOCTYPE a [<!ENTITY e 'x'>]><a k='v'/>");
    let (text, b) = (document.create_text_node("t")?, document.create_element("b")?);
    let reference = document.create_entity_reference("e")?;
    let k = document.element(a)?.get_attribute_node("k").unwrap().id();
    let refusals: [(Option<DomError>, K, u16); 12] = [
        (document.split_text(text, 2).err(), K::IndexSize, 1),
        (document.append_child(text, b).err(), K::HierarchyRequest, 3),
        (document.clone().node(a).err(), K::WrongDocument, 4),
        (document.create_element("1").err(), K::InvalidCharacter, 5),
        (document.set_data(a, "x").err(), K::NoDataAllowed, 6),
        (document.append_child(reference, b).err(), K::NoModificationAllowed, 7),
        (document.remove_child(a, b).err(), K::NotFound, 8),
        (document.import_node(&Document::new(), true).err(), K::NotSupported, 9),
        (document.set_attribute_node(b, k).err(), K::InuseAttribute, 10),
        (document.unlink(document.id()).err(), K::InvalidModification, 13),
        (document.create_element_ns(None, "p:a").err(), K::Namespace, 14),
        (document.element(text).err(), K::InvalidAccess, 15),
    ];
    for (error, kind, code) in refusals {
        assert_eq!(error.map(|error| (error.kind(), error.code())), Some((kind, code)));
    }
    assert_eq!([K::DomstringSize, K::InvalidState, K::Syntax].map(|kind| kind as u16), [2, 11, 12]);
    Ok(())
}
