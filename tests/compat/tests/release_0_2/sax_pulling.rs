//! Reading in a loop: from an input, from bytes that are fed, and as owned events.

use std::io::Read;

use quick_sax::pull::{
    ElementSource, Event, OwnedEvent, OwnedEvents, OwnedName, OwnedStartTag, PullFeed, PullInput,
    PullReader, StartTag,
};
use quick_sax::{Error, ErrorKind, InputSource, Limits, MemoryResolver, Parser, Version, Writer};

const XML: &str = "<?xml version='1.0'?>\
    <!DOCTYPE a [<!ELEMENT a (b)><!ELEMENT b ANY><!ENTITY e SYSTEM 'e.xml'>]>\
    <a> <b>x&amp;y<![CDATA[<]]>&e;<!--c--><?t d?></b></a>";

const EVENTS: &str =
    "xml true;doctype a;<a>;space( );<b>;x&y;cdata <;skipped e;comment c;?t d;</b>;</a>";

/// Validates [`XML`] and skips its external entity.
fn reader() -> Result<PullReader<<&'static str as PullInput>::Reader>, Error> {
    let reader = Parser::new().validation(true).pull(XML)?;
    Ok(reader.keep_cdata(true).whole_text(true).resolver(MemoryResolver::new().skip_unknown(true)))
}

fn describe(event: Event) -> String {
    match event {
        Event::Declaration(declaration) => {
            format!("xml {}", declaration.version() == Version::V1_0)
        }
        Event::Doctype(dtd) => format!("doctype {}", dtd.name()),
        Event::Start(tag) => format!("<{}>", tag.name()),
        Event::End(name) => format!("</{name}>"),
        Event::Text(text) => text.to_owned(),
        Event::Cdata(text) => format!("cdata {text}"),
        Event::IgnorableWhitespace(text) => format!("space({text})"),
        Event::Comment(text) => format!("comment {text}"),
        Event::Instruction { target, data } => format!("?{target} {data}"),
        Event::SkippedEntity(name) => format!("skipped {name}"),
        _ => unreachable!(),
    }
}

#[test]
fn every_event_is_pulled() -> Result<(), Error> {
    let (mut reader, mut seen) = (reader()?, Vec::new());
    while let Some(event) = reader.next()? {
        seen.push(describe(event));
    }
    assert_eq!(seen.join(";"), EVENTS);
    Ok(())
}

#[test]
fn every_event_can_be_kept() -> Result<(), Error> {
    let events: OwnedEvents<_> = reader()?.into_iter();
    let events = events.collect::<Result<Vec<_>, _>>()?;
    let lent: Vec<_> = events.iter().map(|it| describe(it.as_event())).collect();
    assert_eq!(lent.join(";"), EVENTS);

    let owned = events.into_iter().map(|event| match event {
        OwnedEvent::Declaration(declaration) => {
            format!("xml {}", declaration.version() == Version::V1_0)
        }
        OwnedEvent::Doctype(dtd) => format!("doctype {}", dtd.name()),
        OwnedEvent::Start(tag) => format!("<{}>", tag.name()),
        OwnedEvent::End(name) => format!("</{}>", name.as_name()),
        OwnedEvent::Text(text) => text,
        OwnedEvent::Cdata(text) => format!("cdata {text}"),
        OwnedEvent::IgnorableWhitespace(text) => format!("space({text})"),
        OwnedEvent::Comment(text) => format!("comment {text}"),
        OwnedEvent::Instruction { target, data } => format!("?{target} {data}"),
        OwnedEvent::SkippedEntity(name) => format!("skipped {name}"),
        _ => unreachable!(),
    });
    assert_eq!(owned.collect::<Vec<_>>().join(";"), EVENTS);
    assert!(matches!(Event::Text("t").into_owned(), OwnedEvent::Text(text) if text == "t"));
    Ok(())
}

#[test]
fn a_start_tag_has_its_parts() -> Result<(), Error> {
    let mut reader = Parser::new().pull("<p:a xmlns:p='urn:p' k='v'/>")?;
    let tag: StartTag = reader.next_child(0)?.unwrap();
    assert_eq!((tag.name().qname(), tag.local_name(), tag.depth()), ("p:a", "a", 1));
    assert_eq!((tag.attribute("k"), tag.attributes().get("k")), (Some("v"), Some("v")));
    assert!(tag.declarations().eq([(Some("p"), "urn:p")]));

    let (name, tag) = (OwnedName::from(tag.name()), OwnedStartTag::from(tag));
    drop(reader);
    assert_eq!((tag.name(), tag.attribute("k")), (name.as_name(), Some("v")));
    assert_eq!(tag.as_tag().local_name(), "a");
    Ok(())
}

#[test]
fn children_are_read_or_skipped() -> Result<(), Error> {
    let xml = "<row><c>1<i>2</i></c><note><b/></note><c>3</c></row>";
    let mut reader = Parser::new().pull_from(xml.as_bytes());
    let row = reader.next_child(0)?.unwrap().depth();
    let mut cells = Vec::new();
    while let Some(child) = reader.next_child(row)? {
        if child.name() == "c" {
            cells.push(reader.read_text()?.to_owned());
        } else {
            reader.skip()?;
            assert_eq!(reader.event().map(describe).as_deref(), Some("</note>"));
        }
    }
    assert_eq!(cells, ["12", "3"]);
    assert!(reader.has_root_closed() && reader.next()?.is_none());
    assert_eq!(reader.get_mut().read(&mut [0])?, 0);
    assert_eq!(reader.into_inner().read(&mut [0])?, 0);
    Ok(())
}

#[test]
fn any_input_is_pulled() -> Result<(), Error> {
    fn text_of(input: impl PullInput) -> Result<String, Error> {
        let mut reader = Parser::new().pull(input)?;
        reader.next_child(0)?;
        Ok(reader.read_text()?.to_owned())
    }

    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, "<a>t</a>")?;
    assert_eq!(text_of(file.path())?, "t");
    assert_eq!(text_of(file.reopen()?)?, "t");
    assert_eq!(text_of(&b"<a>t</a>"[..])?, "t");
    assert_eq!(text_of(String::from("<a>t</a>"))?, "t");
    assert_eq!(text_of(InputSource::from("<a>t</a>"))?, "t");
    Ok(())
}

#[test]
fn an_error_follows_the_events_before_it_and_stays() -> Result<(), Error> {
    let mut reader = Parser::new().pull("<a></b>")?;
    assert_eq!(reader.next()?.map(describe).as_deref(), Some("<a>"));
    assert_eq!(reader.next().unwrap_err().kind(), ErrorKind::Syntax);
    assert_eq!(reader.next().unwrap_err().kind(), ErrorKind::Syntax);
    Ok(())
}

#[test]
fn a_series_of_documents_is_copied() -> Result<(), Error> {
    let parser = Parser::new().several_documents(true);
    let (mut log, mut copies) = (parser.pull("<up k='1'/><down>t</down>")?, Vec::new());
    while log.next_document()? {
        let mut writer = Writer::new(Vec::new());
        while let Some(event) = log.next()? {
            writer.event(event)?;
        }
        copies.push(String::from_utf8(writer.finish()?).unwrap());
    }
    assert_eq!(copies, [r#"<up k="1"/>"#, "<down>t</down>"]);
    Ok(())
}

#[test]
fn an_element_is_sent_as_a_document() -> Result<(), Error> {
    let parser = Parser::new().limits(Limits::untrusted());
    let mut reader = parser.pull("<a xmlns='u'><b>1</b><c/></a>")?;
    assert_eq!(ElementSource::limits(&reader), Limits::untrusted());
    reader.next_child(0)?;
    reader.next_child(1)?;
    let mut writer = Writer::new(Vec::new());
    reader.wait_for_element()?.send_element(&mut writer)?;
    assert_eq!(writer.finish()?, br#"<b xmlns="u">1</b>"#);
    assert_eq!(reader.next_child(1)?.unwrap().local_name(), "c");
    Ok(())
}

#[test]
fn a_feed_says_when_it_needs_input() -> Result<(), Error> {
    let mut feed: PullFeed = Parser::new().pull_feed().whole_text(true);
    feed.set_system_id("chat.xml")?;
    feed.set_encoding("ISO-8859-1")?;
    feed.feed("<chat xmlns='u'>\n<line>caf".as_bytes());
    feed.next_child(0)?;
    assert_eq!(feed.next_child(1)?.unwrap().local_name(), "line");
    let location = feed.location();
    assert_eq!(
        (location.system_id(), location.line(), location.column()),
        (Some("chat.xml"), 2, 1)
    );
    assert_eq!((feed.depth(), feed.lookup_namespace_uri(None)), (2, Some("u")));
    assert!(!feed.has_whole_element()? && feed.read_text()?.is_none() && feed.needs_input());

    feed.feed(&b"\xE9</line><noise>"[..]);
    assert_eq!(feed.read_text()?, Some("café"));
    feed.next_child(1)?;
    assert!(!feed.skip()?);
    feed.feed("</noise></chat>".as_bytes());
    assert!(feed.next_child(1)?.is_none() && !feed.needs_input() && feed.has_root_closed());
    feed.close();
    assert!(feed.next()?.is_none());
    Ok(())
}

#[test]
fn a_feed_knows_the_prolog_of_its_document() -> Result<(), Error> {
    let feed = Parser::new().validation(true).several_documents(true).pull_feed();
    let mut feed = feed.keep_cdata(true).resolver(MemoryResolver::new().skip_unknown(true));
    feed.feed(XML);
    feed.close();
    assert!(feed.next_document()?);
    feed.next_child(0)?;
    assert!(feed.declaration().is_some() && feed.warnings().is_empty());
    assert_eq!(feed.dtd().unwrap().name(), "a");
    assert!(feed.has_whole_element()?);
    feed.send_element(())?;
    assert!(!feed.next_document()?);
    Ok(())
}
