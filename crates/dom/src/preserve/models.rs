//! The tag whose layout a new one takes, so that it too has one attribute a line if its neighbours do.

use std::borrow::Cow;

use super::source::{KeptSpelling, Source};
use crate::arena::{Index, Map};
use crate::view::Node;

/// So many siblings on each side are looked at.
const NEAR: usize = 8;

/// The last model that was found among each parent's children, for a long row of new ones.
#[derive(Default)]
pub(super) struct Models<'a>(Map<Index, &'a str>);

impl<'a> Models<'a> {
    pub(super) fn for_element(
        &mut self,
        element: Node<'a>,
        source: &'a Source,
    ) -> Option<Cow<'a, str>> {
        if !element.has_attributes() {
            return None;
        }
        let parent = element.parent_node()?;
        let tag_of = |node: Node<'a>| {
            if node.has_attributes() { source.opening(node).map(KeptSpelling::text) } else { None }
        };
        let near = || {
            element.preceding_siblings().take(NEAR).chain(element.following_siblings().take(NEAR))
        };
        let namesake = near().filter(|sibling| sibling.qname() == element.qname()).find_map(tag_of);
        if let Some(tag) = namesake
            .or_else(|| near().find_map(tag_of))
            .or_else(|| self.0.get(&parent.index).copied())
        {
            self.0.insert(parent.index, tag);
            return Some(tag.into());
        }
        // A root's declarations are often wrapped where nothing else is.
        let is_wrapped = |tag: &&str| {
            tag.lines()
                .skip(1)
                .any(|line| line.contains('=') && !line.contains("xmlns") && !line.contains("xsi:"))
        };
        let tag = tag_of(parent).filter(is_wrapped)?;
        Some(
            tag.replace(
                &format!("\n{}", parent.indentation()?),
                &format!("\n{}", element.indentation()?),
            )
            .into(),
        )
    }
}
