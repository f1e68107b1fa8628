use quick_sax::Parser;
use quick_schema::{ErrorKind, Limit, Limits, Schema};

use crate::helpers::{compile, library_schema, with_content};

/// Definitions `n0` to `n{count}`. Each but the last has `{next}` filled in.
fn chain(count: usize, link: &str, last: &str) -> String {
    let links = (0..count)
        .map(|n| link.replace("{own}", &format!("n{n}")).replace("{next}", &format!("n{}", n + 1)));
    String::from_iter(links) + &last.replace("{own}", &format!("n{count}"))
}

#[test]
fn a_schema_that_nests_or_grows_too_much_is_refused() {
    let group = |body: &str| {
        format!("<xs:group name='{{own}}'><xs:sequence>{body}</xs:sequence></xs:group>")
    };
    let simple = |body: &str| format!("<xs:simpleType name='{{own}}'>{body}</xs:simpleType>");
    let last_group = group("<xs:element name='a'/>");
    let last_type = simple("<xs:restriction base='xs:int'/>");
    let pattern = |source: &str| {
        chain(
            0,
            "",
            &simple(&format!(
                "<xs:restriction base='xs:string'><xs:pattern value='{source}'/></xs:restriction>"
            )),
        )
    };
    let user = "<xs:complexType name='t'><xs:group ref='n0'/></xs:complexType>";
    for (body, limit) in [
        (chain(3000, &group("<xs:group ref='{next}'/>"), &last_group), Limit::Capacity),
        (chain(3000, &simple("<xs:restriction base='{next}'/>"), &last_type), Limit::Capacity),
        (
            chain(
                3000,
                "<xs:element name='{own}' substitutionGroup='{next}'/>",
                "<xs:element name='{own}'/>",
            ),
            Limit::Capacity,
        ),
        ("<xs:element name='a'><xs:complexType><xs:sequence>".repeat(3000), Limit::Capacity),
        (pattern(&"(".repeat(3000)), Limit::Capacity),
        (
            chain(60, &group("<xs:group ref='{next}'/><xs:group ref='{next}'/>"), &last_group)
                + user,
            Limit::SchemaSize,
        ),
        (
            chain(60, &simple("<xs:union memberTypes='{next} {next}'/>"), &last_type),
            Limit::SchemaSize,
        ),
        (pattern("((a{1000}){1000}){1000}"), Limit::SchemaSize),
    ] {
        assert_eq!(compile(&body).unwrap_err().kind(), ErrorKind::Limit(limit), "{body:.80}");
    }
}

#[test]
fn what_nests_just_within_the_limit_fits_a_threads_stack() {
    let link = "<xs:complexType name='{own}'><xs:complexContent><xs:extension base='{next}'>\
        <xs:sequence><xs:element name='{own}' minOccurs='0'/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>";
    let schema = compile(&chain(
        120,
        link,
        "<xs:complexType name='{own}'/><xs:element name='r' type='n0'/>",
    ))
    .unwrap();
    schema.validate("<r><n100/><n3/></r>").unwrap();
}

#[test]
fn huge_and_ambiguous_bounds_are_counted() {
    let schema = with_content("<xs:sequence maxOccurs='40'><xs:element name='c' minOccurs='0' maxOccurs='100'/></xs:sequence>").unwrap();
    let has = |count| schema.validate(format!("<r>{}</r>", "<c/>".repeat(count))).is_ok();
    assert!(has(4000) && !has(4001));
    with_content(&format!(
        "<xs:sequence><xs:element name='c' maxOccurs='{}'/></xs:sequence>",
        "9".repeat(60)
    ))
    .unwrap();
}

fn last_kind(schema: &Schema, limits: Limits, shelves: &str) -> Option<ErrorKind> {
    let document = format!("<library xmlns='urn:library'><name/>{shelves}</library>");
    Some(schema.validate_with(&Parser::new().limits(limits), document).err()?.last()?.kind())
}

#[test]
fn errors_keys_and_values_have_limits_and_depth_needs_no_stack() {
    let schema = library_schema();
    let mut limits = Limits::default();
    assert_eq!(last_kind(&schema, limits, &"<shelf x=''/>".repeat(1000)), Some(ErrorKind::Invalid));
    assert_eq!(
        last_kind(&schema, limits, &"<shelf x=''/>".repeat(1001)),
        Some(ErrorKind::Limit(Limit::Errors))
    );

    let with_ids = String::from_iter((0..1000).map(|n| format!("<shelf id='s{n}'/>")));
    assert_eq!(last_kind(&schema, limits, &with_ids), None);
    limits.max_key_bytes = 100_000;
    limits.max_token_bytes = 1000;
    assert_eq!(last_kind(&schema, limits, &with_ids), Some(ErrorKind::Limit(Limit::KeyBytes)));
    assert_eq!(
        last_kind(&schema, limits, &"<shelf/>".repeat(5000)),
        None,
        "a scope that has ended costs nothing"
    );
    let long_year =
        format!("<shelf><book number='1'><title/><year>{}</year></book></shelf>", "1".repeat(2000));
    assert_eq!(last_kind(&schema, limits, &long_year), Some(ErrorKind::Limit(Limit::TokenBytes)));

    assert_eq!(
        last_kind(
            &schema,
            Limits::none(),
            &["<shelf>".repeat(50_000), "</shelf>".repeat(50_000)].concat()
        ),
        None
    );
}

#[test]
fn one_value_cannot_take_unbounded_work_or_memory() {
    let mut limits = Limits::default();
    limits.max_key_bytes = 1 << 20;
    let kind = |body: &str, document: String| {
        compile(body).unwrap().validate_with(&Parser::new().limits(limits), document).unwrap_err()
            [0]
        .kind()
    };
    let typed = |how: &str| {
        format!("<xs:element name='r'><xs:simpleType>{how}</xs:simpleType></xs:element>")
    };
    let value = |text: String| format!("<r>{text}</r>");

    let pattern = typed(
        "<xs:restriction base='xs:string'><xs:pattern value='([a-z]{1,20} ?){1,500}'/></xs:restriction>",
    );
    assert_eq!(kind(&pattern, value("a".repeat(9000))), ErrorKind::Limit(Limit::ValidationSteps));
    let link =
        "<xs:simpleType name='{own}'><xs:union memberTypes='{next} {next}'/></xs:simpleType>";
    let unions = chain(
        16,
        link,
        "<xs:simpleType name='{own}'><xs:restriction base='xs:int'/></xs:simpleType>",
    );
    assert_eq!(
        kind(&(unions + &typed("<xs:list itemType='n0'/>")), value("1 ".repeat(5000))),
        ErrorKind::Limit(Limit::ValidationSteps)
    );

    let nested = "<xs:element name='r'><xs:complexType><xs:sequence><xs:element ref='r' minOccurs='0'/></xs:sequence>\
        <xs:attribute name='k'/></xs:complexType><xs:unique name='u'><xs:selector xpath='.//r'/><xs:field xpath='@k'/></xs:unique></xs:element>";
    let document =
        format!("{}<r k='{}'/>{}", "<r>".repeat(200), "k".repeat(100_000), "</r>".repeat(200));
    assert_eq!(kind(nested, document), ErrorKind::Limit(Limit::KeyBytes));
}
