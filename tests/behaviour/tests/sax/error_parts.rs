//! An error's message, place, path, remedy and cause, each by itself.

use std::error::Error as _;
use std::{fs, io};

use quick_sax::{Catalog, ErrorKind, InputSource, Limit, Limits, Parser, Remedy, Writer};

#[test]
fn the_whole_message_is_the_bare_one_and_its_remedy() {
    let parser = Parser::new().limits(Limits::untrusted()).allow_doctype(false);
    for (xml, remedy) in [
        ("<a>".repeat(300), Remedy::RaiseLimit(Limit::Depth)),
        ("<!DOCTYPE a><a/>".to_owned(), Remedy::RaiseLimit(Limit::Doctype)),
        ("<a/><b/>".to_owned(), Remedy::SeveralDocuments),
        ("<a>&nbsp;</a>".to_owned(), Remedy::SupplyEntity),
        ("feed.xml".to_owned(), Remedy::OpenFile),
    ] {
        let error = parser.parse(&xml, ()).unwrap_err();
        assert_eq!(error.remedy(), Some(remedy), "{error}");
        assert_eq!(error.message(), format!("{}; {remedy}", error.bare_message()));
        assert_eq!(error.message_with_advice(None), error.bare_message());
        assert!(!error.bare_message().contains("::"), "{error}");
    }
}

#[test]
fn a_chain_has_the_cause_once_and_the_cause_can_still_be_had() {
    let error = quick_sax::parse(InputSource::from_path("absent\u{1B}.xml"), ()).unwrap_err();
    let cause = error.downcast_ref::<io::Error>().unwrap();
    assert_eq!(error.to_string(), format!("cannot open absent\\u{{1b}}.xml: {cause}"));
    assert!(error.source().is_none());
}

#[test]
fn compressed_input_is_named_and_not_offered_to_repair() {
    let error = quick_sax::parse(&b"BZh91AY&SY\x01\x02"[..], ()).unwrap_err();
    assert!(error.message().contains("bzip2") && error.remedy().is_none(), "{error}");
}

struct Blocked;

impl io::Write for Blocked {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::WouldBlock.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_writer_that_cannot_go_on_does_not_call_its_error_temporary() {
    let mut writer = Writer::new(Blocked);
    let error = writer.start("a").unwrap().flush().map(drop).unwrap_err();
    assert_eq!((error.kind(), error.is_temporary()), (ErrorKind::Io, false));
}

#[test]
fn a_catalog_that_names_itself_in_new_ways_is_searched_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("c.xml");
    let circle = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>\
                  <nextCatalog catalog='.//c.xml'/><nextCatalog catalog='%2e/c.xml'/></catalog>";
    fs::write(&path, circle).unwrap();
    assert_eq!(Catalog::new().read(&path).unwrap().look_up_uri("urn:unlisted"), None);
}

fn as_miette_draws(error: &dyn miette::Diagnostic) -> String {
    let mut report = String::new();
    let handler = miette::GraphicalReportHandler::new_themed(miette::GraphicalTheme::none());
    handler.with_width(200).render_report(&mut report, error).unwrap();
    report
}

#[test]
fn miette_draws_the_line_and_the_spot_with_no_source_given() {
    let input =
        quick_sax::InputSource::from("<a>\n\n<é>fish & chips</é></a>").with_system_id("a.xml");
    let report = as_miette_draws(&quick_sax::parse(input, ()).unwrap_err());
    let lines: Vec<_> = report.lines().map(str::trim_end).collect();
    let at = lines.iter().position(|line| *line == " 3 | <é>fish & chips</é></a>").expect(&report);
    assert_eq!(lines[at - 1], "   ,-[a.xml:3:9]");
    assert_eq!(lines[at + 1], "   :         ^");
    assert!(report.contains("help: Parser::repair"), "{report}");
}

#[test]
fn miette_draws_each_error_of_a_schema_and_takes_a_source_for_those_of_a_tree() {
    let xsd = "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a'><complexType>\
        <attribute name='n' type='int'/></complexType></element></schema>";
    let errors =
        quick_schema::Schema::parse(xsd).unwrap().validate("<a n='x'\n b=''/>").unwrap_err();
    let report = as_miette_draws(&errors);
    assert!(report.contains(" 1 | <a n='x'") && report.contains(" 2 |  b=''/>"), "{report}");

    let xml = "<a>\n<b/></a>";
    let tree = quick_dom::Parser::new().locations(true).parse(xml).unwrap();
    let error = tree.root().unwrap().child("b").unwrap().error("no b here");
    let report = as_miette_draws(miette::Report::new(error).with_source_code(xml).as_ref());
    assert!(report.contains(" 2 | <b/></a>"), "{report}");
}
