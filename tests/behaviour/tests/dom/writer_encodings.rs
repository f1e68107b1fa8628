//! Writing in UTF-16 and in legacy encodings.

use quick_dom::Document;
use quick_sax::{Encoding, WriteOptions, Writer};

use crate::helpers::*;

fn writer_in(label: &str) -> Writer<Vec<u8>> {
    Writer::with_options(
        Vec::new(),
        WriteOptions::new().encoding(Encoding::for_label(label).unwrap()),
    )
}

#[test]
fn any_text_reads_back_from_any_encoding() -> Outcome {
    // Legacy encoders swap the yen sign, the overline, the minus and half-width kana for others.
    let text = "aé€ж日本😀\u{80}\u{FEFF}¥‾−ｱ\\~";
    let labels = "UTF-8 UTF-16LE UTF-16BE US-ASCII ISO-8859-1 windows-1252 KOI8-R Shift_JIS \
        EUC-JP ISO-2022-JP GBK gb18030 Big5 EUC-KR";
    for label in labels.split(' ') {
        let mut writer = writer_in(label);
        writer.start("a")?.attribute("k", text)?.text(text)?.cdata(text)?.end()?;
        let document = Document::parse(&writer.finish()?[..])?;
        assert_eq!(Some(document.input_encoding()), Encoding::for_label(label));
        assert_eq!(find(&document, "a").get_attribute("k"), text, "{label}");
        assert_eq!(document.as_node().text_content(), text.repeat(2), "{label}");
    }
    Ok(())
}

#[test]
fn utf16_begins_with_a_byte_order_mark() -> Outcome {
    let written = bytes(&parse("<a/>"), WriteOptions::new().encoding(Encoding::UTF_16BE))?;
    let text = "\u{FEFF}<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<a/>\n";
    assert_eq!(written, text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    Ok(())
}

#[test]
fn a_lacking_character_is_refused_where_no_reference_is_allowed() -> Outcome {
    let mut writer = writer_in("ISO-8859-1");
    assert_unwritable(writer.doctype("a", None, Some("€"), None));
    writer.start("é")?;
    assert_unwritable(writer.attribute("ж", ""));
    assert_unwritable(writer.start("ж"));
    assert_unwritable(writer.comment("€"));
    assert_unwritable(writer.instruction("p", "€"));
    assert_unwritable(writer.markup("€"));
    writer.text("€")?.end()?;
    assert!(writer.finish()?.ends_with(b"\"ISO-8859-1\"?>\n<\xE9>&#8364;</\xE9>\n"));
    Ok(())
}

#[test]
fn a_legacy_encoding_needs_its_declaration() {
    let options = WriteOptions::new().encoding(Encoding::ISO_8859_1).declaration(false);
    assert_unwritable(bytes(&parse("<a/>"), options));
}

#[test]
fn iso_2022_jp_reads_back_when_the_buffer_is_sent_between_two_texts() -> Outcome {
    let mut writer = writer_in("ISO-2022-JP");
    let long = "日".repeat(20_000);
    writer.start("a")?.text(&long)?.text("本")?.flush()?.text("語")?.end()?;
    let document = Document::parse(&writer.finish()?[..])?;
    assert!(document.as_node().text_content() == long + "本語");
    Ok(())
}
