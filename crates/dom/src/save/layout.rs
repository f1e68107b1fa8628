//! Where pretty printing may touch white space.

use quick_sax::WriteOptions;

use crate::arena::NodeType;
use crate::preserve::Source;
use crate::view::Node;

/// Whether a node that is written on its own stands where white space is data, or is itself a run
/// of mixed content.
pub(super) fn must_stay(root: Node<'_>, options: &WriteOptions) -> bool {
    root.ancestors().any(|it| !it.allows_layout(None, options))
        || (root.as_element().is_none() && holds_data(root, options))
}

/// Whether the children may go on indented lines. If not, white space may be data at any depth.
pub(super) fn may_indent(
    element: Node<'_>,
    options: &WriteOptions,
    source: Option<&Source>,
) -> bool {
    let has_markup = element.child_nodes().any(|child| child.node_type() != NodeType::Text);
    // A reference that is spelled as such cannot be given lines inside.
    let has_reference =
        || source.is_some_and(|source| element.child_nodes().any(|it| source.is_group(it)));
    has_markup
        && element.allows_layout(element.child_nodes(), options)
        && !holds_data(element, options)
        && !has_reference()
}

/// Whether nothing but white space follows a comment on its line. Outside the root, a tree cannot tell.
pub(super) fn ends_line(comment: Node<'_>) -> bool {
    let breaks_line =
        |next: Node<'_>| next.node_type() == NodeType::Text && next.raw_data().contains('\n');
    comment.parent_element().is_none() || comment.next_sibling().is_some_and(breaks_line)
}

/// What has come on the current line since an element ended on it.
#[derive(Clone, Copy, PartialEq)]
enum SinceElement {
    Nothing,
    Space,
    /// Something else, or no element has ended on this line.
    Other,
}

fn holds_data(parent: Node<'_>, options: &WriteOptions) -> bool {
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
            (NodeType::Element, _)
                if since == SinceElement::Space && !options.splits_shared_lines() =>
            {
                return true;
            }
            (NodeType::Element, _) => SinceElement::Nothing,
            _ => SinceElement::Other,
        };
    }
    false
}
