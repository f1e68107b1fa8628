//! The options of the parser, the builder as a handler, and fragments.

use quick_dom::{Builder, ErrorKind, Parser};
use quick_sax::{ContentHandler, Context, Filter, Filtered, Flow, MemoryResolver};

use crate::helpers::*;

#[test]
fn options_choose_what_becomes_a_node() -> Outcome {
    let xml = "<!DOCTYPE a [<!ENTITY e 'E'>]><a>1&e;&amp;<![CDATA[2]]>3<!--c-->4</a>";
    let built =
        |parser: Parser| format!("{:?}", find(&parser.parse(xml).unwrap(), "a").child_nodes());
    let all = r#"["1E&", CdataSection("2"), "3", Comment("c"), "4"]"#;
    assert_eq!(built(Parser::new()), all);
    assert_eq!(built(Parser::new().keep_cdata(false)), r#"["1E&23", Comment("c"), "4"]"#);
    assert_eq!(built(Parser::new().keep_comments(false)), r#"["1E&", CdataSection("2"), "34"]"#);
    let merging = Parser::new().keep_cdata(false).keep_comments(false);
    let kept = r#"["1", EntityReference(e) ["E"], "&234"]"#;
    assert_eq!(built(merging.clone().keep_entity_references(true)), kept);
    assert_eq!(built(merging.preserve(true)), all);
    Ok(())
}

#[test]
fn only_ignorable_white_space_is_dropped() -> Outcome {
    let xml = "<!DOCTYPE a [<!ELEMENT a (b)><!ELEMENT b (#PCDATA)>]><a> <b> </b> </a>";
    for (keeps, expected) in [(true, "<a> <b> </b> </a>"), (false, "<a><b> </b></a>")] {
        let document =
            Parser::new().validation(true).keep_ignorable_whitespace(keeps).parse(xml)?;
        assert_eq!(find(&document, "a").to_xml()?, expected);
    }
    Ok(())
}

#[test]
fn without_namespaces_names_are_taken_as_they_are() -> Outcome {
    let document = Parser::new().namespaces(false).parse("<p:a:b/>")?;
    assert_eq!(document.document_element().unwrap().local_name(), None);
    assert_eq!(document.to_xml()?, "<p:a:b/>");
    Ok(())
}

#[test]
fn external_entities_come_from_the_resolver_when_asked_for() -> Outcome {
    let xml = "<!DOCTYPE a [<!ENTITY e SYSTEM 'e.xml'>]><a>&e;</a>";
    let parser = Parser::new().resolver(MemoryResolver::new().with("e.xml", "<b/>"));
    assert_eq!(names(find(&parser.parse(xml)?, "a").child_nodes()), "e");
    assert_eq!(names(find(&parser.external_entities(true).parse(xml)?, "a").child_nodes()), "b");
    Ok(())
}

struct Shouting(Builder);

impl Filter for Shouting {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.0
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.0.characters(cx, &text.to_uppercase())
    }
}

#[test]
fn a_filter_can_sit_before_the_builder() -> Outcome {
    let mut filter = Filtered::new(Shouting(Builder::new()));
    quick_sax::parse("<a xmlns:p='u' p:k='v'>hi<!--c--></a>", &mut filter)?;
    assert_eq!(filter.into_inner().0.finish()?, parse("<a xmlns:p='u' p:k='v'>HI<!--c--></a>"));
    Ok(())
}

#[test]
fn part_of_a_tree_is_never_taken_for_the_whole() {
    let mut builder = Builder::new();
    assert!(quick_sax::parse("<a><b/>", &mut builder).is_err());
    assert_eq!(builder.finish().unwrap_err().kind(), ErrorKind::UnexpectedEnd);
}

#[test]
fn a_fragment_sees_the_dtd_and_the_namespaces_of_its_context() -> Outcome {
    let mut document = parse(
        "<!DOCTYPE a [<!ENTITY e 'E'><!ATTLIST c k CDATA 'v'>]><a xmlns='d'><b xmlns:p='u'/></a>",
    );
    let fragment = document.parse_fragment(id(&document, "b"), "&e;<c/><p:c/>")?;
    let expected = r#"E<c xmlns="d" k="v"/><p:c xmlns:p="u"/>"#;
    assert_eq!(document.node(fragment)?.to_xml()?, expected);
    for xml in ["<p:c/>", "<c>", "</a><a>", "&unknown;", "<!DOCTYPE c><c/>"] {
        let error = document.parse_fragment(id(&document, "a"), xml).unwrap_err();
        assert!(error.kind().is_malformed(), "{xml}");
    }
    Ok(())
}
