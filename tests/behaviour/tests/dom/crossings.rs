//! Places where two features meet, each with the result that it must give.

use quick_dom::canonical::{Canonicalizer, Method, Options};
use quick_dom::sax::{Attributes, ContentHandler, Context, Filter, Filtered, Name};
use quick_dom::{Document, Error, Parser, Place, WriteOptions, sax};

struct WithoutSignature<H>(H);

impl<H: ContentHandler> Filter for WithoutSignature<H> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.0
    }

    fn keeps(&mut self, _: &Context<'_>, name: Name<'_>, _: &Attributes<'_>) -> bool {
        name.local_name() != "Signature"
    }
}

#[test]
fn a_dropped_element_takes_its_declarations_along() -> Result<(), Error> {
    for method in [Method::V1_0, Method::V1_1, Method::Exclusive] {
        let mut canonicalizer = Canonicalizer::new(Vec::new(), &Options::new().method(method));
        let filter = Filtered::new(WithoutSignature(&mut canonicalizer));
        sax::parse("<r><Signature xmlns='urn:ds'/><b/></r>", filter)?;
        assert_eq!(canonicalizer.finish()?, b"<r><b></b></r>");
    }
    Ok(())
}

#[test]
fn a_section_moves_past_the_space_that_follows_it() -> Result<(), Error> {
    for place in [Place::Before, Place::After] {
        let mut document = Document::parse("<r>\n  <a/>\n\n  <![CDATA[x]]>\n</r>")?;
        let space = document.root()?.last_child().unwrap();
        let section = space.previous_sibling().unwrap().id();
        let space = space.id();
        document.add_node(place(space), section)?;
        assert!(document.to_xml()?.contains("<![CDATA[x]]>"));
    }
    Ok(())
}

#[test]
fn a_refused_fragment_keeps_its_children() -> Result<(), Error> {
    let mut document = Document::parse("<r/>")?;
    let fragment = document.parse_fragment(document.root()?.id(), " <a/> <b/> ")?;
    assert!(document.add_node(Place::LastIn(document.id()), fragment).is_err());
    assert_eq!(document.node(fragment)?.child_nodes().length(), 5);
    Ok(())
}

#[test]
fn a_new_namespace_is_written_or_else_changes_nothing() -> Result<(), Error> {
    for (xml, namespace) in [
        ("<p:a xmlns:p='urn:p' xmlns='urn:d'/>", ""),
        (r#"<!DOCTYPE a [<!ENTITY e "<q:b xmlns:q='v' xmlns:p='u'/>">]><a xmlns='u'>&e;</a>"#, "w"),
    ] {
        let mut document = Parser::new().keep_entity_references(true).parse(xml)?;
        let before = document.to_xml()?;
        if document.set_namespace(document.root()?.id(), namespace).is_ok() {
            let read_again = Document::parse(document.to_xml()?)?;
            assert_eq!(read_again.root()?.namespace_uri().unwrap_or_default(), namespace);
        } else {
            assert_eq!(document.to_xml()?, before);
        }
    }
    Ok(())
}

#[test]
fn an_edit_under_a_dtd_is_written_or_refused() -> Result<(), Error> {
    let mut document =
        Document::parse("<!DOCTYPE r [<!ATTLIST c k ID #IMPLIED>]><r><b k=' x '/><c/></r>")?;
    let children = document.select("/r/*")?.ids();
    assert!(document.rename_node(children[0], "c").is_err());
    assert!(document.edit(children[1])?.attribute("k", "x  y").is_err());
    document.to_xml()?;

    let xml =
        "<!DOCTYPE r [<!ATTLIST p:a xmlns CDATA 'urn:c'>]><r xmlns:p='urn:p'><p:a p:d='1'/></r>";
    let mut document = Document::parse(xml)?;
    let child = document.select("/r/*")?.ids()[0];
    document.set_namespace(document.root()?.id(), "urn:c")?;
    document.set_namespace(child, "")?;
    assert_eq!(Document::parse(document.to_xml()?)?.select_string("namespace-uri(/*/*)")?, "");
    Ok(())
}

#[test]
fn a_new_element_gets_the_defaults_that_its_text_would() -> Result<(), Error> {
    let mut document = Document::parse("<!DOCTYPE r [<!ATTLIST c xmlns CDATA 'urn:c'>]><r/>")?;
    document.add_element(document.root()?.id(), "c")?;
    assert_eq!(document.to_canonical(&Options::new())?, "<r><c></c></r>");

    let xml = "<!DOCTYPE r [<!ATTLIST a p:d CDATA 'v'>]><r xmlns:p='urn:p'/>";
    let mut document = Document::parse(xml)?;
    document.add_element(document.root()?.id(), "a")?;
    assert_eq!(document.select_string("namespace-uri(//a/@*)")?, "urn:p");
    Ok(())
}

#[test]
fn xpath_resolves_a_name_that_the_getters_leave_as_it_was_made() -> Result<(), Error> {
    let mut document = Document::parse("<p:a xmlns:p='urn:p'/>")?;
    document.set_attribute(document.root()?.id(), "p:x", "1")?;
    let xpath = quick_dom::xpath::Options::new().namespace("q", "urn:p").compile("/*/@q:x")?;
    assert_eq!(document.select_string(&xpath)?, "1");
    assert_eq!(document.root()?.get_attribute_node("p:x").unwrap().namespace_uri(), None);
    Ok(())
}

#[test]
fn a_tree_of_a_series_knows_its_file() -> Result<(), Error> {
    let source = || sax::InputSource::from("<a xml:base='b/'/>").with_system_id("http://h/d/x.xml");
    let document = Parser::new().documents(source())?.next().unwrap()?;
    assert_eq!(document.root()?.base_uri().as_deref(), Some("http://h/d/b/"));
    Ok(())
}

#[test]
fn a_clone_keeps_its_form_of_being_empty() -> Result<(), Error> {
    let mut document = Document::parse("<r/>")?;
    let root = document.root()?.id();
    let original = document.add_element(root, "a")?.empty_as(sax::EmptyElement::EndTag).id();
    let clone = document.clone_node(original, true)?;
    assert_eq!(document.node(clone)?.to_xml()?, "<a></a>");
    Ok(())
}

#[test]
fn a_record_knows_its_position_and_is_found_at_any_depth() -> Result<(), Error> {
    let records = Parser::new().records("<m><a/><b/><a><n/></a></m>", "//a")?;
    let paths: Vec<_> = records.map(|record| record.unwrap().root().unwrap().path()).collect();
    assert_eq!(paths, ["/m/a", "/m/a[2]"]);
    Ok(())
}

fn formatted(xml: &str) -> String {
    let options = WriteOptions::new().keep_spelling(true).pretty(true);
    let options = options.keep_blank_lines(true).keep_trailing_comments(true);
    Parser::new().preserve(true).parse(xml).unwrap().to_xml_with(options).unwrap()
}

#[test]
fn a_line_of_text_that_is_all_elements_stays_one_line() {
    for (start, line, end) in [
        (
            "<segment xmlns='urn:oasis:names:tc:xliff:document:2.0'>",
            "<source><pc id='1'>Save</pc></source>",
            "</segment>",
        ),
        (
            "<TEI xmlns='http://www.tei-c.org/ns/1.0'>",
            "<title><hi>Bio</hi><hi>logy</hi></title>",
            "</TEI>",
        ),
        (
            "<article xmlns='http://docbook.org/ns/docbook'>",
            "<programlisting><prompt>$</prompt><userinput>ls</userinput></programlisting>",
            "</article>",
        ),
        (
            "<o xmlns:text='urn:oasis:names:tc:opendocument:xmlns:text:1.0'>",
            "<text:p><text:span>Hel</text:span><text:span>lo</text:span></text:p>",
            "</o>",
        ),
        (
            "<itemizedlist>",
            "<para><command>ls</command><option>-l</option></para>",
            "</itemizedlist>",
        ),
        (
            "<!DOCTYPE row PUBLIC '-//OASIS//DTD DocBook XML V4.5//EN' 'x'><row>",
            "<entry><keysym>a</keysym><keysym>b</keysym></entry>",
            "</row>",
        ),
        ("<pmc-articleset>", "<p><italic>a</italic><sub>2</sub></p>", "</pmc-articleset>"),
        ("<resources>", "<item><a href='x'>l</a></item>", "</resources>"),
        ("<resources>", "<string name='s'><b>a</b><i>b</i></string>", "</resources>"),
        ("<r>", "<v><w>a</w><w>b</w></v>", "<v>so <w>mixed</w></v></r>"),
        ("<r>", "<e><!--c--></e>", "</r>"),
    ] {
        let result = formatted(&[start, line, end].concat());
        assert!(result.contains(&format!("\n  {line}\n")), "{result}");
    }
}

#[test]
fn data_under_a_root_that_a_vocabulary_has_too_is_indented() {
    for xml in ["<map><entry><k/></entry></map>", "<set><member><k/></member></set>"] {
        assert!(formatted(xml).contains("\n    <k/>\n"), "{xml}");
    }
}

#[test]
fn a_second_run_guesses_the_same_layout() {
    for xml in ["<a>\n<!--c-->\n\t</a>", "\n<a k='1'\r\n l='2'><b/></a>"] {
        assert_eq!(formatted(&formatted(xml)), formatted(xml));
    }
}

#[test]
fn comments_keep_their_lines() {
    for xml in ["<r>\r  <a/>\r</r>\r<!--e-->\r", "<r>\n  <a/>\n  <!--x--> <!--y-->\n</r>\n"] {
        assert_eq!(formatted(xml), xml);
    }
}

#[test]
fn a_stream_is_indented_by_the_rules_of_a_tree() -> Result<(), Error> {
    for (xml, line) in [
        ("<html><p><b>a</b><i>b</i></p></html>", "<b>a</b><i>b</i>"),
        ("<svg><text><tspan>a</tspan><tspan>b</tspan></text></svg>", "</tspan><tspan>"),
    ] {
        let mut writer =
            sax::Writer::with_options(Vec::new(), WriteOptions::new().auto_indent(true));
        sax::parse(xml, &mut writer)?;
        assert!(String::from_utf8(writer.finish()?).unwrap().contains(line));
    }
    Ok(())
}

#[test]
fn a_skipped_reference_in_a_declaration_is_written_or_refused() -> Result<(), Error> {
    let xml = "<!DOCTYPE r SYSTEM 'unread'><r xmlns:p='urn:a&u;'><p:b/></r>";
    let mut writer = sax::Writer::new(Vec::new());
    sax::parse(xml, &mut writer)?;
    let written = String::from_utf8(writer.finish()?).unwrap();
    assert!(written.contains(r#"<r xmlns:p="urn:a&u;">"#), "{written}");

    let document = Document::parse(xml)?;
    let inner = document.root()?.required_child("b")?;
    for method in [Method::V1_0, Method::V1_1, Method::Exclusive] {
        let options = Options::new().method(method);
        assert!(sax::parse(xml, Canonicalizer::new(Vec::new(), &options)).is_err());
        assert!(document.to_canonical(&options).is_err());
        assert!(inner.to_canonical(&options).is_err());
    }
    Ok(())
}

#[test]
fn a_skipped_reference_is_not_inherited_in_silence() -> Result<(), Error> {
    for attribute in ["xml:lang='e&u;'", "xml:base='a&u;/'"] {
        let document =
            Document::parse(format!("<!DOCTYPE r SYSTEM 'unread'><r {attribute}><b/></r>"))?;
        let inner = document.root()?.required_child("b")?;
        let form = |method| inner.to_canonical(&Options::new().method(method));
        assert!(form(Method::V1_0).is_err() && form(Method::V1_1).is_err());
        assert_eq!(form(Method::Exclusive)?, "<b></b>");
    }
    Ok(())
}

#[test]
fn indenting_keeps_a_standalone_document_valid() -> Result<(), Error> {
    let dtd = sax::MemoryResolver::new().with("e.dtd", "<!ELEMENT r (a,a)><!ELEMENT a EMPTY>");
    let validating = Parser::new().validation(true).resolver(dtd.clone());
    for (standalone, stays) in [("yes", true), ("no", false)] {
        let xml = format!(
            "<?xml version='1.0' standalone='{standalone}'?><!DOCTYPE r SYSTEM 'e.dtd'><r><a/><a/></r>"
        );
        let mut from_tree = Vec::new();
        validating.parse(&xml)?.write_to(&mut from_tree, WriteOptions::new().pretty(true))?;
        let options = WriteOptions::new().auto_indent(true);
        let mut writer = sax::Writer::with_options(Vec::new(), options);
        let mut handlers = sax::Handlers::new();
        handlers.set_content_handler(&mut writer).set_entity_resolver(dtd.clone());
        sax::Parser::new().external_entities(true).parse(&xml, handlers)?;
        for output in [from_tree, writer.finish()?] {
            let output = String::from_utf8(output).unwrap();
            assert_eq!(output.contains("<r><a/><a/></r>"), stays, "{output}");
        }
    }
    Ok(())
}

#[test]
fn a_huge_indentation_is_no_habit_to_follow() {
    let xml = format!("<r>\n{}<a><b/></a>\n</r>\n", " ".repeat(2000));
    assert_eq!(formatted(&xml), "<r>\n  <a>\n    <b/>\n  </a>\n</r>\n");
}

#[test]
fn a_namespace_that_was_not_read_whole_is_not_written_alone() -> Result<(), Error> {
    let xml = "<!DOCTYPE r SYSTEM 'unread'><r xmlns:p='&base;/v1'><p:a/><b p:k=''/><c/></r>";
    let document = Document::parse(xml)?;
    let is_written: Vec<_> =
        document.root()?.child_elements().map(|child| child.to_xml().is_ok()).collect();
    assert_eq!(is_written, [false, false, true]);
    let record = Parser::new().records(xml, "a")?.next().unwrap()?;
    assert!(record.to_xml().is_err() && record.to_canonical(&Options::new()).is_err());
    Ok(())
}

#[test]
fn a_default_that_an_edit_applies_keeps_its_skipped_reference() -> Result<(), Error> {
    let mut document =
        Document::parse("<!DOCTYPE r SYSTEM 'unread' [<!ATTLIST a e CDATA 'x&u;y'>]><r/>")?;
    let root = document.root()?.id();
    document.add_xml(Place::LastIn(root), "<a/>")?;
    document.add_element(root, "a")?;
    for child in document.root()?.child_elements() {
        assert_eq!(child.attribute("e"), Some("x&u;y"));
        assert!(child.to_canonical(&Options::new()).is_err());
    }
    assert!(document.to_xml()?.ends_with("<r><a/><a/></r>"));
    Ok(())
}
