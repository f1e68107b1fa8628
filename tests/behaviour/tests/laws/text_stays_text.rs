//! A user's text stays text: in markup, a terminal, JSON, CSV and a message.

use proptest::prelude::*;
use quick_datatypes::{Datatype, Facet};
use quick_dom::{Document, InputSource, Parser, Writer};
use quick_xpath::Query;

use crate::command::Folder;
use crate::converted::{Target, changes, convert};
use crate::generators::{damaged, hostile_text, seeded};

fn has_control(message: &str) -> bool {
    message.chars().any(|letter| letter.is_control() && letter != '\n')
}

/// A document whose DTD cannot be opened.
fn naming_a_file(text: &str) -> String {
    format!("<!DOCTYPE a SYSTEM \"{}\"><a/>", text.replace('"', ""))
}

fn holding(text: &str) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new());
    writer.start("r").unwrap().attribute("k", text).unwrap().text(text).unwrap().end().unwrap();
    writer.finish().unwrap()
}

const WANTS_A_NUMBER: &[u8] =
    b"<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='r'>\
    <complexType><simpleContent><extension base='int'><attribute name='k'/></extension>\
    </simpleContent></complexType></element></schema>";

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn in_what_an_expression_writes(text in hostile_text()) {
        let document = Document::parse(holding(&text)).unwrap();
        let write = |expression| document.query::<String>(expression);
        let again = Document::parse(write("serialize(/, map { 'encoding': 'US-ASCII', 'indent': true() })").unwrap()).unwrap();
        prop_assert_eq!(&again, &document);
        for expression in ["serialize([string(/)], map { 'method': 'json' })", "xml-to-json(json-to-xml(serialize([string(/r/@k)], map { 'method': 'json' })))"] {
            prop_assert_eq!(serde_json::from_str::<[String; 1]>(&write(expression).unwrap()).unwrap(), [&*text]);
        }
        for expression in ["error((), /)", "error(QName(/, 'a'))", "xs:date(/)", "doc(/)", "matches('', '(' || /)", "format-date(current-date(), '[' || / || '!')"] {
            let error = write(expression).unwrap_err();
            prop_assert!(!has_control(&format!("{error:#}")), "{error:?}");
        }
    }

    #[test]
    fn in_what_a_stylesheet_writes(text in hostile_text()) {
        let run = |body: &str, output: &str| {
            let declarations = format!("<xsl:param name='text'/><xsl:output {output}/>");
            let stylesheet = quick_xslt::Stylesheet::new(support::stylesheets::rooted("3.0", body, &declarations))?;
            stylesheet.transformation().source("<a/>").param("text", &*text).run()?.to_bytes()
        };
        for output in ["method='xml' encoding='US-ASCII'", "method='xhtml'", "cdata-section-elements='r'"] {
            let written = run("<r k='{$text}'>{$text}</r>", output).unwrap();
            let again = Document::parse(written).unwrap();
            let root = again.root().unwrap();
            prop_assert_eq!((root.get_attribute("k"), &*root.text_content()), (&*text, &*text));
        }
        let html = run("<p>{$text}</p>", "method='html'").unwrap();
        prop_assert_eq!(html.iter().filter(|&&byte| byte == b'<').count(), 2);
        for body in ["<xsl:element name='!{$text}'/>", "<xsl:message terminate='yes' select='$text'/>", "<xsl:result-document href='a{$text}'/>"] {
            let error = run(body, "").unwrap_err();
            prop_assert!(!has_control(&format!("{error:#}")), "{error:?}");
        }
    }

    #[test]
    fn in_markup(text in hostile_text()) {
        let document = Document::parse(holding(&text)).unwrap();
        let root = document.root().unwrap();
        prop_assert_eq!(root.attribute("k"), Some(&*text));
        prop_assert_eq!(root.text_content(), text);
    }

    #[test]
    fn in_the_message_about_a_file(text in hostile_text()) {
        let input = InputSource::from(naming_a_file(&text)).with_system_id("absent/a.xml");
        let error = Parser::new().external_entities(true).parse(input).unwrap_err();
        prop_assert!(!has_control(&format!("{error:#}")), "{error:?}");
        prop_assert!(!error.to_string().contains('\n'), "{error:?}");
    }

    #[test]
    fn in_the_message_about_a_datatype(text in hostile_text()) {
        let date = Datatype::built_in("date").unwrap();
        let as_name = Datatype::built_in(&text).err();
        let as_value = date.validate(&text).err();
        let as_bound = date.restrict(&[(Facet::MinInclusive, &text)]).err();
        let as_pattern = date.restrict(&[(Facet::Pattern, &format!("{text}["))]).err();
        for error in [as_name, as_value, as_bound, as_pattern] {
            let message = error.unwrap().to_string();
            prop_assert!(!message.contains(char::is_control), "{message:?}");
        }
    }

    #[test]
    fn in_the_message_about_broken_input(bytes in damaged()) {
        if let Err(error) = Parser::new().parse(&bytes) {
            prop_assert!(!has_control(&format!("{error:#}")), "{error:?}");
        }
        let skipping = Parser::new().require_records(true).skip_bad_records();
        for error in skipping.records(&bytes, "a|absent").unwrap().filter_map(Result::err) {
            prop_assert!(!has_control(&format!("{error:#}")), "{error:?}");
        }
        for repair in Parser::new().repair(true).parse(&bytes).iter().flat_map(Document::repairs) {
            prop_assert!(!has_control(&repair.to_string()), "{repair:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn on_a_terminal(text in hostile_text()) {
        let folder = Folder::with(&[("a.xml", naming_a_file(&text).as_bytes())]);
        let ran = folder.qxml(&["check", "--dtd", "a.xml"]);
        prop_assert!(ran.code != 0 && !has_control(&ran.stderr), "{ran:?}");
    }

    #[test]
    fn in_a_finding(text in hostile_text()) {
        let folder = Folder::with(&[("a.xml", &holding(&text)), ("a.xsd", WANTS_A_NUMBER)]);
        let ran = folder.qxml(&["check", "--json", "--schema", "a.xsd", "a.xml"]);
        let line = String::from_utf8(ran.stdout).unwrap();
        let finding: serde_json::Value = serde_json::from_str(&line).unwrap();
        prop_assert_eq!(finding["found"].as_str(), Some(&*text));
        prop_assert!(!has_control(&line), "{line:?}");
        if text.starts_with("Parser::") {
            prop_assert!(finding["message"].as_str().unwrap().contains("Parser::html_entities"));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn in_a_table_and_in_json(text in hostile_text(), first in proptest::sample::select(&["", "=", "+", "-", "@", "\t"][..])) {
        let text = format!("{first}{text}");
        let document = Document::parse(holding(&text)).unwrap();
        let to = |target| convert(target, |converter| converter.add_document(&document));

        let table = to(Target::Csv);
        let rows: Vec<_> = csv::Reader::from_reader(table.text.as_bytes()).into_records().collect();
        prop_assert_eq!(rows.len(), 1);
        let cell = &rows[0].as_ref().unwrap()[0];
        prop_assert_eq!(cell, if table.notes.is_empty() { text.clone() } else { format!("'{text}") });
        prop_assert!(!cell.starts_with(['=', '+', '-', '@', '\t']) || cell.len() == 1 || cell.trim().parse::<f64>().is_ok());

        for (target, pointer) in [(Target::JsonLines, "/@k"), (Target::Json, "/r/@k"), (Target::ExactJson, "/1/k")] {
            let json: serde_json::Value = serde_json::from_str(&to(target).text).unwrap();
            prop_assert_eq!(json.pointer(pointer).unwrap(), &*text);
        }
        let mut xml = Vec::new();
        quick_serde::convert::FromJson::new().write(to(Target::Json).text.as_bytes(), &mut xml).unwrap();
        let again = Document::parse(&xml).unwrap();
        prop_assert_eq!(again.root().unwrap().attribute("k"), Some(&*text));
    }

    #[test]
    fn in_a_change_and_in_a_path_that_is_made(text in hostile_text()) {
        let empty = Document::parse("<r/>").unwrap();
        let mut made = empty.clone();
        let path = quick_dom::xpath::Options::new().constant("text", &text).compile("/r/a[@k = $text and b = $text]").unwrap();
        made.create_path(&path).unwrap();
        let again = Document::parse(made.to_xml().unwrap()).unwrap();
        prop_assert_eq!(again.select(&path).unwrap().len(), 1);

        for line in changes(&empty, &again).into_iter().chain(changes(&empty, &Document::parse(holding(&text)).unwrap())) {
            prop_assert!(!line.contains(char::is_control), "{line:?}");
        }
    }
}
