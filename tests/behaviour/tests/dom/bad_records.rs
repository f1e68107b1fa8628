//! Records that go on after a bad one, and a path that matches nothing.

use std::io::{self, Read};

use quick_dom::records::{BadRecord, NoMatch};
use quick_dom::sax::error::Limit;
use quick_dom::{Error, ErrorKind, InputSource, Limits, Parser};
use support::skipping::{Item, items_every_way};

/// The bytes of each record, with `!` before those of a bad one, and `FATAL` for any other error.
fn outline_with(parser: &Parser, xml: impl AsRef<[u8]>, path: &str) -> Vec<String> {
    let show = |item| match item {
        Item::Good(bytes, _) => String::from_utf8_lossy(&bytes).into_owned(),
        Item::Bad(bytes, _) => format!("!{}", String::from_utf8_lossy(&bytes)),
        Item::Fatal(_) => "FATAL".to_owned(),
    };
    items_every_way(parser, xml.as_ref(), path, &[1, 7]).into_iter().map(show).collect()
}

fn outline(xml: &str, path: &str) -> Vec<String> {
    outline_with(&Parser::new(), xml, path)
}

fn errors_of(parser: &Parser, xml: impl AsRef<[u8]>) -> Vec<Error> {
    let records = parser.skip_bad_records().records(xml.as_ref(), "i").unwrap();
    records.filter_map(Result::err).collect()
}

#[test]
fn a_bad_record_is_given_with_its_bytes_and_the_next_follows() {
    for bad in [
        "<i>a & b</i>",
        "<i>&nbsp;</i>",
        "<i>\0</i>",
        "<i>1 < 2</i>",
        "<i>]]></i>",
        "<i><b></c></i>",
        "<i><b></i>",
        "<i></b></i>",
        "<i><p:b/></i>",
        "<i xmlns:q='u' p:a='1'>x</i>",
        "<i a=1>x</i>",
        "<i a=1/>",
        "<i a='1>x</i>",
        "<i a='1' a='2'/>",
        "<i a='1",
        "<i>x</i",
        "<i>no end",
        "<i><b>cut",
        "<i>x</j>",
        "<j>x</i>",
        "<i><![CDATA[open</i>",
        "<i><!-- open</i>",
        "<i><?open </i>",
        "<i>&<![CDATA[</i><i>]]><!--<i>--></i>",
        "<i>&<i>child</i></i>",
        "<i><b></c><i>child</i></i>",
        "<i>&<list/></i>",
        "&",
        "\0\0",
        "</i>",
        "<!-- a -- <i/> -->",
        "<!-- open",
        "<![CDATA[ open",
    ] {
        for path in ["i", "/list/i", "/list/*"] {
            let xml = format!("<list><i>1</i>\n{bad}\n<i>2</i><i><![CDATA[3]]></i></list>");
            let expected = ["<i>1</i>", &format!("!{bad}"), "<i>2</i>", "<i><![CDATA[3]]></i>"];
            // With a later section to end it, an open one is well-formed.
            let (xml, expected) = match bad.contains("CDATA") {
                true => (xml.replace("<i><![CDATA[3]]></i>", ""), &expected[..3]),
                false => (xml, &expected[..]),
            };
            assert_eq!(outline(&xml, path), expected, "{path}");
        }
    }
}

#[test]
fn a_record_that_lacks_its_end_is_blamed_and_not_the_one_where_the_parser_stops() {
    let errors = errors_of(&Parser::new(), "<l>\n<i>open\n<i>2</i>\n<i>a & b</i></l>");
    let messages: Vec<_> = errors.iter().map(Error::to_string).collect();
    assert_eq!(messages[0], r#"2:1: expected "</i>" to close the element that starts here"#);
    assert!(messages[1].starts_with("4:6: expected an entity name"));
    assert_eq!(messages.len(), 2);
    assert_eq!(BadRecord::of(&errors[1]).unwrap().location().to_string(), "4:1");
}

#[test]
fn an_open_section_does_not_end_with_that_of_a_later_record() {
    let xml = "<l><i><a><![CDATA[open</a></i><i><b><![CDATA[2]]></b></i></l>";
    assert_eq!(outline(xml, "i"), ["!<i><a><![CDATA[open</a></i>", "<i><b><![CDATA[2]]></b></i>"]);
}

#[test]
fn the_elements_and_namespaces_around_later_records_are_the_right_ones() {
    let xml = "<l xmlns:p='u'><g n='1'><i xmlns:p='v'><b xmlns='w'>cut</g><g n='2'><i><p:b/></i>\
        <i>cut<g n='3'><i><b/></i></g></l>";
    let items = items_every_way(&Parser::new(), xml.as_bytes(), "/l/g/i", &[1, 7]);
    let good = items.into_iter().filter_map(|item| match item {
        Item::Good(_, description) => Some(description),
        _ => None,
    });
    assert_eq!(
        good.collect::<Vec<_>>(),
        [
            r#"1:69 /l/g[2]/i <i xmlns:p="u"><p:b/></i>"#,
            r#"1:97 /l/g[3]/i <i xmlns:p="u"><b/></i>"#
        ]
    );
}

#[test]
fn records_go_on_after_a_root_that_ends_too_soon_or_starts_again() {
    assert_eq!(outline("<l xmlns:p='u'><i/></l><p:i/></l>", "/l/i"), ["<i/>", "!", "<p:i/>"]);
    let twice = "<l><i/></l>\n<?xml version='1.0'?>\n<l><i/></l> junk";
    assert_eq!(outline(twice, "/l/i"), ["<i/>", "!<?xml version='1.0'?>", "<i/>", "!junk"]);
    assert_eq!(outline("<l><i>cut<l><i/></l>", "/l/i"), ["!<i>cut", "<i/>"]);
}

#[test]
fn an_error_that_may_hide_records_ends_the_reading() {
    assert_eq!(outline("<l><i/><i>cut", "i"), ["<i/>", "!<i>cut", "FATAL"]);
    assert_eq!(outline("<l><i/>", "i"), ["<i/>", "FATAL"]);
    assert_eq!(outline("<l a=1><i/></l>", "i"), ["FATAL"]);
    assert_eq!(outline("", "i"), ["FATAL"]);
    let in_entity = "<!DOCTYPE l [<!ENTITY e '<i/><i>'>]><l>&e;<i/></l>";
    assert_eq!(outline(in_entity, "i"), ["&e;", "FATAL"]);

    let short = Parser::new().limits(Limits::default().max_input_bytes(9));
    let errors = errors_of(&short, "<l><i/><i/><i/></l>");
    assert_eq!(errors.last().unwrap().kind(), ErrorKind::Limit(Limit::InputBytes));

    let validating = Parser::new().validation(true).skip_bad_records();
    assert_eq!(validating.records("<l/>", "i").unwrap_err().kind(), ErrorKind::NotSupported);
}

#[test]
fn the_records_before_a_failed_read_all_come_first() {
    struct Failing;

    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the archive is cut"))
        }
    }

    let input = InputSource::from_reader(b"<l><i>open<i/><i/>".chain(Failing));
    let records = Parser::new().skip_bad_records().records(input, "i").unwrap();
    let kinds: Vec<_> = records.map(|item| item.err().map(|error| error.kind())).collect();
    assert_eq!(kinds, [Some(ErrorKind::Syntax), None, None, Some(ErrorKind::Io)]);
}

#[test]
fn a_record_past_a_limit_is_skipped_whole() {
    let limits = Limits::default().max_record_bytes(60).max_depth(4).max_attributes(1);
    let large = format!("<i><i>child</i>{}</i>", "text ".repeat(20));
    for parser in [Parser::new().limits(limits), Parser::new().limits(limits).repair(true)] {
        for bad in [&*large, "<i><a><b><c/></b></a></i>", "<i><a b='1' c='2'/></i>"] {
            let xml = format!("<l>{bad}<i>2</i></l>");
            assert_eq!(outline_with(&parser, &xml, "i"), [&format!("!{bad}"), "<i>2</i>"]);
            assert!(matches!(errors_of(&parser, &xml)[0].kind(), ErrorKind::Limit(_)));
        }
    }
}

#[test]
fn a_record_that_repair_has_ended_has_only_its_own_bytes() {
    let mended =
        outline_with(&Parser::new().repair(true), "<l><i>1</i><i>open<i>3</i><i a=4/></l>", "i");
    assert_eq!(mended, ["<i>1</i>", "<i>open", "<i>3</i>", "<i a=4/>"]);
}

#[test]
fn only_the_start_of_a_huge_record_is_kept() {
    let huge = b"<l><i>".chain(io::repeat(b'x').take(20 << 20)).chain(&b"</i><i/></l>"[..]);
    let parser = Parser::new().limits(Limits::default().max_record_bytes(100));
    let mut records = parser.skip_bad_records().records_from(huge, "i").unwrap();
    let error = records.next_record().unwrap_err();
    let bad = BadRecord::of(&error).unwrap();
    assert_eq!((bad.bytes().len(), bad.is_whole()), (16 << 20, false));
    assert_eq!(bad.location().range(), 3..(20 << 20) + 10);
    assert!(records.next_record().unwrap().is_some());
    assert!(records.next_record().unwrap().is_none());
    assert_eq!(records.bytes_read(), (20 << 20) + 18);
}

#[test]
fn a_missing_end_tag_is_noticed_in_a_stream_that_never_ends() {
    let mut feed = Parser::new().skip_bad_records().record_feed("i").unwrap();
    feed.feed("<l><i>open").unwrap();
    let record = format!("<i>{}</i>", "x".repeat(1 << 16));
    let error = loop {
        feed.feed(&record).unwrap();
        match feed.next_record() {
            Ok(None) => assert!(feed.bytes_read() < 17 << 20),
            other => break other.unwrap_err(),
        }
    };
    assert_eq!(BadRecord::of(&error).unwrap().bytes(), b"<i>open");
    assert_eq!(feed.next_record().unwrap().unwrap().record_bytes(), Some(record.as_bytes()));
}

#[test]
fn bytes_and_places_are_those_of_the_input_in_any_encoding() {
    let text = "<l>\n<i>日 & 本</i><i>é</i>\r\n<i>語<i>日</i></l>";
    let utf_16: Vec<u8> =
        "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let euc = b"<?xml version='1.0' encoding='EUC-JP'?><l>\n<i>\xC6\xFC \xFF \xCB\xDC</i><i>e</i>\r\n<i>\xB8\xEC<i>\xC6\xFC</i></l>";
    for input in [text.as_bytes(), &utf_16, euc] {
        let items = items_every_way(&Parser::new(), input, "i", &[1, 3]);
        let places = items.iter().map(|item| match item {
            Item::Good(_, description) | Item::Bad(_, description) => {
                description.split(' ').next().unwrap()
            }
            Item::Fatal(error) => error,
        });
        assert_eq!(places.collect::<Vec<_>>(), ["2:1", "2:13", "3:1", "3:5"]);
    }
}

#[test]
fn the_dtd_still_holds_after_a_fault_in_one_of_its_entities() {
    let xml = "<!DOCTYPE l [<!ENTITY bad '<b>&worse;</b>'><!ENTITY worse '<c>'><!ENTITY good '<b/>'>]>\
        <l><i>&bad;</i><i>&good;</i><i>&bad;</i></l>";
    assert_eq!(outline(xml, "i"), ["!<i>&bad;</i>", "<i>&good;</i>", "!<i>&bad;</i>"]);
    assert!(errors_of(&Parser::new(), xml).iter().all(|error| error.message().contains("worse")));
}

#[test]
fn a_series_goes_on_at_its_next_record_or_document() {
    let parser = Parser::new().several_documents(true);
    let log = "<i>1</i>\n<i>&</i>\n<i a=1/>\njunk\n<i>cut\n<i>2</i>\n";
    let expected = ["<i>1</i>", "!<i>&</i>", "!<i a=1/>\njunk", "!<i>cut", "<i>2</i>"];
    assert_eq!(outline_with(&parser, log, "/*"), expected);

    let head = "<?xml version='1.0'?>";
    let unknown = "<?xml version='1.0' encoding='x'?><l><i/></l>";
    let files = format!("{head}<l><i>cut{head}<l><i/>{head}<l><i/></l>{unknown}{head}<l><i/></l>");
    let expected = ["!<i>cut", "<i/>", "!", "<i/>", &format!("!{unknown}"), "<i/>"];
    assert_eq!(outline_with(&parser, files, "/l/i"), expected);
}

#[test]
fn a_value_of_the_wrong_type_is_set_aside_too() {
    let options = quick_serde::Options::new().skip_bad_records(true);
    let xml = "<l><i>1</i><i>x</i><i>&</i><i>4</i></l>";
    let show = |item: Result<u8, Error>| match item {
        Ok(number) => number.to_string().into_bytes(),
        Err(error) => BadRecord::of(&error).unwrap().bytes().to_vec(),
    };
    let expected = [&b"1"[..], b"<i>x</i>", b"<i>&</i>", b"4"];
    assert_eq!(options.records(xml, "i").unwrap().map(show).collect::<Vec<_>>(), expected);

    let mut mapped = Vec::new();
    let take = |item| {
        mapped.push(item);
        Ok(())
    };
    options
        .parser(Parser::new().threads(2).part_size(8))
        .map_records(xml, "i", show, take)
        .unwrap();
    assert_eq!(mapped, expected);
}

#[test]
fn a_path_that_matches_nothing_gets_the_nearest_name() {
    let parser = Parser::new().require_records(true);
    let xml = "<wiki xmlns='u'><info><name/></info><page><title/></page></wiki>";
    for (path, nearest) in [
        ("pgae", "/wiki/page"),
        ("Title", "/wiki/page/title"),
        ("/wiki/title", "/wiki/page/title"),
        ("{v}page", "/wiki/page"),
        ("/wikki/*", "/wiki"),
        ("/*/*/*/*", "/wiki"),
    ] {
        let mut feed = parser.record_feed(path).unwrap();
        feed.feed(xml).unwrap();
        let threaded = parser.clone().threads(2).part_size(8);
        for error in [
            parser.records(xml, path).unwrap().next().unwrap().unwrap_err(),
            parser
                .skip_bad_records()
                .records_from(xml.as_bytes(), path)
                .unwrap()
                .next_record()
                .unwrap_err(),
            feed.close().unwrap_err(),
            threaded.map_records(xml, path, drop, Ok).unwrap_err(),
        ] {
            assert_eq!(NoMatch::of(&error).unwrap().nearest_path(), nearest, "{path}");
        }
    }
    assert!(parser.records(xml, "title").unwrap().all(|record| record.is_ok()));
    assert_eq!(Parser::new().records(xml, "pgae").unwrap().count(), 0);
}

#[test]
fn an_input_that_is_cut_inside_a_character_has_an_end() {
    for text in ["<list><item/>", "<list><item/><item>&", "<list><item/></list>"] {
        let mut bytes = vec![0xFF, 0xFE];
        bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        bytes.push(b'<');
        let items = support::skipping::items_every_way(&Parser::new(), &bytes, "item", &[1]);
        assert!(matches!(items[..], [Item::Good(..), .., Item::Fatal(_)]), "{items:?}");
    }
}

#[test]
fn a_wrong_end_of_a_group_costs_no_later_record() {
    let stray = "<l><g><i>1</g></i><i>2</i></g><g><i>3</g><g><i>4</i></g></l>";
    assert_eq!(outline(stray, "/l/g/i"), ["!<i>1</g></i>", "<i>2</i>", "!<i>3", "<i>4</i>"]);
    let misspelt = "<l><g><i>1</i></gx> <g><i>2</i></x><i>3</i></gy></l>";
    let expected = ["<i>1</i>", "!</gx>", "<i>2</i>", "!</x>", "<i>3</i>", "!</gy>"];
    assert_eq!(outline(misspelt, "/l/g/i"), expected);
}

#[test]
fn a_comment_holds_no_record_even_after_heavy_damage() {
    let comment = format!("<!-- <i>dead</i>{} -->", " ".repeat(9000));
    let xml = format!("<l>{}<i>{comment}</i>{comment}<i/></l>", "<i>no end tag, yet".repeat(3000));
    let records = Parser::new().skip_bad_records().records(&xml, "i").unwrap();
    let texts = records.flatten().map(|record| record.as_node().text_content().into_owned());
    assert_eq!(texts.collect::<Vec<_>>(), ["", ""]);
}

#[test]
fn a_bad_start_tag_of_a_group_costs_only_its_attributes() {
    let xml = "<l><é n='A & B'><i>1</i></é><é n='x><i>2</i></é></l>";
    for path in ["i", "é/i", "/l/*/i"] {
        let expected = ["!<é n='A & B'>", "<i>1</i>", "!<é n='x>", "<i>2</i>"];
        assert_eq!(outline(xml, path), expected);
        let in_utf16: Vec<u8> =
            format!("\u{FEFF}{xml}").encode_utf16().flat_map(u16::to_be_bytes).collect();
        let items = support::skipping::items_every_way(&Parser::new(), &in_utf16, path, &[1]);
        assert!(matches!(
            items[..],
            [Item::Bad(..), Item::Good(..), Item::Bad(..), Item::Good(..)]
        ));
    }
    // Without its declaration, the names in it would mean something else.
    let group = "<g xmlns='u' n='&'><i/></g>";
    assert_eq!(outline(&format!("<l>{group}<i/></l>"), "i"), [&format!("!{group}"), "<i/>"]);
}

#[test]
fn a_record_is_not_blamed_for_the_open_section_of_a_later_one() {
    let errors = errors_of(&Parser::new(), "<l><i>a<i>b</i><i><![CDATA[c</i><i>d</i></l>");
    assert!(
        errors[0].message().contains("</i>") && errors[1].message().contains("]]>"),
        "{errors:?}"
    );
}

#[test]
fn a_slip_next_to_a_group_or_with_the_name_of_the_root_costs_no_record() {
    assert_eq!(outline("<l><g></b><i>1</i></g></l>", "g/i"), ["!</b>", "<i>1</i>"]);
    assert_eq!(
        outline("<l><head></haed><g><i>1</i></g></l>", "g/i"),
        ["!<head></haed>", "<i>1</i>"]
    );
    assert_eq!(outline("<l><g><i>1<l></i><i>2</i></g></l>", "g/i"), ["!<i>1<l></i>", "<i>2</i>"]);

    let series = Parser::new().several_documents(true);
    let items = outline_with(&series, "<i>1<?xml version='1.0'?></i><i>2</i>", "/i");
    assert_eq!(items.last().unwrap(), "<i>2</i>");
}

#[test]
fn a_reference_that_is_cut_by_a_record_does_not_take_that_along() {
    assert_eq!(outline("<l>R&<i/>&#3<i/></l>", "i"), ["!R&", "<i/>", "!&#3", "<i/>"]);
}
