//! A large input as a series of small trees.

use quick_dom::{Document, ErrorKind, InputSource, Parser};

use crate::helpers::*;

fn records(xml: &str, path: &str) -> Vec<Document> {
    let input = InputSource::from_reader(xml.as_bytes());
    Parser::new().records(input, path).unwrap().map(Result::unwrap).collect()
}

#[test]
fn a_path_selects_by_name_parent_root_and_namespace() {
    let xml = "<f xmlns:p='a/b'><e n='1'/><p:e n='2'/><g n='3'><f><e n='4'><e n='5'/></e></f><e n='6'/></g></f>";
    for (path, expected) in [
        ("e", "1246"),
        ("f/e", "124"),
        ("/f/e", "12"),
        ("/f/*", "123"),
        ("{a/b}e", "2"),
        ("{}e", "146"),
        ("p:e", "2"),
        ("/e", ""),
    ] {
        let number =
            |record: &Document| record.document_element().unwrap().get_attribute("n").to_owned();
        assert_eq!(records(xml, path).iter().map(number).collect::<String>(), expected, "{path}");
    }
}

#[test]
fn a_malformed_path_is_refused() {
    for path in ["", "/", "a//b", "a/", "{u", "a[1]"] {
        assert_eq!(Parser::new().record_feed(path).unwrap_err().kind(), ErrorKind::NotSupported);
    }
}

#[test]
fn a_record_has_its_content_namespaces_and_place() {
    let record = "<e xmlns:p='inner'>&t;<!--c--><![CDATA[d]]><?p?></e>";
    let xml = format!(
        "<!DOCTYPE f [<!ENTITY t 'T'>]><f xmlns='d' xmlns:p='outer' xmlns:q='q'>\n {record}</f>"
    );
    let found = records(&xml, "e").remove(0);
    let expected = "<e xmlns='d' xmlns:p='inner' xmlns:q='q'>T<!--c--><![CDATA[d]]><?p?></e>";
    assert_eq!(found, parse(expected));
    let at = find(&found, "e").location().unwrap();
    assert_eq!((at.line(), at.column()), (2, 2));
    assert_eq!(&xml[at.range().start as usize..at.range().end as usize], record);
}

#[test]
fn a_record_goes_to_another_thread() {
    let record = records("<f><e>1</e></f>", "e").remove(0);
    assert_eq!(std::thread::spawn(move || record.to_string()).join().unwrap(), "<e>1</e>");
}

#[test]
fn an_error_comes_once_after_the_good_records() -> Outcome {
    for xml in ["<f><e/><e/><e></f><e/>", "<f><e/><e/><e>", "<f><e/><e/></f><f/>"] {
        let outcomes: Vec<_> =
            Parser::new().records(xml, "e")?.map(|record| record.is_ok()).collect();
        assert_eq!(outcomes, [true, true, false], "{xml}");
    }
    Ok(())
}

#[test]
fn a_fed_record_is_ready_at_its_last_byte() -> Outcome {
    let mut feed = Parser::new().record_feed("/stream/*")?;
    feed.feed("<stream>")?;
    for stanza in ["<m>é</m>", "<p/>"] {
        for byte in stanza.bytes() {
            assert!(feed.next_record().is_none());
            feed.feed([byte])?;
        }
        assert_eq!(feed.next_record(), Some(parse(stanza)));
    }
    assert!(feed.feed("<last/></wrong>").is_err());
    assert_eq!(feed.next_record(), Some(parse("<last/>")));
    Ok(())
}

#[test]
fn records_are_copied_into_one_output() -> Outcome {
    let mut writer = quick_sax::Writer::new(Vec::new());
    writer.start("kept")?;
    for record in records("<?xml version='1.0'?><f xmlns='d'><e>1</e><e>2</e></f>", "e") {
        record.as_node().write_into(&mut writer)?;
    }
    writer.end()?;
    assert_eq!(writer.finish()?, br#"<kept><e xmlns="d">1</e><e xmlns="d">2</e></kept>"#);
    Ok(())
}

#[test]
fn records_are_the_same_under_tight_limits_however_they_are_cut() -> Outcome {
    let record = |number| format!("\n<p:a k='{number}&u;'>&e;<!--c--><![CDATA[d]]></p:a>");
    let body: String = (0..3000).map(record).collect();
    let xml = format!("<!DOCTYPE r SYSTEM 's' [<!ENTITY e '<b/>'>]><r xmlns:p='u'>{body}</r>");
    let mut limits = quick_dom::Limits::default();
    limits.growth_allowance = 1000;
    limits.max_growth_factor = 2;
    let parser = Parser::new().limits(limits).keep_entity_references(true);
    let describe = |record: Document| format!("{record} {:?}", record.root().unwrap().location());
    let pulled: Vec<_> =
        parser.records(&xml, "a")?.map(|record| describe(record.unwrap())).collect();
    assert_eq!(pulled.len(), 3000);
    for (size, taken_each_time) in [(7, usize::MAX), (20_000, 150), (xml.len(), 0)] {
        let mut feed = parser.record_feed("a")?;
        let mut fed = Vec::new();
        for chunk in xml.as_bytes().chunks(size) {
            feed.feed(chunk)?;
            fed.extend(
                std::iter::from_fn(|| feed.next_record()).take(taken_each_time).map(describe),
            );
        }
        feed.close()?;
        feed.reset();
        feed.feed("<second>")?;
        assert_eq!(feed.envelope().map(|root| root.tag_name()), Some("second"));
        fed.extend(std::iter::from_fn(|| feed.next_record()).map(describe));
        assert!(fed == pulled, "in chunks of {size}");
    }
    Ok(())
}

#[test]
fn an_error_behind_many_records_from_entities_is_not_lost() -> Outcome {
    let inner = "<a/>".repeat(200);
    let outer = "&e;".repeat(200);
    let mut feed = Parser::new().record_feed("a")?;
    feed.feed(format!("<!DOCTYPE r [<!ENTITY e '{inner}'>]><r>{outer}</wrong>"))?;
    assert_eq!(std::iter::from_fn(|| feed.next_record()).count(), 40_000);
    assert!(feed.close().unwrap_err().message().contains("wrong"));
    assert!(feed.feed("<a/>").is_err());
    Ok(())
}
