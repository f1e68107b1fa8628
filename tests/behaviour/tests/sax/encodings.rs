//! Encodings, their labels, and who decides between them.

use quick_sax::{Encoding, ErrorKind, InputSource, Parser, Version};
use support::{Transcript, check_chunking};

use crate::common::*;

fn labelled(label: &str, text: &[u8]) -> Vec<u8> {
    [format!("<?xml version='1.0' encoding='{label}'?>\n<a>").as_bytes(), text, b"</a>"].concat()
}

#[test]
fn the_labels_that_people_write_are_understood() {
    let cases: [(&str, &[u8], &str); 12] = [
        ("utf8", "é".as_bytes(), "é"),
        ("latin1", b"\x80\xE9", "\u{80}é"),
        ("ISO8859_1", b"\x80", "\u{80}"),
        ("Cp1252", b"\x80", "€"),
        ("ISO-8859-15", b"\xA4", "€"),
        ("ISO-8859-9", b"\x80\xFD", "\u{80}ı"),
        ("latin-2", b"\xB3", "ł"),
        ("windows-1251", b"\xE4\xE0", "да"),
        ("ASCII", b"x", "x"),
        ("SJIS", b"\x95\x5C", "表"),
        ("EUC_KR", b"\xC7\xD1", "한"),
        ("GB2312", b"\xD6\xD0", "中"),
    ];
    for (label, bytes, text) in cases {
        let found = check_chunking(&Parser::new(), &labelled(label, bytes), "doc", &[1]).unwrap();
        assert_eq!(inner_events(found)[1], format!("text {text}"), "{label}");
    }
}

#[test]
fn a_bad_byte_is_located_and_the_encoding_named() {
    let cases: [(&str, &[u8]); 6] = [
        ("UTF-8", b"ok\xE9"),
        ("UTF-8", b"ok\xED\xA0\x80"),
        ("UTF-8", b"ok\xC0\x80"),
        ("US-ASCII", b"ok\xE9"),
        ("ISO-8859-7", b"ok\xFF"),
        ("Shift_JIS", b"ok\x95 "),
    ];
    for (label, text) in cases {
        let bytes = labelled(label, text);
        let found = check_chunking(&Parser::new(), &bytes, "doc", &[1, 2]).unwrap();
        let error = found.failure.unwrap();
        assert_eq!((error.kind(), line_and_column(&error)), (ErrorKind::Encoding, (2, 6)));
        assert_says(&error, label);
        assert_eq!(found.lines[2], "text ok");
    }
}

#[test]
fn a_lone_surrogate_is_refused_in_the_wide_encodings() {
    let narrow = [utf16("\u{FEFF}<a>", u16::to_be_bytes), vec![0xD8, 0, 0, b'x']].concat();
    let wide = [utf32("\u{FEFF}<a>", u32::to_be_bytes), vec![0, 0, 0xD8, 0]].concat();
    for (bytes, name, offset) in [(narrow, "UTF-16BE", 8), (wide, "UTF-32BE", 16)] {
        let error = check_chunking(&Parser::new(), &bytes, "doc", &[1]).unwrap().failure.unwrap();
        assert_says(&error, name);
        assert_eq!(error.location().unwrap().range().start, offset);
    }
}

#[test]
fn a_declaration_must_be_known_and_agree_with_the_bytes() {
    let text = |label| String::from_utf8(labelled(label, b"")).unwrap();
    for (bytes, named) in [
        (labelled("klingon", b""), "klingon"),
        (labelled("UTF-16", b""), "UTF-16"),
        (format!("\u{FEFF}{}", text("latin1")).into_bytes(), "latin1"),
        (utf16(&text("UTF-8"), u16::to_le_bytes), "UTF-16LE"),
        (utf16(&text("UTF-16BE"), u16::to_le_bytes), "UTF-16LE"),
    ] {
        let error = failure(bytes);
        assert_eq!(error.kind(), ErrorKind::Encoding);
        assert_says(&error, named);
    }
}

#[test]
fn the_callers_encoding_overrides_the_declaration_but_not_a_byte_order_mark() {
    let bytes = labelled("UTF-8", b"\xE9");
    let input = InputSource::from(&bytes).with_encoding("latin1");
    assert_eq!(events(&Parser::new(), input)[1], "text é");

    let mut parser = Parser::new().incremental(Transcript::default());
    parser.set_encoding("latin1").unwrap();
    parser.feed(&bytes).unwrap();
    assert_eq!(parser.handler().lines[2], "text é");

    let marked = InputSource::from("\u{FEFF}<é/>".as_bytes()).with_encoding("latin1");
    assert_eq!(events(&Parser::new(), marked)[0], "start é");
}

#[test]
fn a_string_ignores_the_encoding_that_it_declares() {
    let xml = "<?xml version='1.0' encoding='UTF-16'?><é/>";
    assert_eq!(events(&Parser::new(), xml)[0], "start é");
}

#[test]
fn a_handler_learns_version_encoding_and_standalone() {
    let facts = |bytes: Vec<u8>| {
        let mut facts = None;
        let handler = on_any(|_, cx| {
            facts.get_or_insert((cx.version(), cx.encoding(), cx.is_standalone()));
            Ok(())
        });
        quick_sax::parse(bytes, handler).unwrap();
        facts.unwrap()
    };
    assert_eq!(facts("<a/>".into()), (Version::V1_0, Encoding::UTF_8, false));
    let declared = "<?xml version='1.1' encoding='UTF-16' standalone='yes'?><a/>";
    assert_eq!(facts(utf16(declared, u16::to_le_bytes)), (Version::V1_1, Encoding::UTF_16LE, true));
}

#[test]
fn a_string_gives_the_same_text_whether_parsed_or_fed() {
    let xml = "<?xml version='1.0' encoding='ISO-8859-1'?><a>é</a>";
    let mut parser = Parser::new().incremental(Transcript::default());
    parser.feed(xml).unwrap();
    parser.close().unwrap();
    assert_eq!(inner_events(parser.into_handler()), events(&Parser::new(), xml));
}

#[test]
fn the_dos_code_pages_are_read() {
    for (label, text) in [("IBM437", "é╬¢"), ("cp850", "é╬ø"), ("ibm-852", "é╬Ť")] {
        let head = format!("<?xml version='1.0' encoding='{label}'?><a>");
        let bytes = [head.as_bytes(), b"\x82\xCE\x9B</a>"].concat();
        assert_eq!(events(&Parser::new(), &bytes)[1], format!("text {text}"));
    }
}

#[test]
fn the_aliases_of_iana_and_java_are_known() {
    for (name, labels) in [
        ("EUC-KR", "x-windows-949 ms949 ks_c_5601-1987 ksc5601_1987 csEUCKR"),
        ("macintosh", "x-MacRoman MacRoman csMacintosh"),
        ("x-mac-cyrillic", "x-MacCyrillic x-MacUkraine"),
        ("US-ASCII", "iso-ir-6 ANSI_X3.4-1986 ISO_646.irv:1991 csASCII 646"),
        ("ISO-8859-1", "8859_1 ISO8859_1 IBM819 csISOLatin1"),
        ("ISO-8859-2", "8859_2 ibm912 latin2 csISOLatin2"),
        ("ISO-8859-9", "8859_9 cp920 csISOLatin5"),
        ("ISO-8859-11", "x-iso-8859-11 csTIS620"),
        ("ISO-8859-14", "latin8 iso-celtic ISO_8859-14:1998 csISO885914"),
        ("ISO-8859-16", "latin10 l10 iso-ir-226 csISO885916"),
        ("Shift_JIS", "csWindows31J MS_Kanji x-sjis ms932"),
        ("EUC-JP", "x-eucjp Extended_UNIX_Code_Packed_Format_for_Japanese"),
        ("GBK", "x-mswin-936 x-EUC-CN csGBK csGB2312"),
        ("Big5", "x-windows-950 csBig5HKSCS"),
        ("KOI8-U", "csKOI8U"),
        ("windows-1252", "cswindows1252 cp5348 ibm-1252"),
        ("windows-874", "x-windows-874 ms874"),
        ("UTF-8", "csUTF8"),
        ("UTF-16LE", "UnicodeLittleUnmarked X-UTF-16LE csUTF16LE"),
        ("IBM437", "csPC8CodePage437 437"),
    ] {
        for label in labels.split(' ') {
            assert_eq!(
                quick_sax::Encoding::for_label(label).map(|encoding| encoding.name()),
                Some(name),
                "{label}"
            );
        }
    }
    for unknown in ["", "x", "cs", "cp037", "x-utf-7", "8859_12", "latin11"] {
        assert_eq!(quick_sax::Encoding::for_label(unknown), None, "{unknown}");
    }
}

#[test]
fn a_byte_order_mark_outranks_a_label_that_is_unknown() {
    let marked = "\u{FEFF}<a>é</a>";
    for bytes in [marked.into(), utf16(marked, u16::to_be_bytes)] {
        let input = quick_sax::InputSource::from(bytes).with_encoding("binary");
        assert_eq!(events(&Parser::new(), input)[1], "text é");
    }
    assert_says(&failure(quick_sax::InputSource::from(b"<a/>").with_encoding("binary")), "unknown");
}
