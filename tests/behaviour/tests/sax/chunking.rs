//! Any split of the input, and any pause, gives the same events and errors.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestCaseError};
use quick_sax::{Feature, Filtered, Handlers, Limits, MemoryResolver, Parser};
use support::Transcript;

use crate::common::*;
use crate::pausing::Restless;

const PROLOGS: &[&str] =
    &["", "\u{FEFF}", "<?xml version='1.1'?>\u{85}", "<?xml version='1.0'?>\r\n"];

const DOCTYPE: &str = "<!DOCTYPE a [<!ELEMENT a (a|b)*><!ELEMENT b (#PCDATA|a)*>\r\n\
    <!ATTLIST b k NMTOKENS ' x  y' i ID #IMPLIED><!ENTITY s ' '><!ENTITY m '<b>&s;]]</b>'>\
    <!ENTITY % p '<!--c-->'>%p;<?p ']>?>] >";

#[rustfmt::skip]
const LEAVES: &[&str] = &[
    "x", " ", "\t\n", "\r", "\r\n", "\u{85}", "\u{2028}", "é", "😀", "\u{FEFF}", "]", "]]", "-",
    "&amp;", "&#13;", "&#x20;", "&s;", "&m;", "&unknown;", "<b/>", "<b i='i' k=\"&s;'>\r\n\" />",
    "<p:c xmlns:p='u' p:k=''/>", "<!---->", "<!-->-x\r-->", "<?p?>", "<?p ?\r\n>??>",
    "<![CDATA[]]>", "<![CDATA[]\r\n]]]>",
];

#[rustfmt::skip]
const SPLINTERS: &[&[u8]] = &[
    b"", b"<", b">", b"&", b";", b"'", b"\"", b"/", b"]]>", b"--", b"<!", b"<?", b"?>", b"<![", b"[",
    b"]", b"%", b"#", b":", b"=", b" ", b"\r", b"\0", b"\xFF", b"\xE2\x80", b"<!--", b"</a>",
    b"<![CDATA[", b"<![cdata[", b"<!DOCTYPE", b"<?xml ",
];

fn well_formed() -> impl Strategy<Value = Vec<u8>> {
    let content = select(LEAVES).prop_map(str::to_owned).prop_recursive(3, 24, 6, |inner| {
        (select(&["a", "b"][..]), vec(inner, 0..6))
            .prop_map(|(name, children)| format!("<{name}>{}</{name}\n>", children.concat()))
    });
    (select(PROLOGS), vec(content, 0..8), 0..4).prop_map(|(prolog, content, form)| {
        let text = format!("{prolog}{DOCTYPE}<a>{}</a>\r\n<!--end-->", content.concat());
        if form == 0 { utf16(&text, u16::to_le_bytes) } else { text.into() }
    })
}

fn mutated() -> impl Strategy<Value = Vec<u8>> {
    let edits = vec((any::<Index>(), 0..3usize, select(SPLINTERS)), 1..3);
    (well_formed(), edits).prop_map(|(mut bytes, edits)| {
        for (at, removed, splinter) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), splinter.iter().copied());
        }
        bytes
    })
}

fn parsers() -> impl Strategy<Value = Parser> {
    any::<[bool; 4]>().prop_map(|[namespaces, validation, whole_text, interning]| {
        let parser = Parser::new().namespaces(namespaces).validation(validation);
        parser.whole_text(whole_text).string_interning(interning)
    })
}

/// Feeds the pieces. Validation reads external entities, so the resolver keeps it from any file.
fn fed<'a>(parser: &Parser, mut pieces: impl Iterator<Item = &'a [u8]>) -> Transcript {
    let mut transcript = Transcript::default();
    let mut handlers = Handlers::new();
    handlers.set_content_handler(&mut transcript).set_entity_resolver(MemoryResolver::new());
    let mut parser = parser.incremental(handlers);
    let failure =
        pieces.try_for_each(|piece| parser.feed(piece)).and_then(|()| parser.close()).err();
    drop(parser);
    Transcript { failure, ..transcript }
}

/// As [`fed`], with a pause after every token. Every other piece is fed before the pauses are over.
fn fed_with_pauses(parser: &Parser, bytes: &[u8], piece_len: usize) -> Transcript {
    let mut restless = Restless::default();
    let mut handlers = Handlers::new();
    handlers.set_content_handler(Filtered::new(&mut restless));
    handlers.set_entity_resolver(MemoryResolver::new());
    let mut parser = parser.incremental(handlers);
    let fed = bytes.chunks(piece_len).enumerate().try_for_each(|(index, piece)| {
        parser.feed(piece)?;
        while index % 2 == 0 && parser.is_paused() {
            parser.resume()?;
        }
        Ok(())
    });
    let failure = fed.and_then(|()| parser.close()).err();
    drop(parser);
    Transcript { failure, ..restless.0 }
}

fn check_splits(
    parser: &Parser,
    bytes: &[u8],
    sizes: &[usize],
) -> Result<Transcript, TestCaseError> {
    let whole = if parser.feature(Feature::Validation) {
        fed(parser, [bytes].into_iter())
    } else {
        Transcript::of(parser, bytes)
    };
    for sizes in [sizes, &[1]] {
        let mut rest = bytes;
        let pieces = sizes.iter().cycle().map_while(|&size| {
            (!rest.is_empty()).then(|| rest.split_off(..size.min(rest.len())))?
        });
        let difference = whole.difference(&fed(parser, pieces));
        prop_assert_eq!(difference, None, "{:?}", String::from_utf8_lossy(bytes));
    }
    for piece_len in [sizes[0], usize::MAX] {
        let difference = whole.difference(&fed_with_pauses(parser, bytes, piece_len));
        prop_assert_eq!(difference, None, "with pauses: {:?}", String::from_utf8_lossy(bytes));
    }
    Ok(whole)
}

fn config() -> Config {
    Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn of_a_well_formed_document(
        parser in parsers(), bytes in well_formed(), sizes in vec(1..40usize, 1..8)
    ) {
        let failure = check_splits(&parser, &bytes, &sizes)?.failure;
        prop_assert!(failure.is_none(), "{:?}", failure);
    }

    #[test]
    fn of_a_mutated_document(parser in parsers(), bytes in mutated(), sizes in vec(1..40usize, 1..8)) {
        check_splits(&parser, &bytes, &sizes)?;
    }

    #[test]
    fn of_a_document_near_the_size_limit(
        bytes in mutated(), most in 16..80usize, sizes in vec(1..40usize, 1..8)
    ) {
        let mut limits = Limits::default();
        limits.max_token_bytes = most;
        check_splits(&Parser::new().limits(limits), &bytes, &sizes)?;
    }
}
