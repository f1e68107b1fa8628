//! Putting siblings into another order, each with its comments.

use super::place::trailing_comment;
use crate::arena::{Index, Map, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomError, DomErrorKind};
use crate::view::Node;

/// ## Sorting
impl Document {
    /// Puts nodes into the order in which they are given, each among its own siblings. It needs the
    /// feature `rearrange`.
    ///
    /// They change places only with each other, so the layout and the other children stay. An element
    /// takes along the comment that ends its line, and those right above it up to a blank line.
    ///
    /// ```
    /// let mut list = quick_dom::Document::parse("<l>\n <!-- last -->\n <i>b</i>\n <i>a</i>\n</l>")?;
    /// let mut items: Vec<_> = list.root()?.child_elements().collect();
    /// items.sort_by_key(|item| item.text_content());
    /// let order: Vec<_> = items.iter().map(|item| item.id()).collect();
    /// list.reorder(&order)?;
    /// assert_eq!(list.to_xml()?, "<l>\n <i>a</i>\n <!-- last -->\n <i>b</i>\n</l>");
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn reorder(&mut self, order: &[NodeId]) -> Result<(), DomError> {
        let mut ranks: Map<Index, usize> = Map::default();
        let mut parents = Vec::new();
        for (rank, &id) in order.iter().enumerate() {
            let node = self.node(id)?;
            let parent = node.parent_node().filter(|_| can_be_sorted(node)).ok_or_else(|| {
                DomErrorKind::HierarchyRequest.because(
                    "only elements, and the comments and instructions in them, can be sorted",
                )
            })?;
            self.check_writable(parent.index)?;
            ranks.entry(node.index).or_insert(rank);
            parents.push(parent.index);
        }
        parents.sort_unstable();
        parents.dedup();
        let all: Vec<_> =
            parents.iter().map(|&parent| (parent, blocks_in(self.view(parent), &ranks))).collect();
        for (parent, blocks) in all {
            self.put_in_order(self.arena.id(parent), &blocks)?;
        }
        Ok(())
    }

    fn put_in_order(&mut self, parent: NodeId, blocks: &[Block]) -> Result<(), DomError> {
        let mut sorted: Vec<&Block> = blocks.iter().collect();
        sorted.sort_by_key(|block| block.rank);
        // A place is marked first, since the nodes beside it may move too.
        let mut moves = Vec::new();
        for (leaving, coming) in blocks.iter().zip(sorted) {
            if leaving.rank != coming.rank {
                let mark = self.create_comment("")?;
                self.insert_before(parent, mark, leaving.nodes[0])?;
                moves.push((mark, coming));
            }
        }
        for (mark, block) in moves {
            for &node in &block.nodes {
                self.insert_before(parent, node, mark)?;
            }
            self.unlink(mark)?;
        }
        Ok(())
    }
}

fn can_be_sorted(node: Node<'_>) -> bool {
    match node.node_type() {
        NodeType::Element => true,
        // Outside the root, a move could put the root before the DOCTYPE.
        NodeType::Comment | NodeType::ProcessingInstruction => node.parent_element().is_some(),
        _ => false,
    }
}

/// A node with its comments, and the white space between those.
struct Block {
    rank: usize,
    nodes: Vec<NodeId>,
}

fn blocks_in(parent: Node<'_>, ranks: &Map<Index, usize>) -> Vec<Block> {
    let is_free = |comment: &Node<'_>| !ranks.contains_key(&comment.index);
    let mut blocks = Vec::new();
    for child in parent.child_nodes() {
        let Some(&rank) = ranks.get(&child.index) else { continue };
        let mut first = child;
        let mut last = child;
        if child.is_element() {
            while let Some(comment) = comment_above(first).filter(is_free) {
                first = comment;
            }
            last = trailing_comment(child.next_sibling()).filter(is_free).unwrap_or(child);
        }
        let from_first = [first].into_iter().chain(first.following_siblings());
        let before_last = from_first.take_while(|node| *node != last);
        blocks.push(Block { rank, nodes: before_last.chain([last]).map(Node::id).collect() });
    }
    blocks
}

/// The comment right before a node, unless it belongs to something else.
fn comment_above(node: Node<'_>) -> Option<Node<'_>> {
    let mut comment = node.previous_sibling()?;
    if let Some(space) = comment.as_blank() {
        // A comment before a blank line is a heading.
        if space.matches('\n').count() > 1 {
            return None;
        }
        comment = comment.previous_sibling()?;
    }
    // In `<a/> <!-- why -->\n<b/>` it belongs to `<a/>`, and after a start tag to the parent.
    let ends_other_line =
        comment.indentation().is_none() && trailing_comment(Some(comment)).is_some();
    (comment.node_type() == NodeType::Comment && !ends_other_line).then_some(comment)
}
