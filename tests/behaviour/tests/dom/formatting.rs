//! The options of pretty printing, and those of the writer's spelling.

use quick_dom::canonical::Options as Canonical;
use quick_dom::{Document, EmptyElement, Forbidden, Parser, Quote, WriteOptions, Writer, sax};

use crate::helpers::*;

fn pretty() -> WriteOptions {
    WriteOptions::new().pretty(true)
}

fn faithful() -> WriteOptions {
    pretty().keep_spelling(true).keep_blank_lines(true).keep_trailing_comments(true)
}

/// It must change nothing the second time.
#[track_caller]
fn formatted(xml: &[u8], options: &WriteOptions) -> Vec<u8> {
    let format = |xml: &[u8]| {
        bytes(&Parser::new().preserve(true).parse(xml).unwrap(), options.clone()).unwrap()
    };
    let once = format(xml);
    assert!(format(&once) == once, "{:.300}", String::from_utf8_lossy(&once));
    once
}

#[track_caller]
fn assert_formats(xml: &str, options: WriteOptions, expected: &str) {
    assert_eq!(String::from_utf8(formatted(xml.as_bytes(), &options)).unwrap(), expected);
}

fn streamed(xml: &str, options: WriteOptions) -> String {
    let mut writer = Writer::with_options(Vec::new(), options);
    sax::parse(xml, &mut writer).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn no_space_is_added_where_it_is_data() {
    for (head, element) in [
        (
            "",
            "<text xmlns=\"http://www.w3.org/2000/svg\"><tspan>un</tspan><tspan>likely</tspan></text>",
        ),
        ("", "<p xmlns=\"http://www.w3.org/1999/xhtml\"><br/><br/></p>"),
        ("", "<div xmlns=\"http://www.w3.org/1999/xhtml\"><b>a</b><i>b</i></div>"),
        ("<!DOCTYPE r [<!ELEMENT m (#PCDATA|a)*>]>\n", "<m><a/><a/></m>"),
        ("", "<named><a><b/></a></named>"),
        ("", "<a xml:space=\"preserve\"><b/></a>"),
        ("", "<a> </a>"),
        ("", "<a> t<b><c/></b></a>"),
    ] {
        let xml = format!("{head}<r>{element}</r>");
        let expected = format!("{head}<r>\n  {element}\n</r>\n");
        assert_formats(&xml, pretty().keep_text_in("named"), &expected);
        assert_eq!(
            streamed(&xml, WriteOptions::new().auto_indent(true).keep_text_in(("", "named"))),
            expected
        );
    }
}

#[test]
fn a_persons_file_keeps_all_but_its_indentation() {
    let xml = "<?xml version='1.0'?>\r\n\r\n<!--top-->\r\n<r>\r\n\t<a  k='&#65;'\r\n\t    l='2' ></a>  <!--c-->\r\n\r\n\r\n<b>\r\n\t<c x='1'\r\n\t   y='2' /><!--d--><c>&#233;</c></b>\r\n</r>";
    let expected = "<?xml version='1.0'?>\r\n\r\n<!--top-->\r\n<r>\r\n\t<a  k='&#65;'\r\n\t    l='2' ></a>  <!--c-->\r\n\r\n\t<b>\r\n\t\t<c x='1'\r\n\t\t   y='2' />\r\n\t\t<!--d-->\r\n\t\t<c>&#233;</c>\r\n\t</b>\r\n</r>\r\n";
    assert_formats(xml, faithful(), expected);
}

#[test]
fn tags_wrap_lines_split_and_indentation_goes() {
    assert_formats(
        "<r><a k='1' l='2'/><long kk='1' l='2'/></r>",
        pretty().max_tag_width(20),
        "<r>\n  <a k=\"1\" l=\"2\"/>\n  <long\n    kk=\"1\"\n    l=\"2\"/>\n</r>\n",
    );
    assert_formats("<r><a/> <b/></r>", pretty(), "<r><a/> <b/></r>\n");
    assert_formats(
        "<r><a/> <b/></r>",
        pretty().split_shared_lines(true),
        "<r>\n  <a/>\n  <b/>\n</r>\n",
    );
    assert_formats(
        "<r>\n <a>\n  <b> t </b>\n </a>\n</r>",
        WriteOptions::new().compact(true),
        "<r><a><b> t </b></a></r>\n",
    );
}

#[test]
fn a_stream_is_indented_until_text_comes() -> Outcome {
    let options = WriteOptions::new().auto_indent(true);
    assert_eq!(
        streamed("<r>\n<p><b/> t<i/></p><q><a/> <b/></q></r>", options.clone()),
        "<r>\n  <p>\n    <b/> t<i/></p>\n  <q>\n    <a/> <b/></q>\n</r>\n"
    );
    let mut writer = Writer::with_options(Vec::new(), options);
    writer
        .start("r")?
        .text_element("a", "1")?
        .start("p")?
        .keep_children_inline()?
        .start("b")?
        .end_as(EmptyElement::EndTag)?
        .end()?
        .end()?;
    assert_eq!(writer.finish()?, b"<r>\n  <a>1</a>\n  <p><b></b></p>\n</r>\n");
    Ok(())
}

#[test]
fn quotes_empty_elements_and_forbidden_characters() -> Outcome {
    let document = parse("<r xmlns='u' k=\"'\"><a/></r>");
    let options = WriteOptions::new().quote(Quote::Single).empty_element(EmptyElement::SpaceSlash);
    assert_eq!(document.to_xml_with(options)?, "<r xmlns='u' k='&apos;'><a /></r>");
    assert!(
        document
            .to_xml_with(WriteOptions::new().empty_element(EmptyElement::EndTag))?
            .contains("<a></a>")
    );
    for (treatment, mark) in [(Forbidden::Drop, ""), (Forbidden::Replace, "\u{FFFD}")] {
        let mut writer =
            Writer::with_options(Vec::new(), WriteOptions::new().forbidden_characters(treatment));
        writer
            .start("r")?
            .attribute("k", "\0")?
            .text("\x1B[31m")?
            .comment("\x07")?
            .cdata("]]\x1B>")?
            .end()?;
        let read = Document::parse(&writer.finish()?)?;
        assert_eq!(
            read.select_string("concat(/r/@k, /r, //comment())")?,
            format!("{mark}{mark}[31m]]{mark}>{mark}")
        );
    }
    Ok(())
}

#[test]
#[ignore = "needs the corpus; .ci/run runs it where that is"]
fn on_the_corpus_formatting_keeps_the_data_and_settles_at_once() -> Outcome {
    let data = |xml: &[u8]| {
        let mut document = Document::parse(xml).unwrap();
        let spaces = document.select("//text()[not(normalize-space())]").unwrap().ids();
        spaces.into_iter().for_each(|space| document.unlink(space).unwrap());
        document.to_canonical(&Canonical::new().comments(true)).unwrap()
    };
    for (name, xml) in corpus() {
        for options in [
            pretty().max_tag_width(80),
            faithful().indent("\t").split_shared_lines(true).max_tag_width(100),
            faithful().compact(true),
        ] {
            assert!(data(&formatted(&xml, &options)) == data(&xml), "{name}");
        }
    }
    Ok(())
}
