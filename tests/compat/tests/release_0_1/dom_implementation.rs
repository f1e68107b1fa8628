//! Implementations, their features and their registry.

use quick_dom::{
    DomError, DomImplementation, NewDocumentType, get_dom_implementation,
    register_dom_implementation,
};

#[test]
fn an_implementation_makes_documents() -> Result<(), DomError> {
    let dom = DomImplementation::new();
    let new: NewDocumentType = dom.create_document_type("a", Some("A"), Some("a.dtd"))?;
    assert!(new.as_document_type().owner_document().is_none());
    let document = dom.create_document("urn:a", Some("a"), Some(new.as_document_type()))?;
    assert_eq!(document.doctype().unwrap().system_id(), Some("a.dtd"));
    assert_eq!(document.document_element().unwrap().namespace_uri(), Some("urn:a"));
    assert_eq!(document.implementation(), &dom);
    assert!(dom.has_feature("core", "2.0") && !dom.has_feature("HTML", None));
    assert!(document.as_node().is_supported("XML", None));
    Ok(())
}

#[test]
fn an_implementation_is_registered_and_found() -> Result<(), DomError> {
    let ours = DomImplementation::default().with_feature("Ours", "1.0");
    register_dom_implementation("ours", ours.clone());
    assert_eq!(get_dom_implementation(Some("ours"), &[("Ours", "1.0")])?, ours);
    assert_eq!(get_dom_implementation(Some("quick-dom"), &[])?, DomImplementation::new());
    assert!(get_dom_implementation(Some("none"), &[]).is_err());
    Ok(())
}
