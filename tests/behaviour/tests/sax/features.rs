//! Features, properties and the locale, typed and by URI.

use std::collections::{HashMap, HashSet};

use quick_sax::{ErrorKind, Feature, Handlers, Parser, Property, PropertyValue};
use support::Transcript;

use crate::common::*;

const FEATURES: [(&str, Feature); 6] = [
    ("namespaces", Feature::Namespaces),
    ("namespace-prefixes", Feature::NamespacePrefixes),
    ("string-interning", Feature::StringInterning),
    ("validation", Feature::Validation),
    ("external-general-entities", Feature::ExternalGeneralEntities),
    ("external-parameter-entities", Feature::ExternalParameterEntities),
];

fn property(name: &str) -> String {
    format!("http://xml.org/sax/properties/{name}")
}

#[test]
fn each_feature_has_its_default_and_can_be_set_by_uri() {
    assert_eq!(Feature::ALL, FEATURES.map(|(_, feature)| feature));
    for (name, feature) in FEATURES {
        let uri = format!("http://xml.org/sax/features/{name}");
        let default = name == "namespaces";
        let mut parser = Parser::new();
        assert_eq!(parser.feature_by_uri(&uri).unwrap(), default, "{name}");
        parser.set_feature_by_uri(&uri, !default).unwrap();
        assert_eq!(parser.feature(feature), !default, "{name}");
    }
}

#[test]
fn some_features_imply_others() {
    assert!(Parser::new().namespaces(false).feature(Feature::NamespacePrefixes));
    let validating = Parser::new().validation(true);
    assert!(validating.feature(Feature::ExternalGeneralEntities));
    assert!(validating.feature(Feature::ExternalParameterEntities));
    assert!(!validating.validation(false).feature(Feature::ExternalGeneralEntities));
}

#[test]
fn an_unknown_uri_is_not_recognized() {
    let errors = [
        Parser::new().feature_by_uri("urn:unknown").unwrap_err(),
        Parser::new().set_feature_by_uri("urn:unknown", true).unwrap_err(),
        Handlers::new().property("urn:unknown").unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::NotRecognized);
        assert_says(&error, "urn:unknown");
    }
}

#[test]
fn no_feature_changes_during_a_parse() {
    for &feature in Feature::ALL {
        let mut parser = Parser::new().incremental(());
        parser.feed("<a>").unwrap();
        assert_eq!(parser.set_feature(feature, true).unwrap_err().kind(), ErrorKind::NotSupported);
        parser.reset();
        parser.set_feature(feature, true).unwrap();
        assert!(parser.feature(feature));
    }
}

#[test]
fn namespace_declarations_are_attributes_only_on_request() {
    let start = |parser| body(&events(&parser, "<a xmlns:p='u' k='v'/>"))[0].clone();
    assert_eq!(start(Parser::new()), r#"start a k="v""#);
    assert_eq!(start(Parser::new().namespaces(false)), r#"start a xmlns:p="u" k="v""#);
    assert_eq!(
        start(Parser::new().namespace_prefixes(true)),
        r#"start a {http://www.w3.org/2000/xmlns/}xmlns:p="u" k="v""#
    );
}

#[test]
fn interned_strings_have_one_address() {
    let mut addresses = HashMap::<String, HashSet<usize>>::new();
    let handler = on_start(|_, element, attributes| {
        for name in attributes.names().chain([element]) {
            let parts = [name.qname(), name.local_name()].into_iter();
            for part in parts.chain(name.prefix()).chain(name.namespace_uri()) {
                addresses.entry(part.to_owned()).or_default().insert(part.as_ptr().addr());
            }
        }
        Ok(())
    });
    let xml = "<a><p:a xmlns:p='urn:u' a='' p:a=''/><q:p xmlns:q='urn:u' p=''/></a>";
    Parser::new().string_interning(true).parse(xml, handler).unwrap();
    assert_eq!(addresses.len(), 6);
    assert!(addresses.values().all(|found| found.len() == 1), "{addresses:?}");
}

#[test]
fn every_property_is_listed() {
    let uris: Vec<_> = Property::ALL.iter().map(|property| property.uri()).collect();
    let names = ["lexical-handler", "declaration-handler", "xml-string", "dom-node"];
    assert_eq!(uris, names.map(property));
}

#[test]
fn handlers_can_be_set_and_found_by_uri() {
    let mut lexical = Transcript::default();
    let mut decl = Transcript::default();
    let lexical_uri = property("lexical-handler");
    let decl_uri = property("declaration-handler");
    let mut handlers = Handlers::new();
    assert!(handlers.property(&lexical_uri).unwrap().is_none());
    handlers.set_property(&lexical_uri, PropertyValue::LexicalHandler(&mut lexical)).unwrap();
    handlers.set_property(&decl_uri, PropertyValue::DeclarationHandler(&mut decl)).unwrap();
    assert!(matches!(handlers.property(&decl_uri), Ok(Some(PropertyValue::DeclarationHandler(_)))));
    quick_sax::parse("<!--c--><!DOCTYPE a [<!ELEMENT a ANY>]><a/>", handlers).unwrap();
    assert_eq!(lexical.lines[0], "comment c");
    assert_eq!(decl.lines, ["element a ANY"]);
}

#[test]
fn a_property_refuses_a_value_of_another_role() {
    for name in ["declaration-handler", "xml-string", "dom-node"] {
        let mut transcript = Transcript::default();
        let value = PropertyValue::LexicalHandler(&mut transcript);
        let error = Handlers::new().set_property(&property(name), value).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotSupported, "{name}");
    }
}

#[test]
fn xml_string_is_the_literal_source() {
    let xml = "<a\r\n k = '&#65;' />";
    let mut source = String::new();
    let handler = on_start(|cx, _, _| {
        source.push_str(cx.property(&property("xml-string"))?);
        Ok(())
    });
    quick_sax::parse(xml, handler).unwrap();
    assert_eq!(source, xml);
}

#[test]
fn only_english_is_a_locale() {
    for locale in ["en", "en_GB.UTF-8", "en-US", "C"] {
        Parser::new().set_locale(locale).unwrap();
    }
    for locale in ["de_DE", "enx", ""] {
        assert_eq!(Parser::new().set_locale(locale).unwrap_err().kind(), ErrorKind::NotSupported);
    }
}
