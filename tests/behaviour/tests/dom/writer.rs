//! The writer's rule: the output reads back as the same data, or the call fails.

use quick_sax::{Error, Parser, Version, WriteOptions, Writer, XMLNS_NAMESPACE};

use crate::helpers::*;

type Call = fn(&mut Writer<Vec<u8>>) -> Result<&mut Writer<Vec<u8>>, Error>;

/// What `call` writes inside an element `a`.
fn inside_a(call: Call) -> String {
    let mut writer = Writer::new(Vec::new());
    writer.start("a").and_then(call).and_then(Writer::end).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn text_and_values_never_become_markup() {
    assert_eq!(
        inside_a(|writer| writer.text("<&]]>\r\n\t\"")),
        "<a>&lt;&amp;]]&gt;&#13;\n\t\"</a>"
    );
    assert_eq!(inside_a(|writer| writer.text("]]")?.text(">")), "<a>]]&gt;</a>");
    let value = inside_a(|writer| writer.attribute("k", "<&\"'\t\n\r"));
    assert_eq!(value, r#"<a k="&lt;&amp;&quot;'&#9;&#10;&#13;"/>"#);
    let section = inside_a(|writer| writer.cdata("<]]>\r]"));
    assert_eq!(section, "<a><![CDATA[<]]]]><![CDATA[>]]>&#13;<![CDATA[]]]></a>");
}

#[test]
fn a_refused_call_writes_nothing() -> Outcome {
    let calls: [Call; 23] = [
        |writer| writer.text("ok\0"),
        |writer| writer.text("\u{FFFE}"),
        |writer| writer.cdata("ok\u{1}"),
        |writer| writer.comment("a--b"),
        |writer| writer.comment("a-"),
        |writer| writer.comment("\r"),
        |writer| writer.instruction("p", "?>"),
        |writer| writer.instruction("p", " leading"),
        |writer| writer.instruction("XmL", ""),
        |writer| writer.instruction("p:q", ""),
        |writer| writer.start(""),
        |writer| writer.start("b c=''"),
        |writer| writer.start("p:q:r"),
        |writer| writer.text_element("b", "\u{B}"),
        |writer| writer.text_element("undeclared:b", ""),
        |writer| writer.text_element("xmlns:b", ""),
        |writer| writer.text_element((XMLNS_NAMESPACE, "b"), ""),
        |writer| writer.attribute("late", ""),
        |writer| writer.entity_reference("undeclared"),
        |writer| writer.markup("<b>"),
        |writer| writer.markup("</a><a>"),
        |writer| writer.markup(">"),
        |writer| writer.doctype("a", None, None, None),
    ];
    for (row, call) in calls.into_iter().enumerate() {
        let mut writer = Writer::new(Vec::new());
        writer.start("a")?.text("]]")?;
        assert_unwritable(call(&mut writer));
        writer.end()?;
        assert_eq!(writer.finish()?, b"<a>]]</a>", "row {row}");
    }
    Ok(())
}

#[test]
fn a_refused_attribute_leaves_the_tag_usable() -> Outcome {
    let mut writer = Writer::new(Vec::new());
    writer.start("a")?.attribute("k", "1")?;
    for (name, value) in [("k", "2"), ("1", ""), ("l", "\0")] {
        assert_unwritable(writer.attribute(name, value));
    }
    writer.attribute("l", "3")?.end()?;
    assert_eq!(writer.finish()?, br#"<a k="1" l="3"/>"#);
    Ok(())
}

#[test]
fn refused_content_leaves_the_tag_open_for_attributes() -> Outcome {
    let mut writer = Writer::new(Vec::new());
    assert_unwritable(writer.start("a")?.comment("--"));
    writer.attribute("k", "v")?.end()?;
    assert_eq!(writer.finish()?, br#"<a k="v"/>"#);
    Ok(())
}

#[test]
fn an_illegal_declaration_is_refused_at_once() -> Outcome {
    let mut writer = Writer::new(Vec::new());
    assert_unwritable(writer.start("a")?.attribute("xmlns:p", ""));
    writer.end()?;
    assert_eq!(writer.finish()?, b"<a/>");
    Ok(())
}

#[test]
fn a_document_has_exactly_one_complete_root() -> Outcome {
    assert_unwritable(Writer::new(Vec::new()).finish());
    let mut unended = Writer::new(Vec::new());
    unended.start("a")?;
    assert_unwritable(unended.finish());
    let mut writer = Writer::new(Vec::new());
    assert_unwritable(writer.text("t"));
    writer.text_element("a", "")?;
    assert_unwritable(writer.start("b"));
    assert_unwritable(writer.end());
    assert_eq!(writer.finish()?, b"<a/>");
    let mut fragment = Writer::with_options(Vec::new(), WriteOptions::new().fragment(true));
    fragment.text("t")?.text_element("a", "")?.text_element("b", "")?;
    assert_eq!(fragment.finish()?, b"t<a/><b/>");
    Ok(())
}

#[test]
fn a_namespace_is_declared_once_where_it_is_first_needed() {
    assert_eq!(
        inside_a(|writer| writer
            .start(("u", "p:b"))?
            .text_element(("u", "p:c"), "")?
            .markup("<p:d/>")?
            .end()),
        r#"<a><p:b xmlns:p="u"><p:c/><p:d/></p:b></a>"#
    );
}

#[test]
fn a_doctype_cannot_smuggle_markup() {
    for (name, public_id, system_id, subset) in [
        ("a><b", None, None, None),
        ("a", Some("only public"), None, None),
        ("a", None, Some("'\""), None),
        ("a", None, None, Some("]><a/><!--")),
        ("a", None, None, Some("<!ELEMENT")),
    ] {
        assert_unwritable(Writer::new(Vec::new()).doctype(name, public_id, system_id, subset));
    }
}

#[test]
fn version_1_1_takes_controls_and_its_line_ends_as_references() -> Outcome {
    let mut writer = Writer::with_options(Vec::new(), WriteOptions::new().version(Version::V1_1));
    writer.text_element("a", "\u{1}\u{85}\u{2028}")?;
    assert!(
        writer.finish()?.ends_with(b"\"1.1\" encoding=\"UTF-8\"?>\n<a>&#1;&#133;&#8232;</a>\n")
    );
    Ok(())
}

#[test]
fn a_line_end_in_text_does_not_join_a_cr_that_ends_markup() {
    let xml = inside_a(|writer| writer.markup("x\r")?.text("\ny"));
    assert_eq!(parse(&xml).as_node().text_content(), "x\n\ny");
}

#[test]
fn as_a_handler_it_keeps_the_doctype_and_skipped_references() -> Outcome {
    let xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
        <!DOCTYPE a SYSTEM \"a.dtd\" [<!--c--><?p?><!ATTLIST a d CDATA 'v'>]>\n\
        <a xmlns:p=\"u\" p:k=\"1&nbsp;2\">&nbsp;<![CDATA[<]]><!--c--><?p d?></a>\n";
    for parser in
        [Parser::new(), Parser::new().namespace_prefixes(true), Parser::new().namespaces(false)]
    {
        let mut writer = Writer::new(Vec::new());
        parser.parse(xml, &mut writer)?;
        assert_eq!(String::from_utf8(writer.finish()?)?, xml);
    }
    Ok(())
}
