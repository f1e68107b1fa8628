//! Removing a node with its line.

use super::place::holds_layout;
use crate::arena::{Index, NodeId};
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
        let index = self.arena.resolve(node)?;
        // White space beside a text is part of the same text, so it is no layout.
        let hole = if self.arena.kind(index).is_text() { None } else { self.hole_of(index) };
        self.unlink(node)?;
        match hole {
            Some(hole) => self.close(hole),
            None => Ok(()),
        }
    }

    pub(super) fn hole_of(&self, index: Index) -> Option<Hole> {
        let parent = self.view(index).parent_node()?.index;
        Some(Hole { parent, before: self.arena.previous(index), after: self.arena.next(index) })
    }

    /// Takes away the white space that only the node in the hole needed.
    ///
    /// In the examples, `<x/>` is the node that has gone.
    pub(super) fn close(&mut self, hole: Hole) -> DomResult<()> {
        if !holds_layout(self.view(hole.parent), None) {
            return Ok(());
        }
        let needless = match (self.space_at(hole.before), self.space_at(hole.after)) {
            // Adding `<x/>` had made `<a>\n  <x/>\n</a>` of `<a/>`, which it becomes again.
            (Some(before), Some(after))
                if before.is_added
                    && after.is_added
                    && self.arena.previous(before.index).is_none()
                    && self.arena.next(after.index).is_none() =>
            {
                vec![before.index, after.index]
            }
            (Some(before), Some(after)) => match join(before, after) {
                Joined::Without(space) => vec![space],
                Joined::As(text) => {
                    let kept = before.index;
                    let dropped = after.index;
                    self.arena.set_own_data(kept, &text)?;
                    vec![dropped]
                }
            },
            // In `<a><b/> <x/></a>`, the space goes only if it came with `<x/>`.
            (Some(only), None) | (None, Some(only)) if only.is_added => vec![only.index],
            _ => vec![],
        };
        for space in needless {
            self.discard(space);
        }
        Ok(())
    }

    fn space_at(&self, index: Option<Index>) -> Option<Space<'_>> {
        let index = index?;
        let text = self.view(index).as_blank()?;
        Some(Space { index, text, is_added: self.arena.is_added_layout(index) })
    }
}

/// A node of white space beside a hole.
#[derive(Clone, Copy)]
struct Space<'d> {
    index: Index,
    text: &'d str,
    /// Whether an edit has put it there, and not the source.
    is_added: bool,
}

/// How the white space on the two sides of a hole becomes one node.
enum Joined {
    /// This one goes, and the other stays as it is.
    Without(Index),
    /// Neither would do alone, so this text stands for both.
    As(String),
}

/// In the examples, `<x/>` is the node that has gone.
fn join(before: Space<'_>, after: Space<'_>) -> Joined {
    match (before.text.rfind('\n'), after.text.find('\n')) {
        // `<x/>` had a line of its own.
        (Some(line_start), Some(line_end)) => {
            let rest = [&before.text[..line_start], &after.text[line_end..]].concat();
            let is_set_apart = |space: Space<'_>| space.text.matches('\n').count() > 1;
            if rest == before.text && (rest != after.text || !before.is_added) {
                // In `<a/>\n  <x/>\n  <b/>` either could stay, and the one from the source has the
                // file's own bytes.
                Joined::Without(after.index)
            } else if rest == after.text || before.is_added && line_start == 0 {
                // In `<a/>\n  <x/>\n</list>`, the end tag keeps its indentation.
                Joined::Without(before.index)
            } else if is_set_apart(before) && is_set_apart(after) {
                // In `<a/>\n\n  <x/>\n\n  <b/>`, one blank line is enough.
                Joined::Without(before.index)
            } else {
                // In `<a/>\n\n  <x/>\n</list>`, both the blank line and the indentation stay.
                Joined::As(rest)
            }
        }
        // Adding `<x/>` had begun the line in `<a/>\n  <x/> <b/>`.
        (Some(_), None) if before.is_added && !after.is_added => Joined::Without(before.index),
        // In `\n  <x/> <b/>`, `<b/>` moves to the start of the line.
        (Some(_), None) => Joined::Without(after.index),
        // In `<a/> <x/> <b/>`, the space that came with `<x/>` goes with it.
        (None, None) if after.is_added => Joined::Without(after.index),
        // In `<a/> <x/>\n`, no space is left at the end of the line.
        (None, _) => Joined::Without(before.index),
    }
}
