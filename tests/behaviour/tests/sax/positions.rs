//! Lines, columns and byte ranges.

use quick_sax::{Handlers, InputSource, MemoryResolver, Parser};
use support::Transcript;

use crate::common::*;

/// Checks that the events outside entities cover `bytes` and `text` with no gap and no overlap.
#[track_caller]
fn assert_tiled(bytes: &[u8], text: &str) {
    for size in [1, 3, 1000, bytes.len()] {
        let mut depth = 0;
        let mut covered = 0;
        let mut sources = String::new();
        let mut parser = Parser::new().incremental(on_any(|event, cx| {
            depth -= usize::from(event == "end_entity");
            if depth == 0 {
                let range = cx.location().range();
                assert_eq!(range.start, covered, "{event} in pieces of {size}");
                assert_eq!(cx.text_range().start, sources.len() as u64, "{event}");
                covered = range.end;
                sources.push_str(cx.source().unwrap());
            }
            depth += usize::from(event == "start_entity");
            Ok(())
        }));
        bytes.chunks(size).for_each(|piece| parser.feed(piece).unwrap());
        parser.close().unwrap();
        drop(parser);
        assert_eq!((covered, &*sources), (bytes.len() as u64, text));
    }
}

#[test]
fn ranges_tile_the_unicode_encodings() {
    for text in [SAMPLE.to_owned(), format!("\u{FEFF}{SAMPLE}"), SAMPLE.replace("1.0", "1.1")] {
        assert_tiled(text.as_bytes(), &text);
        assert_tiled(&utf16(&text, u16::to_le_bytes), &text);
        assert_tiled(&utf16(&text, u16::to_be_bytes), &text);
        assert_tiled(&utf32(&text, u32::to_le_bytes), &text);
        assert_tiled(&utf32(&text, u32::to_be_bytes), &text);
    }
}

#[test]
fn ranges_tile_the_legacy_encodings() {
    let words: [(&str, &[u8], &str); 6] = [
        ("ISO-8859-1", b"\xE9", "é"),
        ("KOI8-R", b"\xC4\xC1", "да"),
        ("Shift_JIS", b"\x95\x5C\x8E\xA6", "表示"),
        ("gb18030", b"\xD6\xD0\x95\x32\x82\x36", "中𠀀"),
        ("Big5", b"\x88\x62", "Ê\u{304}"),
        ("ISO-2022-JP", b"\x1B$BF|K\\\x1B(B", "日本"),
    ];
    for (label, encoded, word) in words {
        let form = format!("<?xml version='1.0' encoding='{label}'?><@ k='@'>@\r\n<!--@--></@>\n");
        let parts: Vec<_> = form.split('@').map(str::as_bytes).collect();
        assert_tiled(&parts.join(encoded), &form.replace('@', word));
    }
}

#[test]
fn ranges_tile_skipped_references_and_unprocessed_declarations() {
    let xml =
        "<!DOCTYPE a SYSTEM 's' [%p;<!ENTITY e 'x'><!ATTLIST a k CDATA 'v'>]><a k='&e;'>&e;</a>";
    assert_tiled(xml.as_bytes(), xml);
}

#[test]
fn ranges_tile_a_document_of_many_windows() {
    let xml = format!("<a>{}</a>", "<b k='é'>日本\r\n</b><![CDATA[]]]>".repeat(4000));
    assert_tiled(xml.as_bytes(), &xml);
}

#[test]
fn columns_count_characters_and_every_line_end_counts_once() {
    let xml = "\u{FEFF}<a>é😀<b/>\r\n<c/>\r<d/>\n\t<e/></a>";
    for bytes in [xml.into(), utf16(xml, u16::to_le_bytes)] {
        let Transcript { lines, places, .. } = Transcript::of(&Parser::new(), bytes);
        let starts = lines.iter().zip(places).filter(|(line, _)| line.starts_with("start "));
        let found: Vec<_> = starts.map(|(_, (line, column, _))| (line, column)).collect();
        assert_eq!(found, [(1, 1), (1, 6), (2, 1), (3, 1), (4, 2)]);
    }
}

#[test]
fn a_position_is_right_when_none_was_asked_for_before() {
    let xml = format!("<a>{}{}<", "é\r\n\r \n".repeat(30_000), "日".repeat(50_000));
    let error = failure(format!("{xml}>"));
    assert_eq!(line_and_column(&error), (90_001, 50_002));
    assert_eq!(error.location().unwrap().range().start, xml.len() as u64);
}

#[test]
fn an_attribute_has_its_own_location_and_a_default_that_of_the_tag() {
    let xml = "<!DOCTYPE a [<!ATTLIST a d CDATA ''>]>\n<a j='1'\n  k = '&lt;'/>";
    let mut found = Vec::new();
    let handler = on_start(|cx, _, attributes| {
        let places = attributes.iter().map(|attribute| cx.attribute_location(&attribute));
        found.extend(places.map(|at| (at.line(), at.column(), at.range())));
        Ok(())
    });
    quick_sax::parse(xml, handler).unwrap();
    assert_eq!(found, [(2, 4, 42..47), (3, 3, 50..60), (2, 1, 39..62)]);
}

#[test]
fn an_external_entity_has_its_own_positions_and_an_internal_one_those_of_its_reference() {
    let xml =
        "<!DOCTYPE a [<!ENTITY i '<i/>'><!ENTITY x PUBLIC 'pub' 'urn:x'>]>\n<a>&i;&x;<z/></a>";
    let mut found = Vec::new();
    let mut handlers = Handlers::new();
    handlers.set_entity_resolver(MemoryResolver::new().with("pub", "\n\n  <x/>&i;"));
    handlers.set_content_handler(on_start(|cx, name, _| {
        let at = cx.location();
        found.push(format!("{name} {at} {}", at.public_id().unwrap_or("-")));
        Ok(())
    }));
    let input = InputSource::from(xml).with_system_id("doc");
    Parser::new().external_entities(true).parse(input, handlers).unwrap();
    assert_eq!(
        found,
        ["a doc:2:1 -", "i doc:2:4 -", "x urn:x:3:3 pub", "i urn:x:3:7 pub", "z doc:2:10 -"]
    );
}

#[test]
fn the_whole_source_is_kept_on_request() {
    for keep in [false, true] {
        let mut kept = None;
        let handler = on_any(|_, cx| {
            kept = cx.source_text().cloned();
            Ok(())
        });
        Parser::new().keep_source(keep).parse(utf16(SAMPLE, u16::to_be_bytes), handler).unwrap();
        assert_eq!(kept.as_ref().map(|source| source.as_str()), keep.then_some(SAMPLE));
    }
}
