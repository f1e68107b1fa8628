//! The pull reader.

use std::io::{self, Read};

use quick_sax::pull::{ElementSource, Event, OwnedEvent, PullFeed};
use quick_sax::{Error, ErrorKind, Halt, Limit, Limits, MemoryResolver, Parser, Writer};
use support::{Transcript, check_pulling};

use crate::common::*;

fn short(event: Event<'_>) -> String {
    match event {
        Event::Start(tag) => format!("<{}>", tag.name()),
        Event::End(name) => format!("</{name}>"),
        Event::Text(text) => text.to_owned(),
        other => format!("{other:?}"),
    }
}

fn rest(feed: &mut PullFeed) -> Vec<String> {
    std::iter::from_fn(|| feed.next().unwrap().map(short)).collect()
}

fn fed(xml: &str) -> PullFeed {
    let mut feed = Parser::new().pull_feed();
    feed.feed(xml);
    feed
}

#[test]
fn pulling_gives_what_pushing_does_under_every_setting() {
    // Long enough for many batches, of which some end inside an entity or a text.
    let body = format!(
        "{}{}",
        "<b k='&t;'/>x&e;\r\n<p:c q='1'>&t;</p:c>".repeat(1500),
        "é&lt;".repeat(9000)
    );
    let long = SAMPLE.replace("</a>", &format!("{body}</a>"));
    let plain = Parser::new;
    for parser in [
        plain(),
        plain().namespaces(false),
        plain().namespace_prefixes(true),
        plain().string_interning(true).whole_text(true),
        plain().validation(true),
    ] {
        check_pulling(&parser, SAMPLE.as_bytes(), "a.xml", &[1, 2, 7]).unwrap();
        check_pulling(&parser, long.as_bytes(), "a.xml", &[5000]).unwrap();
    }
    check_pulling(&plain(), &utf16(&long, u16::to_le_bytes), "a.xml", &[999]).unwrap();
}

#[test]
fn text_is_whole_unless_asked_otherwise() {
    let xml = "<a>x&amp;<![CDATA[y]]>z<b/></a>";
    assert_eq!(rest(&mut fed(xml)), ["<a>", "x&yz", "<b>", "</b>", "</a>"]);
    assert_eq!(rest(&mut fed(xml).keep_cdata(true))[1..4], ["x&", r#"Cdata("y")"#, "z"]);
    assert_eq!(rest(&mut fed(xml).whole_text(false))[1..5], ["x", "&", "y", "z"]);
}

#[test]
fn the_reader_knows_its_place() -> Result<(), Error> {
    let mut reader = Parser::new().pull("<a xmlns:p='1'>\n<b xmlns:p='2'>x&amp;y</b><c/></a>")?;
    let mut places = Vec::new();
    while reader.next()?.is_some() {
        let at = reader.location();
        let uri = reader.lookup_namespace_uri(Some("p")).unwrap();
        places.push(format!("{} {at}+{} {uri}", reader.depth(), at.range().count()));
        assert_eq!(reader.has_root_closed(), reader.depth() == 0);
    }
    let expected =
        "1 1:1+15 1|1 1:16+1 1|2 2:1+15 2|2 2:16+7 2|1 2:23+4 2|2 2:27+4 1|1 2:31+0 1|0 2:31+4 1";
    assert_eq!(places.join("|"), expected);
    assert!(reader.next()?.is_none() && reader.event().is_none());
    Ok(())
}

#[test]
fn each_call_stops_on_the_end_tag() -> Result<(), Error> {
    let xml =
        "<!DOCTYPE r SYSTEM 'r'><r><a><x/>1</a><b>2<i>3</i><!--c-->&e;</b><c/><d><deep/></d>4</r>";
    let mut reader = Parser::new().pull(xml)?;
    assert_eq!(reader.skip().unwrap_err().kind(), ErrorKind::NotSupported);
    let root = reader.next_child(0)?.unwrap().depth();
    reader.next_child(root)?;
    reader.skip()?;
    assert_eq!(short(reader.event().unwrap()), "</a>");
    reader.next_child(root)?;
    assert_eq!(reader.read_text()?, "23&e;");
    assert_eq!(short(reader.event().unwrap()), "</b>");
    reader.next_child(root)?;
    assert_eq!(reader.read_text()?, "");
    assert_eq!(reader.next_child(root)?.unwrap().name(), "d");
    assert!(reader.next_child(root)?.is_none());
    assert_eq!(short(reader.event().unwrap()), "</r>");
    assert!(reader.next_child(root)?.is_none());
    assert!(reader.next_child(0)?.is_none());
    Ok(())
}

#[test]
fn a_feed_finishes_a_call_that_ran_out_of_input() -> Result<(), Error> {
    let begun = || {
        let mut feed = fed("<r><a>1<b>2");
        feed.next_child(0).map(drop).and_then(|()| feed.next_child(1).map(drop)).map(|()| feed)
    };
    let mut again = begun()?;
    let mut switched = begun()?;
    let mut skipping = begun()?;
    assert!(again.read_text()?.is_none() && switched.read_text()?.is_none() && !skipping.skip()?);
    assert!(again.needs_input());
    [&mut again, &mut switched, &mut skipping]
        .into_iter()
        .for_each(|feed| feed.feed("3</b></a><c/>"));
    assert_eq!(again.read_text()?, Some("123"));
    assert_eq!(rest(&mut switched), ["123", "</a>", "<c>", "</c>"]);
    assert_eq!(rest(&mut skipping), ["<c>", "</c>"]);
    Ok(())
}

#[test]
fn an_error_comes_last_and_stays() {
    let mut feed = fed("<a>legal&oops;</a>");
    assert_eq!([(); 2].map(|()| short(feed.next().unwrap().unwrap())), ["<a>", "legal"]);
    for _ in 0..2 {
        assert_eq!(line_and_column(&feed.next().unwrap_err()), (1, 9));
    }
    let owned: Vec<_> = Parser::new().pull("<a>legal&oops;</a>").unwrap().into_iter().collect();
    assert!(matches!(owned[..], [Ok(OwnedEvent::Start(_)), Ok(OwnedEvent::Text(_)), Err(_)]));
}

/// Gives one piece for each read.
struct Script(std::vec::IntoIter<io::Result<&'static str>>);

impl Read for Script {
    fn read(&mut self, mut room: &mut [u8]) -> io::Result<usize> {
        io::Write::write(&mut room, self.0.next().expect("nothing more may be read")?.as_bytes())
    }
}

#[test]
fn nothing_is_read_while_an_event_is_complete_and_a_read_may_time_out() -> Result<(), Error> {
    let [late, lost] =
        [io::ErrorKind::TimedOut, io::ErrorKind::ConnectionReset].map(|kind| Err(kind.into()));
    let mut reader =
        Parser::new().pull_from(Script(vec![Ok("<a><b>1"), late, Ok("2</b>3"), lost].into_iter()));
    reader.next_child(0)?;
    reader.next_child(1)?;
    assert!(reader.read_text().unwrap_err().is_temporary());
    assert_eq!(reader.read_text()?, "12");
    assert_eq!(short(reader.next()?.unwrap()), "3");
    assert_eq!([(); 2].map(|()| reader.next().unwrap_err().kind()), [ErrorKind::Io; 2]);
    Ok(())
}

#[test]
fn an_element_is_sent_with_all_its_events_and_their_places() -> Result<(), Error> {
    let mut reader = Parser::new().pull(SAMPLE)?;
    reader.next_child(0)?;
    let mut sent = Transcript::default();
    reader.send_element(&mut sent)?;
    let pushed = Transcript::of(&Parser::new(), SAMPLE);
    let root = |transcript: &Transcript| {
        let from_start = transcript
            .lines
            .iter()
            .zip(&transcript.places)
            .skip_while(|entry| !entry.0.starts_with("start "));
        from_start
            .take_while(|entry| entry.0 != "end a")
            .map(|entry| format!("{entry:?}"))
            .collect::<Vec<_>>()
    };
    assert!(root(&pushed).len() > 10);
    assert_eq!(root(&sent), root(&pushed));
    assert_eq!(short(reader.event().unwrap()), "</a>");
    assert_eq!(reader.send_element(()).unwrap_err().kind(), ErrorKind::NotSupported);
    Ok(())
}

#[test]
fn the_rest_of_an_element_is_skipped_when_its_handler_gives_up() -> Result<(), Error> {
    let mut feed = fed("<r><a>\n<bad/><x/></a><b/></r>");
    feed.next_child(0)?;
    feed.next_child(1)?;
    let refuse = on_start(|_, name, _| if name == "bad" { Err(Halt::from("no")) } else { Ok(()) });
    let error = feed.send_element(refuse).unwrap_err();
    assert_eq!(format!("{error:#}"), "2:1: no\n2 | <bad/><x/></a><b/></r>\n  | ^");
    assert_eq!(rest(&mut feed), ["<b>", "</b>", "</r>"]);
    Ok(())
}

#[test]
fn a_feed_keeps_an_element_until_it_is_whole_but_not_beyond_the_limit() -> Result<(), Error> {
    let start = |limits| {
        let mut feed = Parser::new().limits(limits).pull_feed();
        feed.feed("<r><a>");
        feed.next_child(0).map(drop).and_then(|()| feed.next_child(1).map(drop)).map(|()| feed)
    };
    let mut feed = start(Limits::default())?;
    let piece = "<b k='v'/>".repeat(1000);
    for _ in 0..10 {
        feed.feed(&piece);
        assert!(!feed.has_whole_element()? && feed.send_element(()).is_err());
    }
    feed.feed("</a><c/>");
    let mut writer = Writer::new(Vec::new());
    feed.send_element(&mut writer)?;
    assert_eq!(writer.finish()?.len(), "<a></a>".len() + 10 * piece.len());
    assert_eq!(rest(&mut feed), ["<c>", "</c>"]);

    let mut limited = start(Limits::untrusted())?;
    limited.feed(piece.repeat(120));
    assert_eq!(
        limited.has_whole_element().unwrap_err().kind(),
        ErrorKind::Limit(Limit::RecordBytes)
    );
    Ok(())
}

#[test]
fn external_entities_come_from_the_resolver() -> Result<(), Error> {
    let files = MemoryResolver::new().with("e.xml", "\n<b k='v'>in</b>");
    let xml = "<!DOCTYPE a [<!ENTITY e SYSTEM 'e.xml'>]><a>&e;out</a>";
    let mut reader = Parser::new().external_entities(true).pull(xml)?.resolver(files);
    reader.next_child(0)?;
    assert_eq!(reader.next_child(1)?.unwrap().attribute("k"), Some("v"));
    assert!(reader.location().to_string().ends_with("e.xml:2:1"));
    reader.skip()?;
    assert_eq!(reader.read_text()?, "out");
    Ok(())
}

#[test]
fn a_reader_and_its_events_can_cross_threads() -> Result<(), Box<dyn std::error::Error>> {
    fn assert_send<T: Send>(value: T) -> T {
        value
    }
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, "<a>")?;
    let mut reader = assert_send(Parser::new().pull(file.path())?);
    assert_send(assert_send(reader.next()?).map(Event::into_owned));
    assert_eq!(reader.next().unwrap_err().location().unwrap().system_id(), file.path().to_str());
    assert_send((Parser::new().pull("<a/>")?.into_iter(), Parser::new().pull_from(io::empty())));
    Ok(())
}

#[test]
fn warnings_are_kept_and_a_validity_error_lets_you_go_on() -> Result<(), Error> {
    let xml = "<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST nobody k CDATA #IMPLIED>]><a k='v'>text</a>";
    let mut reader = Parser::new().validation(true).pull(xml)?;
    assert_eq!(reader.next_child(0).unwrap_err().kind(), ErrorKind::Invalid);
    reader.next_child(0)?;
    assert_eq!(reader.read_text()?, "text");
    assert_says(&reader.warnings()[0], "nobody");
    Ok(())
}
