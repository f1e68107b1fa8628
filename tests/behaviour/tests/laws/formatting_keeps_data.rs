//! Text and validity are the same after formatting, and a second run changes nothing.

use proptest::prelude::*;
use proptest::sample::select;
use quick_dom::{Document, NodeType, Parser, WriteOptions, Writer};

use crate::converted::changes;
use crate::generators::{prose, sample, seeded};

fn formatter() -> impl Strategy<Value = WriteOptions> {
    let pretty = WriteOptions::new().pretty(true);
    let like_qxml =
        pretty.clone().keep_spelling(true).keep_blank_lines(true).keep_trailing_comments(true);
    select(vec![
        pretty,
        like_qxml.clone(),
        like_qxml.max_tag_width(30),
        WriteOptions::new().compact(true).keep_spelling(true),
    ])
}

fn read(bytes: &[u8]) -> Document {
    Parser::new().preserve(true).parse(bytes).unwrap()
}

fn formatted(bytes: &[u8], options: &WriteOptions) -> Vec<u8> {
    let mut written = Vec::new();
    read(bytes).write_to(&mut written, options.clone()).unwrap();
    written
}

/// The text of each element that has some, or that has no element in it. A schema sees all of those.
fn texts(document: &Document) -> Vec<String> {
    let mut texts = Vec::new();
    for element in document.as_node().descendants().filter_map(|node| node.as_element()) {
        let has_words = element.child_nodes().any(|child| {
            child.node_type() != NodeType::Element
                && child.node_type() != NodeType::Comment
                && child.node_type() != NodeType::ProcessingInstruction
                && !child.text_content().trim().is_empty()
        });
        let text = element.text_content().into_owned();
        // Comments that have lines of their own may be indented anew.
        let is_leaf = element.child_elements().next().is_none() && !text.contains('\n');
        if has_words || is_leaf {
            texts.push(text);
        }
    }
    texts
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn text_stays(sample in sample(), options in formatter()) {
        let once = formatted(&sample.bytes, &options);
        let (before, after) = (texts(&read(&sample.bytes)), texts(&read(&once)));
        let mut rest = after.iter();
        prop_assert!(before.iter().all(|text| rest.any(|kept| kept == text)), "{before:?} became {after:?}");
    }

    #[test]
    fn a_second_run_changes_nothing(sample in sample(), options in formatter()) {
        let once = formatted(&sample.bytes, &options);
        let twice = formatted(&once, &options);
        prop_assert_eq!(String::from_utf8_lossy(&once), String::from_utf8_lossy(&twice));
    }

    #[test]
    fn text_that_is_all_markup_stays(prose in prose(), options in formatter()) {
        let once = String::from_utf8(formatted(prose.document.as_bytes(), &options)).unwrap();
        prop_assert!(once.contains(&prose.passage), "{once}");
        if prose.is_known {
            let mut writer = Writer::with_options(Vec::new(), WriteOptions::new().auto_indent(true));
            quick_sax::parse(&prose.document, &mut writer).unwrap();
            let streamed = String::from_utf8(writer.finish().unwrap()).unwrap();
            prop_assert!(streamed.contains(&prose.passage), "{streamed}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn so_a_comparison_finds_no_change(sample in sample(), is_compact in any::<bool>()) {
        let tree = Parser::new().preserve(true).parse(&sample.bytes).unwrap();
        let options = WriteOptions::new().pretty(!is_compact).compact(is_compact);
        let formatted = tree.to_xml_with(options).unwrap();
        prop_assert_eq!(changes(&tree, &Document::parse(&formatted).unwrap()), [""; 0], "{}", formatted);
    }
}
