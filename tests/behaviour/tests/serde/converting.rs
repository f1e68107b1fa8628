use quick_dom::{Document, Error, Parser};
use quick_sax::error::Remedy;
use quick_serde::convert::{Format, FromJson, Json, NoteKind, Table};

fn table_of(table: &Table, records: &str) -> Result<(String, Vec<NoteKind>), Error> {
    let mut text = Vec::new();
    let mut converter = table.to(&mut text);
    converter.add_records(
        &Parser::new().threads(2),
        format!("<r xmlns:p='u'>{records}</r>"),
        "i",
    )?;
    let notes = converter.finish()?.iter().map(|note| note.kind()).collect();
    Ok((String::from_utf8(text).unwrap().replace("\r\n", "|"), notes))
}

fn json_of(json: &Json, xml: &str) -> (String, Vec<NoteKind>) {
    let mut text = Vec::new();
    let mut converter = json.to(&mut text);
    converter.add_document(&Document::parse(xml).unwrap()).unwrap();
    let notes = converter.finish().unwrap().iter().map(|note| note.kind()).collect();
    (String::from_utf8(text).unwrap().trim_end().replace('"', "'"), notes)
}

fn xml_of(settings: &FromJson, json: &str) -> Result<String, Error> {
    let mut xml = Vec::new();
    let outcome = settings.write(json.replace('\'', "\"").as_bytes(), &mut xml);
    assert_eq!(outcome.is_err(), xml.is_empty());
    outcome.map(|()| String::from_utf8(xml).unwrap().trim_end().replace('"', "'"))
}

#[test]
fn the_columns_are_the_attributes_and_the_leaves() {
    for (records, table) in [
        (
            "<i k='1'><a><b>x</b></a></i><i><p:c u='m'>y</p:c><a><b/></a></i>",
            "@k,a/b,p:c,p:c/@u|1,x,,|,,y,m|",
        ),
        ("<i><t k='a'/><u>1</u><t k='b'/><u/><u>3</u></i>", "t/@k,u|a; b,1; ; 3|"),
        ("<i> a<![CDATA[,]]></i>", ".|\" a,\"|"),
        ("<i/><i/>", ".|\"\"|\"\"|"),
        ("", ""),
    ] {
        assert_eq!(table_of(&Table::new(), records).unwrap(), (table.to_owned(), vec![]));
    }
    let uneven = table_of(&Table::new(), "<i><a><x>1</x></a><a><x>2</x><y>B</y></a></i>").unwrap();
    assert_eq!(uneven, ("a/x,a/y|1; 2,B|".to_owned(), vec![NoteKind::UnevenGroups]));
    let mixed = table_of(&Table::new(), "<i><d>a <b>b</b></d></i>").unwrap();
    assert_eq!(mixed, ("d|a b|".to_owned(), vec![NoteKind::MixedContent]));
}

#[test]
fn a_column_that_comes_too_late_is_an_error() {
    let early = format!("<i><a>{}</a></i>", "x".repeat(100_000)).repeat(70);
    let error = table_of(&Table::new(), &format!("{early}\n<i><late>1</late></i>")).unwrap_err();
    assert_eq!((error.remedy(), error.location().unwrap().line()), (Some(Remedy::NameColumns), 2));
    assert!(error.message().contains("\"late\""));

    assert!(table_of(&Table::new(), &format!("{early}<i><late/></i>")).is_ok());
    let lines =
        table_of(&Table::new().format(Format::JsonLines), &format!("{early}<i><late>1</late></i>"));
    assert!(lines.unwrap().0.ends_with("{\"late\":\"1\"}\n"));
}

#[test]
fn only_a_formula_is_guarded() {
    for (cell, is_guarded) in [
        ("=1", true),
        ("+49 30", true),
        ("-x", true),
        ("@a", true),
        ("-inf", true),
        ("-1.5e3", false),
        ("+7", false),
        ("a=b", false),
        ("-", false),
    ] {
        let record = format!("<i k='{cell}'/>");
        let expected = if is_guarded {
            (format!("@k|'{cell}|"), vec![NoteKind::Formula])
        } else {
            (format!("@k|{cell}|"), vec![])
        };
        assert_eq!(table_of(&Table::new(), &record).unwrap(), expected);
        assert_eq!(
            table_of(&Table::new().raw(true), &record).unwrap(),
            (format!("@k|{cell}|"), vec![])
        );
    }
}

#[test]
fn only_what_is_computed_has_a_type_in_json_lines() {
    let mut table = Table::new().format(Format::JsonLines);
    for (name, value) in
        [("a", "@k"), ("b", "@k + 0"), ("c", "@k = 7"), ("d", "@none"), ("e", "0 div 0")]
    {
        table = table.column(name, value.parse().unwrap());
    }
    let line = "{\"a\":\"007\",\"b\":7,\"c\":true,\"d\":null,\"e\":null}\n";
    assert_eq!(
        table_of(&table, "<i k='007'/>").unwrap(),
        (line.to_owned(), vec![NoteKind::EmptyColumn])
    );
}

#[test]
fn arrays_go_by_path() {
    let xml = "<r><a><x>1</x></a><a><x>2</x><x>3</x></a><b><x>4</x><p:y xmlns:p='u'/></b></r>";
    let expected =
        "{'r':{'a':[{'x':['1']},{'x':['2','3']}],'b':{'x':'4','p:y':[{'@xmlns:p':'u'}]}}}";
    assert_eq!(json_of(&Json::new().array("y"), xml), (expected.to_owned(), vec![]));

    // The last record of many, on another thread, still decides for the first.
    let dump = format!("<r>{}<i><x/><x/></i></r>", "<i><x/></i>".repeat(50_000));
    let mut lines = Vec::new();
    let mut converter = Json::new().to_with_scratch(&mut lines, tempfile::tempfile().unwrap());
    converter.add_records(&Parser::new().threads(2), &dump, "i").unwrap();
    converter.finish().unwrap();
    assert!(lines == ("{\"x\":[null]}\n".repeat(50_000) + "{\"x\":[null,null]}\n").as_bytes());

    let error = Json::new()
        .only_named_arrays(true)
        .to(std::io::sink())
        .add_records(&Parser::new(), &dump, "i")
        .unwrap_err();
    assert_eq!((error.remedy(), error.path()), (Some(Remedy::NameArray), Some("/r/i[50001]/x[2]")));
}

#[test]
fn each_loss_has_its_note() {
    let xhtml = "<p xmlns='http://www.w3.org/1999/xhtml'><b/> <i/></p>";
    for (xml, notes) in [
        ("<r>\n <a>\n  x\n </a>\n <!--c--><b/> <c/>\n</r>", &[][..]),
        ("<r xml:space='preserve'><a> x </a></r>", &[]),
        ("<r><a> x</a></r>", &[NoteKind::TrimmedText]),
        ("<r>x<a/></r>", &[NoteKind::MixedContent]),
        ("<p><b>a</b> <i>b</i></p>", &[NoteKind::MixedContent]),
        ("<r xml:space='preserve'>\n<a/></r>", &[NoteKind::MixedContent]),
        (xhtml, &[NoteKind::MixedContent]),
        ("<r><a/><b/><a/></r>", &[NoteKind::SiblingOrder]),
        (&format!("<r>{}</r>", "<a/><b/>".repeat(20)), &[NoteKind::SiblingOrder]),
    ] {
        assert_eq!(json_of(&Json::new(), xml).1, notes, "{xml}");
        assert_eq!(json_of(&Json::new().exact(true), xml).1, []);
    }
    assert_eq!(
        json_of(&Json::new(), "<!DOCTYPE r SYSTEM 'r.dtd'><r>&e;</r>"),
        ("{'r':'&e;'}".to_owned(), vec![NoteKind::SkippedEntity])
    );
}

#[test]
fn a_column_joins_the_members_of_a_record() {
    let lines = |json: Json, name| -> Result<String, Error> {
        let mut text = Vec::new();
        let mut converter = json.column(name, "../@g".parse()?).to(&mut text);
        converter.add_records(
            &Parser::new(),
            "<r xmlns:p='u' g='1'><i>x</i><i xmlns:q='v'><k/></i></r>",
            "i",
        )?;
        converter.finish()?;
        Ok(String::from_utf8(text).unwrap().replace('"', "'"))
    };
    assert_eq!(
        lines(Json::new(), "g").unwrap(),
        "{'g':'1','#text':'x'}\n{'g':'1','@xmlns:q':'v','k':null}\n"
    );
    assert!(
        lines(Json::new().exact(true), "g")
            .unwrap()
            .starts_with("['i',{'g':'1','xmlns:p':'u'},'x']\n")
    );
    assert!(lines(Json::new(), "k").unwrap_err().message().contains("give it another"));
}

#[test]
fn json_becomes_xml() {
    let rooted = FromJson::new().root("r");
    for (settings, json, xml) in [
        (
            &FromJson::new(),
            "\u{FEFF}{'a': {'#text': 'x', 'p:b': [1e400, true, null], 'c': [], '@xmlns:p': 'u'}}",
            "<a xmlns:p='u'>x<p:b>1e400</p:b><p:b>true</p:b><p:b/></a>",
        ),
        (
            &FromJson::new().namespace("p", "u"),
            "{'p:a': '\\ud83c\\udf75'}",
            "<p:a xmlns:p='u'>\u{1F375}</p:a>",
        ),
        (&FromJson::new().several_documents(true), "{'a': 1} {'b': 2}", "<a>1</a>\n<b>2</b>"),
        (&FromJson::new().exact(true), "['a', {'k': 1}, 'x', ['b'], 'y']", "<a k='1'>x<b/>y</a>"),
        (&rooted, "{'a': 1, 'b': 2}", "<r><a>1</a><b>2</b></r>"),
        (&rooted, "[1, {'a': 2}]", "<r><item>1</item><item><a>2</a></item></r>"),
        (&rooted, "null\n'x'\n", "<r><item/><item>x</item></r>"),
        (&rooted.clone().record("i"), "{'a': 1}", "<r><i><a>1</a></i></r>"),
        (&rooted.clone().record("i"), "", "<r/>"),
        (&rooted.clone().exact(true), "['a']\n['b']", "<r><a/><b/></r>"),
    ] {
        assert_eq!(xml_of(settings, json).unwrap(), xml);
    }
}

#[test]
fn json_that_cannot_be_xml_is_refused_at_its_place() {
    for (json, start) in [
        ("{'a': {'1': 2}}", "1:8: the key"),
        ("{'a': {'@': 2}}", "1:8: the key"),
        ("{'a': {'@k': {}}}", "1:14: expected a text"),
        ("{'a': {'b': [[1]]}}", "1:14: an array in an array"),
        ("{'a': [1, 2]}", "1:11: \"a\" would be a second root"),
        ("{'a': 1}\n{'a': 2}", "2:1: a second value"),
        ("{}", "1:2: this JSON has no key"),
        ("{'a': {'p:b': 1}}", "1:15: the prefix"),
        ("{'a': '\\u0001'}", "1:7: "),
        ("{'a': ", "1:7: this is no JSON"),
        ("", "1:1: this is no JSON"),
    ] {
        let error = xml_of(&FromJson::new(), json).unwrap_err().to_string();
        assert!(error.starts_with(start), "{json}: {error}");
    }
}
