//! Gives the inside of a subtree the indentation of its place.

use quick_sax::layout::DEEPEST_INDENT;

use crate::arena::{Index, NameId, NodeType};
use crate::document::Document;
use crate::error::DomResult;
use crate::layout::Judge;

/// Indentation stops growing at so many bytes, or a deep subtree would take quadratic memory. That is
/// where a writer's stops if a level has four spaces.
const WIDEST: usize = 4 * DEEPEST_INDENT;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relayout<'a> {
    /// The lines that there are move as far as the first does, to this indentation.
    Shift { indentation: &'a str },
    /// Each level gets one `unit` more, and children that stand side by side get lines.
    Spread { indentation: &'a str, unit: &'a str },
    /// The lines are joined.
    Join,
}

impl Document {
    pub(super) fn add_space(
        &mut self,
        parent: Index,
        space: &str,
        before: Option<Index>,
    ) -> DomResult<()> {
        if !space.is_empty() {
            let text = self.arena.add(NodeType::Text, NameId::NONE, space)?;
            self.arena.mark_as_added_layout(text);
            self.arena.insert(parent, text, before);
        }
        Ok(())
    }

    pub(super) fn discard(&mut self, index: Index) {
        self.arena.detach(index);
        self.arena.free_tree(index);
    }

    /// Sets what follows the last line end of some white space.
    fn set_indentation(&mut self, space: Index, indentation: &str) -> DomResult<()> {
        let data = self.arena.data(space);
        match data.rfind('\n').map(|at| at + 1..data.len()) {
            Some(range) if data[range.clone()] != *indentation => {
                self.arena.splice(space, range, indentation)
            }
            _ => Ok(()),
        }
    }

    /// Moves a line from one indentation to another, unless it begins further left.
    pub(super) fn shift_line(&mut self, space: Index, old: &str, new: &str) -> DomResult<()> {
        let rest = self
            .view(space)
            .as_blank()
            .and_then(|blank| blank.rsplit_once('\n')?.1.strip_prefix(old));
        rest.map(|rest| [new, rest].concat())
            .map_or(Ok(()), |indentation| self.set_indentation(space, &indentation))
    }

    fn shift(&mut self, top: Index, old: &str, new: &str) -> DomResult<()> {
        let mut pending = vec![top];
        while old != new
            && let Some(element) = pending.pop()
        {
            let node = self.view(element);
            let has_layout = !self.arena.has_data_child(element)
                && Judge::of(self).reason_in_tag(node).is_none();
            let children =
                if has_layout { self.arena.children(element).collect() } else { Vec::new() };
            for child in children {
                self.shift_line(child, old, new)?;
                pending.extend(self.view(child).as_element().map(|element| element.index));
            }
            if self.arena.kind(element) == NodeType::Element {
                self.shift_tag(element, old, new);
            }
        }
        Ok(())
    }

    /// `was_at` is the indentation that the subtree's first line had.
    pub(super) fn relayout(
        &mut self,
        top: Index,
        was_at: &str,
        how: Relayout<'_>,
    ) -> DomResult<()> {
        let (start, unit) = match how {
            Relayout::Shift { indentation } => return self.shift(top, was_at, indentation),
            Relayout::Spread { indentation, unit } => (indentation, unit),
            Relayout::Join => ("", ""),
        };
        let mut pending = vec![(top, was_at.to_owned(), start.to_owned())];
        while let Some((element, old, outer)) = pending.pop() {
            let node = self.view(element);
            let is_laid_out = node.as_element().is_some() && Judge::of(self).reason(node).is_none();
            // As in pretty printing, `<e><!--c--></e>` stays empty.
            let has_markup = node.child_elements().next().is_some()
                || node
                    .child_nodes()
                    .any(|child| child.as_blank().is_none() && child.indentation().is_some());
            if node.as_element().is_some() && how != Relayout::Join {
                self.shift_tag(element, &old, &outer);
            }
            if !is_laid_out || !has_markup {
                continue;
            }
            let inner = if outer.len() < WIDEST { outer.clone() + unit } else { outer.clone() };
            let children: Vec<_> = self.arena.children(element).collect();
            for &child in
                children.iter().filter(|&&child| self.arena.kind(child) == NodeType::Element)
            {
                pending.push((
                    child,
                    self.view(child).indentation().unwrap_or_default().to_owned(),
                    inner.clone(),
                ));
            }
            let has_lines = children.iter().any(|&child| self.view(child).as_blank().is_some());
            if matches!(how, Relayout::Spread { .. }) && !has_lines {
                children.iter().try_for_each(|&child| {
                    self.add_space(element, &format!("\n{inner}"), Some(child))
                })?;
                self.add_space(element, &format!("\n{outer}"), None)?;
                continue;
            }
            for space in children {
                match (self.view(space).as_blank(), how, self.arena.next(space)) {
                    (None, ..) => {}
                    (_, Relayout::Join, _) => self.discard(space),
                    (_, _, Some(_)) => self.set_indentation(space, &inner)?,
                    (_, _, None) => self.set_indentation(space, &outer)?,
                }
            }
        }
        Ok(())
    }
}
