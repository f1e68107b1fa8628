//! Cloning, importing and moving between documents.

use quick_dom::{Document, Parser};

use crate::helpers::*;

fn with_references(xml: &str) -> Document {
    Parser::new().keep_entity_references(true).parse(xml).unwrap()
}

const SOURCE: &str = "<!DOCTYPE a [<!ENTITY e 'old'><!ATTLIST b d CDATA 'old'>]>\
    <a xmlns:p='u'><b p:k='v'>&e;</b></a>";

#[test]
fn a_clone_has_the_attributes_and_if_deep_the_children() -> Outcome {
    let mut document = parse("<a k='v'><b/></a>");
    let a = id(&document, "a");
    let shallow = document.clone_node(a, false)?;
    let deep = document.clone_node(a, true)?;
    document.set_attribute(a, "k", "changed")?;
    assert_eq!(document.node(shallow)?.to_xml()?, r#"<a k="v"/>"#);
    assert_eq!(document.node(deep)?.to_xml()?, r#"<a k="v"><b/></a>"#);
    assert_eq!(document.node(deep)?.parent_node(), None);
    Ok(())
}

#[test]
fn an_import_takes_defaults_and_entities_from_its_new_document() -> Outcome {
    let mut target = parse("<!DOCTYPE t [<!ENTITY e 'new'><!ATTLIST b n CDATA 'new'>]><t/>");
    let b = target.import_node(find(&with_references(SOURCE), "b"), true)?;
    let again = target.import_own_node(b, true)?;
    for copy in [b, again] {
        let expected = r#"<b p:k="v" n="new"> [EntityReference(e) ["new"]]"#;
        assert_eq!(format!("{:?}", target.node(copy)?), expected);
    }
    Ok(())
}

#[test]
fn a_moved_subtree_keeps_all_its_data() -> Outcome {
    let mut source = with_references(SOURCE);
    let mut target = parse("<t/>");
    let old = id(&source, "b");
    let b = target.adopt_node(&mut source, old)?;
    target.append_child(id(&target, "t"), b)?;
    assert_eq!(target.to_xml()?, r#"<t><b xmlns:p="u" p:k="v" d="old">old</b></t>"#);
    assert!(source.node(old).is_err() && !find(&source, "a").has_child_nodes());
    Ok(())
}

#[test]
fn a_copied_reference_is_written_with_its_own_text() -> Outcome {
    let source = with_references(SOURCE);
    for xml in ["<t/>", "<!DOCTYPE t [<!ENTITY e 'new'>]><t/>", "<!DOCTYPE t SYSTEM 't'><t/>"] {
        let mut target = parse(xml);
        let reference = target.copy_node(find(&source, "b").first_child().unwrap())?;
        target.append_child(id(&target, "t"), reference)?;
        let read_back = parse(&target.to_xml()?);
        assert_eq!(read_back.as_node().text_content(), target.as_node().text_content(), "{xml}");
    }
    Ok(())
}

#[test]
fn a_reference_in_an_imported_value_takes_its_new_meaning() -> Outcome {
    let source = parse("<!DOCTYPE a SYSTEM 'a.dtd'><a k='1&e;2'/>");
    let mut target = parse("<!DOCTYPE t [<!ENTITY e '-'>]><t/>");
    let a = target.import_node(find(&source, "a"), true)?;
    target.append_child(id(&target, "t"), a)?;
    assert_eq!(find(&parse(&target.to_xml()?), "a").get_attribute("k"), "1-2");
    assert_eq!(target.element(a)?.get_attribute("k"), "1-2");
    Ok(())
}
