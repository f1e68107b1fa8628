//! Catalogs, URIs, inputs, and the places that a handler gives to its own errors.

use std::process::Command;

use quick_sax::{
    Attributes, Catalog, ContentHandler, Context, Error, ErrorKind, Flow, Handlers, InputSource,
    Location, MemoryResolver, Name, Parser, SchemaReference, parse, resolve_uri,
};

fn catalog(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

#[test]
fn catalogs_are_searched_in_order() -> Result<(), Error> {
    let first = catalog("<public publicId='P' uri='file:///first.dtd'/>");
    let second = catalog(
        "<public publicId='P' uri='file:///second.dtd'/><uri name='urn:s' uri='file:///s.xsd'/>",
    );
    let both = Catalog::parse(&first)?.read(&second)?;
    assert_eq!(
        both.look_up_external(Some("P"), Some("p.dtd")).as_deref(),
        Some("file:///first.dtd")
    );
    assert_eq!(both.look_up_uri("urn:s").as_deref(), Some("file:///s.xsd"));
    assert_eq!(both.prefer_public(false).look_up_external(Some("P"), Some("p.dtd")), None);
    assert_eq!(Catalog::new().look_up_uri("urn:s"), None);
    Ok(())
}

#[test]
fn a_catalog_supplies_a_dtd() -> Result<(), Error> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("catalog.xml");
    std::fs::write(&path, catalog("<system systemId='urn:a' uri='a.dtd'/>"))?;
    std::fs::write(folder.path().join("a.dtd"), "<!ELEMENT a EMPTY>")?;
    let mut handlers = Handlers::new();
    handlers.set_entity_resolver(Catalog::parse(path.as_path())?);
    Parser::new().validation(true).parse("<!DOCTYPE a SYSTEM 'urn:a'><a/>", handlers)
}

/// It runs itself again, since a test may not change its own environment.
#[test]
fn the_environment_names_catalogs() -> Result<(), Error> {
    if std::env::var_os("COMPAT_HAS_CATALOG").is_some() {
        let found = Catalog::from_environment()?.look_up_uri("urn:s");
        assert_eq!(found.as_deref(), Some("file:///s.xsd"));
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    std::fs::write(
        folder.path().join("ours.xml"),
        catalog("<uri name='urn:s' uri='file:///s.xsd'/>"),
    )?;
    let output = Command::new(std::env::current_exe()?)
        .arg("the_environment_names_catalogs")
        .current_dir(&folder)
        .envs([("COMPAT_HAS_CATALOG", "1"), ("XML_CATALOG_FILES", "absent.xml ours.xml")])
        .output()?;
    assert!(output.status.success(), "{output:?}");
    Ok(())
}

#[test]
fn an_input_tells_its_text_and_its_url() {
    assert_eq!(InputSource::from("<é/>").as_str(), Some("<é/>"));
    assert_eq!(InputSource::from(&b"<\xE9/>"[..]).as_str(), None);
    let url = |id: &str| InputSource::from("<a/>").with_system_id(id).url();
    assert_eq!(url("x/../a.xml"), url("a.xml"));
    assert!(url("a.xml").is_some_and(|it| it.starts_with("file:") && it.ends_with("/a.xml")));
    assert_eq!(resolve_uri("http://example.org/a/b", "../c"), "http://example.org/c");
    assert_eq!(resolve_uri("a/b", "c"), "a/c");
}

#[test]
fn a_resolver_answers_a_schema_reference() -> Result<(), Error> {
    let location = Location::default();
    let reference = SchemaReference::new("t.xsd", &location).with_namespace("urn:t");
    assert_eq!(reference.system_id(), "t.xsd");
    let mut known = MemoryResolver::new().with("t.xsd", "<schema/>");
    parse(reference.resolve(Some(&mut known))?.unwrap(), ())?;
    assert!(reference.resolve(Some(&mut MemoryResolver::new().skip_unknown(true)))?.is_none());
    Ok(())
}

#[test]
fn a_handler_locates_its_errors() -> Result<(), Error> {
    #[derive(Default)]
    struct Complaints {
        element: Location,
        errors: Vec<Error>,
    }
    impl ContentHandler for Complaints {
        fn start_element(&mut self, cx: &Context, _: Name, attributes: &Attributes) -> Flow {
            assert_eq!(cx.system_id(), Some("a.xml"));
            assert!(!attributes.has_skipped_entities());
            self.element = cx.location();
            let error = Error::new(ErrorKind::Value, "attribute");
            self.errors.push(cx.locate(error, attributes.iter().next().as_ref()));
            Ok(())
        }
        fn end_element(&mut self, cx: &Context, _: Name) -> Flow {
            cx.extend(&mut self.element);
            let error = Error::new(ErrorKind::Value, "element");
            self.errors.push(cx.locate_at(error, self.element.clone()));
            Ok(())
        }
    }

    let mut complaints = Complaints::default();
    parse(InputSource::from("<a k='v'>text</a>").with_system_id("a.xml"), &mut complaints)?;
    let [attribute, element] = [0, 1].map(|at| complaints.errors[at].location().unwrap());
    assert_eq!((attribute.column(), element.range()), (4, 0..17));
    assert!(complaints.errors[0].excerpt().unwrap().contains("k='v'"));
    Ok(())
}

#[test]
fn an_error_gets_a_spot_in_a_text() {
    let error = Error::new(ErrorKind::Value, "ours").with_spot("one\ntwo three", 8);
    assert_eq!(error.location().map(|it| (it.line(), it.column())), Some((2, 5)));
    assert!(error.excerpt().unwrap().contains("two three"));
}
