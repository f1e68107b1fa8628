//! The paths of many nodes of one tree.

use quick_sax::error::NodePath;

use super::Node;
use crate::arena::{DOCUMENT, Index, Map, NodeType};

/// Gives the paths of many nodes. [`Node::path`] counts a node's siblings at each call, and this counts
/// them once. It also names text, comments and instructions.
///
/// ```
/// let list = quick_dom::Document::parse("<list><item/><item>tea</item></list>")?;
/// let mut paths = quick_dom::Paths::new(&list);
/// let all: Vec<_> = list.root()?.descendants().map(|node| paths.of(node)).collect();
/// assert_eq!(all, ["/list/item[1]", "/list/item[2]", "/list/item[2]/text()"]);
/// # Ok::<(), quick_dom::Error>(())
/// ```
#[derive(Debug)]
pub struct Paths<'a> {
    top: Node<'a>,
    /// It has all the children of each parent that has been on a path.
    ranks: Map<Index, Rank>,
}

/// A node's place among the siblings that the same step would find.
#[derive(Clone, Copy, Debug, Default)]
struct Rank {
    before: u32,
    one_follows: bool,
}

impl<'a> Paths<'a> {
    /// For the nodes of this document.
    pub fn new(document: &'a crate::document::Document) -> Self {
        Paths { top: document.as_node(), ranks: Map::default() }
    }

    /// The way to a node, such as `/shop/item[2]/@id`. For one of another document it is [`Node::path`].
    pub fn of(&mut self, node: Node<'a>) -> String {
        if !std::ptr::eq(node.document, self.top.document) {
            return node.path();
        }
        let around = self.top.document.record_ancestors().next();
        let mut path = around.map_or_else(NodePath::new, |parent| NodePath::below(parent.path()));
        let upwards: Vec<_> = node.and_owners().collect();
        for node in upwards.into_iter().rev() {
            if let Some(attribute) = node.as_attr() {
                path.attribute(attribute.name());
            } else if let Some(step) = step_to(node) {
                let rank = self.rank_of(node);
                let is_top =
                    node.is_element() && node.arena().owner_of(node.index) == Some(DOCUMENT);
                let in_file = if is_top { node.document.namesakes_before } else { 0 };
                path.element(step, in_file + u64::from(rank.before), rank.one_follows);
            }
        }
        path.finish()
    }

    fn rank_of(&mut self, node: Node<'a>) -> Rank {
        if !self.ranks.contains_key(&node.index)
            && let Some(parent) = node.parent_node()
        {
            self.rank_children(parent);
        }
        self.ranks.get(&node.index).copied().unwrap_or_default()
    }

    fn rank_children(&mut self, parent: Node<'a>) {
        let mut counts: Map<&str, u32> = Map::default();
        for child in parent.child_nodes() {
            let Some(step) = step_to(child) else { continue };
            // For XPath, the text and the CDATA in `a<![CDATA[b]]>` are one node.
            let continues =
                step == TEXT && child.previous_sibling().and_then(step_to) == Some(TEXT);
            let count = counts.entry(step).or_default();
            *count += u32::from(!continues);
            self.ranks.insert(child.index, Rank { before: *count - 1, one_follows: false });
        }
        for child in parent.child_nodes() {
            if let (Some(step), Some(rank)) = (step_to(child), self.ranks.get_mut(&child.index)) {
                rank.one_follows = rank.before + 1 < counts[step];
            }
        }
    }
}

const TEXT: &str = "text()";

fn step_to(node: Node<'_>) -> Option<&str> {
    match node.node_type() {
        NodeType::Element => Some(node.qname()),
        NodeType::Text | NodeType::CdataSection => Some(TEXT),
        NodeType::EntityReference if node.is_skipped_reference() => Some(TEXT),
        NodeType::Comment => Some("comment()"),
        NodeType::ProcessingInstruction => Some("processing-instruction()"),
        _ => None,
    }
}
