//! What a record knows of its file, and trees from a series or a pull reader.

use quick_dom::{Document, Parser};

use crate::helpers::*;

fn records(xml: &str, path: &str) -> Vec<Document> {
    Parser::new().records(xml, path).unwrap().map(Result::unwrap).collect()
}

fn roots(records: &[Document]) -> String {
    names(records.iter().map(|record| record.root().unwrap()))
}

#[test]
fn several_paths_match_at_once() {
    let xml = "<rss><title/><channel><title/><item><title/></item><x xmlns='a|b'><item/></x></channel></rss>";
    assert_eq!(roots(&records(xml, "channel/title|item")), "title item item");
    assert_eq!(roots(&records(xml, "/rss/title | {a|b}x")), "title x");
    assert_eq!(roots(&records(xml, "rss/nothing|/title|/rss/*/item")), "item");
    for bad in ["a|", "|a", "a||b", "a/|b", " a", &["a"; 65].join("|")] {
        assert!(Parser::new().records(xml, bad).is_err(), "{bad}");
    }
}

#[test]
fn a_record_has_the_start_tags_around_it() {
    let xml =
        "<r xmlns:p='u'><p:g n='1'>text<a/><a/></p:g><skipped k='v'/><g n='2'><a/></g><a/></r>";
    let around = |record: &Document| {
        record.record_ancestors().map(|ancestor| ancestor.to_string()).collect::<String>()
    };
    let root = r#"<r xmlns:p="u"/>"#;
    let [first, second] =
        [r#"<p:g xmlns:p="u" n="1"/>"#, r#"<g n="2"/>"#].map(|tag| format!("{tag}{root}"));
    assert_eq!(
        records(xml, "a").iter().map(around).collect::<Vec<_>>(),
        [&first, &first, &second, root]
    );
    assert_eq!(around(&records(xml, "/r/g/a")[2].clone()), second);
    assert_eq!(around(&parse(xml)), "");
}

#[test]
fn a_deep_record_is_dropped_without_recursion() {
    let xml = format!("{}<a/>{}", "<g>".repeat(9000), "</g>".repeat(9000));
    let small_stack = std::thread::Builder::new().stack_size(200 << 10);
    let count = small_stack.spawn(move || records(&xml, "a")[0].record_ancestors().count());
    assert_eq!(count.unwrap().join().unwrap(), 9000);
}

#[test]
fn language_and_base_are_inherited_in_trees_and_records_alike() {
    let xml = "<feed xml:lang='de' xml:base='http://example.org/x/y'><g xml:base='../z/'>\
        <entry><a k='v'/><b xml:lang='' xml:base='b.html'/></entry></g></feed>";
    for document in [parse(xml), records(xml, "entry").remove(0)] {
        let attribute = find(&document, "a").attribute_node("k").unwrap();
        assert_eq!(attribute.language(), Some("de"));
        assert_eq!(attribute.base_uri().unwrap(), "http://example.org/z/");
        assert_eq!(find(&document, "b").language(), None);
        assert_eq!(find(&document, "b").base_uri().unwrap(), "http://example.org/z/b.html");
    }
    let relative = parse("<a xml:base='../x/'><b xml:base='y'/><c/></a>");
    assert_eq!(find(&relative, "b").base_uri().unwrap(), "../x/y");
    assert_eq!(parse("<a/>").as_node().base_uri(), None);
}

#[test]
fn a_series_gives_trees_with_their_own_source_and_places() -> Outcome {
    let parts: [&[u8]; 3] = [
        b"<a  k='1'/>\n",
        b"<?xml version='1.0' encoding='Shift_JIS'?>\n<b >\x87\x90</b><!--end-->\n",
        b"<!DOCTYPE c [<!ENTITY e 'x'>]><c>&e;</c>",
    ];
    let input = [&parts.concat()[..], b"<broken>"].concat();
    let mut documents = Parser::new().preserve(true).locations(true).documents(&input)?;
    for (part, line) in parts.into_iter().zip([1, 3, 4]) {
        let document = documents.next().unwrap()?;
        assert_eq!(bytes(&document, Default::default())?, part);
        let location = document.root()?.location().unwrap();
        assert_eq!(location.line(), line);
        assert!(input[..location.range().end as usize].ends_with(b">"));
    }
    assert!(documents.next().unwrap().is_err() && documents.next().is_none());
    assert!(Parser::new().several_documents(true).parse("<a/><b/>").is_err());
    Ok(())
}

#[test]
fn records_go_on_through_a_series() -> Outcome {
    let parser = Parser::new().several_documents(true);
    let all: Vec<_> = parser.records("<a><i/></a><b><i/></b>", "i")?.collect::<Result<_, _>>()?;
    assert_eq!(names(all.iter().flat_map(Document::record_ancestors)), "a b");

    let mut feed = parser.record_feed("/*")?;
    feed.feed("<one/>\n<two/>")?;
    assert_eq!(roots(&std::iter::from_fn(|| feed.next_record()).collect::<Vec<_>>()), "one two");
    Ok(())
}

#[test]
fn a_pulled_tree_equals_the_record() -> Outcome {
    let item =
        "<item k='&e;' s='J&ouml;rg'>&e;<![CDATA[c]]><!--c--><q:x xmlns:q='v'/>&ouml;</item>\n";
    let xml =
        format!("<!DOCTYPE r SYSTEM 'r' [<!ENTITY e 'x'>]><r xmlns='u'>{}</r>", item.repeat(400));
    for parser in [Parser::new(), Parser::new().keep_entity_references(true).locations(true)] {
        let mut reader = parser.sax_parser().pull(&xml)?;
        reader.next_child(0)?;
        for record in parser.records(&xml, "item")? {
            reader.next_child(1)?;
            let pulled = parser.read_tree(&mut reader)?;
            let record = record?;
            assert_eq!(
                (pulled.to_xml()?, pulled.root()?.location()),
                (record.to_xml()?, record.root()?.location())
            );
        }
        assert!(reader.next_child(1)?.is_none());
    }
    Ok(())
}

#[test]
fn the_envelope_is_that_of_the_latest_record() -> Outcome {
    let mut records =
        Parser::new().several_documents(true).records("<a><i/></a><b><i/></b><c/>", "i")?;
    for root in ["a", "b"] {
        records.next().unwrap()?;
        assert_eq!(records.envelope().unwrap().tag_name(), root);
    }
    Ok(())
}

#[test]
fn an_ancestor_inherits_from_those_around_it() {
    let record = &records("<f xml:lang='de' xml:base='a/'><g xml:base='b/'><i/></g></f>", "i")[0];
    let parent = record.record_ancestors().next().unwrap();
    assert_eq!((parent.language(), parent.base_uri().as_deref()), (Some("de"), Some("a/b/")));
}
