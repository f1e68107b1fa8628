//! Options for spelling and layout, a preserved source, and namespaces for events of our own.

use quick_dom::{Document, EmptyElement, Forbidden, Name, Quote};
use quick_sax::{
    ContentHandler, Context, Error, ErrorKind, EventSource, Flow, NamespaceFixer, NamespaceScope,
    Parser, SourceText, WriteOptions, Writer,
};

fn finish(writer: Writer<Vec<u8>>) -> String {
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn quotes_and_empty_elements_have_forms() -> Result<(), Error> {
    let document = Document::parse("<a k='v'/>")?;
    for (quote, form, expected) in [
        (Quote::Double, EmptyElement::Slash, r#"<a k="v"/>"#),
        (Quote::Single, EmptyElement::SpaceSlash, "<a k='v' />"),
        (Quote::Single, EmptyElement::EndTag, "<a k='v'></a>"),
    ] {
        let options = WriteOptions::new().quote(quote).empty_element(form);
        assert_eq!(document.to_xml_with(options)?, expected);
    }

    let mut writer = Writer::new(Vec::new());
    writer.start("a")?.start("b")?.drain()?.end_as(quick_sax::EmptyElement::SpaceSlash)?.end()?;
    assert_eq!(finish(writer), "<a><b /></a>");
    Ok(())
}

#[test]
fn a_forbidden_character_is_refused_dropped_or_replaced() -> Result<(), Error> {
    let write = |treatment| {
        let options = WriteOptions::new().forbidden_characters(treatment);
        let mut writer = Writer::with_options(Vec::new(), options);
        writer.text_element("a", "x\x1By")?;
        Ok::<_, Error>(finish(writer))
    };
    assert_eq!(write(Forbidden::Refuse).unwrap_err().kind(), ErrorKind::Unwritable);
    assert_eq!(write(Forbidden::Drop)?, "<a>xy</a>");
    assert_eq!(write(Forbidden::Replace)?, "<a>x\u{FFFD}y</a>");
    Ok(())
}

#[test]
fn a_writer_indents_by_itself() -> Result<(), Error> {
    let options = WriteOptions::new().auto_indent(true).keep_text_in("p");
    let mut writer = Writer::with_options(Vec::new(), options);
    assert!(writer.options().allows_indentation(Name::from("a"), [Name::from("p")]));
    assert!(!writer.options().allows_indentation(Name::from("p"), [Name::from("b")]));
    writer.start("a")?.start("p")?.text_element("b", "1")?.end()?;
    writer.start("q")?.keep_children_inline()?.text_element("b", "2")?.end()?.end()?;
    assert_eq!(finish(writer), "<a>\n  <p><b>1</b></p>\n  <q><b>2</b></q>\n</a>\n");
    Ok(())
}

#[test]
fn a_tree_is_formatted() -> Result<(), Error> {
    let format = |xml: &str, options: WriteOptions| {
        let written = quick_dom::Parser::new().preserve(true).parse(xml)?.to_xml_with(options)?;
        Ok::<_, Error>(written.trim_end().to_owned())
    };
    let pretty = || WriteOptions::new().pretty(true);

    assert_eq!(format("<r>\n <a/>\n</r>", WriteOptions::new().compact(true))?, "<r><a/></r>");
    let gentle = pretty().keep_spelling(true).keep_blank_lines(true).keep_trailing_comments(true);
    let xml = "<r>\n<a k='1' /> <!-- why -->\n\n\n<b/></r>";
    assert_eq!(format(xml, gentle)?, "<r>\n  <a k='1' /> <!-- why -->\n\n  <b/>\n</r>");

    let splitting = pretty().split_shared_lines(true);
    assert!(splitting.splits_shared_lines() && !pretty().splits_shared_lines());
    assert_eq!(format("<r><a/> <b/></r>", pretty())?, "<r><a/> <b/></r>");
    assert_eq!(format("<r><a/> <b/></r>", splitting)?, "<r>\n  <a/>\n  <b/>\n</r>");

    let narrow = format("<r first='1' second='2'/>", pretty().max_tag_width(10))?;
    assert!(narrow.lines().any(|line| line.trim_start().starts_with("second=")), "{narrow}");
    Ok(())
}

#[test]
fn a_tree_is_saved_with_options() -> Result<(), Error> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("a.xml");
    Document::parse("<a><b/></a>")?.save_with(&path, WriteOptions::new().pretty(true))?;
    assert_eq!(std::fs::read_to_string(path)?, "<a>\n  <b/>\n</a>\n");
    Ok(())
}

fn source_of(parser: Parser, xml: &str) -> Result<SourceText, Error> {
    struct Keep(Option<SourceText>);
    impl ContentHandler for Keep {
        fn end_document(&mut self, cx: &Context) -> Flow {
            self.0 = cx.source_text().cloned();
            Ok(())
        }
    }

    let mut keep = Keep(None);
    parser.keep_source(true).parse(xml, &mut keep)?;
    Ok(keep.0.unwrap())
}

#[test]
fn a_source_tells_its_habits_and_its_entities() -> Result<(), Error> {
    let source = source_of(Parser::new().html_entities(true), "<a>\r\n\t<b>&euro;</b>\r\n</a>")?;
    assert_eq!((source.line_end(), source.indentation()), ("\r\n", Some("\t")));
    Parser::for_rereading(&source).parse("<b>&euro;</b>", ())
}

#[test]
fn a_preserving_writer_takes_spellings() -> Result<(), Error> {
    let source = source_of(Parser::new(), "<a><b  k='v' />1>0</a>")?;
    let mut writer = Writer::with_options(Vec::new(), WriteOptions::new().preserve(source));
    assert!(writer.is_preserving() && !Writer::new(Vec::new()).is_preserving());
    writer.start("a")?.source_markup(3..15)?;

    let events = EventSource::new();
    writer.characters(&events.context().with_source("1>0", 15), "1>0").unwrap();
    writer.offer_spelling(" 2>1");
    writer.characters(&events.context(), " 2>1").unwrap();
    writer.offer_spelling(" 2>1");
    writer.characters(&events.context(), " 3>2").unwrap();

    let mut attributes = quick_sax::AttributesBuf::new();
    attributes.push("n", "1");
    writer.offer_model("<m\tk=\"v\">");
    writer.start_element(&events.context(), "c".into(), &attributes.as_attributes()).unwrap();
    writer.text("t")?.end()?.end()?;
    assert_eq!(finish(writer).trim_end(), "<a><b  k='v' />1>0 2>1 3&gt;2<c\tn=\"1\">t</c></a>");
    Ok(())
}

#[test]
fn a_fixer_says_what_to_declare() -> Result<(), Error> {
    let mut fixer = NamespaceFixer::new();
    let element: NamespaceScope = fixer.start_element();
    fixer.declare(None, "urn:d")?;
    assert!(fixer.declare(None, "urn:other").is_err());
    assert_eq!(fixer.element_name(("urn:a", "p:e").into())?, None);
    let renamed = fixer.attribute_name(("urn:b", "p:k").into())?.unwrap();
    let prefix = renamed.strip_suffix(":k");
    assert!(fixer.declared(element).eq([(None, "urn:d"), (Some("p"), "urn:a"), (prefix, "urn:b")]));
    fixer.end_element(element);

    let next = fixer.start_element();
    assert_eq!(fixer.declared(next).count(), 0);
    Ok(())
}
