//! Finding, reading and comparing.

use quick_dom::{Document, Node, Parser, XML_NAMESPACE};

use crate::helpers::*;

const XML: &str =
    "<a xmlns='d' xmlns:p='u'><b/>t<p:b p:k='1' k='2' p:l='3'><c xmlns=''/></p:b><e/></a>";

#[test]
fn the_axes_run_in_their_order() {
    let document = parse(XML);
    let [a, b, c, e] = ["a", "b", "c", "e"].map(|name| find(&document, name));
    assert_eq!(names(a.child_elements()), "b p:b e");
    assert_eq!(names(a.descendants()), "b #text p:b c e");
    assert_eq!(names(c.ancestors()), "p:b a #document");
    assert_eq!(names(b.following_siblings()), "#text p:b e");
    assert_eq!(names(e.preceding_siblings()), "p:b #text b");
    assert_eq!(names(b.descendants()), "");
}

#[test]
fn names_match_by_local_part_as_written_or_by_namespace() {
    let document = parse(XML);
    let a = find(&document, "a");
    assert_eq!(names(a.children_named("b")), "b p:b");
    assert_eq!((a.child("c"), a.child(("", "b"))), (None, None));
    let b = a.child(("u", "b")).unwrap();
    assert_eq!(a.child("p:b"), Some(b));
    assert_eq!(
        [b.attribute("k"), b.attribute(("u", "k")), b.attribute(("*", "l"))],
        ["2", "1", "3"].map(Some)
    );
    assert_eq!(a.attribute("p"), None);
    assert_eq!(names(document.get_elements_by_tag_name("*")), "a b p:b c e");
    assert_eq!(names(a.get_elements_by_tag_name("b")), "b");
    assert_eq!(names(a.get_elements_by_tag_name_ns("d", "*")), "b e");
    assert_eq!(names(a.get_elements_by_tag_name_ns(None, "*")), "c");
    let list = a.get_elements_by_tag_name_ns("*", "b");
    assert_eq!((list.length(), list.item(1), list.item(2)), (2, Some(b), None));
}

#[test]
fn prefixes_and_namespaces_are_looked_up_outwards() {
    let document = parse(XML);
    let b = find(&document, "b");
    let c = find(&document, "c");
    assert_eq!((b.lookup_namespace_uri(None), c.lookup_namespace_uri(None)), (Some("d"), None));
    assert_eq!(c.lookup_namespace_uri(Some("xml")), Some(XML_NAMESPACE));
    assert_eq!((c.lookup_prefix("u"), b.lookup_prefix("d")), (Some("p"), None));
    assert_eq!(c.namespaces().collect::<Vec<_>>(), [(Some("p"), "u")]);
    let hidden = parse("<a xmlns:p='u'><b xmlns:p='v'/></a>");
    assert_eq!(find(&hidden, "b").lookup_prefix("u"), None);
}

#[test]
fn text_content_is_read_and_set() -> Outcome {
    let mut document = parse("<a>1<!--x--><b><![CDATA[2]]></b><?p x?>3</a>");
    let a = id(&document, "a");
    assert_eq!(document.node(a)?.text_content(), "123");
    document.set_text_content(a, "<b/>")?;
    assert_eq!(document.to_xml()?, "<a>&lt;b/&gt;</a>");
    document.set_text_content(a, "")?;
    assert!(!document.node(a)?.has_child_nodes());
    Ok(())
}

#[test]
fn locations_point_into_the_input_on_request() -> Outcome {
    let xml = "\u{FEFF}<a>\r\né<b k='v'>x&amp;y</b><![CDATA[c]]></a>";
    let document = Parser::new().locations(true).parse(xml.as_bytes())?;
    let place = |node: Node<'_>| {
        let at = node.location().unwrap();
        (at.line(), at.column(), &xml[at.range().start as usize..at.range().end as usize])
    };
    let b = find(&document, "b");
    assert_eq!(place(*b), (2, 2, "<b k='v'>x&amp;y</b>"));
    assert_eq!(place(*b.attributes().item(0).unwrap()), (2, 5, "k='v'"));
    assert_eq!(place(b.first_child().unwrap()), (2, 11, "x&amp;y"));
    assert_eq!(place(b.next_sibling().unwrap()), (2, 22, "<![CDATA[c]]>"));
    assert!(find(&parse("<a/>"), "a").location().is_none());
    Ok(())
}

#[test]
fn equal_trees_differ_only_in_spelling() {
    let document = parse("<a x='1' y='2'><b/>t</a>");
    assert_eq!(document, parse("<a y=\"2\"  x='&#49;'><b></b>t</a>"));
    for other in [
        "<a x='1'><b/>t</a>",
        "<a x='1' y='3'><b/>t</a>",
        "<a x='1' y='2'><b>t</b></a>",
        "<a x='1' y='2'><b/><![CDATA[t]]></a>",
    ] {
        assert_ne!(document, parse(other));
    }
    let in_namespace = |uri| parse(&format!("<a xmlns='{uri}'><b/></a>"));
    assert!(!find(&in_namespace("u"), "b").is_equal_node(find(&in_namespace("v"), "b")));
}

#[test]
fn the_place_of_a_skipped_reference_in_a_value_counts() {
    let with = |value| parse(&format!("<!DOCTYPE a SYSTEM 'a.dtd'><a k='{value}'/>"));
    assert_ne!(with("&e;x"), with("x&e;"));
}

#[test]
fn display_and_from_str_speak_xml() -> Outcome {
    let mut document: Document = "<a><b/></a>".parse()?;
    assert_eq!(format!("{document} {document:#}"), "<a><b/></a> <a>\n  <b/>\n</a>\n");
    assert!("<a>".parse::<Document>().unwrap_err().kind().is_malformed());
    document.set_text_content(id(&document, "b"), "\0")?;
    assert!(document.to_string().starts_with("<!unwritable: "));
    Ok(())
}

#[test]
fn a_parsed_tree_is_in_document_order_however_it_was_built() -> Outcome {
    let with_references = "<!DOCTYPE a SYSTEM 'x'><a k='1&u;2' l='3'><b/></a>";
    let with_entities = "<!DOCTYPE a [<!ENTITY e '<c k=\"v\">t</c>'><!NOTATION n SYSTEM 'n'>]>\
        <a xmlns:p='u' k='1'>&e;<!--c--><b p:l='2'>t</b></a>";
    for xml in [with_references, with_entities] {
        let mut builder = quick_dom::Builder::new();
        quick_sax::parse(xml, &mut builder)?;
        for document in [parse(xml), parse(xml).clone(), builder.finish()?] {
            let mut in_order = Vec::new();
            for node in document.as_node().descendants() {
                in_order.push(node);
                for attr in node.attributes().into_iter().flatten() {
                    in_order.push(*attr);
                    in_order.extend(attr.child_nodes());
                }
            }
            for (i, a) in in_order.iter().enumerate() {
                for (j, b) in in_order.iter().enumerate() {
                    assert_eq!(a.document_order(*b), Some(i.cmp(&j)), "{a:?} and {b:?}");
                }
            }
            assert_eq!(document.as_node().document_order(&parse(xml)), None);
        }
    }
    Ok(())
}

#[test]
fn a_search_at_any_depth_agrees_with_one_among_children() -> Outcome {
    let mut document = parse("<a xmlns:p='u'><p:b/><b xmlns='u'/><b/><p:c/></a>");
    for round in 0..2 {
        for namespace in ["*", "", "u", "v", "unknown"] {
            for name in ["*", "b", "p:b", "q:b", "c", "unknown"] {
                let a = find(&document, "a");
                assert!(a.descendants_named(name).eq(a.children_named(name)), "{round} {name}");
                let pair = (namespace, name);
                assert!(a.descendants_named(pair).eq(a.children_named(pair)), "{round} {pair:?}");
            }
        }
        // These names are new after a search has been made.
        for child in [document.create_element("p:b")?, document.create_element_ns("v", "q:b")?] {
            document.append_child(id(&document, "a"), child)?;
        }
    }
    assert_eq!(document.as_node().descendants_named(("v", "b")).count(), 2);
    Ok(())
}

#[test]
fn the_elements_and_text_nearby_are_those_of_roxmltree() {
    let xml = "<a xmlns='d' xmlns:p='u' p:k='1'>x&amp;<![CDATA[<y>]]>z<!--c--><b/>t<![CDATA[u]]>\
               <?i?><p:b l='2'><c/></p:b><e><!--c-->v</e>w</a>";
    let ours = parse(xml);
    let theirs = roxmltree::Document::parse(xml).unwrap();
    let elements: Vec<_> = ours.as_node().descendants().filter_map(Node::as_element).collect();
    let peers: Vec<_> = theirs.descendants().filter(roxmltree::Node::is_element).collect();
    assert_eq!(elements.len(), peers.len());
    for (&element, &peer) in elements.iter().zip(&peers) {
        let name = peer.tag_name();
        assert_eq!(element.name().local_name(), name.name());
        assert!(element.has_name((name.namespace().unwrap(), name.name())));
        assert!(!element.has_name(("other", name.name())));
        assert_eq!(element.text().as_deref(), peer.text());
        assert_eq!(element.tail().as_deref(), peer.tail());
        let values = element.ordinary_attributes().map(|attribute| attribute.value());
        assert!(values.eq(peer.attributes().map(|attribute| attribute.value())));
        for (near, near_peer) in [
            (element.first_element_child(), peer.first_element_child()),
            (element.last_element_child(), peer.last_element_child()),
            (element.next_sibling_element(), peer.next_sibling_element()),
            (element.previous_sibling_element(), peer.prev_sibling_element()),
        ] {
            let index = elements.iter().position(|&other| Some(other) == near);
            assert_eq!(index, peers.iter().position(|&other| Some(other) == near_peer));
        }
    }
}
