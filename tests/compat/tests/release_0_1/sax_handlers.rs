//! Every event, received directly, through pointers, through filters and by separate handlers.

use quick_sax::{
    Attributes, ContentHandler, Context, DeclHandler, DtdHandler, EntityResolver, Error,
    ErrorHandler, ErrorKind, Filter, Filtered, Flow, Handlers, LexicalHandler, MemoryResolver,
    Name, Parser, Property, PropertyValue, parse,
};

use crate::log::Log;

const XML: &str = "<!DOCTYPE a [<!ELEMENT a (b)><!ELEMENT b ANY>\
    <!ATTLIST a xmlns:p CDATA #IMPLIED k (x|y) 'x'><!ENTITY i 'in'><!ENTITY e SYSTEM 'e.xml'>\
    <!NOTATION n PUBLIC 'N'><!ENTITY u SYSTEM 'u.gif' NDATA n>]>\n\
    <a xmlns:p='urn:p'> <b>&i;&e;<![CDATA[<]]><!--c--><?t d?></b></a>";

const EVENTS: &str = "start;dtd a - -;element a (b);element b ANY;\
    attribute a xmlns:p CDATA #IMPLIED -;attribute a k (x|y) - x;trivia(>);\
    internal i in;external e - e.xml;notation n N -;unparsed u - u.gif n;subset;/dtd;trivia(\n);\
    bind p=urn:p;<a k=x>;space( );<b>;&i;in;/&i;skipped e;cdata;<;/cdata;comment c;?t d;\
    </b>;</a>;unbind p;end";

/// Validates [`XML`] and skips its external entity.
fn run(handler: impl ContentHandler) -> Result<(), Error> {
    let mut handlers = Handlers::new();
    handlers
        .set_content_handler(handler)
        .set_entity_resolver(MemoryResolver::new().skip_unknown(true));
    Parser::new().validation(true).parse(XML, handlers)
}

/// The events, apart from any complaint that an entity was skipped.
fn events(log: Log) -> String {
    let events = log.0.into_iter().filter(|event| event != "error" && event != "warning");
    events.collect::<Vec<_>>().join(";")
}

#[test]
fn a_handler_receives_every_event() -> Result<(), Error> {
    let (mut borrowed, mut boxed) = (Log::default(), Log::default());
    run(&mut borrowed)?;
    run(Box::new(&mut boxed) as Box<dyn ContentHandler>)?;
    assert_eq!(events(borrowed), EVENTS);
    assert_eq!(events(boxed), EVENTS);
    Ok(())
}

#[test]
fn every_method_has_a_default() -> Result<(), Error> {
    struct Idle;
    impl ContentHandler for Idle {}
    impl LexicalHandler for Idle {}
    impl DtdHandler for Idle {}
    impl DeclHandler for Idle {}
    impl ErrorHandler for Idle {}
    impl EntityResolver for Idle {}

    let mut handlers = Handlers::default();
    handlers.set_content_handler(Idle).set_lexical_handler(Box::new(Idle));
    handlers.set_dtd_handler(Box::new(Idle)).set_decl_handler(Box::new(Idle));
    handlers.set_error_handler(Box::new(Idle)).set_entity_resolver(Box::new(Idle));
    parse(XML, &mut handlers)?;
    let error = Parser::new().validation(true).parse("<!DOCTYPE a []><a/>", handlers).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Invalid);
    Ok(())
}

#[test]
fn separate_handlers_receive_their_own_roles() -> Result<(), Error> {
    let [mut lexical, mut dtd, mut decl, mut errors] = <[Log; 4]>::default();
    let mut resolver = MemoryResolver::new();
    let mut handlers = Handlers::new();
    assert!(handlers.content_handler().lexical_handler().is_none());
    handlers
        .set_lexical_handler(&mut lexical)
        .set_dtd_handler(&mut dtd)
        .set_decl_handler(&mut decl);
    handlers.set_error_handler(&mut errors).set_entity_resolver(&mut resolver);
    assert!(handlers.entity_resolver().is_some());
    assert!(
        parse("<!DOCTYPE a [<!ELEMENT a ANY><!NOTATION n SYSTEM 's'>]><a></b>", handlers).is_err()
    );
    assert_eq!(lexical.0, ["dtd a - -", "subset", "/dtd"]);
    assert_eq!(dtd.0, ["notation n - s"]);
    assert_eq!(decl.0, ["element a ANY"]);
    assert_eq!(errors.0, ["fatal"]);
    Ok(())
}

#[test]
fn handlers_are_properties() -> Result<(), Error> {
    let (mut lexical, mut decl) = (Log::default(), Log::default());
    let (lexical_uri, decl_uri) =
        (Property::LexicalHandler.uri(), Property::DeclarationHandler.uri());
    let mut handlers = Handlers::new();
    assert!(handlers.property(lexical_uri)?.is_none());
    handlers.set_property(lexical_uri, PropertyValue::LexicalHandler(&mut lexical))?;
    handlers.set_property(decl_uri, PropertyValue::DeclarationHandler(&mut decl))?;
    assert!(matches!(handlers.property(decl_uri)?, Some(PropertyValue::DeclarationHandler(_))));
    parse("<!DOCTYPE a [<!ELEMENT a ANY>]><a/>", handlers)?;
    assert_eq!((lexical.0.len(), decl.0.len()), (3, 1));

    for (property, name) in [
        (Property::LexicalHandler, "lexical-handler"),
        (Property::DeclarationHandler, "declaration-handler"),
        (Property::XmlString, "xml-string"),
        (Property::DomNode, "dom-node"),
    ] {
        assert_eq!(property.uri(), format!("http://xml.org/sax/properties/{name}"));
        assert_eq!(Property::from_uri(property.uri())?, property);
        assert!(Property::ALL.contains(&property));
    }
    assert_eq!(Property::from_uri("urn:none").unwrap_err().kind(), ErrorKind::NotRecognized);
    assert_eq!(Property::DomNode.not_supported().kind(), ErrorKind::NotSupported);
    Ok(())
}

#[test]
fn a_filter_passes_on_what_it_does_not_override() -> Result<(), Error> {
    struct Pass(Log);
    impl Filter for Pass {
        fn downstream(&mut self) -> &mut dyn ContentHandler {
            &mut self.0
        }
    }

    let mut pass = Pass(Log::default());

    run(Filtered::new(&mut pass))?;
    assert_eq!(events(pass.0), EVENTS);
    Ok(())
}

#[test]
fn of_a_dropped_element_only_its_mappings_pass() -> Result<(), Error> {
    struct DropAll(Log);
    impl Filter for DropAll {
        fn downstream(&mut self) -> &mut dyn ContentHandler {
            &mut self.0
        }
        fn keeps(&mut self, _: &Context, _: Name, _: &Attributes) -> bool {
            false
        }
    }

    let mut filtered = Filtered::new(DropAll(Log::default()));
    run(&mut filtered)?;
    assert!(filtered.get_mut().downstream().lexical_handler().is_some());
    let seen = events(filtered.into_inner().0);
    assert!(seen.starts_with("start;") && seen.contains(";bind p=urn:p;unbind p;"), "{seen}");
    Ok(())
}

#[test]
fn a_filter_can_override_every_event() -> Result<(), Error> {
    struct Swallow {
        next: Log,
        errors: Log,
        resolver: MemoryResolver,
        count: usize,
    }
    macro_rules! count {
        ($($method:ident($($argument:ty),*);)*) => {$(
            fn $method(&mut self, _: &Context, $(_: $argument),*) -> Flow {
                self.count += 1;
                Ok(())
            }
        )*};
    }
    impl Filter for Swallow {
        fn downstream(&mut self) -> &mut dyn ContentHandler {
            &mut self.next
        }
        fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
            Some(&mut self.errors)
        }
        fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
            Some(&mut self.resolver)
        }
        count! {
            start_document();
            end_document();
            start_prefix_mapping(Option<&str>, &str);
            end_prefix_mapping(Option<&str>);
            start_element(Name, &Attributes);
            end_element(Name);
            characters(&str);
            ignorable_whitespace(&str);
            processing_instruction(&str, &str);
            skipped_entity(&str);
            comment(&str);
            start_dtd(&str, Option<&str>, Option<&str>);
            internal_subset(&str);
            end_dtd();
            start_cdata();
            end_cdata();
            start_entity(&str);
            end_entity(&str);
            trivia(&str);
            notation_decl(&str, Option<&str>, Option<&str>);
            unparsed_entity_decl(&str, Option<&str>, &str, &str);
            element_decl(&str, &str);
            attribute_decl(&str, &str, &str, Option<&str>, Option<&str>);
            internal_entity_decl(&str, &str);
            external_entity_decl(&str, Option<&str>, &str);
        }
    }

    let resolver = MemoryResolver::new().skip_unknown(true);
    let mut filter = Swallow { next: Log::default(), errors: Log::default(), resolver, count: 0 };
    Parser::new().validation(true).parse(XML, Filtered::new(&mut filter))?;
    assert_eq!((filter.count, filter.next.0.len()), (EVENTS.split(';').count(), 0));
    Ok(())
}
