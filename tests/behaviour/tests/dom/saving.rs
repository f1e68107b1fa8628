//! Writing edited trees: namespaces, the DTD's effects, and files.

use quick_dom::{Document, ErrorKind};

use crate::helpers::*;

#[test]
fn a_moved_or_extracted_node_declares_what_it_needs() -> Outcome {
    let mut document = parse("<a xmlns:p='u'><p:b><c/></p:b><d xmlns='d' xmlns:p='v'/></a>");
    assert_eq!(find(&document, "b").to_xml()?, r#"<p:b xmlns:p="u"><c/></p:b>"#);
    document.append_child(id(&document, "d"), id(&document, "b"))?;
    let expected = r#"<d xmlns="d" xmlns:p="v"><p:b xmlns:p="u"><c xmlns=""/></p:b></d>"#;
    assert_eq!(find(&document, "d").to_xml()?, expected);
    Ok(())
}

#[test]
fn an_extracted_node_declares_the_prefix_of_an_attribute_set_by_name() -> Outcome {
    let mut document = parse("<a xmlns:p='u'><b/></a>");
    document.set_attribute(id(&document, "b"), "p:k", "v")?;
    assert_eq!(find(&document, "b").to_xml()?, r#"<b xmlns:p="u" p:k="v"/>"#);
    Ok(())
}

#[test]
fn clashing_prefixes_are_settled() -> Outcome {
    let mut document = parse("<p:a xmlns:p='u' xmlns:ns1='taken'/>");
    let a = id(&document, "a");
    document.set_attribute_ns(a, "v", "p:k", "1")?;
    document.set_attribute_ns(a, "w", "k", "2")?;
    let read_back = parse(&document.to_xml()?);
    let a = find(&read_back, "a");
    assert_eq!((a.namespace_uri(), a.lookup_prefix("taken")), (Some("u"), Some("ns1")));
    assert_eq!((a.get_attribute_ns("v", "k"), a.get_attribute_ns("w", "k")), ("1", "2"));
    Ok(())
}

#[test]
fn a_value_that_the_dtd_would_change_is_refused() -> Outcome {
    let mut document = parse("<!DOCTYPE a [<!ATTLIST a k NMTOKENS #IMPLIED>]><a/>");
    document.set_attribute(id(&document, "a"), "k", " x  y")?;
    assert_unwritable(document.to_xml());
    Ok(())
}

#[test]
fn a_new_prefix_does_not_let_a_default_repeat_the_attribute() -> Outcome {
    let mut document = parse("<!DOCTYPE b [<!ATTLIST b p:k CDATA '1'>]><b xmlns:p='u'/>");
    document.set_attribute_ns(id(&document, "b"), "u", "q:k", "2")?;
    match document.to_xml() {
        Ok(xml) => assert_eq!(find(&parse(&xml), "b").get_attribute_ns("u", "k"), "2"),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Unwritable),
    }
    Ok(())
}

#[test]
fn a_file_is_not_touched_when_the_data_is_unwritable() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.xml");
    let mut document = parse("<a/>");
    document.save(&path)?;
    let comment = document.create_comment("--")?;
    document.append_child(document.id(), comment)?;
    assert_unwritable(document.save(&path));
    assert_unwritable(Document::new().save(&path));
    assert_eq!(std::fs::read_to_string(&path)?, "<a/>");
    Ok(())
}

/// The writer's rule, for the element `b`: the same namespace and attributes, or an error.
#[track_caller]
fn assert_b_reads_back_or_is_refused(document: &Document) {
    let data = |document: &Document| {
        let b = find(document, "b");
        let attributes = b.attributes().filter(|attr| !attr.name().starts_with("xmlns"));
        format!("{:?} {:?}", b.namespace_uri(), attributes.collect::<Vec<_>>())
    };
    match document.to_xml() {
        Ok(xml) => assert_eq!(data(&parse(&xml)), data(document)),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Unwritable),
    }
}

#[test]
fn a_renamed_element_gains_no_default_by_being_written() -> Outcome {
    let mut document = parse("<!DOCTYPE b [<!ATTLIST p:b k CDATA 'v'>]><b xmlns='u'/>");
    document.set_prefix(id(&document, "b"), "p")?;
    assert_b_reads_back_or_is_refused(&document);
    Ok(())
}

#[test]
fn a_namespace_is_not_lost_in_a_document_read_without_namespaces() -> Outcome {
    let mut document = quick_dom::Parser::new().namespaces(false).parse("<a/>")?;
    let b = document.create_element_ns("u", "b")?;
    document.append_child(id(&document, "a"), b)?;
    assert_b_reads_back_or_is_refused(&document);
    Ok(())
}
