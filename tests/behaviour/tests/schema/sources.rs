//! The validator with each source of events, and each thing behind it.

use quick_dom::{Document, Name};
use quick_sax::pull::{ElementSource, Event};
use quick_sax::{ErrorHandler, Flow, Handlers, Parser, WriteOptions, Writer};
use quick_schema::{Error, ErrorKind, Schema, Violation};

use crate::helpers::{LIBRARY, library_schema, schema_text, summary};

const BAD_YEAR: [&str; 1] = ["/library/shelf/book/year cvc-datatype-valid.1.2.1"];

fn damaged() -> String {
    LIBRARY.replace("1815", "soon")
}

#[test]
fn a_schema_serves_several_threads() {
    let schema = library_schema();
    std::thread::scope(|scope| {
        let other = scope.spawn(|| schema.validate(LIBRARY));
        assert_eq!(summary(schema.clone().validate(damaged())), BAD_YEAR);
        other.join().unwrap().unwrap();
    });
}

#[test]
fn how_the_input_is_cut_changes_nothing() {
    let mut validator = library_schema().validator(());
    for (text, expected) in [(damaged(), &BAD_YEAR[..]), (LIBRARY.to_owned(), &[])] {
        let mut parser = Parser::new().incremental(&mut validator);
        let outcome = text
            .as_bytes()
            .chunks(1)
            .try_for_each(|byte| parser.feed(byte))
            .and_then(|()| parser.close());
        drop(parser);
        assert_eq!(summary(validator.verdict(outcome)), expected);
    }
}

#[test]
fn a_tree_gives_the_node_and_its_line() {
    let schema = library_schema();
    let mut tree = quick_dom::Parser::new().locations(true).parse(damaged()).unwrap();
    let errors = schema.validate_node(&tree).unwrap_err();
    assert_eq!(errors[0].location().unwrap().line(), 4);
    tree.set_text_content(Violation::of(&errors[0]).unwrap().node().unwrap(), "1816").unwrap();
    schema.validate_node(&tree).unwrap();
    assert!(schema.validate_node(&Document::new()).is_err());
}

#[test]
fn a_node_a_record_and_a_pulled_element_are_checked_as_their_parents_declare_them() {
    let schema = library_schema();
    let text = damaged();
    let tree = Document::parse(&text).unwrap();
    assert_eq!(summary(schema.validate_node(tree.as_node().descendant("year").unwrap())), BAD_YEAR);
    schema
        .validate_node(
            tree.as_node()
                .descendant("shelf")
                .unwrap()
                .next_sibling()
                .unwrap()
                .next_sibling()
                .unwrap(),
        )
        .unwrap();

    let records = quick_dom::Parser::new().records(&text, "year").unwrap();
    let verdicts =
        Vec::from_iter(records.map(|record| summary(schema.validate_node(&record.unwrap()))));
    assert_eq!(verdicts, [&BAD_YEAR[..], &[], &[]]);

    let mut reader = Parser::new().pull(&text).unwrap();
    while !matches!(reader.next().unwrap().unwrap(), Event::Start(tag) if tag.name() == "year") {}
    let ancestors = ["library", "shelf", "book"].map(|name| Name::from(("urn:library", name)));
    let mut validator = schema.validator(()).inside(ancestors);
    let sent = reader.send_element(&mut validator);
    assert_eq!(summary(validator.verdict(sent)), BAD_YEAR);
}

#[test]
fn defaults_reach_a_preserved_tree_and_nothing_else_changes() {
    let parser = quick_dom::Parser::new().preserve(true);
    let read = |defaults| {
        let mut validator = library_schema().validator(parser.builder()).defaults(defaults);
        parser.sax_parser().parse(LIBRARY, &mut validator).unwrap();
        validator.into_inner().finish().unwrap().to_xml().unwrap()
    };
    assert_eq!(read(false), LIBRARY);
    let completed = LIBRARY
        .replace(r#""1">"#, r#""1" state="good">"#)
        .replace(r#""3.0">"#, r#""3.0" state="good">"#);
    assert_eq!(read(true), completed.replace("<price/>", "<price>0</price>"));
}

#[test]
fn a_default_attribute_in_a_namespace_gets_a_prefix() {
    let body = "<xs:element name='r'><xs:complexType><xs:attribute name='a' form='qualified' fixed='1'/></xs:complexType></xs:element>";
    let schema = Schema::parse(schema_text("targetNamespace='urn:t'", body)).unwrap();
    let mut writer = Writer::with_options(Vec::new(), WriteOptions::new());
    quick_sax::parse("<r xmlns='urn:t'/>", schema.validator(&mut writer).defaults(true)).unwrap();
    let written = Document::parse(writer.finish().unwrap()).unwrap();
    assert_eq!(written.root().unwrap().attribute(("urn:t", "a")), Some("1"));
}

#[test]
fn an_error_handler_behind_gets_each_error_and_failing_fast_keeps_the_event_back() {
    struct Count(usize);
    impl ErrorHandler for Count {
        fn error(&mut self, _: Error) -> Flow {
            self.0 += 1;
            Ok(())
        }
    }
    let mut count = Count(0);
    let mut handlers = Handlers::new();
    handlers.set_error_handler(&mut count);
    quick_sax::parse(damaged().replace("1927", "x"), library_schema().validator(handlers)).unwrap();
    assert_eq!(count.0, 2);

    let mut written = Vec::new();
    let validator = library_schema().validator(Writer::new(&mut written)).fail_fast(true);
    let error =
        quick_sax::parse(LIBRARY.replace("<loan>", "<lone/><loan>"), validator).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    assert!(!String::from_utf8(written).unwrap().contains("lone"));
}

#[test]
fn repaired_input_can_be_validated_but_not_input_without_namespaces() {
    let schema = library_schema();
    schema
        .validate_with(&Parser::new().repair(true), LIBRARY.replace("Town", "Town & country"))
        .unwrap();
    assert_eq!(
        summary(schema.validate_with(&Parser::new().namespaces(false), LIBRARY)),
        ["NotSupported"]
    );
}
