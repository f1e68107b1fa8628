//! Where pretty printing may touch white space.

use crate::arena::NodeType;
use crate::view::Node;

fn preserves_space(node: Node<'_>) -> bool {
    node.as_element().is_some_and(|element| element.get_attribute("xml:space") == "preserve")
}

/// Whether a node that is written on its own stands where white space is data, or is itself a run
/// of mixed content.
pub(super) fn must_stay(root: Node<'_>) -> bool {
    root.ancestors().any(preserves_space) || (root.as_element().is_none() && holds_data(root))
}

/// Whether the children may go on indented lines. If not, white space may be data at any depth.
pub(super) fn may_indent(element: Node<'_>) -> bool {
    let has_markup = element.child_nodes().any(|child| child.node_type() != NodeType::Text);
    has_markup && !preserves_space(element) && !holds_data(element)
}

/// What has come on the current line since an element ended on it.
#[derive(Clone, Copy, PartialEq)]
enum SinceElement {
    Nothing,
    Space,
    /// Something else, or no element has ended on this line.
    Other,
}

fn holds_data(parent: Node<'_>) -> bool {
    let mut since = SinceElement::Other;
    for child in parent.child_nodes() {
        since = match (child.node_type(), child.node_value().unwrap_or_default()) {
            (NodeType::CdataSection | NodeType::EntityReference, _) => return true,
            (NodeType::Text, "") => since,
            (NodeType::Text, text) if !text.trim_matches([' ', '\t', '\r', '\n']).is_empty() => {
                return true;
            }
            (NodeType::Text, text) if since != SinceElement::Other && !text.contains('\n') => {
                SinceElement::Space
            }
            // As in `<b>a</b> <i>b</i>`.
            (NodeType::Element, _) if since == SinceElement::Space => return true,
            (NodeType::Element, _) => SinceElement::Nothing,
            _ => SinceElement::Other,
        };
    }
    false
}
