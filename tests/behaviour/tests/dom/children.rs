//! Inserting, moving, removing and freeing nodes, and what becomes of their ids.

use quick_dom::DomErrorKind::{HierarchyRequest, InvalidState, WrongDocument};

use crate::helpers::*;

#[test]
fn a_node_that_is_in_the_tree_moves() -> Outcome {
    let mut document = parse("<a><b/><c/><d/></a>");
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| id(&document, name));
    assert_eq!(document.insert_before(a, d, b)?, d);
    assert_eq!(document.to_xml()?, "<a><d/><b/><c/></a>");
    document.insert_before(a, d, None)?;
    document.insert_before(a, c, c)?;
    assert_eq!(document.to_xml()?, "<a><b/><c/><d/></a>");
    assert_eq!(document.replace_child(a, d, b)?, b);
    document.append_child(c, b)?;
    assert_eq!(document.to_xml()?, "<a><d/><c><b/></c></a>");
    assert_eq!(document.remove_child(a, c)?, c);
    assert_eq!(document.node(c)?.parent_node(), None);
    assert_eq!(document.node(c)?.to_xml()?, "<c><b/></c>");
    Ok(())
}

#[test]
fn children_are_set_and_deleted_by_position() -> Outcome {
    let mut document = parse("<a><b/><c/></a>");
    let [a, b, c] = ["a", "b", "c"].map(|name| id(&document, name));
    let new = document.create_comment("")?;
    assert_eq!((document.set_child(a, 1, new)?, document.remove_child_at(a, 0)?), (c, b));
    assert_eq!(document.to_xml()?, "<a><!----></a>");
    Ok(())
}

#[test]
fn a_fragment_gives_up_all_its_children_or_none() -> Outcome {
    let mut document = parse("<a><b/><c/></a>");
    let fragment = document.parse_fragment(document.id(), "<!--x-->y")?;
    assert_eq!(refusal(document.append_child(document.id(), fragment)), HierarchyRequest);
    document.replace_child(id(&document, "a"), fragment, id(&document, "b"))?;
    assert_eq!(document.to_xml()?, "<a><!--x-->y<c/></a>");
    assert!(!document.node(fragment)?.has_child_nodes());
    Ok(())
}

#[test]
fn a_document_holds_one_doctype_and_then_one_element() -> Outcome {
    let mut document = parse("<!DOCTYPE a><a/>");
    let top = document.id();
    let a = id(&document, "a");
    let b = document.create_element("b")?;
    assert_eq!(refusal(document.append_child(top, b)), HierarchyRequest);
    assert_eq!(refusal(document.append_child(top, first_child(&document, top))), HierarchyRequest);
    document.replace_child(top, b, a)?;
    assert_eq!(names(document.as_node().child_nodes()), "a b");
    Ok(())
}

#[test]
fn normalize_joins_text_but_not_cdata() -> Outcome {
    let mut document = parse("<a><b>1<![CDATA[c]]></b></a>");
    for (parent, text) in [("b", ""), ("b", "2"), ("b", "3"), ("a", ""), ("a", "")] {
        let text = document.create_text_node(text)?;
        document.append_child(id(&document, parent), text)?;
    }
    document.normalize(document.id())?;
    assert_eq!(format!("{document:?}"), r#"Document [<a> [<b> ["1", CdataSection("c"), "23"]]]"#);
    Ok(())
}

#[test]
fn the_ids_of_a_freed_subtree_stay_stale_when_its_space_is_reused() -> Outcome {
    let mut document = parse("<a><b k='v'>t</b></a>");
    let k = find(&document, "b").attributes().item(0).unwrap().id();
    let b = id(&document, "b");
    let ids = [b, k, first_child(&document, k), first_child(&document, b)];
    document.unlink(b)?;
    // More rounds than a 16-bit counter can tell apart.
    for _ in 0..70_000 {
        let new = document.create_element("new")?;
        document.set_attribute(new, "k", "v")?;
        assert!(ids.iter().all(|&old| refusal(document.node(old)) == InvalidState));
        document.unlink(new)?;
    }
    assert_eq!(refusal(document.append_child(id(&document, "a"), b)), InvalidState);
    assert_eq!(document.to_xml()?, "<a/>");
    Ok(())
}

#[test]
fn an_id_is_foreign_in_another_document_and_in_a_clone() {
    let document = parse("<a><b/></a>");
    for mut other in [parse("<a><b/></a>"), document.clone()] {
        let foreign = id(&document, "b");
        let own = id(&other, "a");
        assert_eq!(refusal(other.node(foreign)), WrongDocument);
        assert_eq!(refusal(other.remove_child(own, foreign)), WrongDocument);
        assert_eq!(refusal(other.unlink(foreign)), WrongDocument);
        assert!(other.parse_fragment(foreign, "x").is_err());
        assert_eq!(other, document);
    }
}
