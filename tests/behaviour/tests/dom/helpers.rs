//! Shorthands for the tests of trees.

use std::fmt::Debug;

use proptest::test_runner::{Config, RngSeed};
use quick_dom::{Document, DomError, DomErrorKind, Element, Error, ErrorKind, Node, NodeId};
use quick_sax::WriteOptions;

pub(crate) type Outcome = Result<(), Box<dyn std::error::Error>>;

#[track_caller]
pub(crate) fn parse(xml: &str) -> Document {
    Document::parse(xml).unwrap()
}

/// The first element of that name.
#[track_caller]
pub(crate) fn find<'a>(document: &'a Document, name: &str) -> Element<'a> {
    document.as_node().descendant(name).unwrap()
}

#[track_caller]
pub(crate) fn id(document: &Document, name: &str) -> NodeId {
    find(document, name).id()
}

#[track_caller]
pub(crate) fn first_child(document: &Document, parent: NodeId) -> NodeId {
    document.node(parent).unwrap().first_child().unwrap().id()
}

/// The names of some nodes, with spaces between them.
pub(crate) fn names<'a>(nodes: impl Iterator<Item = impl Into<Node<'a>>>) -> String {
    nodes.map(|node| node.into().node_name()).collect::<Vec<_>>().join(" ")
}

pub(crate) fn bytes(document: &Document, options: WriteOptions) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    document.write_to(&mut bytes, options).map(|()| bytes)
}

#[track_caller]
pub(crate) fn refusal<T: Debug>(result: Result<T, DomError>) -> DomErrorKind {
    result.unwrap_err().kind()
}

#[track_caller]
pub(crate) fn assert_unwritable<T: Debug>(result: Result<T, Error>) {
    assert_eq!(result.unwrap_err().kind(), ErrorKind::Unwritable);
}

/// The same cases on every run, and no files left behind.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Each file of the corpus, with its name. A test of no files would show nothing, so it fails.
pub(crate) fn corpus() -> impl Iterator<Item = (String, Vec<u8>)> {
    let paths = support::corpus::files().expect("`cargo xtask bench --fetch` gets the corpus");
    paths.into_iter().map(|path| (path.display().to_string(), std::fs::read(path).unwrap()))
}
