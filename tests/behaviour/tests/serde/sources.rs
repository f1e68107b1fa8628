//! Values from records, threads and async inputs, and into writers and trees.

use quick_dom::{Document, Parser, Writer};
use quick_sax::asynchronous::TokioIo;
use quick_serde::WriteOptions;

use crate::helpers::*;

types! {
    #[serde(rename = "item")]
    struct Item { #[serde(rename = "@n")] n: usize, tag: Vec<String> }
}

fn list(count: usize) -> String {
    let item = |n| if n == 2 { "\n<item n='x'/>".to_owned() } else { format!("\n<item n='{n}'/>") };
    format!("<list>{}</list>", (0..count).map(item).collect::<String>())
}

fn outcome(item: Result<Item, Error>) -> Result<usize, String> {
    item.map(|item| item.n).map_err(|error| error.to_string())
}

fn expected(count: usize) -> Vec<Result<usize, String>> {
    let error = r#"4:7: /list/item[3]/@n: expected u64, found "x""#;
    (0..count).map(|n| if n == 2 { Err(error.to_owned()) } else { Ok(n) }).collect()
}

#[test]
fn a_bad_record_is_one_error_and_the_others_follow() -> Outcome {
    let xml = list(5);
    assert_eq!(quick_serde::records(&xml, "item")?.map(outcome).collect::<Vec<_>>(), expected(5));
    let moved = Options::new().records_from(std::io::Cursor::new(xml), "item")?;
    assert_eq!(
        std::thread::spawn(|| moved.map(outcome).collect::<Vec<_>>()).join().unwrap(),
        expected(5)
    );
    Ok(())
}

#[test]
fn records_become_values_on_several_threads() -> Outcome {
    let options = Options::new().parser(Parser::new().threads(2).part_size(20));
    let mut all = Vec::new();
    options.map_records(list(200), "item", outcome, |result| {
        all.push(result);
        Ok(())
    })?;
    assert_eq!(all, expected(200));
    Ok(())
}

#[tokio::test]
async fn records_become_values_as_they_arrive() -> Outcome {
    let xml = list(5);
    let mut all = Vec::new();
    let mut items = Options::new().records_async(TokioIo::new(xml.as_bytes()), "item")?;
    while let Some(item) = items.next_record().await.transpose() {
        all.push(outcome(item));
    }
    assert_eq!(all, expected(5));
    Ok(())
}

#[test]
fn a_pull_loop_and_a_series_give_values() -> Outcome {
    let xml = list(5);
    let mut reader = Parser::new().pull(&xml)?;
    let mut all = Vec::new();
    reader.next_child(0)?;
    while reader.next_child(1)?.is_some() {
        all.push(quick_serde::from_pull::<Item>(&mut reader).ok().map(|item| item.n));
    }
    assert_eq!(all, [Some(0), Some(1), None, Some(3), Some(4)]);
    let log = Options::new().typed_records(Parser::new().documents("<item n='0'/><item n='1'/>")?);
    assert_eq!(log.map(outcome).collect::<Vec<_>>(), expected(2));
    Ok(())
}

#[test]
fn values_go_into_a_writer_one_by_one() -> Outcome {
    let mut writer = Writer::with_options(Vec::new(), WriteOptions::new().pretty(true));
    writer.start("list")?.indent_children()?;
    Options::new().write_into(&mut writer, &Item { n: 1, tag: strings(["a"]) })?;
    writer.end()?;
    assert_eq!(
        writer.finish()?,
        b"<list>\n  <item n=\"1\">\n    <tag>a</tag>\n  </item>\n</list>\n"
    );
    Ok(())
}

#[test]
fn an_appended_value_means_what_it_would_if_written_there() -> Outcome {
    let mut document = Document::parse("<list xmlns='urn:l' xmlns:p='u'/>")?;
    let root = document.root()?.id();
    let item = Item { n: 1, tag: strings(["<"]) };
    let appended = Options::new().root("p:item").append_to(&mut document, root, &item)?;
    assert!(document.node(appended)?.child(("urn:l", "tag")).is_some());
    assert_eq!(quick_serde::from_node::<Item>(document.node(appended)?)?, item);

    let before = document.to_xml()?;
    assert!(Options::new().root("q:item").append_to(&mut document, root, &item).is_err());
    assert_eq!(document.to_xml()?, before);
    assert_eq!(
        before,
        r#"<list xmlns="urn:l" xmlns:p="u"><p:item n="1"><tag>&lt;</tag></p:item></list>"#
    );
    Ok(())
}

#[test]
fn the_parsers_options_and_resolver_apply() -> Outcome {
    let files = quick_sax::MemoryResolver::new().with("e", "<v>7</v>");
    let served = Options::new().parser(Parser::new().external_entities(true).resolver(files));
    assert_eq!(served.read_str::<V<u8>>("<!DOCTYPE r [<!ENTITY e SYSTEM 'e'>]><r>&e;</r>")?.v, 7);
    let lax = Options::new().parser(quick_sax::Parser::new().namespaces(false));
    assert_eq!(
        lax.read_str::<V<Vec<Option<u8>>>>("<r><p:v>1</p:v><p:v xsi:nil='1'/></r>")?.v,
        [Some(1), None]
    );
    Ok(())
}
