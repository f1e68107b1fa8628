//! Joining and filtering handlers, and how a handler ends a parse.

use std::error::Error as _;
use std::num::ParseIntError;

use quick_sax::{
    Attributes, ContentHandler, Context, Error, ErrorHandler, ErrorKind, Filter, Filtered, Flow,
    Halt, Handlers, Name, Parser,
};
use support::Transcript;

use crate::common::*;

#[test]
fn each_role_can_have_its_own_value() {
    let [mut content, mut lexical, mut dtd, mut decl, mut errors] =
        std::array::from_fn(|_| Transcript::default());
    let mut handlers = Handlers::new();
    assert!(handlers.dtd_handler().is_none() && handlers.entity_resolver().is_none());
    handlers.set_content_handler(&mut content).set_lexical_handler(&mut lexical);
    handlers.set_dtd_handler(&mut dtd).set_decl_handler(&mut decl).set_error_handler(&mut errors);
    let xml = "<!DOCTYPE a [<!NOTATION n SYSTEM 's'><!ELEMENT a ANY>]><a>";
    let error = quick_sax::parse(xml, handlers).unwrap_err();
    assert_eq!(content.lines, ["start-document", "start a"]);
    assert_eq!((lexical.lines.len(), &*lexical.lines[0]), (3, "start-dtd a - -"));
    assert_eq!(dtd.lines, ["notation n - s"]);
    assert_eq!(decl.lines, ["element a ANY"]);
    assert_eq!(errors.lines, [format!("{error:?}")]);
}

#[test]
fn a_dynamic_or_joined_handler_keeps_its_roles() {
    let direct = Transcript::of(&Parser::new(), SAMPLE);
    let mut joined = Transcript::default();
    let mut handlers = Handlers::new();
    handlers.set_content_handler(&mut joined as &mut dyn ContentHandler);
    quick_sax::parse(SAMPLE, Box::new(handlers)).unwrap();
    assert_eq!(direct.difference(&joined), None);
}

#[test]
fn a_handlers_error_comes_back_with_its_place() {
    let handler = on_start(|_, _, attributes| {
        attributes.get("n").unwrap_or("0").parse::<u8>()?;
        Ok(())
    });
    let error = quick_sax::parse("<a>\n <b n='x'/></a>", handler).unwrap_err();
    assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Handler, (2, 2)));
    // The message has the text of that error, so a chain does not print it again.
    assert!(error.downcast_ref::<ParseIntError>().is_some() && error.source().is_none());
    let error = error.downcast::<std::io::Error>().unwrap_err();
    assert_eq!(error.downcast::<ParseIntError>().unwrap(), "x".parse::<u8>().unwrap_err());
}

#[test]
fn any_event_can_stop_or_fail_and_is_then_the_last() {
    for parser in [Parser::new(), Parser::new().whole_text(true)] {
        let run = |last: usize, halt: fn() -> Halt| {
            let mut calls = 0;
            let handler = on_any(|_, _| {
                calls += 1;
                if calls == last { Err(halt()) } else { Ok(()) }
            });
            let outcome = parser.parse(SAMPLE, handler).map_err(|error| error.kind());
            (outcome, calls)
        };
        let (_, total) = run(0, Halt::stop);
        assert!(total > 50);
        for last in 1..=total {
            assert_eq!(run(last, Halt::stop), (Ok(()), last));
            assert_eq!(run(last, || "no".into()), (Err(ErrorKind::Handler), last));
        }
    }
}

#[test]
fn input_after_a_stop_is_not_checked() {
    let mut parser = Parser::new().incremental(on_start(|_, _, _| Err(Halt::stop())));
    parser.feed("<a></b>").unwrap();
    assert!(parser.is_stopped());
    parser.feed("\0").unwrap();
    parser.close().unwrap();
}

#[test]
fn an_error_handler_can_replace_a_fatal_error_but_not_hide_it() {
    struct Answer(fn() -> Flow);
    impl ErrorHandler for Answer {
        fn fatal_error(&mut self, _: &Error) -> Flow {
            self.0()
        }
    }
    let kind = |answer| {
        let mut handlers = Handlers::new();
        handlers.set_error_handler(Answer(answer));
        quick_sax::parse("<a></b>", handlers).unwrap_err().kind()
    };
    assert_eq!(kind(|| Ok(())), ErrorKind::Syntax);
    assert_eq!(kind(|| Err(Halt::stop())), ErrorKind::Syntax);
    assert_eq!(kind(|| Err("own".into())), ErrorKind::Handler);
}

/// Drops each element named `secret`, with all that it holds.
#[derive(Default)]
struct Censor {
    next: Transcript,
}

impl Filter for Censor {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        &mut self.next
    }

    fn keeps(&mut self, _: &Context, name: Name, _: &Attributes) -> bool {
        name != "secret"
    }
}

#[test]
fn a_filter_passes_on_every_event_and_error() {
    let parser = Parser::new().validation(true);
    let mut censor = Censor::default();
    parser.parse(SAMPLE, Filtered::new(&mut censor)).unwrap();
    assert!(!censor.next.invalid.is_empty());
    assert_eq!(Transcript::of(&parser, SAMPLE).difference(&censor.next), None);
}

#[test]
fn a_dropping_filter_drops_the_events_of_every_role() {
    let mut censor = Censor::default();
    let xml = "<a>1<secret>x<!--c--><?p?><![CDATA[y]]><b/></secret>2</a>";
    quick_sax::parse(xml, Filtered::new(&mut censor)).unwrap();
    assert_eq!(inner_events(censor.next), ["start a", "text 12", "end a"]);
}
