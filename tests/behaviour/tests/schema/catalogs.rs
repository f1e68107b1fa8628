use std::fs;
use std::path::Path;

use quick_sax::{Catalog, Handlers, Parser};
use quick_schema::Loader;

use crate::helpers::schema_text;

fn catalog_text(entries: &str) -> String {
    format!("<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>")
}

#[test]
fn the_kinds_of_entry_rank_as_the_standard_says() {
    let catalog = Catalog::parse(catalog_text(
        "<group xml:base='file:///d/'><systemSuffix systemIdSuffix='.dtd' uri='suffix'/>
        <rewriteSystem systemIdStartString='http://a/' rewritePrefix='short/'/>
        <rewriteSystem systemIdStartString='http://a/b/' rewritePrefix='long/'/>
        <system systemId='http://a/b/c d.dtd' uri='exact'/> <public publicId='-//A//B' uri='public'/>
        <group prefer='system'><public publicId='shy' uri='shy'/></group> <uri name='urn:u' uri='uri'/>
        <x:other xmlns:x='urn:x'><uri name='urn:hidden' uri='hidden'/></x:other></group>",
    ))
    .unwrap();
    for (public_id, system_id, expected) in [
        (Some("-//A//B"), Some("http://a/b/c%20d.dtd"), Some("exact")),
        (None, Some("http://a/b/e.dtd"), Some("long/e.dtd")),
        (None, Some("x.dtd"), Some("suffix")),
        (Some(" -//A//B "), Some("x"), Some("public")),
        (None, Some("urn:publicid:-:A:B"), Some("public")),
        (Some("shy"), None, Some("shy")),
        (Some("shy"), Some("x"), None),
    ] {
        assert_eq!(
            catalog.look_up_external(public_id, system_id),
            expected.map(|file| format!("file:///d/{file}"))
        );
    }
    assert_eq!(
        ["urn:u", "urn:hidden"].map(|uri| catalog.look_up_uri(uri)),
        [Some("file:///d/uri".to_owned()), None]
    );
    assert!(Catalog::parse("<catalog/>").unwrap_err().message().contains("no XML catalog"));
}

#[test]
fn catalogs_lead_to_each_other_and_to_dtds_and_schemas() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: String| fs::write(folder.path().join(name), text).unwrap();
    write(
        "first.xml",
        catalog_text("<nextCatalog catalog='absent.xml'/><nextCatalog catalog='next.xml'/>"),
    );
    write(
        "next.xml",
        catalog_text(
            "<nextCatalog catalog='first.xml'/><delegatePublic publicIdStartString='-//A' catalog='a.xml'/><uri name='urn:t' uri='t.xsd'/>",
        ),
    );
    write(
        "a.xml",
        catalog_text(
            "<public publicId='-//A//DTD' uri='a.dtd'/><delegatePublic publicIdStartString='-' catalog='a.xml'/>",
        ),
    );
    write("a.dtd", "<!ELEMENT a EMPTY>".to_owned());
    write("t.xsd", schema_text("targetNamespace='urn:t'", "<xs:element name='t'/>"));
    let catalog = Catalog::parse(folder.path().join("first.xml")).unwrap();
    assert_eq!(
        (catalog.look_up_external(Some("-//A//other"), None), catalog.look_up_uri("urn:other")),
        (None, None)
    );

    let parser = quick_dom::Parser::new().validation(true).resolver(catalog.clone());
    parser.parse("<!DOCTYPE a PUBLIC '-//A//DTD' 'http://example.org/a.dtd'><a/>").unwrap();
    let main =
        schema_text("", "<xs:import namespace='urn:t' schemaLocation='http://example.org/t.xsd'/>");
    Loader::new()
        .resolver(catalog)
        .read(main)
        .unwrap()
        .compile()
        .unwrap()
        .validate("<t xmlns='urn:t'/>")
        .unwrap();
}

#[test]
#[ignore = "needs Debian's docbook-xml"]
fn docbook_validates_through_the_systems_catalog() {
    let validate = |body: &str| {
        let mut handlers = Handlers::new();
        handlers.set_entity_resolver(Catalog::parse(Path::new("/etc/xml/catalog")).unwrap());
        let ids = "'-//OASIS//DTD DocBook XML V4.5//EN' 'http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd'";
        Parser::new()
            .validation(true)
            .parse(format!("<!DOCTYPE article PUBLIC {ids}><article>{body}</article>"), handlers)
    };
    validate("<title>A &mdash; B</title><para/>").unwrap();
    assert_eq!(validate("<title/>").unwrap_err().kind(), quick_sax::ErrorKind::Invalid);
}
