//! XML Schema: loading, checking streams and trees, and taking errors apart.

use quick_schema::dom::{Builder, Document};
use quick_schema::sax::pull::ElementSource;
use quick_schema::sax::{Parser, parse};
use quick_schema::{
    Catalog, Error, ErrorKind, Errors, InputSource, Limit, Limits, Loader, Location,
    MemoryResolver, Schema, Validator, Violation,
};

fn xsd(content: &str) -> String {
    format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{content}</schema>")
}

fn orders() -> Result<Schema, Error> {
    Schema::parse(xsd("<element name='order'><complexType>\
        <sequence><element name='price' type='int' maxOccurs='unbounded'/></sequence>\
        <attribute name='currency' default='EUR'/></complexType></element>"))
}

const TWO_FAULTS: &str = "<order><price>x</price>\n<price>y</price></order>";

#[test]
fn every_error_is_given_in_order() -> Result<(), Error> {
    let schema = orders()?;
    schema.validate("<order><price>1</price></order>")?;
    let errors: Errors = schema.validate(TWO_FAULTS).unwrap_err();
    assert!(errors.iter().map(|it| it.location().map(Location::line)).eq([Some(1), Some(2)]));
    assert_eq!(errors.to_string().lines().count(), 2);
    let errors = Errors::from(Error::from(errors));
    assert!(errors.into_iter().map(|it| it.kind()).eq([ErrorKind::Invalid; 2]));

    let parser = Parser::new().repair(true);
    schema.validate_with(&parser, InputSource::from("<order><price>1"))?;
    Ok(())
}

#[test]
fn a_violation_has_parts() -> Result<(), Error> {
    let document = Document::parse("<order><prise/></order>")?;
    let errors = orders()?.validate_node(&document).unwrap_err();
    let violation = Violation::of(&errors[0]).unwrap();
    assert_eq!((violation.rule(), violation.path()), ("cvc-complex-type.2.4", "/order/prise"));
    assert_eq!((violation.found(), violation.near_miss()), ("prise", Some("price")));
    assert!(matches!(violation.expected(), [only] if only.contains("price")));
    assert_eq!(violation.node(), Some(document.root()?.required_child("prise")?.id()));
    assert!(Violation::of(&Error::new(ErrorKind::Invalid, "ours")).is_none());
    Ok(())
}

#[test]
fn a_validator_passes_events_on_with_defaults() -> Result<(), Error> {
    let mut validator: Validator<_> = orders()?.validator(Builder::new()).defaults(true);
    parse("<order><price>1</price></order>", &mut validator)?;
    assert_eq!(validator.into_inner().finish()?.root()?.attribute("currency"), Some("EUR"));

    let mut validator = orders()?.validator(quick_schema::sax::Tape::new());
    parse("<order><price>1</price></order>", &mut validator)?;
    assert!(!validator.get_ref().is_empty());
    validator.get_mut().play(())?;
    assert!(validator.get_ref().is_empty());
    Ok(())
}

#[test]
fn a_validator_gives_a_verdict() -> Result<(), Error> {
    let kinds = |mut validator: Validator<()>, xml: &str| {
        let outcome = parse(xml, &mut validator);
        validator.verdict(outcome).unwrap_err().iter().map(Error::kind).collect::<Vec<_>>()
    };
    let schema = orders()?;
    let cut = kinds(schema.validator(()), "<order><price>x</price>");
    assert_eq!(cut, [ErrorKind::Invalid, ErrorKind::UnexpectedEnd]);
    assert_eq!(kinds(schema.validator(()).fail_fast(true), TWO_FAULTS), [ErrorKind::Invalid]);

    let mut limits = Limits::default();
    limits.max_errors = 1;
    let bounded = kinds(schema.validator(()).limits(limits), TWO_FAULTS);
    assert_eq!(bounded.last(), Some(&ErrorKind::Limit(Limit::Errors)));
    Ok(())
}

#[test]
fn an_element_is_checked_inside_its_ancestors() -> Result<(), Error> {
    let mut validator = orders()?.validator(()).inside(["order"]);
    let mut reader = Parser::new().pull("<order><price>1</price><price>x</price></order>")?;
    reader.next_child(0)?;
    let mut valid = Vec::new();
    while reader.next_child(1)?.is_some() {
        valid.push(reader.send_element(&mut validator).is_ok());
    }
    assert_eq!(valid, [true, false]);
    Ok(())
}

#[test]
fn a_loader_finds_files() -> Result<(), Error> {
    let (main, age) =
        (xsd("<include schemaLocation='age.xsd'/>"), xsd("<element name='age' type='int'/>"));
    let embedded = || MemoryResolver::new().with("age.xsd", age.clone());
    let included = Loader::new().resolver(embedded()).read(&main)?.compile()?;

    let hint = "<age xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' \
        xsi:noNamespaceSchemaLocation='age.xsd'>1</age>";
    let hinted = Loader::default().resolver(embedded()).read_hints(hint)?.compile()?;

    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("main.xsd"), &main)?;
    std::fs::write(folder.path().join("age.xsd"), &age)?;
    let local = Loader::new().resolver(Catalog::new()).read(folder.path().join("main.xsd"))?;

    for schema in [included, hinted, local.compile()?] {
        assert!(
            schema.validate("<age>1</age>").is_ok() && schema.validate("<age>x</age>").is_err()
        );
        assert!(schema.warnings().is_empty());
    }
    Ok(())
}

#[test]
fn a_schema_is_itself_checked() -> Result<(), Error> {
    assert_eq!(Schema::parse(xsd("<element/>")).unwrap_err().kind(), ErrorKind::Schema);
    let dangling = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>\
        <xs:element name='a' type='none'/></xs:schema>";
    assert_eq!(Schema::parse(dangling)?.warnings().len(), 1);
    Ok(())
}
