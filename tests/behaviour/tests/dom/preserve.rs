//! A preserved document changes only where it was edited.

use quick_dom::{Document, Parser, WriteOptions};
use quick_sax::{ContentHandler, Context, Flow, SourceText, Version, Writer};

use crate::helpers::*;

const POM: &str = "<?xml version='1.0'  encoding='utf-8' ?>\n<!-- licence -->\n\n\
    <project xmlns=\"urn:pom\"\n         xmlns:xsi = 'urn:xsi' >\n\
    \t<name>R&amp;D &#xE9; &quot;></name >\n\t<version>1.0</version>\n\
    \t<empty></empty><short  />\n\t<script><![CDATA[a<b]]></script>\n</project>\n\n";

const CSPROJ: &str = "\u{FEFF}<Project Sdk=\"Net\">\r\n  <ItemGroup Condition=\"'$(A)' &gt; '1'\">\r\n    \
    <Package Include='Json'\r\n             Version='12' />\r\n  </ItemGroup>\r\n</Project>";

fn preserved(input: &[u8]) -> Document {
    Parser::new().preserve(true).parse(input).unwrap()
}

/// The edit must replace the first `old` in `xml` by `new`, and do nothing else.
#[track_caller]
fn assert_diff(xml: &str, old: &str, new: &str, edit: impl FnOnce(&mut Document) -> Outcome) {
    let mut document = preserved(xml.as_bytes());
    assert!(xml.contains(old));
    assert_eq!(document.to_xml().unwrap(), xml, "before the edit");
    edit(&mut document).unwrap();
    assert_eq!(document.to_xml().unwrap(), xml.replacen(old, new, 1));
}

#[test]
fn an_attribute_is_set_added_or_removed_in_place() {
    let set = |name, value| {
        move |document: &mut Document| {
            Ok(document.set_attribute(id(document, "Package"), name, value)?)
        }
    };
    assert_diff(CSPROJ, "'12'", "'1&apos;\"3'", set("Version", "1'\"3"));
    assert_diff(CSPROJ, "'12'", "'12'\r\n             New='x'", set("New", "x"));
    assert_diff(CSPROJ, "\r\n             Version='12'", "", |document| {
        Ok(document.remove_attribute(id(document, "Package"), "Version")?)
    });
}

#[test]
fn text_is_set_in_place() {
    let set = |name| {
        move |document: &mut Document| Ok(document.set_text_content(id(document, name), "2<")?)
    };
    assert_diff(POM, ">1.0<", ">2&lt;<", set("version"));
    assert_diff(POM, "<empty>", "<empty>2&lt;", set("empty"));
    assert_diff(POM, "<short  />", "<short>2&lt;</short>", set("short"));
    assert_diff(POM, "a<b", "2<", set("script"));
}

#[test]
fn a_removed_node_takes_only_itself_away() {
    assert_diff(POM, "<version>1.0</version>", "", |document| {
        Ok(document.unlink(id(document, "version"))?)
    });
}

#[test]
fn new_nodes_follow_the_line_ends_of_the_file() {
    for line_end in ["\r\n", "\n", "\r"] {
        let new = "  <New>a\nb</New><!--\n-->\n  </ItemGroup>".replace('\n', line_end);
        assert_diff(&CSPROJ.replace("\r\n", line_end), "</ItemGroup>", &new, |document| {
            let group = id(document, "ItemGroup");
            let fragment = document.parse_fragment(group, "  <New>a\nb</New><!--\n-->\n  ")?;
            Ok(document.append_child(group, fragment).map(drop)?)
        });
    }
}

#[test]
fn a_moved_node_keeps_its_spelling_and_its_namespace() {
    let xml = "<a xmlns:p='u'><p:b  k='&#49;' >&#50;</p:b ><c xmlns:p='v'></c></a>";
    let old = "<p:b  k='&#49;' >&#50;</p:b ><c xmlns:p='v'>";
    let new = "<c xmlns:p='v'><p:b  k='&#49;' xmlns:p='u' >&#50;</p:b >";
    assert_diff(xml, old, new, |document| {
        Ok(document.append_child(id(document, "c"), id(document, "b")).map(drop)?)
    });
}

#[test]
fn a_reference_stays_until_what_it_gave_is_edited() {
    let xml = "<!DOCTYPE a [\r\n<!ENTITY e '<b/>t'><!ENTITY v 'V'><!ENTITY none ''>\
        <!ATTLIST a d CDATA 'default'>]>\r\n<a k='&v;' n='1'>&none;<c/>&e;<d>&v;</d></a>";
    assert_diff(xml, "n='1'", "n='2'", |document| {
        Ok(document.set_attribute(id(document, "a"), "n", "2")?)
    });
    assert_diff(xml, "&e;", "<b n='2'/>t", |document| {
        Ok(document.set_attribute(id(document, "b"), "n", "2")?)
    });
}

#[track_caller]
fn assert_reference_survives(replacement: &str) {
    let xml = format!("<!DOCTYPE a [<!ENTITY e \"{replacement}\">]><a xmlns:q='v'>&e;</a>");
    assert_eq!(preserved(xml.as_bytes()).to_xml().unwrap(), xml);
}

#[test]
fn a_reference_survives_whose_elements_use_prefixes() {
    assert_reference_survives("<q:b q:k=''/>");
    assert_reference_survives("<b xmlns='u'/>");
    assert_reference_survives("<b xml:lang='en'/>");
}

#[test]
fn a_reference_survives_whose_element_declares_a_prefix() {
    assert_reference_survives("<p:b xmlns:p='u'/>");
}

#[test]
fn an_edit_keeps_the_other_bytes_in_every_encoding() -> Outcome {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let legacy = |label: &str, text: &[u8], value: &[u8]| {
        let head = format!("<?xml version='1.0' encoding='{label}'?>\r\n<a k='");
        [head.as_bytes(), value, b"' l='", text, b"'>", text, b"&amp;<!--", text, b"--></a>"]
            .concat()
    };
    let edited = |label, text, new| (legacy(label, text, b"1"), legacy(label, text, new));
    for (before, after) in [
        (utf16("\u{FEFF}<a k='1'>😀\r\n</a>"), utf16("\u{FEFF}<a k='日é'>😀\r\n</a>")),
        // Both have a second spelling, which is the one that an encoder picks.
        edited("Shift_JIS", b"\x87\x90\xED\x40", b"\x93\xFA&#233;"),
        edited("ISO-2022-JP", b"\x1B$@K\\\x1B(B", b"\x1B$BF|\x1B(B&#233;"),
        edited("latin1", b"\xFF", b"&#26085;\xE9"),
    ] {
        let mut document = preserved(&before);
        assert_eq!(bytes(&document, WriteOptions::new())?, before);
        document.set_attribute(id(&document, "a"), "k", "日é")?;
        let written = bytes(&document, WriteOptions::new())?;
        assert_eq!(written.escape_ascii().to_string(), after.escape_ascii().to_string());
    }
    Ok(())
}

#[test]
fn an_edit_keeps_the_escapes_of_iso_2022_jp_around_ascii() -> Outcome {
    // Older mailers return from kanji to JIS-Roman rather than to ASCII.
    let with = |value: &str| {
        format!(
            "<?xml version='1.0' encoding='ISO-2022-JP'?><a k='{value}'><b>\x1B$BF|\x1B(J</b>\x1B(B</a>"
        )
    };
    let mut document = preserved(with("1").as_bytes());
    document.set_attribute(id(&document, "a"), "k", "2")?;
    assert_eq!(String::from_utf8(bytes(&document, WriteOptions::new())?)?, with("2"));
    Ok(())
}

#[test]
fn a_string_from_a_legacy_file_does_not_claim_its_encoding() -> Outcome {
    let document = preserved(b"<?xml version='1.0' encoding='latin1'?><a  k='\xE9'/>");
    let xml = document.to_xml()?;
    assert!(xml.contains("UTF-8") && xml.contains("<a  k='é'/>"), "{xml}");
    Ok(())
}

#[test]
fn a_spelling_is_not_reused_in_a_version_that_forbids_it() -> Outcome {
    let document = preserved("<a>\u{80}</a>".as_bytes());
    let xml = document.as_node().to_xml_with(WriteOptions::new().version(Version::V1_1))?;
    assert_eq!(parse(&xml), document);
    Ok(())
}

#[test]
fn bytes_written_from_a_string_agree_with_their_declaration() -> Outcome {
    for label in ["latin1", "UTF-16"] {
        let xml = format!("<?xml version='1.0' encoding='{label}'?><a>é</a>");
        let document = Parser::new().preserve(true).parse(&xml)?;
        assert_eq!(Document::parse(&bytes(&document, WriteOptions::new())?[..])?, document);
    }
    Ok(())
}

#[test]
fn a_streamed_preserve_keeps_every_tag_and_the_doctype_however_the_input_is_cut() -> Outcome {
    struct Keep(Option<SourceText>);
    impl ContentHandler for Keep {
        fn end_document(&mut self, cx: &Context) -> Flow {
            self.0 = cx.source_text().cloned();
            Ok(())
        }
    }

    let body = "<b  k='v' >t\r\n<!--c--></b ><c\n/>".repeat(5000);
    let xml = format!("<!DOCTYPE  a [ <!ENTITY e 'x'> ] ><a>{body}</a>");
    let mut keep = Keep(None);
    quick_sax::Parser::new().keep_source(true).parse(&xml, &mut keep)?;
    for piece_len in [7, xml.len()] {
        let options = WriteOptions::new().preserve(keep.0.clone().unwrap());
        let mut parser =
            quick_sax::Parser::new().incremental(Writer::with_options(Vec::new(), options));
        xml.as_bytes().chunks(piece_len).try_for_each(|piece| parser.feed(piece))?;
        parser.close()?;
        assert!(parser.into_handler().finish()? == xml.as_bytes(), "in pieces of {piece_len}");
    }
    Ok(())
}

#[test]
fn a_reference_to_an_external_entity_stays_until_what_it_gave_is_edited() -> Outcome {
    let xml = "<!DOCTYPE a [<!ENTITY x SYSTEM 'x'>]><a>one &x;</a>";
    let resolver = quick_sax::MemoryResolver::new().with("x", "two<b k='1'/>");
    let mut document =
        Parser::new().preserve(true).external_entities(true).resolver(resolver).parse(xml)?;
    assert_eq!(document.to_xml()?, xml);
    document.set_attribute(id(&document, "b"), "k", "2")?;
    assert_eq!(document.to_xml()?, xml.replace("&x;", "two<b k=\"2\"/>"));
    document.set_attribute(id(&document, "b"), "k", "1")?;
    assert_eq!(document.to_xml()?, xml);
    Ok(())
}

#[test]
fn a_new_node_does_not_take_the_spelling_of_one_that_was_freed() {
    assert_diff("<a><b  k='1' /></a>", "<b  k='1' />", "<b k='1' />", |document| {
        document.unlink(id(document, "b"))?;
        let new = document.create_element("b")?;
        document.set_attribute(new, "k", "1")?;
        Ok(document.append_child(id(document, "a"), new).map(drop)?)
    });
}

#[test]
fn markup_that_begins_in_the_head_of_the_source_is_encoded_anew() -> Outcome {
    struct Kept(Option<quick_sax::SourceText>);

    impl quick_sax::ContentHandler for Kept {
        fn end_document(&mut self, cx: &quick_sax::Context<'_>) -> quick_sax::Flow {
            self.0 = cx.source_text().cloned();
            Ok(())
        }
    }

    let mut kept = Kept(None);
    let xml = b"<?xml version='1.0' encoding='Shift_JIS'?><a>\x82\xA0</a>";
    quick_sax::Parser::new().keep_source(true).parse(&xml[..], &mut kept)?;
    let source = kept.0.ok_or("no source")?;
    let all_but_one = 1..source.as_str().len();
    let options = quick_sax::WriteOptions::new().preserve(source);
    let mut writer = quick_sax::Writer::with_options(Vec::new(), options);
    writer.start("r")?.source_markup(all_but_one)?.text("あ")?.end()?;
    let written = quick_dom::Document::parse(writer.finish()?)?;
    assert!(written.root()?.text_content().ends_with("?>ああ"));
    Ok(())
}
