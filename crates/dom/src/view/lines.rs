//! How a node stands among the lines of its document.

use super::Node;
use crate::arena::{NodeType, is_layout};

impl<'a> Node<'a> {
    /// The data of a text node that is only white space, and no longer than layout is.
    pub(crate) fn as_blank(self) -> Option<&'a str> {
        (self.node_type() == NodeType::Text).then(|| self.raw_data()).filter(|text| is_layout(text))
    }

    /// The white space between the start of its line and the node, if it begins a line.
    pub(crate) fn indentation(self) -> Option<&'a str> {
        match self.parent_node()?.node_type() {
            NodeType::Document => Some(""),
            _ => Some(self.previous_sibling()?.as_blank()?.rsplit_once('\n')?.1),
        }
    }
}
