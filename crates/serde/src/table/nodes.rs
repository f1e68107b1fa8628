//! Fills a table from a tree.

use std::ops::ControlFlow;

use quick_dom::{Meanings, Node, NodeType};
use quick_sax::error::Remedy;
use quick_sax::event::EventSource;
use quick_sax::handler::LexicalHandler;
use quick_sax::{ContentHandler, Context, Error, Flow, Limits, Name};

use super::builder::not_read;
use super::{Table, TableBuilder, Watch};

impl Table<'static> {
    /// The table of an element, or of the children of a document or a fragment.
    pub(crate) fn of_node(top: Node<'_>) -> Result<Self, Error> {
        // The tree has kept to the limit on its size already, and its table is no larger by much.
        let mut limits = top.limits();
        limits.max_tree_bytes = u64::MAX;
        let mut builder = TableBuilder::new("", limits, Watch::Nothing);
        match fill(&mut builder, top, usize::MAX) {
            ControlFlow::Break(Err(error)) => Err(error),
            _ => Ok(builder.finish().0),
        }
    }
}

/// The node that a row of [`Table::of_node`] was made from.
pub(crate) fn node_of_row(top: Node<'_>, row: usize) -> Node<'_> {
    let found = fill(&mut TableBuilder::new("", Limits::none(), Watch::Nothing), top, row.max(1));
    found.break_value().and_then(Result::ok).unwrap_or(top)
}

/// It breaks off with the node that makes the row `wanted`, or with an error.
type Filled<'a> = ControlFlow<Result<Node<'a>, Error>>;

fn fill<'a>(builder: &mut TableBuilder<'_>, top: Node<'a>, wanted: usize) -> Filled<'a> {
    let events = EventSource::new();
    let cx = events.context();
    let mut node = top;
    let mut meanings = Meanings::default();
    loop {
        open(builder, &cx, node, &mut meanings, wanted)?;
        if let Some(child) = node.first_child() {
            node = child;
            continue;
        }
        loop {
            node.as_element().inspect(|_| builder.end(&cx));
            match (node.next_sibling(), node.parent_node()) {
                _ if node == top => return ControlFlow::Continue(()),
                (Some(next), _) => break node = next,
                (None, parent) => node = parent.unwrap_or(top),
            }
        }
    }
}

fn open<'a>(
    builder: &mut TableBuilder<'_>,
    cx: &Context<'_>,
    node: Node<'a>,
    meanings: &mut Meanings,
    wanted: usize,
) -> Filled<'a> {
    let mut name_of = |node| meanings.name_of(node).unwrap_or(Name::new(""));
    let value = node.node_value().unwrap_or_default();
    let added = match node.node_type() {
        NodeType::Element => builder.start(cx, &name_of(node)),
        NodeType::Text | NodeType::CdataSection if !value.is_empty() => {
            builder.characters(cx, value)
        }
        NodeType::Comment => builder.comment(cx, value),
        NodeType::ProcessingInstruction => {
            builder.processing_instruction(cx, node.node_name(), value)
        }
        _ => Ok(()),
    };
    check(builder, node, added, wanted)?;
    for attribute in node.attributes().into_iter().flatten() {
        let added = builder.add_attribute(cx, (name_of(*attribute), attribute.value()), None);
        check(builder, *attribute, added, wanted)?;
    }
    ControlFlow::Continue(())
}

fn check<'a>(builder: &TableBuilder<'_>, node: Node<'a>, added: Flow, wanted: usize) -> Filled<'a> {
    let skipped = match node.node_type() {
        // Only a DTD lets a reference be skipped, and an attribute's children are made when asked for.
        NodeType::Attribute
            if node.owner_document().is_some_and(|document| document.dtd().is_some()) =>
        {
            node.child_nodes().find(|child| child.is_skipped_reference())
        }
        _ => Some(node).filter(|node| node.is_skipped_reference()),
    };
    match (skipped, added.map_err(quick_sax::Halt::into_error)) {
        (Some(reference), _) => ControlFlow::Break(Err(node
            .error(not_read(reference.node_name()))
            .with_remedy(Remedy::ReadEntity))),
        (_, Err(Some(error))) => ControlFlow::Break(Err(error)),
        _ if builder.len() > wanted => ControlFlow::Break(Ok(node)),
        _ => ControlFlow::Continue(()),
    }
}
