//! Where pretty printing may touch white space.

use crate::arena::NodeType;
use crate::view::Node;

#[derive(PartialEq, Eq)]
pub(super) enum Layout {
    /// Its children may go on indented lines of their own.
    Indent,
    /// White space in it may be data, at any depth.
    Keep,
}

fn preserves_space(node: Node<'_>) -> bool {
    node.as_element().is_some_and(|element| element.get_attribute("xml:space") == "preserve")
}

/// Whether a node that is written on its own stands where white space is data.
pub(super) fn is_under_preserve(node: Node<'_>) -> bool {
    node.ancestors().any(preserves_space)
}

pub(super) fn layout(parent: Node<'_>) -> Layout {
    let is_element =
        |node: Option<Node<'_>>| node.is_some_and(|it| it.node_type() == NodeType::Element);
    let is_data = |child: Node<'_>| match child.node_type() {
        NodeType::CdataSection | NodeType::EntityReference => true,
        NodeType::Text => {
            let text = child.raw_data();
            // As in `<b>a</b> <i>b</i>`.
            let is_word_space = || {
                !text.is_empty()
                    && !text.contains('\n')
                    && is_element(child.previous_sibling())
                    && is_element(child.next_sibling())
            };
            !text.bytes().all(|b| matches!(b, b' ' | b'\t' | b'\r' | b'\n')) || is_word_space()
        }
        _ => false,
    };
    let has_markup = parent.child_nodes().any(|child| child.node_type() != NodeType::Text);
    match has_markup && !preserves_space(parent) && !parent.child_nodes().any(is_data) {
        true => Layout::Indent,
        false => Layout::Keep,
    }
}
