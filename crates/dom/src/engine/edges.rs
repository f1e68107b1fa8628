//! A walk that an engine takes step by step, and that needs no stack.

use super::test::Check;
use super::{Item, ItemKind, Tree, text};
use crate::arena::{DOCUMENT, Index};

/// Where a walk through a tree stands. Each node has both edges, a leaf too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// Before the node's children.
    Start(Item),
    /// After them.
    End(Item),
}

impl<'a> Tree<'a> {
    /// The first node from `next` on that XPath sees.
    #[inline(always)]
    fn first_seen(
        &self,
        mut next: Option<Index>,
        step: impl Fn(Index) -> Option<Index>,
    ) -> Option<Item> {
        let arena = self.arena();
        loop {
            let index = next?;
            self.count_steps(1);
            if Check::Node.passes(arena, index, arena.kind(index), arena.name(index)) {
                return Some(Item::of(index));
            }
            next = step(index);
        }
    }

    /// The first child.
    #[inline]
    pub fn first_child(&self, item: Item) -> Option<Item> {
        let arena = self.arena();
        match self.kind(item) {
            ItemKind::Document if item.index() == DOCUMENT && self.record().is_some() => {
                self.record()
            }
            ItemKind::Document | ItemKind::Element => self
                .first_seen(text::first_child(arena, item.index()), |node| text::next(arena, node)),
            _ => None,
        }
    }

    /// The next child of the same parent.
    #[inline]
    pub fn next_sibling(&self, item: Item) -> Option<Item> {
        let arena = self.arena();
        if self.is_in_tag(item) {
            return None;
        }
        self.first_seen(text::next(arena, item.index()), |node| text::next(arena, node))
    }

    /// The edge after this one, unless this is the end of `top`. Attributes have no edges.
    #[inline]
    pub fn next_edge(&self, edge: Edge, top: Item) -> Option<Edge> {
        match edge {
            Edge::Start(item) => Some(self.first_child(item).map_or(Edge::End(item), Edge::Start)),
            Edge::End(item) if item == top => None,
            Edge::End(item) if self.record() == Some(item) => Some(Edge::End(self.root())),
            Edge::End(item) => self
                .next_sibling(item)
                .map(Edge::Start)
                .or_else(|| self.parent(item).map(Edge::End)),
        }
    }

    /// The edges of a node and of all that is in it, in document order.
    #[inline]
    pub fn edges(&self, top: Item) -> impl Iterator<Item = Edge> {
        std::iter::successors(Some(Edge::Start(top)), move |&edge| self.next_edge(edge, top))
    }

    /// The parts of a text node. Each comes with whether a [`TreeBuilder`](super::TreeBuilder) was told
    /// that it is unescaped.
    #[doc(hidden)]
    #[inline]
    pub fn text_parts(&self, item: Item) -> impl Iterator<Item = (&'a str, bool)> + use<'a> {
        let arena = self.arena();
        text::run_from(arena, item.index()).map(|(index, part)| (part, arena.is_unescaped(index)))
    }
}
