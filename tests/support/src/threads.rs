//! An input must give the same trees, positions and error on several threads as on one.

use std::fmt::Write;

use quick_dom::{Document, Error, InputSource, Node, Parser};

/// Every node with its links, its namespace and its location.
fn listing(document: &Document) -> String {
    let mut text = String::new();
    for node in [document.as_node()].into_iter().chain(document.as_node().descendants()) {
        let attributes = node.attributes().into_iter().flatten();
        let specified: Vec<_> = attributes.clone().map(|attr| attr.specified()).collect();
        for part in [node].into_iter().chain(attributes.map(Node::from)) {
            let name = (part.namespace_uri(), part.node_name());
            let relatives = [part.parent_node(), part.previous_sibling(), part.last_child()];
            let relatives =
                relatives.map(|relative| relative.map(|node| (node.node_name(), node.location())));
            let facts = (part.node_value(), part.location(), part.is_read_only(), &specified);
            writeln!(text, "{name:?} {facts:?} {relatives:?}").unwrap();
        }
    }
    for ancestor in document.record_ancestors() {
        writeln!(text, "in {ancestor}").unwrap();
    }
    text
}

fn failure(error: Error) -> String {
    format!("{:?} {error} {:?}", error.kind(), error.location())
}

fn records(parser: &Parser, input: InputSource<'_>, path: &str) -> String {
    let mut all = String::new();
    let ended = parser.map_records(
        input,
        path,
        |record| listing(&record),
        |text| {
            all.extend([&text, "\n"]);
            Ok(())
        },
    );
    all + &ended.err().map(failure).unwrap_or_default()
}

/// Checks the tree, and the records at `path`, with parts of each size.
pub fn check_threads(
    parser: &Parser,
    bytes: &[u8],
    path: &str,
    part_sizes: &[usize],
) -> Result<(), String> {
    let outcome = |parser: &Parser, is_reader: bool| {
        let input = || if is_reader { InputSource::from_reader(bytes) } else { bytes.into() };
        let input = || input().with_system_id("input.xml");
        let tree = parser.parse(input()).map_or_else(failure, |document| listing(&document));
        format!("{tree}\n{}", records(parser, input(), path))
    };
    let alone = outcome(parser, false);
    for (turn, &size) in part_sizes.iter().enumerate() {
        let together =
            outcome(&parser.clone().threads(2 + turn % 2).part_size(size), turn % 3 == 1);
        if together != alone {
            let difference = alone.lines().zip(together.lines()).find(|(one, many)| one != many);
            return Err(format!("on one thread and in parts of {size}, it gives {difference:#?}"));
        }
    }
    Ok(())
}
