//! Schemas together with limits, edited trees, writers and links.

use std::error::Error as _;

use quick_dom::Document;
use quick_sax::{Parser, Remedy, Writer};
use quick_schema::{Error, ErrorKind, InputSource, Limit, Limits, Loader, Schema};

use crate::helpers::{compile, schema_text, summary, with_content};

fn untrusted(body: &str) -> Result<Schema, Error> {
    Loader::new().limits(Limits::untrusted()).read(schema_text("", body))?.compile()
}

fn with_pattern(pattern: &str) -> Result<Schema, Error> {
    untrusted(&format!(
        "<xs:element name='r'><xs:simpleType><xs:restriction base='xs:string'>\
         <xs:pattern value='{pattern}'/></xs:restriction></xs:simpleType></xs:element>"
    ))
}

fn last_kind(schema: &Schema, xml: &str) -> Option<ErrorKind> {
    let verdict = schema.validate_with(&Parser::new().limits(Limits::untrusted()), xml);
    verdict.err().and_then(|errors| errors.last().map(Error::kind))
}

#[test]
fn a_repeated_class_is_charged_for_its_ranges() {
    let letters: Vec<_> = ('\u{4E00}'..).step_by(3).take(1000).map(String::from).collect();
    let error = with_pattern(&format!("{}|.{{4000}}", letters.join("|"))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::SchemaSize));
}

#[test]
fn only_a_pattern_that_keeps_many_states_alive_is_charged_for_them() {
    let xml = format!("<r>c{}</r>", "ab".repeat(1500));
    let long = format!("<r>c{}</r>", "ab".repeat(9000));
    for crowded in [".*a[ab]{2000}", "c(ab)*a?[ab]{2000}", "c[ab]{0,2000}[ab]{0,2000}"] {
        let kind = last_kind(&with_pattern(crowded).unwrap(), &long);
        assert_eq!(kind, Some(ErrorKind::Limit(Limit::ValidationSteps)), "{crowded}");
    }
    for plain in
        [".{0,4000}", r"\s*\S.{0,4000}", "[ab]*c[ab]{3000}", "[a-c]{2,3}.{0,4000}", r"\s*.{1,4000}"]
    {
        assert_eq!(last_kind(&with_pattern(plain).unwrap(), &xml), None, "{plain}");
    }
}

#[test]
fn a_pattern_whose_work_is_counted_gives_the_same_verdicts() {
    let schema = with_pattern(r"\s*é?.*a[ab]{60}").unwrap();
    for (value, is_valid) in [("éa", true), (" xa", true), ("b", false), ("ac", false), ("", false)]
    {
        let xml = format!("<r>{value}{}</r>", "b".repeat(60));
        assert_eq!(schema.validate(&xml).is_ok(), is_valid, "{value}");
    }
}

#[test]
fn the_members_of_a_union_share_one_allowance() {
    let member = "<xs:simpleType><xs:restriction base='xs:string'><xs:pattern value='.*a.{20}c'/>\
                  </xs:restriction></xs:simpleType>";
    let body = format!(
        "<xs:element name='r'><xs:simpleType><xs:union>{}</xs:union></xs:simpleType></xs:element>",
        member.repeat(300)
    );
    let kind = last_kind(&untrusted(&body).unwrap(), &format!("<r>{}</r>", "ab".repeat(2000)));
    assert_eq!(kind, Some(ErrorKind::Limit(Limit::ValidationSteps)));
}

#[test]
fn each_copy_of_a_long_namespace_or_default_is_charged() {
    let long = "u".repeat(100_000);
    let default = format!(
        "<xs:sequence xmlns:p='{long}'>{}</xs:sequence>",
        "<xs:element name='e' type='xs:QName' default='p:a'/>".repeat(500)
    );
    let error =
        untrusted(&format!("<xs:complexType name='t'>{default}</xs:complexType>")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::SchemaSize));

    let list = "<xs:element name='r'><xs:simpleType><xs:list itemType='xs:QName'/></xs:simpleType>\
                <xs:unique name='k'><xs:selector xpath='.'/><xs:field xpath='.'/></xs:unique></xs:element>";
    let xml = format!("<r xmlns:p='{long}'>{}</r>", "p:a ".repeat(100));
    assert_eq!(
        last_kind(&untrusted(list).unwrap(), &xml),
        Some(ErrorKind::Limit(Limit::ValidationSteps))
    );

    let schema = with_content(&format!(
        "<xs:sequence><xs:element name='a' default='{long}' maxOccurs='999'/></xs:sequence>"
    ))
    .unwrap();
    let xml = format!("<r>{}</r>", "<a/>".repeat(999));
    let outcome =
        Parser::new().limits(Limits::untrusted()).parse(&xml, schema.validator(()).defaults(true));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Limit(Limit::ValidationSteps));
}

#[test]
fn inherited_particles_are_charged() {
    let each =
        |piece: &str| String::from_iter((0..600).map(|n| piece.replace('#', &n.to_string())));
    let body = format!(
        "<xs:complexType name='b'><xs:sequence>{}</xs:sequence></xs:complexType>{}",
        each("<xs:element name='e#'/>"),
        each(
            "<xs:complexType name='t#'><xs:complexContent><xs:extension base='b'/>\
             </xs:complexContent></xs:complexType>"
        ),
    );
    assert_eq!(untrusted(&body).unwrap_err().kind(), ErrorKind::Limit(Limit::SchemaSize));
}

#[test]
fn the_search_for_a_near_miss_is_counted() {
    let values: String = (0..2000)
        .map(|n| format!("<xs:enumeration value='a rather long value {n:04}'/>"))
        .collect();
    let schema = with_content(&format!(
        "<xs:sequence><xs:element name='v' maxOccurs='99'><xs:simpleType>\
         <xs:restriction base='xs:string'>{values}</xs:restriction></xs:simpleType></xs:element></xs:sequence>"
    ));
    let xml = format!("<r>{}</r>", "<v>a rather long value none</v>".repeat(50));
    assert_eq!(last_kind(&schema.unwrap(), &xml), Some(ErrorKind::Limit(Limit::ValidationSteps)));
}

#[test]
fn a_default_that_is_a_qualified_name_keeps_its_namespace() -> Result<(), Error> {
    const XS: &str = "http://www.w3.org/2001/XMLSchema";
    let schema = with_content(
        "<xs:sequence><xs:element name='q' type='xs:QName' default='xs:int'/></xs:sequence>\
         <xs:attribute name='k' type='xs:QName' default='xs:int'/>",
    )?;
    for (declaration, prefix) in
        [("", "xs"), ("xmlns:xs='urn:x'", "ns1"), (&format!("xmlns:s='{XS}'"), "s")]
    {
        let mut validator = schema.validator(Writer::new(Vec::new())).defaults(true);
        quick_sax::parse(format!("<r {declaration}><q/></r>"), &mut validator)?;
        let completed = Document::parse(validator.into_inner().finish()?)?;
        schema.validate_node(&completed)?;
        assert_eq!(
            completed.select_string("concat(/r/@k, ' ', //q)")?,
            format!("{prefix}:int {prefix}:int")
        );
        assert_eq!(completed.root()?.lookup_namespace_uri(Some(prefix)), Some(XS));
    }
    Ok(())
}

#[test]
fn a_name_made_without_namespaces_is_checked_as_its_text() -> Result<(), Error> {
    let body = "<xs:element name='a'><xs:complexType>\
                <xs:attribute name='x' type='xs:int' form='qualified'/></xs:complexType></xs:element>";
    let schema = Schema::parse(schema_text("targetNamespace='urn:p'", body))?;
    let mut document = Document::parse("<p:a xmlns:p='urn:p'/>")?;
    let root = document.root()?.id();
    document.set_attribute(root, "p:x", "1")?;
    schema.validate_node(&document)?;
    document.set_attribute(root, "p:x", "one")?;
    let error = Error::from(schema.validate_node(&document).unwrap_err());
    assert!(error.to_string().starts_with("the value \"one\""), "{error}");
    Ok(())
}

#[test]
fn an_error_in_one_node_names_that_node() -> Result<(), Error> {
    let schema = with_content(
        "<xs:sequence><xs:element name='i' type='xs:int' maxOccurs='9'/></xs:sequence>",
    )?;
    let xml = "<r><i>x</i><i>y</i></r>";
    let expected = ["/r/i cvc-datatype-valid.1.2.1", "/r/i[2] cvc-datatype-valid.1.2.1"];
    let document = Document::parse(xml)?;
    let of_nodes =
        document.root()?.child_elements().flat_map(|node| summary(schema.validate_node(node)));
    assert_eq!(Vec::from_iter(of_nodes), expected);
    let records = quick_dom::Parser::new().records(xml, "i")?;
    let of_records = records.flat_map(|record| summary(schema.validate_node(&record.unwrap())));
    assert_eq!(Vec::from_iter(of_records), expected);
    Ok(())
}

#[test]
fn a_violation_comes_in_parts_and_once_in_a_chain() -> Result<(), Error> {
    let errors = compile("<xs:element name='r' type='xs:int'/>")?.validate("<r>x</r>").unwrap_err();
    let error = Error::from(errors);
    assert_eq!(error.path(), Some("/r"));
    assert_eq!(error.message(), format!("{} [/r, cvc-datatype-valid.1.2.1]", error.bare_message()));
    assert!(error.source().is_none());
    Ok(())
}

#[test]
fn a_schema_on_the_web_has_a_remedy() -> Result<(), Error> {
    let text = schema_text("", "<xs:include schemaLocation='http://example.org/t.xsd'/>");
    let schema = Schema::parse(InputSource::from(text).with_system_id("main.xsd"))?;
    assert_eq!(schema.warnings()[0].remedy(), Some(Remedy::LocalSchema));
    assert!(!schema.warnings()[0].bare_message().contains("Loader"));
    Ok(())
}

#[test]
fn another_schema_language_is_named() {
    for (text, language) in [
        ("<grammar xmlns='http://relaxng.org/ns/structure/1.0'/>", "RELAX NG"),
        ("<schema xmlns='http://purl.oclc.org/dsdl/schematron'/>", "Schematron"),
    ] {
        assert!(Schema::parse(text).unwrap_err().message().contains(language));
    }
}

#[cfg(unix)]
#[test]
fn a_schema_that_includes_itself_through_links_is_read_once() -> Result<(), Error> {
    let folder = tempfile::tempdir()?;
    for link in ["x", "y"] {
        std::os::unix::fs::symlink(".", folder.path().join(link))?;
    }
    let body = "<xs:include schemaLocation='x/s.xsd'/><xs:include schemaLocation='y/s.xsd'/>\
                <xs:element name='r'/>";
    let path = folder.path().join("s.xsd");
    std::fs::write(&path, schema_text("", body))?;
    Ok(Schema::parse(&path)?.validate("<r/>")?)
}

#[test]
fn long_namespace_names_are_paid_for() -> Result<(), Error> {
    let namespace = "u".repeat(400_000);
    let target = format!("targetNamespace='{namespace}' xmlns:t='{namespace}'");
    let compile = |body: &str| {
        Loader::new().limits(Limits::untrusted()).read(schema_text(&target, body))?.compile()
    };
    let many: String =
        (0..10_000).map(|number| format!("<xs:element name='e{number}'/>")).collect();
    assert_eq!(compile(&many).unwrap_err().kind(), ErrorKind::Limit(Limit::SchemaSize));

    let schema = compile("<xs:element name='r'/><xs:complexType name='t'/>")?;
    let parser = Parser::new().limits(Limits::untrusted());
    for child in ["<t:a/>", "<a t:x=''/>", "<a i:type='t:t'/>"] {
        let xml = format!(
            "<t:r xmlns:t='{namespace}' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>{}</t:r>",
            child.repeat(2000)
        );
        let error = parser.parse(&xml, schema.validator(())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit(Limit::ValidationSteps), "{child}");
    }
    Ok(())
}

#[test]
fn the_namespace_of_a_default_is_paid_for() -> Result<(), Error> {
    let schema = untrusted(&format!(
        "<xs:element name='r'/><xs:element name='a' type='xs:QName' default='p:a' xmlns:p='{}'/>",
        "u".repeat(50_000)
    ))?;
    let xml = format!("<r>{}</r>", "<a/>".repeat(2500));
    let parser = Parser::new().limits(Limits::untrusted());
    let error = parser.parse(&xml, schema.validator(()).defaults(true)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::ValidationSteps));
    Ok(())
}

#[test]
fn a_field_may_match_only_once_even_if_another_is_absent() -> Result<(), Error> {
    let schema = compile(
        "<xs:element name='v' type='xs:int'/><xs:element name='r'><xs:unique name='u'>\
         <xs:selector xpath='a'/><xs:field xpath='@id'/><xs:field xpath='v'/></xs:unique></xs:element>",
    )?;
    let verdict = schema.validate("<r><a><v>1</v><v>2</v></a></r>");
    assert_eq!(summary(verdict), ["/r/a/v[2] cvc-identity-constraint.3"]);
    Ok(())
}

#[test]
fn a_long_value_pays_for_each_member_of_a_union() -> Result<(), Error> {
    let schema = untrusted(&format!(
        "<xs:element name='r'><xs:simpleType><xs:union memberTypes='{}xs:string'/></xs:simpleType>\
         </xs:element>",
        "xs:int ".repeat(600)
    ))?;
    let parser = Parser::new().limits(Limits::untrusted());
    parser.parse("<r>short</r>", schema.validator(()))?;
    let long = format!("<r>{}</r>", "1  ".repeat(100_000));
    let error = parser.parse(&long, schema.validator(())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit(Limit::ValidationSteps));
    Ok(())
}
