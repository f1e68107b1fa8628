//! The DOCTYPE, its entities and notations, and references to them.

use quick_dom::DomErrorKind::NoModificationAllowed;

use crate::helpers::*;

#[test]
fn a_doctype_tells_its_ids_and_first_definitions() {
    let subset = "<!ENTITY e '1<b/>'><!ENTITY e '2'><!ENTITY % p ''>\
        <!NOTATION n PUBLIC 'np'><!ENTITY u PUBLIC 'up' 'us' NDATA n>";
    let document = parse(&format!("<!DOCTYPE a PUBLIC 'p' 's' [{subset}]><a/>"));
    let doctype = document.doctype().unwrap();
    assert_eq!(
        (doctype.name(), doctype.public_id(), doctype.system_id()),
        ("a", Some("p"), Some("s"))
    );
    assert_eq!((doctype.internal_subset(), &*names(doctype.entities())), (Some(subset), "e u"));
    let [e, u] = ["e", "u"].map(|name| doctype.entities().get_named_item(name).unwrap());
    assert_eq!(format!("{e:?}"), r#"Entity(e) ["1", <b>]"#);
    assert_eq!([u.public_id(), u.system_id(), u.notation_name()], ["up", "us", "n"].map(Some));
    let n = doctype.notations().item(0).unwrap();
    assert_eq!((n.public_id(), n.system_id()), (Some("np"), None));
}

#[test]
fn an_absent_or_empty_subset_is_none() {
    for xml in ["<!DOCTYPE a><a/>", "<!DOCTYPE a []><a/>"] {
        assert_eq!(parse(xml).doctype().unwrap().internal_subset(), None);
    }
}

#[test]
fn an_unused_entity_that_is_malformed_or_huge_has_no_children() {
    let level = |n: usize| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(100));
    let levels: String = (0..3).map(level).collect();
    let long = "x".repeat(1000);
    let document =
        parse(&format!("<!DOCTYPE a [<!ENTITY bad '<b>'><!ENTITY e0 '{long}'>{levels}]><a/>"));
    let entities = document.doctype().unwrap().entities();
    assert_eq!(names(entities.filter(|entity| !entity.has_child_nodes())), "bad e2 e3");
}

#[test]
fn entities_and_the_children_of_references_are_read_only() -> Outcome {
    let mut document = parse("<!DOCTYPE a [<!ENTITY e '<b>t</b>'><!NOTATION n SYSTEM 's'>]><a/>");
    let a = id(&document, "a");
    let reference = document.create_entity_reference("e")?;
    let doctype = document.doctype().unwrap();
    let entities = doctype.entities().id();
    let notations = doctype.notations().id();
    let entity = doctype.entities().item(0).unwrap().id();
    for holder in [entity, reference] {
        let b = first_child(&document, holder);
        let refusals = [
            refusal(document.set_attribute(b, "k", "")),
            refusal(document.set_data(first_child(&document, b), "")),
            refusal(document.append_child(a, b)),
            refusal(document.remove_child(holder, b)),
            refusal(document.unlink(b)),
        ];
        assert_eq!(refusals, [NoModificationAllowed; 5]);
    }
    assert_eq!(refusal(document.remove_named_item(entities, "e")), NoModificationAllowed);
    assert_eq!(refusal(document.set_named_item(notations, entity)), NoModificationAllowed);
    document.append_child(a, reference)?;
    assert_eq!(document.node(a)?.text_content(), "t");
    assert!(document.to_xml()?.ends_with("<a>&e;</a>"));
    Ok(())
}

#[test]
fn a_skipped_reference_is_written_back_or_is_an_error() -> Outcome {
    let xml = "<!DOCTYPE a SYSTEM \"a.dtd\">\n<a><b>1&nbsp;2</b><c k=\"3&nbsp;4\"/></a>";
    let document = parse(xml);
    assert_eq!(format!("{:?}", find(&document, "b")), r#"<b> ["1", EntityReference(nbsp), "2"]"#);
    assert_eq!(document.to_xml()?, xml);
    assert_unwritable(find(&document, "b").to_xml());
    assert_unwritable(find(&document, "c").to_xml());
    Ok(())
}

#[test]
fn a_removed_doctype_gives_new_elements_no_defaults() -> Outcome {
    let mut document = parse("<!DOCTYPE a [<!ATTLIST b k CDATA 'v'>]><a/>");
    document.unlink(first_child(&document, document.id()))?;
    let b = document.create_element("b")?;
    assert_eq!(document.node(b)?.to_xml()?, "<b/>");
    Ok(())
}

#[test]
fn a_modest_entity_has_its_children_among_many_others() {
    let others: String = (0..2000).map(|n| format!("<!ENTITY e{n} '&#38;#60;'>")).collect();
    let long = "x".repeat(10_000);
    let xml = format!("<!DOCTYPE a [<!ENTITY long '{long}'><!ENTITY e '&long;'>{others}]><a/>");
    let document = parse(&xml);
    let entity = document.doctype().unwrap().entities().get_named_item("e").unwrap();
    assert_eq!(entity.text_content().len(), long.len());
}
