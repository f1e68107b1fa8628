//! External entities and resolvers.

use std::path::Path;
use std::{fs, io};

use quick_sax::{
    DirectoryResolver, EntityRequest, EntityResolver, Error, ErrorKind, Feature, Halt, InputSource,
    MemoryResolver, Parser, Resolution,
};
use tempfile::TempDir;

use crate::common::*;

fn reading() -> Parser {
    Parser::new().external_entities(true)
}

fn referring_to(id: &str) -> String {
    format!("<!DOCTYPE a [<!ENTITY e SYSTEM '{id}'>]>\n<a>&e;</a>")
}

/// A folder with `outside.txt`, and with more files under `root`.
fn files() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("root/sub")).unwrap();
    for (name, text) in [
        ("outside.txt", "outside"),
        ("root/é 1.txt", "inside"),
        ("root/sub/a.dtd", "<!ENTITY e SYSTEM 'e.txt'>"),
        ("root/sub/e.txt", "<?xml encoding='UTF-8'?>nested"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// The text of the entity, as a document in `root` gets it.
fn text_of(root: &Path, xml: &str, resolver: impl EntityResolver) -> Result<String, Error> {
    let input = InputSource::from(xml).with_system_id(root.join("doc.xml").to_str().unwrap());
    events_resolved(&reading(), input, resolver).map(|found| body(&found)[2].clone())
}

struct LocalFiles;

impl EntityResolver for LocalFiles {}

/// Gives the answer of a closure.
struct Asking<F>(F);

impl<F: FnMut(&EntityRequest) -> Result<Resolution<'static>, Halt>> EntityResolver for Asking<F> {
    fn resolve_entity(&mut self, request: &EntityRequest) -> Result<Resolution<'_>, Halt> {
        self.0(request)
    }
}

#[test]
fn each_kind_is_read_only_when_its_feature_is_on() {
    let xml =
        "<!DOCTYPE a SYSTEM 'd' [<!ENTITY % p SYSTEM 'p'><!ENTITY e SYSTEM 'e'>%p;]><a>&e;</a>";
    for (feature, asked_for) in [
        (Feature::Namespaces, &[][..]),
        (Feature::ExternalGeneralEntities, &["e"]),
        (Feature::ExternalParameterEntities, &["%p", "[dtd]"]),
    ] {
        let mut parser = Parser::new();
        let mut asked = Vec::new();
        parser.set_feature(feature, true);
        let resolver = Asking(|request: &EntityRequest| {
            asked.push(request.name().to_owned());
            Ok(Resolution::Skip)
        });
        let mut found = events_resolved(&parser, xml, resolver).unwrap();
        found.retain(|line| line.starts_with("skipped"));
        assert_eq!(found, ["skipped %p", "skipped [dtd]", "skipped e"]);
        assert_eq!(asked, asked_for);
    }
}

#[test]
fn a_request_has_every_id_and_the_answer_is_read() {
    let resolver = Asking(|request: &EntityRequest| {
        assert_eq!((request.public_id(), request.system_id()), (Some("p q"), "../e.xml"));
        assert_eq!(request.base(), Some("mem://books/x/y/doc.xml"));
        assert_eq!(request.absolute_system_id(), "mem://books/x/e.xml");
        Ok(Resolution::Input(InputSource::from(b"\xE9").with_encoding("latin1")))
    });
    let xml = "<!DOCTYPE a [<!ENTITY e PUBLIC 'p  q' '../e.xml'>]><a>&e;</a>";
    let input = InputSource::from(xml).with_system_id("mem://books/x/y/doc.xml");
    let found = events_resolved(&reading(), input, resolver).unwrap();
    assert_eq!(body(&found)[1..4], ["start-entity e", "text é", "end-entity e"]);
}

#[test]
fn a_resolvers_error_keeps_its_cause_and_names_the_reference() {
    let resolver = Asking(|_: &EntityRequest| Err(io::Error::other("offline").into()));
    let error = events_resolved(&reading(), referring_to("e"), resolver).unwrap_err();
    assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Handler, (2, 4)));
    assert_eq!(error.downcast::<io::Error>().unwrap().to_string(), "offline");
}

#[test]
fn local_files_are_found_relative_to_the_entity_that_declares_them() {
    let folder = files();
    let root = folder.path().join("root");
    let mut ids = vec!["é 1.txt".into(), "%C3%A9%201.txt".into(), "sub/../é 1.txt".to_owned()];
    if cfg!(unix) {
        let starts = ["", "file:", "file://", "file://localhost"];
        ids.extend(starts.map(|start| format!("{start}{}/é%201.txt", root.display())));
    }
    let confined = || DirectoryResolver::new(&root).unwrap();
    for xml in ids.iter().map(|id| referring_to(id)) {
        assert_eq!(text_of(&root, &xml, LocalFiles).unwrap(), "text inside");
        assert_eq!(text_of(&root, &xml, confined()).unwrap(), "text inside");
    }
    let nested = "<!DOCTYPE a SYSTEM 'sub/a.dtd'><a>&e;</a>";
    assert_eq!(text_of(&root, nested, LocalFiles).unwrap(), "text nested");
    // With no system id, the document is taken to lie in the directory.
    assert_eq!(body(&events_resolved(&reading(), nested, confined()).unwrap())[2], "text nested");
}

#[test]
fn nothing_leads_out_of_a_directory_resolver() {
    let folder = files();
    let root = folder.path().join("root");
    let outside = folder.path().join("outside.txt");
    let outside = outside.to_str().unwrap();
    let url = format!("file://{outside}");
    let mut ids =
        vec!["../outside.txt", "%2E%2E/outside.txt", "sub/..%2F..%2Foutside.txt", outside];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(outside, root.join("link")).unwrap();
        std::os::unix::fs::symlink(folder.path(), root.join("up")).unwrap();
    }
    if cfg!(unix) {
        ids.extend(["link", "up/outside.txt", &url]);
    }
    for xml in ids.into_iter().map(referring_to) {
        assert_eq!(text_of(&root, &xml, LocalFiles).unwrap(), "text outside");
        let error = text_of(&root, &xml, DirectoryResolver::new(&root).unwrap()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert_says(&error, "not a file inside");
    }
}

#[test]
fn a_missing_entity_is_an_io_error_at_its_reference() {
    let error = text_of(files().path(), &referring_to("absent.txt"), LocalFiles).unwrap_err();
    assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Io, (2, 4)));
    assert_says(&error, "absent.txt");
    assert_eq!(error.downcast::<io::Error>().unwrap().kind(), io::ErrorKind::NotFound);
}

#[test]
fn an_http_id_is_an_error_that_says_what_to_do() {
    // The listener is this test's own, and shows that nobody came.
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let id = format!("http://{}/e.xml", listener.local_addr().unwrap());
    let error = reading().parse(referring_to(&id), ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_says(&error, &id);
    assert_says(&error, "EntityResolver");
    assert_eq!(listener.accept().unwrap_err().kind(), io::ErrorKind::WouldBlock);
}

#[test]
fn a_memory_resolver_refuses_or_skips_what_it_does_not_hold() {
    // The file exists, so reading it would show.
    let xml = referring_to("Cargo.toml");
    let resolver = MemoryResolver::new();
    assert_says(&events_resolved(&reading(), &xml, resolver.clone()).unwrap_err(), "no such id");
    let found = events_resolved(&reading(), &xml, resolver.skip_unknown(true)).unwrap();
    assert_eq!(body(&found)[1], "skipped e");
}

#[test]
fn the_external_subset_has_conditional_sections_and_yields_to_the_internal_one() {
    let dtd = "<!ENTITY % on 'INCLUDE'><!ENTITY % t 'CDATA'><![IGNORE[<![ ]]><!ATTLIST a n CDATA ''>]]>\
        <![%on;[<!ATTLIST a j %t; 'outer' k %t; 'outer'>]]>";
    let xml = "<!DOCTYPE a SYSTEM 'd' [<!ATTLIST a j CDATA 'inner'>]><a/>";
    let found = events_resolved(&reading(), xml, MemoryResolver::new().with("d", dtd)).unwrap();
    assert_eq!(body(&found)[0], r#"start a j="inner" k="outer""#);
}

#[test]
fn an_error_in_an_external_entity_says_where_it_lies_and_where_it_was_used() {
    let resolver = MemoryResolver::new().with("urn:e", "\n\n<b></c>");
    let input = InputSource::from(referring_to("urn:e")).with_system_id("doc");
    let error = events_resolved(&reading(), input, resolver).unwrap_err();
    assert!(error.to_string().starts_with("urn:e:3:4: "), "{error}");
    assert_says(&error, "used at doc:2:4");
}

#[test]
fn legal_text_before_a_bad_character_in_an_external_entity_is_delivered() {
    let mut text = String::new();
    let mut handlers = quick_sax::Handlers::new();
    handlers.set_entity_resolver(MemoryResolver::new().with("e", "ok\u{1}"));
    handlers.set_content_handler(on_text(|_, piece| text.push_str(piece)));
    reading().parse(referring_to("e"), handlers).unwrap_err();
    assert_eq!(text, "ok");
}

#[test]
fn a_resolvers_relative_answer_starts_from_the_base() -> Result<(), Box<dyn std::error::Error>> {
    use quick_sax::{EntityRequest, EntityResolver, Halt, InputSource, Resolution};

    struct Answering(fn(&EntityRequest) -> Resolution<'static>);
    impl EntityResolver for Answering {
        fn resolve_entity(&mut self, request: &EntityRequest) -> Result<Resolution<'_>, Halt> {
            Ok(self.0(request))
        }
    }

    let folder = tempfile::tempdir()?;
    let document = folder.path().join("doc.xml");
    std::fs::write(&document, "<!DOCTYPE a [<!ENTITY e SYSTEM 'as%20written'>]><a>&e;</a>")?;
    std::fs::write(folder.path().join("as written"), "found")?;
    std::fs::write(folder.path().join("100%20 #1"), "found")?;
    for answer in [
        Answering(|request| Resolution::SystemId(request.system_id().into())),
        Answering(|_| Resolution::SystemId("100%20 #1".into())),
        Answering(|_| Resolution::Input(InputSource::from_system_id("./as written"))),
    ] {
        let events = events_resolved(&Parser::new().external_entities(true), &document, answer)?;
        assert!(events.contains(&"text found".to_owned()));
    }
    Ok(())
}
