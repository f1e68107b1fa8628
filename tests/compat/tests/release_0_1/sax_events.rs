//! What comes with an event: names, attributes, the context and locations.

use std::collections::HashSet;
use std::sync::Arc;

use quick_sax::{
    Attribute, AttributeType, Attributes, AttributesBuf, AttributesIter, ContentHandler, Dtd,
    Encoding, Error, EventSource, Flow, InputSource, Location, Name, Property, Version,
    XML_NAMESPACE, XMLNS_NAMESPACE, XmlDeclaration, is_name, is_qualified_name, parse,
};

use crate::log::{Log, on_start};

#[test]
fn names() {
    let name = Name::with_namespace(Some("urn:p"), "p:a");
    assert_eq!((name.qname(), name.prefix(), name.local_name()), ("p:a", Some("p"), "a"));
    assert_eq!((name.namespace_uri(), name.to_string()), (Some("urn:p"), "p:a".to_owned()));
    assert!(name.is_resolved() && name.is("urn:p", "a") && !name.is(None, "a") && name == "p:a");
    assert!(HashSet::from([name]).contains(&Name::from(("urn:p", "p:a"))));

    let plain = Name::new("p:a");
    assert_eq!((plain.is_resolved(), plain.local_name(), plain.prefix()), (false, "p:a", None));
    assert_eq!(Name::from("p:a"), plain);
    assert_eq!(Name::from(&"p:a".to_owned()), plain);
    assert_eq!(plain.declared_prefix(), None);
    assert_eq!(Name::new("xmlns").declared_prefix(), Some(None));
    assert_eq!(Name::new("xmlns:p").declared_prefix(), Some(Some("p")));

    let uri: Arc<str> = "urn:p".into();
    let shared = Name::with_shared_namespace(&uri, "p:a").shared_namespace().unwrap();
    assert!(Arc::ptr_eq(&uri, &shared));

    assert!(is_name("a:b:c") && !is_name("1a"));
    assert!(is_qualified_name("a:b") && !is_qualified_name("a:b:c"));
    assert_eq!(XML_NAMESPACE, "http://www.w3.org/XML/1998/namespace");
    assert_eq!(XMLNS_NAMESPACE, "http://www.w3.org/2000/xmlns/");
}

#[test]
fn attributes_are_read_and_kept() -> Result<(), Error> {
    let xml = "<!DOCTYPE a [<!ATTLIST a d NMTOKEN 'z'>]><a xmlns:p='urn:p' k='1' p:k='&lt;'/>";
    let mut kept = AttributesBuf::default();
    let keep = on_start(|_, _, attributes| {
        kept = attributes.copy();
        Ok(())
    });
    parse(xml, keep)?;

    let all = kept.as_attributes();
    assert_eq!((all.len(), all.is_empty()), (3, false));
    assert_eq!((all.get("k"), all.get("none")), (Some("1"), None));
    assert_eq!((all.get_ns("urn:p", "k"), all.get_ns(None, "k")), (Some("<"), Some("1")));
    assert!(all.contains("p:k") && all.contains_ns("urn:p", "k") && !all.contains("xmlns:p"));
    assert_eq!(all.names().collect::<Vec<_>>(), ["k", "p:k", "d"]);
    assert_eq!(all.values().collect::<Vec<_>>(), ["1", "<", "z"]);
    let iterator: AttributesIter = all.iter();
    assert_eq!((iterator.len(), (&all).into_iter().count()), (3, 3));
    let default: Attribute = all.find("d").unwrap();
    assert_eq!(
        (default.kind(), default.is_specified(), default.value()),
        (AttributeType::Nmtoken, false, "z")
    );
    assert_eq!(all.find_ns("urn:p", "k").unwrap().name(), "p:k");
    assert!(Attributes::default().is_empty());
    Ok(())
}

#[test]
fn attributes_are_built() {
    let mut owned: AttributesBuf = [("a", "1"), ("b", "2")].into_iter().collect();
    owned.push(("urn:p", "p:c"), "3");
    owned.set("a", "4");
    assert!(owned.remove("b") && !owned.remove("b"));
    owned.push_declared(Name::new("d"), "56", AttributeType::Id, false);
    owned.push_skipped_entity(1, "e");
    let last = owned.as_attributes().find("d").unwrap();
    assert_eq!(last.skipped_entities().collect::<Vec<_>>(), [(1, "e")]);

    let mut copy: AttributesBuf =
        owned.as_attributes().iter().filter(|a| a.is_specified()).collect();
    copy.extend([last]);
    assert_eq!(copy.as_attributes().values().collect::<Vec<_>>(), ["4", "3", "56"]);
    copy.clear();
    assert!(copy.as_attributes().is_empty() && AttributesBuf::new().as_attributes().is_empty());
}

#[test]
fn the_context_describes_the_event_and_the_document() -> Result<(), Error> {
    let xml = "<?xml version='1.1' encoding='utf-8' standalone='yes'?>\n<a xmlns='urn:a' k='v'/>";
    let mut places = Vec::new();
    let check = on_start(|cx, _, attributes| {
        let declaration: &XmlDeclaration = cx.declaration().unwrap();
        assert_eq!((declaration.version(), cx.version()), (Version::V1_1, Version::V1_1));
        assert_eq!((declaration.encoding(), cx.encoding()), (Some("utf-8"), Encoding::UTF_8));
        assert_eq!((declaration.standalone(), cx.is_standalone()), (Some(true), true));
        assert_eq!(cx.source(), Some("<a xmlns='urn:a' k='v'/>"));
        assert_eq!(Some(cx.property(Property::XmlString.uri())?), cx.source());
        assert_eq!(cx.text_range(), 56..80);
        assert_eq!(cx.lookup_namespace_uri(None), Some("urn:a"));
        assert!(cx.namespaces().any(|binding| binding == (None, "urn:a")));
        assert!(cx.is_namespace_aware() && !cx.is_in_attribute());
        assert!(cx.dtd().is_none() && cx.source_text().is_none());
        places.extend([cx.location(), cx.attribute_location(&attributes.find("k").unwrap())]);
        Ok(())
    });
    parse(InputSource::from(xml).with_system_id("a.xml").with_public_id("A"), check)?;

    let [tag, mut attribute]: [Location; 2] = places.try_into().unwrap();
    assert_eq!((tag.line(), tag.column(), tag.range()), (2, 1, 56..80));
    assert_eq!((tag.public_id(), tag.system_id()), (Some("A"), Some("a.xml")));
    assert_eq!((attribute.to_string(), attribute.range()), ("a.xml:2:18".to_owned(), 73..78));
    attribute.extend_to(&tag);
    assert_eq!(attribute.range(), 73..80);
    assert_eq!((Version::default(), Version::V1_1.as_str()), (Version::V1_0, "1.1"));
    Ok(())
}

#[test]
fn events_come_from_a_source_of_our_own() -> Flow {
    let mut source = EventSource::new();
    source.set_declaration(Some(XmlDeclaration::default()));
    source.set_encoding(Encoding::US_ASCII);
    source.set_namespace_aware(false);
    source.set_dtd(Some(Dtd::new("a", None, None)));
    source.set_in_attribute(true);
    source.push_namespace(Some("p"), "urn:p");
    source.push_namespace(Some("p"), "urn:q");
    source.pop_namespace();

    let location = Location::default();
    let cx = source.context_at(Some("&#65;"), Some(&location), Some(&7_u8));
    assert_eq!((cx.source(), cx.location()), (Some("&#65;"), location.clone()));
    assert_eq!((cx.origin::<u8>(), cx.origin::<i8>()), (Some(&7), None));
    assert_eq!((cx.encoding(), cx.dtd().map(Dtd::name)), (Encoding::US_ASCII, Some("a")));
    assert_eq!(cx.lookup_namespace_uri(Some("p")), Some("urn:p"));
    assert!(cx.declaration().is_some() && cx.is_in_attribute() && !cx.is_namespace_aware());

    let mut log = Log::default();
    log.characters(&cx, "A")?;
    assert_eq!(log.0, ["A"]);
    assert_eq!(EventSource::default().context().location().line(), 0);
    Ok(())
}
