//! A subtree keeps the meaning of every prefix that it mentions.

use quick_dom::{Builder, Document, NodeId, Parser, Replay};

use crate::helpers::*;

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

type Way = fn(&mut Document, NodeId) -> Result<String, Box<dyn std::error::Error>>;

/// Each takes a node away from its declarations, and gives XML that holds it.
const WAYS: [Way; 8] = [
    |document, node| Ok(document.node(node)?.to_xml()?),
    |document, node| in_other(|other| other.copy_node(document.node(node)?)),
    |document, node| in_other(|other| other.import_node(document.node(node)?, true)),
    |document, node| in_other(|other| other.adopt_node(document, node)),
    |document, node| {
        let clone = document.clone_node(node, true)?;
        Ok(document.node(clone)?.to_pretty_xml()?)
    },
    |document, node| {
        document.append_child(id(document, "to"), node)?;
        Ok(document.to_xml()?)
    },
    |document, node| {
        document.remove_child(id(document, "from"), node)?;
        let fragment = document.create_document_fragment()?;
        document.append_child(fragment, node)?;
        document.append_child(id(document, "to"), fragment)?;
        Ok(document.clone().to_xml()?)
    },
    |document, node| {
        document.append_child(id(document, "to"), node)?;
        let mut builder = Builder::new();
        Replay::new(&*document).run(&mut builder)?;
        Ok(builder.finish()?.to_xml()?)
    },
];

fn in_other(
    bring: impl FnOnce(&mut Document) -> Result<NodeId, quick_dom::DomError>,
) -> Result<String, Box<dyn std::error::Error>> {
    let mut other = parse("<other xmlns:p='wrong'/>");
    let node = bring(&mut other)?;
    other.append_child(id(&other, "other"), node)?;
    Ok(other.to_xml()?)
}

fn around(content: &str) -> String {
    let declarations =
        format!("xmlns='default' xmlns:p='right' xmlns:unused='u' xmlns:xsi='{XSI}'");
    format!("<r><from {declarations}>{content}</from><to xmlns:p='wrong'/></r>")
}

#[test]
fn every_way_of_leaving_carries_what_is_mentioned_and_no_more() -> Outcome {
    let large = format!("<b>{}<c>p:x</c></b>", "<c/>".repeat(100));
    for (content, prefix, expected) in [
        ("<b xsi:type='p:int'/>", Some("p"), "right"),
        ("<b Requires='q p'/>", Some("p"), "right"),
        ("<b><c select='a/p:b[1]'/></b>", Some("p"), "right"),
        ("<b><![CDATA[p:Client]]></b>", Some("p"), "right"),
        (&large, Some("p"), "right"),
        ("<p:b xsi:type='int'/>", None, "default"),
    ] {
        for (way, preserves) in WAYS.into_iter().flat_map(|way| [(way, false), (way, true)]) {
            let mut document = Parser::new().preserve(preserves).parse(around(content))?;
            let b = id(&document, "b");
            let xml = way(&mut document, b)?;
            let read_back = parse(&xml);
            let b = find(&read_back, "b");
            assert_eq!(b.lookup_namespace_uri(prefix), Some(expected), "{xml}");
            assert_eq!(b.lookup_namespace_uri(Some("unused")), None, "{xml}");
        }
    }
    Ok(())
}

#[test]
fn names_made_without_a_namespace_keep_their_meaning() -> Outcome {
    for way in WAYS {
        let mut document = parse(&around(""));
        let b = document.create_element("p:b")?;
        document.append_child(id(&document, "from"), b)?;
        document.set_attribute(b, "p:id", "1")?;
        document.set_attribute_ns(b, "right", "p:v", "2")?;
        let read_back = parse(&way(&mut document, b)?);
        let b = find(&read_back, "b");
        assert_eq!((b.namespace_uri(), b.attribute(("right", "id"))), (Some("right"), Some("1")));
    }
    let mut document = Document::new();
    let alone = document.create_element("p:b")?;
    document.set_attribute(alone, "p:id", "1")?;
    document.set_attribute_ns(alone, "u", "p:v", "2")?;
    assert_eq!(document.node(alone)?.to_xml()?, r#"<p:b xmlns:p="u" p:id="1" p:v="2"/>"#);
    Ok(())
}

#[test]
fn nothing_is_declared_where_nothing_is_lost() -> Outcome {
    let xml =
        r#"<r xmlns:p="u" xmlns:http="h"><b k="p:x"/><c><d xmlns:p="v">p:x http://x</d></c></r>"#;
    let mut document = parse(xml);
    let r = id(&document, "r");
    let b = id(&document, "b");
    let c = id(&document, "c");
    document.remove_child(r, b)?;
    document.insert_before(r, b, c)?;
    assert_eq!(document.to_xml()?, xml);
    assert_eq!(document.node(c)?.to_xml()?, r#"<c><d xmlns:p="v">p:x http://x</d></c>"#);
    Ok(())
}

#[test]
fn an_attribute_or_text_hands_its_bindings_to_its_new_element() -> Outcome {
    let source = parse("<a xmlns:p='u' xmlns:q='v' k='p:x'>q:y</a>");
    let a = source.root()?;
    let mut other = parse("<b/>");
    let b = id(&other, "b");
    let k = other.copy_node(a.attribute_node("k").ok_or("no k")?)?;
    let text = other.copy_node(a.first_child().ok_or("no text")?)?;
    other.set_attribute_node(b, k)?;
    other.append_child(b, text)?;
    assert_eq!(other.to_xml()?, r#"<b xmlns:p="u" xmlns:q="v" k="p:x">q:y</b>"#);
    Ok(())
}

#[test]
fn a_shallow_clone_of_a_reference_has_all_its_content() -> Outcome {
    let xml = "<!DOCTYPE a [<!ENTITY e '<b><c>deep</c></b>'>]><a>&e;</a>";
    let mut document = Parser::new().keep_entity_references(true).parse(xml)?;
    let clone = document.clone_node(first_child(&document, id(&document, "a")), false)?;
    assert_eq!(document.node(clone)?.text_content(), "deep");
    Ok(())
}

#[test]
fn a_fragment_keeps_the_meaning_that_it_was_parsed_with() -> Outcome {
    let mut document = parse("<r><from xmlns:p='u'/></r>");
    for (place, expected) in [("from", r#""u"><b k="p:x"/>"#), ("r", r#"<b xmlns:p="u" k="p:x"/>"#)]
    {
        let fragment = document.parse_fragment(id(&document, "from"), "<b k='p:x'/>")?;
        document.append_child(id(&document, place), fragment)?;
        assert!(document.to_xml()?.contains(expected));
    }
    Ok(())
}

#[test]
fn a_writer_that_has_a_binding_does_not_get_it_again() -> Outcome {
    let mut writer = quick_dom::Writer::new(Vec::new());
    writer.start_with(("u", "p:r"), [("id", "1")])?;
    find(&parse("<a xmlns:p='u'><b k='p:x'/></a>"), "b").write_into(&mut writer)?;
    writer.end()?;
    assert_eq!(writer.finish()?, br#"<p:r xmlns:p="u" id="1"><b k="p:x"/></p:r>"#);
    Ok(())
}

#[test]
fn a_new_attribute_does_not_take_a_prefix_that_values_rely_on() -> Outcome {
    let mut document = parse("<a xmlns:w='urn:w'><b><c t='w:y'/></b></a>");
    document.set_attribute_ns(id(&document, "b"), "urn:other", "w:v", "2")?;
    let again = parse(&document.to_xml()?);
    assert_eq!(find(&again, "c").lookup_namespace_uri(Some("w")), Some("urn:w"));
    assert_eq!(find(&again, "b").attribute(("urn:other", "v")), Some("2"));
    Ok(())
}

#[test]
fn moved_text_rebinds_a_prefix_only_where_nothing_else_relies_on_it() -> Outcome {
    for (target, expected) in [("<k/>", "urn:s"), ("<k t='s:x'/>", "urn:other")] {
        let xml = format!("<r xmlns:s='urn:other'><v xmlns:s='urn:s'>s:Client</v>{target}</r>");
        let mut document = parse(&xml);
        let text = first_child(&document, id(&document, "v"));
        document.append_child(id(&document, "k"), text)?;
        let again = parse(&document.to_xml()?);
        assert_eq!(find(&again, "k").lookup_namespace_uri(Some("s")), Some(expected));
    }
    Ok(())
}

#[test]
fn a_name_in_no_namespace_stays_there() -> Outcome {
    let schema = parse(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'><xs:a type='T'/></xs:schema>",
    );
    assert!(!schema.root()?.to_xml()?.contains("xmlns="));
    for (outer, is_undeclared) in [("<d xmlns='urn:d'/>", true), ("<d/>", false)] {
        let mut document = parse(outer);
        let copy = document.copy_node(schema.root()?)?;
        document.append_child(id(&document, "d"), copy)?;
        assert_eq!(document.to_xml()?.contains(r#"xmlns="""#), is_undeclared);
    }
    Ok(())
}

#[test]
fn a_name_may_be_spread_over_several_nodes() -> Outcome {
    let document = parse("<a xmlns:soap='u'><v>so<![CDATA[ap]]>:C</v></a>");
    assert!(find(&document, "v").to_xml()?.starts_with(r#"<v xmlns:soap="u">"#));
    Ok(())
}
