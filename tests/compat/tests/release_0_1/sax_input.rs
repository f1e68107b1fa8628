//! Inputs, encodings and external entities.

use std::fs::{self, File};
use std::io::{self, Read};

use quick_sax::{
    DirectoryResolver, Encoding, EntityRequest, EntityResolver, Error, ErrorKind, Halt, Handlers,
    InputSource, MemoryResolver, Parser, Resolution, parse,
};

use crate::log::Log;

/// The text of a document that has no other content.
fn text<'a>(input: impl Into<InputSource<'a>>) -> String {
    let mut log = Log::default();
    Parser::new().whole_text(true).parse(input, &mut log).unwrap();
    log.0.swap_remove(2)
}

#[test]
fn input_comes_from_memory() {
    let (string, bytes) = ("<a>x</a>".to_owned(), b"<a>x</a>".to_vec());
    let borrowed = [text(string.as_str()), text(&string), text(bytes.as_slice()), text(&bytes)];
    assert_eq!(borrowed, ["x"; 4]);
    assert_eq!([text(string), text(bytes), text(b"<a>x</a>")], ["x"; 3]);
}

#[test]
fn input_comes_from_files() -> Result<(), Error> {
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("a.xml");
    assert_eq!(parse(&path, ()).unwrap_err().kind(), ErrorKind::Io);
    fs::write(&path, "<a>x</a>")?;
    assert_eq!([text(&path), text(path.as_path()), text(File::open(&path)?)], ["x"; 3]);
    assert_eq!(text(InputSource::from_system_id(path.to_str().unwrap())), "x");
    assert_eq!(InputSource::from_path(&path).size_hint(), Some(8));
    assert_eq!(text(path), "x");
    assert_eq!(InputSource::from(io::stdin()).size_hint(), None);
    Ok(())
}

#[test]
fn an_input_source_has_streams_and_ids() -> Result<(), Error> {
    let latin = &b"<a>\xA3</a>"[..];
    let input = InputSource::from_reader(latin)
        .with_encoding("latin1")
        .with_public_id("A")
        .with_system_id("a.xml");
    assert_eq!(
        (input.encoding(), input.public_id(), input.system_id()),
        (Some("latin1"), Some("A"), Some("a.xml"))
    );
    assert_eq!(text(input), "£");

    let mut input = InputSource::default().with_byte_stream(&b"bytes"[..]);
    assert!(input.character_stream().is_none());
    let mut read = String::new();
    Read::read_to_string(input.byte_stream().unwrap(), &mut read)?;
    assert_eq!(read, "bytes");
    assert_eq!(text(input.with_character_stream("<a>é</a>".as_bytes())), "é");
    Ok(())
}

#[test]
fn encodings_have_names() {
    for (encoding, name) in [
        (Encoding::UTF_8, "UTF-8"),
        (Encoding::UTF_16LE, "UTF-16LE"),
        (Encoding::UTF_16BE, "UTF-16BE"),
        (Encoding::UTF_32LE, "UTF-32LE"),
        (Encoding::UTF_32BE, "UTF-32BE"),
        (Encoding::ISO_8859_1, "ISO-8859-1"),
        (Encoding::US_ASCII, "US-ASCII"),
    ] {
        assert_eq!((encoding.name(), encoding.to_string()), (name, name.to_owned()));
        assert_eq!(Encoding::for_label(name), Some(encoding));
    }
    assert_eq!((Encoding::default(), Encoding::for_label("none")), (Encoding::UTF_8, None));
}

/// The events of a document whose content is one external entity.
fn include(system_id: &str, resolver: impl EntityResolver) -> Result<Vec<String>, Error> {
    let xml = format!("<!DOCTYPE a [<!ENTITY e PUBLIC 'E' '{system_id}'>]><a>&e;</a>");
    let mut log = Log::default();
    let mut handlers = Handlers::new();
    handlers.set_content_handler(&mut log).set_entity_resolver(resolver);
    Parser::new().external_entities(true).parse(xml, handlers)?;
    Ok(log.0)
}

#[test]
fn the_ready_made_resolvers() -> Result<(), Error> {
    let included = "<b>".to_owned();
    assert!(include("b.xml", MemoryResolver::new().with("b.xml", "<b/>"))?.contains(&included));
    assert!(include("b.xml", MemoryResolver::new().with("E", b"<b/>"))?.contains(&included));
    assert!(include("b.xml", MemoryResolver::default()).is_err());

    let directory = tempfile::tempdir()?;
    let inner = directory.path().join("inner");
    fs::create_dir(&inner)?;
    fs::write(directory.path().join("b.xml"), "<b/>")?;
    assert!(include("b.xml", DirectoryResolver::new(directory.path())?)?.contains(&included));
    assert!(include("../b.xml", DirectoryResolver::new(inner)?).is_err());
    Ok(())
}

#[test]
fn a_resolver_of_our_own() -> Result<(), Error> {
    struct Catalog(String);
    impl EntityResolver for Catalog {
        fn resolve_entity(&mut self, request: &EntityRequest) -> Result<Resolution<'_>, Halt> {
            assert_eq!(
                (request.name(), request.public_id(), request.base()),
                ("e", Some("E"), None)
            );
            assert!(request.absolute_system_id().starts_with("file:"));
            Ok(match request.system_id() {
                "file" => Resolution::SystemId(self.0.clone()),
                "memory" => Resolution::Input("<c/>".into()),
                _ => Resolution::Skip,
            })
        }
    }

    let directory = tempfile::tempdir()?;
    let path = directory.path().join("b.xml");
    fs::write(&path, "<b/>")?;
    let mut catalog = Catalog(path.to_str().unwrap().to_owned());
    for (system_id, event) in [("file", "<b>"), ("memory", "<c>"), ("other", "skipped e")] {
        assert!(include(system_id, &mut catalog)?.contains(&event.to_owned()));
    }
    Ok(())
}
