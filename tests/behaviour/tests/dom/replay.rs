//! A tree as a source of SAX events.

use quick_dom::{ErrorKind, NodeId, Replay, current_node};
use quick_sax::{ContentHandler, Context, Feature, Flow, Halt, Parser};
use support::Transcript;

use crate::helpers::*;

fn events(replay: Replay<'_>) -> Vec<String> {
    let mut transcript = Transcript::default();
    replay.run(&mut transcript).unwrap();
    transcript.lines
}

#[test]
fn a_replay_fires_what_the_parse_did() -> Outcome {
    let xml = "<!--c--><!DOCTYPE a [<!NOTATION n SYSTEM 's'><?p in?><!ENTITY e '<b/>'>\
        <!ENTITY x SYSTEM 'x'><!ATTLIST b k CDATA 'v'>]>\
        <a xmlns:p='u' p:k='1'>t&e;&x;<![CDATA[c]]></a><?p after?>";
    let document = quick_dom::Parser::new().keep_entity_references(true).parse(xml)?;
    for on in [false, true] {
        let parsed = Transcript::of(&Parser::new().namespace_prefixes(on), xml).lines;
        assert_eq!(events(Replay::new(&document).namespace_prefixes(on)), parsed);
    }
    Ok(())
}

#[test]
fn a_subtree_gets_the_mappings_from_above() {
    let document = parse("<a xmlns:p='u'><p:b/></a>");
    assert_eq!(
        events(Replay::new(find(&document, "b"))),
        ["start-document", "map p u", "start {u}p:b", "end {u}p:b", "unmap p", "end-document"]
    );
}

/// Stops at the second text.
struct TextNodes(Vec<Option<NodeId>>);

impl ContentHandler for TextNodes {
    fn characters(&mut self, cx: &Context<'_>, _: &str) -> Flow {
        self.0.push(current_node(cx));
        if self.0.len() == 2 { Err(Halt::stop()) } else { Ok(()) }
    }
}

#[test]
fn dom_node_is_the_root_and_then_the_current_node() -> Outcome {
    const DOM_NODE: &str = "http://xml.org/sax/properties/dom-node";
    let document = parse("<a>0<b>1<c>2</c>3</b></a>");
    let mut replay = Replay::new(&document);
    let mut seen = TextNodes(Vec::new());
    replay.set_property(DOM_NODE, find(&document, "b"))?;
    assert_eq!(replay.property(DOM_NODE)?, *find(&document, "b"));
    replay.run(&mut seen)?;
    assert_eq!(seen.0, ["b", "c"].map(|name| Some(first_child(&document, id(&document, name)))));
    assert_eq!(replay.property("urn:unknown").unwrap_err().kind(), ErrorKind::NotRecognized);
    let refused = replay.set_feature(Feature::Validation, true);
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::NotSupported);
    Ok(())
}

#[test]
fn an_attribute_does_not_remap_the_prefix_of_its_element() -> Outcome {
    let mut document = parse("<p:a xmlns:p='u'><p:b/></p:a>");
    document.set_attribute_ns(id(&document, "b"), "v", "p:k", "1")?;
    let events = events(Replay::new(&document));
    let has = |start: &str| events.iter().any(|line| line.starts_with(start));
    assert!(!(has("map p v") && has("start {u}p:b")), "{events:?}");
    Ok(())
}

#[test]
fn replay_gives_the_xml_namespace_its_own_prefix() -> Result<(), Box<dyn std::error::Error>> {
    let mut document = quick_dom::Document::parse("<a/>")?;
    document.set_attribute_ns(document.root()?.id(), quick_dom::XML_NAMESPACE, "lang", "en")?;
    document.set_attribute_ns(
        document.root()?.id(),
        quick_dom::XML_NAMESPACE,
        "p:space",
        "default",
    )?;
    let mut writer = quick_dom::Writer::new(Vec::new());
    Replay::new(&document).run(&mut writer)?;
    assert_eq!(writer.finish()?, br#"<a xml:lang="en" xml:space="default"/>"#);
    Ok(())
}
