//! Reading a DTD, and validating against it.

use quick_sax::{
    AttributeDecl, AttributeType, Dtd, EntityDecl, Error, EventSource, Flow, FragmentContext,
    NotationDecl, Parser, Version, parse,
};

use crate::log::{Log, on_start};

fn dtd_of(xml: &str) -> Dtd {
    let mut dtd = None;
    let keep = on_start(|cx, _, _| {
        dtd = cx.dtd().cloned();
        Ok(())
    });
    parse(xml, keep).unwrap();
    dtd.unwrap()
}

#[test]
fn declarations_are_looked_up() {
    let subset = "<!ENTITY i 'in'><!NOTATION n PUBLIC 'N' 'n.txt'>\
        <!ENTITY u PUBLIC 'U' 'u.gif' NDATA n><!ATTLIST a k CDATA 'v' l ID #IMPLIED>";
    let dtd = dtd_of(&format!("<!DOCTYPE a PUBLIC 'A' 'a.dtd' [{subset}]><a/>"));
    assert_eq!((dtd.name(), dtd.public_id(), dtd.system_id()), ("a", Some("A"), Some("a.dtd")));
    assert_eq!(dtd.internal_subset(), Some(subset));
    assert_eq!(dtd.entities().map(EntityDecl::name).collect::<Vec<_>>(), ["i", "u"]);
    assert_eq!(dtd.entity("i").unwrap().replacement_text(), Some("in"));
    let u = dtd.entity("u").unwrap();
    assert_eq!(
        (u.public_id(), u.system_id(), u.notation_name()),
        (Some("U"), Some("u.gif"), Some("n"))
    );
    assert_eq!(dtd.notations().map(NotationDecl::name).collect::<Vec<_>>(), ["n"]);
    let n = dtd.notation("n").unwrap();
    assert_eq!((n.public_id(), n.system_id()), (Some("N"), Some("n.txt")));
    assert_eq!(dtd.attribute_defaults("a").map(AttributeDecl::name).collect::<Vec<_>>(), ["k"]);
    assert_eq!(dtd.attribute("a", "k").unwrap().default_value(), Some("v"));
}

#[test]
fn attribute_types() {
    for (declared, kind, name) in [
        ("CDATA", AttributeType::Cdata, "CDATA"),
        ("ID", AttributeType::Id, "ID"),
        ("IDREF", AttributeType::Idref, "IDREF"),
        ("IDREFS", AttributeType::Idrefs, "IDREFS"),
        ("ENTITY", AttributeType::Entity, "ENTITY"),
        ("ENTITIES", AttributeType::Entities, "ENTITIES"),
        ("NMTOKEN", AttributeType::Nmtoken, "NMTOKEN"),
        ("NMTOKENS", AttributeType::Nmtokens, "NMTOKENS"),
        ("NOTATION (n)", AttributeType::Notation, "NOTATION"),
        ("(x|y)", AttributeType::Enumeration, "NMTOKEN"),
    ] {
        let dtd = dtd_of(&format!("<!DOCTYPE a [<!ATTLIST a k {declared} #IMPLIED>]><a/>"));
        assert_eq!(dtd.attribute("a", "k").unwrap().kind(), kind);
        assert_eq!((kind.as_str(), kind.to_string()), (name, name.to_owned()));
    }
    assert_eq!(AttributeType::default(), AttributeType::Cdata);
}

#[test]
fn a_dtd_is_replayed() -> Flow {
    let mut log = Log::default();
    dtd_of("<!DOCTYPE a [<!ELEMENT a ANY>]><a/>")
        .replay(&EventSource::new().context(), &mut log)?;
    assert_eq!(log.0, ["dtd a - -", "element a ANY", "subset", "/dtd"]);
    Ok(())
}

#[test]
fn a_fragment_is_read_in_its_surroundings() -> Result<(), Error> {
    let context = FragmentContext::new()
        .with_dtd(dtd_of("<!DOCTYPE a [<!ATTLIST p:b k CDATA 'v'>]><a/>"))
        .with_namespace(Some("p"), "urn:p")
        .with_version(Version::V1_1);
    let mut log = Log::default();
    Parser::new().parse_fragment("&#1;<p:b/>", &context, &mut log)?;
    assert!(log.0.join(";").contains("\u{1};<p:b k=v>;</p:b>"));
    assert!(Parser::new().parse_fragment("<p:b/>", &FragmentContext::default(), ()).is_err());
    Ok(())
}

#[test]
fn an_error_handler_hears_warnings_and_validity_errors() -> Result<(), Error> {
    let xml = "<!DOCTYPE a [<!ELEMENT a EMPTY><!ATTLIST z k CDATA #IMPLIED>]><a b=''/>";
    let mut log = Log::default();
    Parser::new().validation(true).parse(xml, &mut log)?;
    log.0.retain(|event| ["warning", "error", "end"].contains(&event.as_str()));
    assert_eq!(log.0, ["warning", "error", "end"]);
    Ok(())
}
