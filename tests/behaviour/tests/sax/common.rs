//! Small handlers and conversions that several topics need.

use quick_sax::{
    Attributes, ContentHandler, Context, DeclHandler, DtdHandler, EntityResolver, Error, Flow,
    Handlers, InputSource, LexicalHandler, Name, Parser,
};
use support::Transcript;

/// A document with every kind of token, and with characters of one to four bytes.
pub(crate) const SAMPLE: &str = "<?xml version='1.0'?>\r\n<!-- é -->\n<!DOCTYPE a [\n\
    <!ELEMENT a ANY> <!ELEMENT b EMPTY><!ELEMENT p:c (#PCDATA|b)*>\n\
    <!ATTLIST b k CDATA 'v' id ID #IMPLIED >\n<!ENTITY e 'one<b/>'><!ENTITY e 'ignored'>\n\
    <!ENTITY % p '<!ENTITY t \"two\">'>%p;<!NOTATION n SYSTEM 'n'><?in dtd?>\n] >\n\
    <a xmlns:p='urn:p'>日本&amp;&#233;\r\n&e;&t;<b k = \"😀\"/><![CDATA[<]]]><p:c>]</p:c ></a>\n\
    <?after root?>\n";

/// The events between the document's start and end, of a parse that must succeed.
#[track_caller]
pub(crate) fn events<'a>(parser: &Parser, input: impl Into<InputSource<'a>>) -> Vec<String> {
    inner_events(Transcript::of(parser, input))
}

#[track_caller]
pub(crate) fn inner_events(transcript: Transcript) -> Vec<String> {
    assert!(transcript.failure.is_none(), "{:?}", transcript.failure);
    transcript.lines[1..transcript.lines.len() - 1].to_vec()
}

/// As [`events`], with external entities served by `resolver`.
pub(crate) fn events_resolved<'a>(
    parser: &Parser,
    input: impl Into<InputSource<'a>>,
    resolver: impl EntityResolver,
) -> Result<Vec<String>, Error> {
    let mut transcript = Transcript::default();
    let mut handlers = Handlers::new();
    handlers.set_content_handler(&mut transcript).set_entity_resolver(resolver);
    parser.parse(input, handlers)?;
    Ok(inner_events(transcript))
}

/// The events from the root's start on.
pub(crate) fn body(events: &[String]) -> &[String] {
    &events[events.iter().position(|line| line.starts_with("start ")).unwrap()..]
}

#[track_caller]
pub(crate) fn failure<'a>(input: impl Into<InputSource<'a>>) -> Error {
    quick_sax::parse(input, ()).unwrap_err()
}

#[track_caller]
pub(crate) fn line_and_column(error: &Error) -> (u64, u64) {
    error.location().map(|at| (at.line(), at.column())).unwrap()
}

#[track_caller]
pub(crate) fn assert_says(error: &Error, words: &str) {
    assert!(error.message().contains(words), "{words:?} is not in {error:?}");
}

pub(crate) fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

pub(crate) fn utf32(text: &str, to_bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(to_bytes).collect()
}

/// Calls a closure for each start tag.
pub(crate) fn on_start(f: impl FnMut(&Context, Name, &Attributes) -> Flow) -> impl ContentHandler {
    struct OnStart<F>(F);
    impl<F: FnMut(&Context, Name, &Attributes) -> Flow> ContentHandler for OnStart<F> {
        fn start_element(&mut self, cx: &Context, name: Name, attributes: &Attributes) -> Flow {
            self.0(cx, name, attributes)
        }
    }
    OnStart(f)
}

/// Calls a closure for each piece of text. It plays no other role.
pub(crate) fn on_text(f: impl FnMut(&Context, &str)) -> impl ContentHandler {
    struct OnText<F>(F);
    impl<F: FnMut(&Context, &str)> ContentHandler for OnText<F> {
        fn characters(&mut self, cx: &Context, text: &str) -> Flow {
            self.0(cx, text);
            Ok(())
        }
    }
    OnText(f)
}

/// Calls a closure for each event of each role, with the name of the event's method.
pub(crate) fn on_any(f: impl FnMut(&'static str, &Context) -> Flow) -> impl ContentHandler {
    OnAny(f)
}

struct OnAny<F>(F);

macro_rules! calls {
    ($($method:ident($($kind:ty),*);)*) => {$(
        fn $method(&mut self, cx: &Context, $(_: $kind),*) -> Flow {
            self.0(stringify!($method), cx)
        }
    )*};
}

impl<F: FnMut(&'static str, &Context) -> Flow> ContentHandler for OnAny<F> {
    calls! {
        start_document(); end_document();
        start_prefix_mapping(Option<&str>, &str); end_prefix_mapping(Option<&str>);
        start_element(Name, &Attributes); end_element(Name);
        characters(&str); ignorable_whitespace(&str);
        processing_instruction(&str, &str); skipped_entity(&str);
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn dtd_handler(&mut self) -> Option<&mut dyn DtdHandler> {
        Some(self)
    }

    fn decl_handler(&mut self) -> Option<&mut dyn DeclHandler> {
        Some(self)
    }
}

impl<F: FnMut(&'static str, &Context) -> Flow> LexicalHandler for OnAny<F> {
    calls! {
        comment(&str); trivia(&str);
        start_dtd(&str, Option<&str>, Option<&str>); internal_subset(&str); end_dtd();
        start_cdata(); end_cdata(); start_entity(&str); end_entity(&str);
    }
}

impl<F: FnMut(&'static str, &Context) -> Flow> DtdHandler for OnAny<F> {
    calls! {
        notation_decl(&str, Option<&str>, Option<&str>);
        unparsed_entity_decl(&str, Option<&str>, &str, &str);
    }
}

impl<F: FnMut(&'static str, &Context) -> Flow> DeclHandler for OnAny<F> {
    calls! {
        element_decl(&str, &str); attribute_decl(&str, &str, &str, Option<&str>, Option<&str>);
        internal_entity_decl(&str, &str); external_entity_decl(&str, Option<&str>, &str);
    }
}
