//! Removing a node with its line.

use super::place::holds_layout;
use crate::arena::{Index, NodeId, NodeType};
use crate::document::Document;
use crate::error::{DomError, DomResult};

/// What stood around a node, for tidying once it has gone.
pub(super) struct Hole {
    parent: Index,
    before: Option<Index>,
    after: Option<Index>,
}

impl Hole {
    /// Whether a node is white space on either side of it.
    pub(super) fn borders_on_space(&self, node: Index, document: &Document) -> bool {
        [self.before, self.after].contains(&Some(node)) && document.view(node).as_blank().is_some()
    }
}

/// ## Removing, with the layout
impl Document {
    /// Removes and frees a node. If it has a line of its own, that goes too.
    ///
    /// ```
    /// let mut list = quick_dom::Document::parse("<list>\n  <a/>\n  <b/>\n</list>")?;
    /// list.remove(list.root()?.required_child("a")?.id())?;
    /// assert_eq!(list.to_xml()?, "<list>\n  <b/>\n</list>");
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn remove(&mut self, node: NodeId) -> Result<(), DomError> {
        let hole = self.hole_of(self.arena.resolve(node)?);
        let is_text = self.arena.kind(self.arena.resolve(node)?).is_text();
        self.unlink(node)?;
        let hole = if !is_text { hole } else { None };
        hole.map_or(Ok(()), |hole| self.close(hole))
    }

    pub(super) fn hole_of(&self, index: Index) -> Option<Hole> {
        let parent = self.view(index).parent_node()?.index;
        Some(Hole { parent, before: self.arena.previous(index), after: self.arena.next(index) })
    }

    pub(super) fn close(&mut self, Hole { parent, before, after }: Hole) -> DomResult<()> {
        let blank = |index: Option<Index>| Some((index?, self.view(index?).as_blank()?));
        let is_added = |(index, _): (Index, &str)| self.arena.is_added_layout(index);
        let before = blank(before);
        let after = blank(after);
        let is_layout =
            self.arena.kind(parent) == NodeType::Element && holds_layout(self.view(parent), None);
        let is_all_content = |(first, _): (Index, &str), (last, _): (Index, &str)| {
            self.arena.previous(first).is_none() && self.arena.next(last).is_none()
        };
        let needless = match (before, after) {
            _ if !is_layout => vec![],
            (Some(before), Some(after))
                if is_added(before) && is_added(after) && is_all_content(before, after) =>
            {
                vec![before.0, after.0]
            }
            (Some(before), Some(after)) => match (before.1.rfind('\n'), after.1.find('\n')) {
                (Some(line_start), Some(line_end)) => {
                    let rest = [&before.1[..line_start], &after.1[line_end..]].concat();
                    let is_set_apart = |space: &str| space.matches('\n').count() > 1;
                    // Where either could stay, the one from the source has the file's own bytes.
                    if rest == before.1 && (rest != after.1 || !is_added(before)) {
                        vec![after.0]
                    } else if rest == after.1
                        || is_set_apart(before.1) && is_set_apart(after.1)
                        || is_added(before) && line_start == 0
                    {
                        vec![before.0]
                    } else {
                        let kept = before.0;
                        let dropped = after.0;
                        self.arena.set_own_data(kept, &rest)?;
                        vec![dropped]
                    }
                }
                // Something else stays on the line.
                (Some(_), None) if is_added(before) && !is_added(after) => vec![before.0],
                (Some(_), None) => vec![after.0],
                (None, None) if is_added(after) => vec![after.0],
                (None, _) => vec![before.0],
            },
            (Some(only), None) | (None, Some(only)) if is_added(only) => vec![only.0],
            _ => vec![],
        };
        needless.into_iter().for_each(|space| self.discard(space));
        Ok(())
    }
}
