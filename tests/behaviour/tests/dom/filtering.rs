//! What a filter has removed from a preserved document stays out.

use quick_dom::{Document, Parser};
use quick_sax::{
    Attributes, ContentHandler, Context, Filter, Filtered, Flow, Handlers, Limits, MemoryResolver,
    Name,
};

use crate::helpers::*;

/// Drops the elements and the comments that are `word`, and takes it out of text.
struct Redact<'a> {
    word: &'a str,
    next: &'a mut dyn ContentHandler,
}

impl Filter for Redact<'_> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        self.next
    }

    fn keeps(&mut self, _: &Context<'_>, name: Name<'_>, _: &Attributes<'_>) -> bool {
        name.local_name() != self.word
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        let rest = text.replace(self.word, "");
        if rest.is_empty() { Ok(()) } else { self.next.characters(cx, &rest) }
    }

    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        let role = if text != self.word { self.next.lexical_handler() } else { None };
        role.map_or(Ok(()), |role| role.comment(cx, text))
    }
}

pub(crate) fn redacted(parser: &Parser, xml: &str, word: &str) -> Document {
    let mut builder = parser.builder();
    parser.sax_parser().parse(xml, Filtered::new(Redact { word, next: &mut builder })).unwrap();
    builder.finish().unwrap()
}

#[test]
fn what_was_dropped_is_not_written_again() -> Outcome {
    let parser = Parser::new().preserve(true);
    for (xml, expected) in [
        ("<a><pw>x</pw></a>", "<a></a>"),
        ("<a k = '1'><b/><pw/><c/></a>", "<a k = '1'><b/><c/></a>"),
        ("<a>x<pw/>&#121;</a>", "<a>xy</a>"),
        ("<a>pw &amp; x</a>", "<a> &amp; x</a>"),
        ("<!--pw-->\n<a><!--pw--><b/></a><!--pw-->\n", "<a><b/></a>\n"),
    ] {
        let written = redacted(&parser, xml, "pw").to_xml()?;
        assert_eq!(written.replace("<a/>", "<a></a>"), expected);
    }
    Ok(())
}

#[test]
fn comments_that_went_to_another_handler_are_not_written_again() -> Outcome {
    let parser = Parser::new().preserve(true);
    let mut builder = parser.builder();
    let mut handlers = quick_sax::Handlers::new();
    handlers.set_content_handler(&mut builder).set_lexical_handler(support::Transcript::default());
    parser.sax_parser().parse("<a><b k = '1'>x<!--pw--></b></a>", handlers)?;
    assert_eq!(builder.finish()?.to_xml()?, "<a><b k = '1'>x</b></a>");
    Ok(())
}

#[test]
fn a_reference_is_written_only_if_it_gives_what_is_left() -> Outcome {
    let head = "<!DOCTYPE a [<!ENTITY all '<pw/>'><!ENTITY some 'x<pw/>'><!ENTITY none 'y'>\
        <!ENTITY empty ''><!ENTITY far SYSTEM 'far'>]>";
    let xml = format!("{head}<a><b>&all;</b><c>&some;</c>&none;<d>&empty;</d><e>&far;</e></a>");
    let resolver = MemoryResolver::new().with("far", "z<pw/>");
    for (preserves, keeps_references) in [(true, false), (true, true), (false, true)] {
        let parser = Parser::new().external_entities(true).resolver(resolver.clone());
        let parser = parser.preserve(preserves).keep_entity_references(keeps_references);
        let written = redacted(&parser, &xml, "pw").to_xml()?.replace("<b/>", "<b></b>");
        assert!(written.ends_with("<b></b><c>x</c>&none;<d>&empty;</d><e>z</e></a>"), "{written}");

        // Handlers change no event, so beside them every reference stays.
        let mut builder = parser.builder();
        let mut handlers = Handlers::new();
        handlers.set_content_handler(&mut builder);
        parser.sax_parser().parse(&xml, handlers)?;
        assert!(builder.finish()?.to_xml()?.ends_with(&xml[head.len()..]));
    }
    Ok(())
}

#[test]
fn references_that_passed_raised_limits_are_written_back() -> Outcome {
    let tenfold =
        |level: usize| format!("<!ENTITY e{level} '{}'>", format!("&e{};", level - 1).repeat(10));
    let entities: String = (1..=3).map(tenfold).collect();
    let xml = format!("<!DOCTYPE a [<!ENTITY e0 '{}'>{entities}]><a>&e3;</a>", "x".repeat(20_000));
    assert!(Document::parse(&xml).is_err());
    for keeps_references in [false, true] {
        let parser = Parser::new().limits(Limits::none()).keep_entity_references(keeps_references);
        assert!(parser.preserve(true).parse(&xml)?.to_xml()? == xml);
    }
    Ok(())
}

/// Takes the system id out of the DOCTYPE, and puts another internal subset in.
struct OtherDoctype<'a> {
    subset: &'a str,
    next: &'a mut dyn ContentHandler,
}

impl Filter for OtherDoctype<'_> {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        self.next
    }

    fn start_dtd(&mut self, cx: &Context, name: &str, _: Option<&str>, _: Option<&str>) -> Flow {
        self.next.lexical_handler().unwrap().start_dtd(cx, name, None, None)
    }

    fn internal_subset(&mut self, cx: &Context, _: &str) -> Flow {
        self.next.lexical_handler().unwrap().internal_subset(cx, self.subset)
    }
}

#[test]
fn the_doctype_is_what_the_filter_passed_on() -> Outcome {
    let xml = "<!DOCTYPE a SYSTEM 'pw' [<!ENTITY e 'pw'>]><a/>";
    for parser in [Parser::new(), Parser::new().preserve(true)] {
        for (subset, expected) in
            [("", "<!DOCTYPE a>"), ("<!ENTITY f 'x'>", "<!DOCTYPE a [<!ENTITY f 'x'>]>")]
        {
            let mut builder = parser.builder();
            let filter = OtherDoctype { subset, next: &mut builder };
            parser.sax_parser().parse(xml, Filtered::new(filter))?;
            assert_eq!(builder.finish()?.to_xml()?.replace('\n', ""), format!("{expected}<a/>"));
        }
    }
    Ok(())
}
