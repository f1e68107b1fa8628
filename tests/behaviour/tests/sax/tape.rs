//! A recorded event is played as it was parsed.

use quick_sax::{
    ContentHandler, Context, Error, ErrorKind, Filter, Filtered, Flow, Handlers, MemoryResolver,
    Parser, Played, Tape,
};
use support::Transcript;

use crate::common::*;
use crate::pausing::Restless;

fn with_entities<'a>(handler: impl ContentHandler + 'a) -> Handlers<'a> {
    let resolver = MemoryResolver::new().with("x", "<b k='1'>\né&e;</b>").skip_unknown(true);
    let mut handlers = Handlers::new();
    handlers.set_content_handler(handler).set_entity_resolver(resolver);
    handlers
}

/// Parses `bytes` into `handler` through a tape that holds about `limit` events at a time.
fn taped(parser: &Parser, bytes: &[u8], limit: usize, mut handler: impl ContentHandler) {
    struct Recording(Tape, Handlers<'static>);
    impl quick_sax::Filter for Recording {
        fn downstream(&mut self) -> &mut dyn ContentHandler {
            &mut self.0
        }
        fn entity_resolver(&mut self) -> Option<&mut dyn quick_sax::EntityResolver> {
            self.1.entity_resolver()
        }
    }
    let recording = Recording(Tape::with_limit(limit), with_entities(()));
    let mut parse = parser.progressive(bytes, Filtered::new(recording)).unwrap();
    let mut has_more = true;
    while has_more {
        has_more = parse.step().unwrap();
        parse.handler_mut().get_mut().0.play(&mut handler).unwrap();
    }
}

fn all_about(method: &str, cx: &Context) -> String {
    let at = cx.location();
    let place = (at.line(), at.column(), at.range(), at.system_id(), cx.text_range(), cx.source());
    let facts = (cx.version(), cx.encoding(), cx.dtd().is_some(), cx.is_in_attribute());
    format!("{method} {place:?} {facts:?} {:?}", cx.namespaces().collect::<Vec<_>>())
}

fn documents() -> Vec<Vec<u8>> {
    let external = "<!DOCTYPE a SYSTEM 'none' [<!ENTITY x SYSTEM 'x'><!ENTITY e '<c l=\"&u;\"/>'>]>\
        <a xmlns='d'>&x;<b xmlns:p='1' xmlns:q='2'/><b xmlns:p='3' xmlns:q='4' p:k='&u;'/>&x;</a>";
    vec![
        SAMPLE.into(),
        utf16(&format!("\u{FEFF}{SAMPLE}"), u16::to_le_bytes),
        b"<?xml version='1.0' encoding='Shift_JIS'?><a k='\x93\xFA'>\x96\x7B\n<b l=''/></a>".into(),
        external.into(),
        format!("<a>{}</a>", "<b xmlns:p='u' p:k='é'>t\r\n</b>".repeat(2500)).into(),
    ]
}

#[test]
fn every_event_keeps_its_data_and_its_context() -> Result<(), Error> {
    for bytes in documents() {
        for (limit, whole_text) in [(1, false), (7, true), (usize::MAX, false)] {
            let parser = Parser::new().external_entities(true).whole_text(whole_text);
            let mut direct = Transcript::default();
            let mut played = Transcript::default();
            parser.parse(&bytes, with_entities(&mut direct))?;
            taped(&parser, &bytes, limit, &mut played);
            assert_eq!(direct.difference(&played), None);

            let mut direct = Vec::new();
            let mut played = Vec::new();
            let noting = |all: &mut Vec<String>, method, cx: &Context| {
                all.push(all_about(method, cx));
                Ok(())
            };
            let handler = on_any(|method, cx| noting(&mut direct, method, cx));
            let mut parse = parser.progressive(&bytes, with_entities(handler))?;
            while parse.step()? {}
            drop(parse);
            taped(&parser, &bytes, limit, on_any(|method, cx| noting(&mut played, method, cx)));
            assert_eq!(direct, played);
        }
    }
    Ok(())
}

#[test]
fn an_attribute_keeps_its_location() -> Result<(), Error> {
    fn locating(all: &mut Vec<(u64, u64)>) -> impl ContentHandler {
        on_start(|cx, _, attributes| {
            let locations = attributes.iter().map(|attribute| cx.attribute_location(&attribute));
            all.extend(locations.map(|at| (at.column(), at.range().end)));
            Ok(())
        })
    }
    for bytes in documents() {
        let parser = Parser::new().external_entities(true);
        let mut direct = Vec::new();
        let mut played = Vec::new();
        parser.parse(&bytes, with_entities(locating(&mut direct)))?;
        taped(&parser, &bytes, 3, locating(&mut played));
        assert!(!direct.is_empty() && direct == played);
    }
    Ok(())
}

#[test]
fn playing_pauses_and_one_tape_takes_several_documents() -> Result<(), Error> {
    let mut tape = Tape::new();
    let mut direct = Transcript::default();
    for xml in ["<a xmlns:p='u'>one</a>", "\n<b xmlns:p='v'><p:c/></b>"] {
        quick_sax::parse(xml, &mut tape)?;
        quick_sax::parse(xml, &mut direct)?;
    }
    let mut restless = Restless::default();
    for left in (0..tape.len()).rev() {
        tape.play(Filtered::new(&mut restless))?;
        assert_eq!(tape.len(), left);
    }
    assert_eq!(direct.difference(&restless.0), None);
    Ok(())
}

#[test]
fn a_handlers_error_has_the_place_of_its_event() -> Result<(), Error> {
    let mut tape = Tape::new();
    quick_sax::parse("<a>\n <b/></a>", &mut tape)?;
    let refusing = on_start(|_, name, _| if name == "b" { Err("no b".into()) } else { Ok(()) });
    let error = tape.play(refusing).unwrap_err();
    assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Handler, (2, 2)));
    Ok(())
}

#[test]
fn playing_tells_why_it_came_back() -> Result<(), Error> {
    let mut tape = Tape::new();
    quick_sax::parse("<a><b/></a>", &mut tape)?;
    assert_eq!(tape.play(Filtered::new(Restless::default()))?, Played::Paused);
    assert_eq!(tape.play(on_start(|_, _, _| Err(quick_sax::Halt::stop())))?, Played::Stopped);
    assert_eq!(tape.play(())?, Played::All);
    Ok(())
}

#[test]
fn the_events_of_two_parses_can_be_mixed() -> Result<(), Error> {
    /// Passes on a document's content, and another's in the place of each instruction.
    struct Include<'a>(&'a mut dyn ContentHandler);

    impl Filter for Include<'_> {
        fn downstream(&mut self) -> &mut dyn ContentHandler {
            self.0
        }

        fn start_document(&mut self, _: &Context<'_>) -> Flow {
            Ok(())
        }

        fn end_document(&mut self, _: &Context<'_>) -> Flow {
            Ok(())
        }

        fn processing_instruction(&mut self, _: &Context<'_>, _: &str, xml: &str) -> Flow {
            Ok(quick_sax::parse(xml, Filtered::new(Include(self.0)))?)
        }
    }

    let xml = "<a xmlns:p='u' k='éééé'><?in <p:b xmlns:p='v' jj='x'/>?><p:c l='m'/></a>";
    let mut tape = Tape::new();
    let mut direct = Transcript::default();
    let mut played = Transcript::default();
    quick_sax::parse(xml, Filtered::new(Include(&mut tape)))?;
    quick_sax::parse(xml, Filtered::new(Include(&mut direct)))?;
    tape.play(&mut played)?;
    assert_eq!(direct.difference(&played), None);
    Ok(())
}
