//! `Debug` for trees. Unlike XML, it shows where one text node ends and the next begins.

use std::fmt;

use super::Node;
use crate::arena::{Edge, NodeType, Walk};
use crate::document::Document;

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut walk = Walk::new(self.index);
        while let Some(edge) = walk.next(self.arena()) {
            match edge {
                Edge::Open(index) => {
                    let node = self.at(index);
                    let follows = index != self.index && node.previous_sibling().is_some();
                    f.write_str(if follows { ", " } else { "" })?;
                    label(node, f)?;
                    if node.node_type() == NodeType::Attribute {
                        return Ok(());
                    }
                    f.write_str(if node.has_child_nodes() { " [" } else { "" })?;
                }
                Edge::Close(index) => {
                    f.write_str(if self.at(index).has_child_nodes() { "]" } else { "" })?
                }
            }
        }
        Ok(())
    }
}

fn label(node: Node<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match (node.node_type(), node.qname(), node.node_value()) {
        (NodeType::Text, _, Some(text)) => write!(f, "{text:?}"),
        (NodeType::Element, name, _) => {
            write!(f, "<{name}")?;
            node.attributes().into_iter().flatten().try_for_each(|attr| write!(f, " {attr:?}"))?;
            f.write_str(">")
        }
        (NodeType::Attribute, name, Some(value)) => write!(f, "{name}={value:?}"),
        (kind, "", None) => write!(f, "{kind:?}"),
        (kind, "", Some(data)) => write!(f, "{kind:?}({data:?})"),
        (kind, name, None) => write!(f, "{kind:?}({name})"),
        (kind, name, Some(data)) => write!(f, "{kind:?}({name}, {data:?})"),
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.as_node(), f)
    }
}
