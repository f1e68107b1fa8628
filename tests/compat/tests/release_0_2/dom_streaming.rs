//! Trees from logs, from pull readers, from readers that move, and from several threads.

use quick_dom::{Document, Documents, Error, ErrorKind, Parser, RecordReader};

#[test]
fn a_log_holds_many_documents() -> Result<(), Error> {
    let parser = Parser::new();
    let mut log: Documents = parser.documents("<up/>\n<?xml version='1.0'?><down/><cut>")?;
    assert_eq!(log.next().unwrap()?.root()?.tag_name(), "up");
    assert_eq!(log.next().unwrap()?.root()?.tag_name(), "down");
    assert_eq!(log.next().unwrap().unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    assert!(log.next().is_none());

    let roots = Parser::new().several_documents(true).records("<a/><b/>", "/*")?;
    assert_eq!(roots.collect::<Result<Vec<_>, _>>()?.len(), 2);
    Ok(())
}

#[test]
fn a_pull_reader_gives_trees() -> Result<(), Error> {
    let parser = Parser::new().locations(true);
    let mut reader = parser.pull("<l xmlns='u'><a>1</a><b>\n<c/></b></l>")?;
    reader.next_child(0)?;
    reader.next_child(1)?;
    assert_eq!(Document::read_tree(&mut reader)?.to_xml()?, r#"<a xmlns="u">1</a>"#);
    reader.next_child(1)?;
    let b = parser.read_tree(&mut reader)?;
    assert_eq!(b.root()?.required_child("c")?.location().unwrap().line(), 2);

    let mut feed = parser.pull_feed();
    feed.feed("<l><a/>");
    feed.next_child(0)?;
    feed.next_child(1)?;
    assert!(feed.has_whole_element()?);
    assert_eq!(parser.read_tree(&mut feed)?.to_xml()?, "<a/>");
    Ok(())
}

#[test]
fn records_move_to_another_thread() -> Result<(), Error> {
    let xml = &b"<shop v='2'><aisle n='4'><item/><item/></aisle></shop>"[..];
    let records: RecordReader<_> = Parser::new().records_from(xml, "item")?;
    let mut records = records.until_root_closes();
    assert_eq!(*records.get_mut(), xml);
    let item = records.next().unwrap()?;
    assert!(item.record_ancestors().map(|it| it.tag_name()).eq(["aisle", "shop"]));
    assert_eq!(records.envelope().unwrap().attribute("v"), Some("2"));
    assert_eq!(std::thread::spawn(|| records.count()).join().unwrap(), 1);
    Ok(())
}

#[test]
fn a_feed_tells_when_its_stream_ends() -> Result<(), Error> {
    let mut feed = Parser::new().record_feed("/s/*")?;
    feed.feed("<s><a/>")?;
    assert!(!feed.has_root_closed());
    feed.feed("</s>")?;
    assert!(feed.has_root_closed() && feed.next_record().is_some());
    Ok(())
}

#[test]
fn threads_change_no_result() -> Result<(), Error> {
    let items: String = (0..200).map(|n| format!("<n>{n}</n>")).collect();
    let xml = format!("<l>{items}</l>");
    let parser = Parser::new().threads(2).part_size(100);
    assert_eq!(parser.parse(&xml)?, Document::parse(&xml)?);

    let mut numbers = Vec::new();
    let work = |record: Document| record.root()?.parse_text::<u32>();
    parser.map_records(&xml, "n", work, |number| {
        numbers.push(number?);
        Ok(())
    })?;
    assert!(numbers.into_iter().eq(0..200));
    Ok(())
}
