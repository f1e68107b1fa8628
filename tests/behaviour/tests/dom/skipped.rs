//! A reference whose entity was not read does not vanish from a value.

use quick_dom::{Builder, Document, Node, Parser, Replay};
use support::canonical;

use crate::helpers::*;

const XHTML: &str = "-//W3C//DTD XHTML 1.0 Strict//EN";
const BODY: &str = r#"<a k="J&ouml;rg&own;">J&ouml;rg&own;</a>"#;

fn under(public_id: &str) -> String {
    format!(r#"<!DOCTYPE a PUBLIC "{public_id}" "a.dtd">{BODY}"#)
}

#[track_caller]
fn assert_reads(document: &Document, expected: &str) {
    let root = document.root().unwrap();
    assert_eq!((root.attribute("k"), &*root.text_content()), (Some(expected), expected));
}

#[test]
fn it_reads_as_its_character_or_as_written_and_is_written_back() -> Outcome {
    for (public_id, expected) in [
        (XHTML, "Jörg&own;"),
        ("-//W3C//DTD MathML 2.0//EN", "Jörg&own;"),
        ("-//OASIS//DTD DocBook XML V4.5//EN", "Jörg&own;"),
        ("-//NLM//DTD JATS (Z39.96) Journal Publishing DTD v1.3 20210610//EN", "Jörg&own;"),
        ("-//Netscape Communications//DTD RSS 0.91//EN", "Jörg&own;"),
        ("-//Example//DTD Other//EN", "J&ouml;rg&own;"),
    ] {
        let xml = under(public_id);
        for preserves in [false, true] {
            let mut document = Parser::new().preserve(preserves).parse(&xml)?;
            assert_reads(&document, expected);
            let a = id(&document, "a");
            document.set_attribute(a, "k", expected)?;
            document.set_text_content(a, expected)?;
            assert!(document.to_xml()?.ends_with(BODY));
            assert_eq!(names(document.skipped_references()), "ouml own ouml own");
        }
        assert_reads(&Parser::new().records(&xml, "a")?.next().ok_or("no record")??, expected);
        let mut builder = Builder::new();
        Replay::new(&parse(&xml)).run(&mut builder)?;
        assert_reads(&builder.finish()?, expected);
        assert!(canonical(&quick_sax::Parser::new(), &xml)?.contains(r#"k="Jrg">Jrg<"#));
    }
    Ok(())
}

#[test]
fn it_reads_the_same_in_a_fragment_a_clone_and_a_copy() -> Outcome {
    let mut document = parse(&under(XHTML));
    let a = id(&document, "a");
    let fragment = document.parse_fragment(a, "<b k='&eacute;'>&eacute;</b>")?;
    let b = document.clone_node(first_child(&document, fragment), true)?;
    assert_eq!(document.element(b)?.attribute("k"), Some("é"));
    assert_eq!(document.node(b).map(Node::text_content)?, "é");

    let mut other = Document::new();
    let copy = other.copy_node(document.node(b)?)?;
    assert_eq!(other.node(copy)?.to_xml()?, r#"<b k="é">é</b>"#);
    Ok(())
}

#[test]
fn html_entities_are_supplied_where_nothing_else_declares_them() -> Outcome {
    let parser = Parser::new().html_entities(true).entity("copy", "(c)").preserve(true);
    let body = "<a k='&nbsp;&NotEqualTilde;&LT;&copy;'>&nbsp;&NotEqualTilde;&LT;&copy;</a>";
    for doctype in ["", "<!DOCTYPE a SYSTEM 'a.dtd'>"] {
        let document = parser.parse(format!("{doctype}{body}"))?;
        assert_reads(&document, "\u{A0}\u{2242}\u{338}<(c)");
        assert_eq!(document.skipped_references().count(), 0);
        assert!(document.to_xml()?.ends_with(body));
    }
    assert_reads(&parser.parse("<!DOCTYPE a [<!ENTITY nbsp '_'>]><a k='&nbsp;'>&nbsp;</a>")?, "_");
    assert!(parser.parse("<a>&nosuch;</a>").is_err());
    assert!(parser.html_entities(false).parse(body).is_err());
    Ok(())
}

#[test]
fn a_standard_character_survives_an_import_and_a_declaration_keeps_its_reference() -> Outcome {
    let doctype = "<!DOCTYPE a PUBLIC '-//W3C//DTD XHTML 1.0 Strict//EN' 'x'>";
    let mut page = parse(&format!("{doctype}<a xmlns:p='J&ouml;rg'><b>J&ouml;rg</b></a>"));
    let mut other = parse("<z/>");
    let copy = other.import_node(find(&page, "b"), true)?;
    assert_eq!(other.node(copy)?.to_xml()?, "<b>Jörg</b>");

    let value = page.root()?.attribute("xmlns:p").unwrap().to_owned();
    page.set_attribute(id(&page, "a"), "xmlns:p", &value)?;
    assert_eq!(page.skipped_references().count(), 2);
    Ok(())
}

#[test]
fn a_reference_that_was_read_is_not_listed_even_with_no_children() -> Outcome {
    let parser = quick_dom::Parser::new().keep_entity_references(true).keep_comments(false);
    let document = parser.parse("<!DOCTYPE a [<!ENTITY e '<!--c-->'>]><a>&e;</a>")?;
    assert_eq!(document.skipped_references().count(), 0);
    Ok(())
}
