use std::fs;

use quick_schema::{ErrorKind, InputSource, Loader, MemoryResolver, Schema};

use crate::helpers::{compile, schema_text, with_content};

const CODE: &str = "<xs:simpleType name='Code'><xs:restriction base='xs:token'><xs:maxLength value='3'/></xs:restriction></xs:simpleType>";

#[test]
fn files_find_each_other_and_an_error_names_its_file_and_line() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("a b")).unwrap();
    let main = folder.path().join("a b/main.xsd");
    let types = folder.path().join("types.xsd");
    let body = "<xs:include schemaLocation='../types.xsd'/><xs:element name='c' type='Code'/>";
    fs::write(&main, schema_text("targetNamespace='urn:m' xmlns='urn:m'", body)).unwrap();
    let include_back = "<xs:include schemaLocation='a%20b/main.xsd'/>";
    fs::write(&types, schema_text("", &[include_back, CODE].concat())).unwrap();
    let schema = Schema::parse(folder.path().join("a b/../a b/main.xsd")).unwrap();
    assert!(
        schema.validate("<c xmlns='urn:m'>EUR</c>").is_ok()
            && schema.validate("<c xmlns='urn:m'>EURO</c>").is_err()
    );

    fs::write(&types, schema_text("", &CODE.replace("'3'", "'three'"))).unwrap();
    let error = Schema::parse(&main).unwrap_err();
    let at = error.location().unwrap();
    assert_eq!((error.kind(), at.system_id(), at.line()), (ErrorKind::Schema, types.to_str(), 2));
}

#[test]
fn a_schema_in_a_string_reads_no_file_and_says_what_it_missed() {
    let folder = tempfile::tempdir().unwrap();
    let types = folder.path().join("types.xsd");
    fs::write(&types, schema_text("", CODE)).unwrap();
    let error = compile(&format!(
        "<xs:include schemaLocation='{}'/><xs:element name='c' type='Code'/>",
        types.display()
    ))
    .unwrap_err();
    assert!(
        error.message().contains("types.xsd") && error.message().contains("needs a resolver"),
        "{error}"
    );
}

#[test]
fn a_missing_import_is_named_in_the_error_that_it_causes() {
    let import = "<xs:import namespace='urn:t' schemaLocation='http://example.org/t.xsd'/>";
    let load = |rest: &str| {
        Schema::parse(
            InputSource::from(schema_text("xmlns:t='urn:t'", &[import, rest].concat()))
                .with_system_id("main.xsd"),
        )
    };
    let in_schema = load("<xs:element name='c' type='t:Code'/>").unwrap_err();
    let in_instance = load("").unwrap().validate("<c xmlns='urn:t'/>").unwrap_err().into();
    assert_eq!(load("").unwrap().warnings().len(), 1);
    for error in [in_schema, in_instance] {
        assert!(error.message().contains("http://example.org/t.xsd"), "{error}");
    }
}

#[test]
fn embedded_schemas_are_found_by_path_or_namespace_and_can_be_redefined() {
    let narrower = CODE.replace("xs:token", "Code").replace('3', "2");
    let files = MemoryResolver::new()
        .with(
            "xsd/middle.xsd",
            schema_text(
                "",
                &format!("<xs:redefine schemaLocation='../base.xsd'>{narrower}</xs:redefine>"),
            ),
        )
        .with("base.xsd", schema_text("", &format!("{CODE}<xs:element name='c' type='Code'/>")))
        .with("urn:t", schema_text("targetNamespace='urn:t'", "<xs:element name='t'/>"));
    let main = schema_text(
        "",
        "<xs:include schemaLocation='xsd/middle.xsd'/><xs:import namespace='urn:t'/>",
    );
    let schema = Loader::new().resolver(files).read(main).unwrap().compile().unwrap();
    assert_eq!(
        ["<c>EU</c>", "<c>EUR</c>", "<t xmlns='urn:t'/>"].map(|xml| schema.validate(xml).is_ok()),
        [true, false, true]
    );
}

#[test]
fn hints_are_followed_only_on_request() {
    let files = MemoryResolver::new().with("c.xsd", schema_text("", "<xs:element name='c'/>"));
    let document = "<c xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:noNamespaceSchemaLocation='c.xsd'/>";
    let loader = || Loader::new().resolver(files.clone());
    assert!(loader().compile().unwrap().validate(document).is_err());
    loader().read_hints(document).unwrap().compile().unwrap().validate(document).unwrap();
}

#[test]
fn xsd_1_1_is_named() {
    for content in [
        "<xs:assert test='1'/>",
        "<xs:anyAttribute notNamespace='a'/>",
        "<xs:attribute name='a' type='xs:dateTimeStamp'/>",
        "<xs:all><xs:element name='a' maxOccurs='2'/></xs:all>",
    ] {
        assert!(with_content(content).unwrap_err().message().contains("XSD 1.1"), "{content}");
    }
    with_content(
        "<xs:assert xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning' vc:minVersion='1.1'/>",
    )
    .unwrap();
}

#[test]
fn a_dangling_type_is_an_error_unless_nothing_uses_or_explains_it() {
    assert!(
        with_content("<xs:sequence><xs:element name='a' type='Unheard'/></xs:sequence>")
            .unwrap_err()
            .message()
            .contains("Unheard")
    );
    // A name that is spelt alike changes the advice, and not the verdict.
    let misspelt = compile(&format!("{CODE}<xs:element name='a' type='Cod'/>")).unwrap();
    assert!(misspelt.warnings()[0].message().contains("did you mean \"Code\""));
    assert!(
        compile("<xs:element name='a' type='string'/>")
            .unwrap_err()
            .message()
            .contains("there is one in")
    );
    let schema = compile("<xs:element name='a' type='Unheard'/><xs:element name='b'/>").unwrap();
    assert_eq!(
        (schema.warnings().len(), schema.validate("<a/>").is_ok(), schema.validate("<b/>").is_ok()),
        (1, false, true)
    );
}
