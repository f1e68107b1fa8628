//! A handler can pause a parse after any token, and that changes nothing else.

use quick_sax::{
    ContentHandler, Context, ErrorHandler, Filter, Filtered, Flow, Handlers, MemoryResolver, Parser,
};
use support::Transcript;

use crate::common::*;

/// Keeps a transcript, and wants a pause after every token.
#[derive(Default)]
pub(crate) struct Restless(pub(crate) Transcript);

impl Filter for Restless {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.0
    }

    fn wants_pause(&mut self) -> bool {
        true
    }

    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        Some(&mut self.0)
    }
}

/// The transcript of a parse that pauses at every chance, and the most lines that one step gave.
fn stepped(parser: &Parser, xml: &str) -> (Transcript, usize) {
    let mut parse = parser.progressive(xml, Filtered::new(Restless::default())).unwrap();
    let mut seen = 0;
    let mut most = 0;
    loop {
        let step = parse.step();
        let lines = parse.handler_mut().get_mut().0.lines.len();
        most = most.max(lines - seen);
        seen = lines;
        if !matches!(step, Ok(true)) {
            return (
                Transcript { failure: step.err(), ..parse.into_handler().into_inner().0 },
                most,
            );
        }
    }
}

/// `e4` stands for ten thousand of `leaf`.
fn pyramid(kind: &str, mark: &str, leaf: &str) -> String {
    let level = |n| format!("<!ENTITY {kind} e{n} '{}'>", format!("{mark}e{};", n - 1).repeat(10));
    format!("<!ENTITY {kind} e0 '{leaf}'>") + &(1..=4).map(level).collect::<String>()
}

#[test]
fn a_step_gives_a_bounded_number_of_events_inside_entities_too() {
    for xml in [
        format!("<a>{}</a>", "<b/>".repeat(10_000)),
        format!("<!DOCTYPE a [{}]><a>&e4;</a>", pyramid("", "&", "<b/>")),
        format!("<!DOCTYPE a [{}]><a>&e4;</a>", pyramid("", "&", "t")),
        format!("<!DOCTYPE a [{}%e4;]><a/>", pyramid("%", "&#37;", "<!--c-->")),
        format!("<!DOCTYPE a [<!ENTITY x SYSTEM 'x'>]><a>{}</a>", "&x;".repeat(10_000)),
    ] {
        let (paused, most) = stepped(&Parser::new(), &xml);
        assert!(paused.lines.len() > 10_000 && most <= 3, "{most} events in one step");
        assert_eq!(paused.difference(&Transcript::of(&Parser::new(), &xml)), None);
    }
}

#[test]
fn an_error_comes_after_the_events_before_it() {
    for end in ["</c>", "\0", "]]\0", "<b k='", "<![CDATA[x"] {
        let xml = format!("<!DOCTYPE a [<!ENTITY e '<b/><b/>'>]><a>&e;<b/>{end}");
        let (paused, _) = stepped(&Parser::new(), &xml);
        assert!(paused.failure.is_some());
        assert_eq!(paused.difference(&Transcript::of(&Parser::new(), &xml)), None);
    }
}

/// Counts pieces of text, and wants a pause while it has any.
struct Gather(usize);

impl ContentHandler for Gather {
    fn characters(&mut self, _: &Context, _: &str) -> Flow {
        self.0 += 1;
        Ok(())
    }

    fn wants_pause(&mut self) -> bool {
        self.0 > 0
    }
}

#[test]
fn a_feed_keeps_what_it_has_not_parsed_and_close_does_not_pause() -> Result<(), quick_sax::Error> {
    let mut parser = Parser::new().incremental(Gather(0));
    parser.feed(format!("<a>{}", "<b>t</b>".repeat(20_000)))?;
    for _ in 0..15_000 {
        assert!(parser.is_paused());
        assert_eq!(std::mem::take(&mut parser.handler_mut().0), 1);
        parser.resume()?;
    }
    parser.feed("</a>")?;
    parser.close()?;
    assert_eq!((parser.is_paused(), parser.handler().0), (false, 5000));
    Ok(())
}

#[test]
fn a_whole_parse_ignores_the_wish() -> Result<(), quick_sax::Error> {
    let mut gather = Gather(0);
    quick_sax::parse("<a>1<b/>2<b/>3</a>", &mut gather)?;
    assert_eq!(gather.0, 3);
    Ok(())
}

#[test]
fn a_pause_may_fall_inside_external_entities() -> Result<(), quick_sax::Error> {
    let resolver = MemoryResolver::new()
        .with("dtd", "<![INCLUDE[<!--1--><!ENTITY % p '<?p?>'>%p;]]><!ENTITY x SYSTEM 'x'>")
        .with("x", "<b>one<c/>two</b>");
    let parser = Parser::new().external_entities(true);
    let xml = "<!DOCTYPE a SYSTEM 'dtd'><a>&x;</a>";
    let mut restless = Restless::default();
    let mut handlers = Handlers::new();
    handlers
        .set_content_handler(Filtered::new(&mut restless))
        .set_entity_resolver(resolver.clone());
    let mut parse = parser.progressive(xml, handlers)?;
    let mut steps = 0;
    while parse.step()? {
        steps += 1;
    }
    drop(parse);
    assert!(steps > 15);
    assert_eq!(inner_events(restless.0), events_resolved(&parser, xml, resolver)?);
    Ok(())
}
