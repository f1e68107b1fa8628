//! `doc()` and its kin read only what the caller allows.

use std::cell::Cell;
use std::fs;

use quick_sax::Halt;
use quick_sax::error::Remedy;
use quick_sax::resolve::{
    DirectoryResolver, EntityRequest, EntityResolver, MemoryResolver, Resolution,
};
use quick_xpath::{Context, Document, DocumentCache, Limits, XPath};

use crate::outcome;

#[test]
fn with_no_resolver_nothing_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let secret = folder.path().join("secret.xml");
    fs::write(&secret, "<a>1</a>").unwrap();
    let path = secret.to_str().unwrap();
    let at = || Context::new(()).variable("path", path);
    assert_eq!(
        outcome("doc-available($path), unparsed-text-available($path)", at()),
        "false false"
    );
    for (function, code) in [
        ("doc", "FODC0002"),
        ("collection", "FODC0002"),
        ("unparsed-text", "FOUT1170"),
        ("json-doc", "FOUT1170"),
    ] {
        assert_eq!(outcome(&format!("{function}($path)"), at()), code);
    }
    assert_eq!(
        XPath::new("doc($path)").unwrap().holds(at()).unwrap_err().remedy(),
        Some(Remedy::ReadResources)
    );
    assert_eq!(outcome("environment-variable('PATH'), available-environment-variables()", ()), "");

    let with_entity =
        "parse-xml('<!DOCTYPE b [<!ENTITY e SYSTEM \"' || $path || '\">]><b>&e;</b>')/count(//a)";
    let allowed = || at().resolver(DirectoryResolver::new(folder.path()).unwrap());
    assert_eq!(outcome(with_entity, allowed()), "FODC0006");
    assert_eq!(outcome("doc($path), unparsed-text($path)", allowed()), "1 <a>1</a>");
    assert_eq!(
        outcome("doc(resolve-uri('../other.xml', document-uri(doc($path))))", allowed()),
        "FODC0002"
    );
}

struct Counting<'c>(&'c Cell<u32>);

impl EntityResolver for Counting<'_> {
    fn resolve_entity(&mut self, _: &EntityRequest<'_>) -> Result<Resolution<'_>, Halt> {
        self.0.set(self.0.get() + 1);
        Ok(Resolution::Input("<codes/>".into()))
    }
}

#[test]
fn a_document_is_read_once_for_an_evaluation_or_for_a_cache() {
    let reads = Cell::new(0);
    let context = || Context::new(()).resolver(Counting(&reads));
    assert_eq!(
        outcome("doc('a.xml') is doc('./a.xml'), doc-available('a.xml')", context()),
        "true true"
    );
    assert_eq!(reads.replace(0), 1);

    let cache = DocumentCache::new();
    for _ in 0..3 {
        assert_eq!(outcome("doc('a.xml')/*/name()", context().cache(&cache)), "codes");
    }
    assert_eq!(reads.get(), 1);
}

#[test]
fn the_caller_can_give_documents_and_collections() {
    let codes = Document::parse("<codes>7</codes>").unwrap();
    let context = Context::new(&codes)
        .document("codes.xml", &codes)
        .collection("", [&codes, &codes])
        .environment_variable("MODE", "test");
    assert_eq!(
        outcome(
            "doc('codes.xml') is ., count(collection()), environment-variable('MODE')",
            context
        ),
        "true 2 test"
    );
}

#[test]
fn a_text_is_decoded_as_it_was_saved() {
    let files = MemoryResolver::new()
        .with("marked", *b"\xFF\xFE\xE9\x00\r\x00\n\x00b\x00")
        .with("latin", *b"\xE9")
        .with("declared", *b"<?xml version='1.0' encoding='ISO-8859-1'?><\xE9/>");
    let read = |expression| outcome(expression, Context::new(()).resolver(files.clone()));
    assert_eq!(read("unparsed-text-lines('marked'), unparsed-text('latin', 'latin1')"), "é b é");
    assert_eq!(read("substring-after(unparsed-text('declared'), '?>')"), "<é/>");
    assert_eq!(read("unparsed-text('latin')"), "FOUT1200");
}

#[test]
fn the_limits_follow_into_what_is_read() {
    let deep = format!("{}{}", "<a>".repeat(300), "</a>".repeat(300));
    let context = || {
        Context::new(())
            .variable("deep", &deep)
            .resolver(MemoryResolver::new().with("deep.xml", deep.clone()))
    };
    for expression in
        ["count(parse-xml($deep)//a)", "count(doc('deep.xml')[doc-available('deep.xml')]//a)"]
    {
        assert_eq!(outcome(expression, context()), "300");
        assert_eq!(outcome(expression, context().limits(Limits::untrusted())), "XPDY0130");
    }
}
