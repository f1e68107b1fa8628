//! Putting an element around a node, and taking one away from around its content.

use quick_sax::Name;

use super::indenting::Relayout;
use super::place::{holds_layout, indent_unit};
use super::{ElementMut, Place};
use crate::arena::{DOCUMENT, NodeId, NodeType};
use crate::document::Document;
use crate::error::DomError;

/// ## Wrapping and unwrapping
impl Document {
    /// Puts a new element around a node, which is indented by one more level if it begins a line. The
    /// name is read as by [`add_element`](Self::add_element).
    pub fn wrap<'n>(
        &mut self,
        node: NodeId,
        name: impl Into<Name<'n>>,
    ) -> Result<ElementMut<'_>, DomError> {
        let parent = Place::Before(node).position(self)?.0;
        let inner = self.node(node)?;
        let is_laid_out = match parent.index {
            DOCUMENT => inner
                .first_child()
                .and_then(|child| child.as_blank())
                .is_some_and(|blank| blank.contains('\n')),
            _ => holds_layout(parent, None),
        };
        let outer = if is_laid_out { inner.indentation().map(String::from) } else { None };
        let unit = indent_unit(if parent.index == DOCUMENT { inner } else { parent });
        let parent = parent.index;
        let index = inner.index;
        let kind = inner.node_type();
        if kind == NodeType::DocumentType {
            return Err(
                crate::DomErrorKind::HierarchyRequest.because("an element cannot hold a doctype")
            );
        }
        let wrapper = self.create_for(parent, name.into(), kind == NodeType::Element)?;
        let id = self.arena.id(wrapper);
        self.replace_child(self.arena.id(parent), id, node)
            .inspect_err(|_| self.arena.free_tree(wrapper))?;
        self.resolve_defaults(wrapper)?;
        self.append_child(id, node)?;
        if let Some(outer) = outer
            && holds_layout(self.view(wrapper), [self.view(index)])
        {
            let indentation = &(outer.clone() + &unit);
            self.add_space(wrapper, &format!("\n{indentation}"), Some(index))?;
            self.add_space(wrapper, &format!("\n{outer}"), None)?;
            self.relayout(index, &outer, Relayout::Shift { indentation })?;
        }
        Ok(ElementMut::of_existing(self, wrapper))
    }

    /// Replaces an element by its children, which take its indentation. Its attributes go with it.
    pub fn unwrap(&mut self, element: NodeId) -> Result<(), DomError> {
        let parent = Place::Before(element).position(self)?.0;
        let outer = self.editable_element(element)?;
        let is_laid_out = outer
            .child_nodes()
            .any(|child| child.as_blank().is_none() && child.indentation().is_some())
            && holds_layout(*outer, None)
            && (parent.index == DOCUMENT || holds_layout(parent, None));
        let is_space = |index| is_laid_out && self.view(index).as_blank().is_some();
        let mut children: Vec<_> = self.arena.children(outer.index).collect();
        let ends = [children.first().copied(), children.last().copied()];
        children.retain(|&child| {
            !(is_space(child) && (parent.index == DOCUMENT || ends.contains(&Some(child))))
        });
        if parent.index == DOCUMENT {
            let count =
                |kind| children.iter().filter(|&&child| self.arena.kind(child) == kind).count();
            if count(NodeType::Element) != 1
                || children
                    .iter()
                    .any(|&child| self.arena.kind(child).is_text() || self.arena.is_data(child))
            {
                return Err(crate::DomErrorKind::HierarchyRequest
                    .because("a document needs one root element, and no text beside it"));
            }
        }
        if children.is_empty() {
            return self.remove(element);
        }
        let indentation = if is_laid_out { outer.indentation().map(String::from) } else { None };
        let was_at = outer
            .child_elements()
            .find_map(|child| child.indentation())
            .unwrap_or_default()
            .to_owned();
        let parent = parent.id();
        let fragment = self.create_document_fragment()?;
        children
            .iter()
            .try_for_each(|&child| self.append_child(fragment, self.arena.id(child)).map(drop))?;
        self.replace_child(parent, fragment, element)?;
        [element, fragment].into_iter().try_for_each(|node| self.unlink(node))?;
        let Some(indentation) = indentation.as_deref() else { return Ok(()) };
        children.into_iter().try_for_each(|child| {
            self.shift_line(child, &was_at, indentation)?;
            self.relayout(child, &was_at, Relayout::Shift { indentation })
        })
    }
}
