//! Limits on input, trees, repairs and schemas, and errors that are temporary.

use std::io::{self, Read};

use quick_sax::{Error, ErrorKind, Limit, Limits, Parser};
use quick_schema::{Loader, Schema};

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

fn passed<T>(outcome: Result<T, Error>) -> Option<Limit> {
    match outcome.err()?.kind() {
        ErrorKind::Limit(limit) => Some(limit),
        _ => None,
    }
}

#[test]
fn a_parser_names_the_limit_that_is_passed() {
    let xml = "<!DOCTYPE a [<!ENTITY e 'text'>]><a>1 & 2 & 3</a>";
    let parse = |limits| passed(Parser::new().repair(true).limits(limits).parse(xml, ()));
    assert_eq!(parse(limits(|it| it.max_input_bytes = 8)), Some(Limit::InputBytes));
    assert_eq!(parse(limits(|it| it.max_doctype_bytes = 8)), Some(Limit::DoctypeBytes));
    assert_eq!(parse(limits(|it| it.max_repairs = 1)), Some(Limit::Repairs));
    assert_eq!(parse(Limits::untrusted()), None);

    let deep = Parser::new().limits(Limits::untrusted()).parse("<a>".repeat(1000), ());
    assert_eq!(passed(deep), Some(Limit::Depth));
    assert_eq!(passed(Parser::new().allow_doctype(false).parse(xml, ())), Some(Limit::Doctype));
    assert_eq!(
        passed(quick_dom::Parser::new().allow_doctype(false).parse(xml)),
        Some(Limit::Doctype)
    );
    let own = Limits::default().error(Limit::TreeBytes, "the index");
    assert_eq!(own.kind(), ErrorKind::Limit(Limit::TreeBytes));
}

#[test]
fn validation_has_a_budget() {
    let model = vec!["b?"; 500].join(",");
    let xml = format!("<!DOCTYPE a [<!ELEMENT a ({model})><!ELEMENT b EMPTY>]><a><b/><b/></a>");
    let parser = Parser::new().validation(true).limits(limits(|it| it.max_validation_steps = 1));
    assert_eq!(passed(parser.parse(&xml, ())), Some(Limit::ValidationSteps));
}

#[test]
fn trees_and_records_have_a_size() -> Result<(), Error> {
    let xml = format!("<a><r>{}</r></a>", "<b>text</b>".repeat(1000));
    let parser = quick_dom::Parser::new().limits(limits(|it| it.max_tree_bytes = 1000));
    assert_eq!(passed(parser.parse(&xml)), Some(Limit::TreeBytes));
    let parser = quick_dom::Parser::new().limits(limits(|it| it.max_record_bytes = 1000));
    assert_eq!(passed(parser.records(&xml, "r")?.next().unwrap()), Some(Limit::RecordBytes));
    Ok(())
}

#[test]
fn a_schema_and_its_findings_have_a_size() -> Result<(), Error> {
    let xsd = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'><complexType>\
        <sequence><element name='b' type='ID' maxOccurs='unbounded'/><element name='c' minOccurs='0'/>\
        </sequence></complexType></element></schema>";
    let loader = Loader::new().limits(limits(|it| it.max_schema_size = 1));
    assert_eq!(passed(loader.read(xsd).and_then(Loader::compile)), Some(Limit::SchemaSize));

    let schema = Schema::parse(xsd)?;
    let last = |limits, prefix: &str| {
        let ids: String = (0..100).map(|n| format!("<b>{prefix}{n}</b>")).collect();
        let outcome = schema.validate_with(&Parser::new().limits(limits), format!("<a>{ids}</a>"));
        outcome.unwrap_err().last().unwrap().kind()
    };
    assert_eq!(last(limits(|it| it.max_errors = 2), ""), ErrorKind::Limit(Limit::Errors));
    assert_eq!(last(limits(|it| it.max_key_bytes = 99), "i"), ErrorKind::Limit(Limit::KeyBytes));
    Ok(())
}

#[test]
fn a_reader_goes_on_after_a_temporary_error() -> Result<(), Error> {
    struct Late(bool);
    impl Read for Late {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            if std::mem::take(&mut self.0) { Err(io::ErrorKind::WouldBlock.into()) } else { Ok(0) }
        }
    }

    let mut reader = Parser::new().pull_from(b"<a>one ".chain(Late(true)).chain(&b"two</a>"[..]));
    reader.next_child(0)?;
    assert!(reader.read_text().unwrap_err().is_temporary());
    assert_eq!(reader.read_text()?, "one two");
    assert!(!quick_sax::parse("<a>", ()).unwrap_err().is_temporary());
    Ok(())
}
