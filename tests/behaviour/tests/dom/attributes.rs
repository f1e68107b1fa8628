//! Attributes as values, as nodes and in their map.

use quick_dom::DomErrorKind::NotFound;

use crate::helpers::*;

#[test]
fn a_missing_attribute_is_empty_or_none() -> Outcome {
    let mut document = parse("<a k=''/>");
    let a = find(&document, "a");
    assert_eq!((a.get_attribute("x"), a.get_attribute_ns("u", "k")), ("", ""));
    assert_eq!((a.attribute("x"), a.attribute("k")), (None, Some("")));
    assert!(a.has_attribute("k") && a.has_attribute_ns(None, "k") && !a.has_attribute("x"));
    let a = a.id();
    assert_eq!(refusal(document.remove_attribute(a, "x")), NotFound);
    document.remove_attribute_ns(a, "u", "k")?;
    assert_eq!(document.to_xml()?, r#"<a k=""/>"#);
    Ok(())
}

#[test]
fn a_changed_attribute_keeps_its_place() -> Outcome {
    let mut document = parse("<a xmlns:p='u' x='1' p:y='2' z='3'/>");
    let a = id(&document, "a");
    document.set_attribute(a, "new", "4")?;
    document.set_attribute(a, "x", "5")?;
    document.set_attribute_ns(a, "u", "q:y", "6")?;
    document.remove_attribute_ns(a, None, "z")?;
    let map = document.element(a)?.attributes();
    assert_eq!(format!("{map:?}"), r#"[xmlns:p="u", x="5", q:y="6", new="4"]"#);
    let y = map.get_named_item_ns("u", "y").unwrap();
    assert_eq!((y.name(), y.prefix(), y.local_name()), ("q:y", Some("q"), Some("y")));
    assert_eq!((map.length(), map.item(2), map.item(4)), (4, Some(y), None));
    assert_eq!(y.owner_element().unwrap().id(), a);
    Ok(())
}

#[test]
fn setting_a_node_gives_the_one_replaced() -> Outcome {
    let mut document = parse("<a k='old'/>");
    let map = find(&document, "a").attributes().id();
    let a = id(&document, "a");
    let k = document.create_attribute("k")?;
    let old = document.set_attribute_node(a, k)?.unwrap();
    let view = document.node(old)?.as_attr().unwrap();
    assert_eq!((view.value(), view.owner_element()), ("old", None));
    assert_eq!(document.set_named_item(map, old)?, Some(k));
    let p = document.create_attribute_ns("u", "p:k")?;
    let q = document.create_attribute_ns("u", "q:k")?;
    assert_eq!(document.set_attribute_node_ns(a, p)?, None);
    assert_eq!(document.set_named_item_ns(map, q)?, Some(p));
    assert_eq!(refusal(document.remove_attribute_node(a, p)), NotFound);
    assert_eq!(document.remove_named_item_ns(map, "u", "k")?, q);
    assert_eq!(document.remove_named_item(map, "k")?, old);
    assert_eq!(document.to_xml()?, "<a/>");
    Ok(())
}

#[test]
fn a_default_returns_when_its_attribute_is_removed() -> Outcome {
    let mut document = parse("<!DOCTYPE a [<!ATTLIST a k CDATA 'default'>]><a k='own'/>");
    let (a, new) = (id(&document, "a"), document.create_element("a")?);
    document.remove_attribute(a, "k")?;
    for element in [a, new] {
        let k = document.element(element)?.get_attribute_node("k").unwrap();
        assert_eq!((k.value(), k.specified()), ("default", false));
    }
    assert!(document.to_xml()?.ends_with("<a/>"));
    document.set_attribute(a, "k", "default")?;
    assert!(document.to_xml()?.ends_with(r#"<a k="default"/>"#));
    Ok(())
}

#[test]
fn a_value_follows_its_children_and_a_new_value_replaces_them() -> Outcome {
    let mut document = parse("<a k='one'/>");
    let k = find(&document, "a").attributes().item(0).unwrap().id();
    let one = first_child(&document, k);
    let two = document.create_text_node("two")?;
    document.append_data(one, "-")?;
    document.append_child(k, two)?;
    assert_eq!(document.to_xml()?, r#"<a k="one-two"/>"#);
    document.set_value(k, "three")?;
    let three = first_child(&document, k);
    document.set_value(k, "four")?;
    for (old, data) in [(one, "one-"), (three, "three")] {
        let old = document.node(old)?;
        assert_eq!((old.node_value(), old.parent_node()), (Some(data), None));
    }
    Ok(())
}

#[test]
fn an_id_is_declared_by_the_dtd_or_is_xml_id() {
    let document =
        parse("<!DOCTYPE a [<!ATTLIST c n ID #IMPLIED>]><a id='x'><c n='x'/><d xml:id='y'/></a>");
    let name = |id| document.get_element_by_id(id).map(|element| element.tag_name());
    assert_eq!(["x", "y", "z"].map(name), [Some("c"), Some("d"), None]);
}
