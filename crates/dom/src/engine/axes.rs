//! The walks along the axes.

use std::iter::successors;
use std::ops::Range;

use quick_sax::Error;

use super::test::Check;
use super::{Item, NodeTest, Tree, Visit, Visitor, had_enough, text};
use crate::arena::{DOCUMENT, Index, NameId, NodeType};
use crate::engine::Axis;

impl Tree<'_> {
    /// Calls a function for each node on an axis that passes a test, nearest first. It fails once the
    /// steps have run out.
    pub fn for_each(
        &self,
        axis: Axis,
        test: &NodeTest<'_>,
        from: Item,
        mut visit: impl FnMut(Item),
    ) -> Result<(), Error> {
        had_enough(self.walk(axis, test, from, &mut |item| {
            self.check_steps()?;
            visit(item);
            Ok(())
        }))?;
        self.check_steps()
    }

    /// As [`for_each`](Self::for_each), for a visitor that may end the walk early or fail. The steps
    /// are checked only before the walk begins.
    pub fn walk(&self, axis: Axis, test: &NodeTest<'_>, from: Item, visit: Visitor<'_>) -> Visit {
        self.count_steps(1);
        self.check_steps()?;
        let arena = self.arena();
        let index = from.index();
        let is_in_tag = self.is_in_tag(from);
        let has_self = matches!(axis, Axis::Itself | Axis::AncestorOrSelf | Axis::DescendantOrSelf);
        if has_self && self.passes(test, from) {
            visit(from)?;
        }
        match axis {
            _ if matches!(test.0, Check::Nothing) => Ok(()),
            Axis::Itself => Ok(()),
            Axis::Parent => {
                self.parent(from).filter(|&parent| self.passes(test, parent)).map_or(Ok(()), visit)
            }
            Axis::Ancestor | Axis::AncestorOrSelf => self
                .ancestors(from)
                .filter(|&ancestor| self.passes(test, ancestor))
                .try_for_each(visit),
            Axis::Following => self
                .first_following(from)
                .map_or(Ok(()), |first| self.onwards(first.index(), None, test, visit)),
            Axis::Preceding if is_in_tag => self
                .parent(from)
                .map_or(Ok(()), |element| self.preceding(element.index(), test, visit)),
            Axis::Preceding => self.preceding(index, test, visit),
            _ if is_in_tag => Ok(()),
            Axis::Child | Axis::Descendant | Axis::DescendantOrSelf
                if index == DOCUMENT && self.record().is_some() =>
            {
                let from_record =
                    if axis == Axis::Child { Axis::Itself } else { Axis::DescendantOrSelf };
                self.record().map_or(Ok(()), |record| self.walk(from_record, test, record, visit))
            }
            Axis::Attribute => self.attributes(test, from).try_for_each(visit),
            Axis::Namespace => self.namespaces(index, test, visit),
            Axis::Child => self.along(
                text::first_child(arena, index),
                |node| text::next(arena, node),
                test,
                visit,
            ),
            Axis::FollowingSibling => {
                self.along(text::next(arena, index), |node| text::next(arena, node), test, visit)
            }
            Axis::PrecedingSibling => self.along(
                text::previous(arena, index),
                |node| text::previous(arena, node),
                test,
                visit,
            ),
            Axis::Descendant | Axis::DescendantOrSelf => arena
                .first_child(index)
                .map_or(Ok(()), |first| self.onwards(first, Some(index), test, visit)),
        }
    }

    /// Whether an item passes a test as it would on the axis `self`. There an attribute or a namespace
    /// passes only [`NodeTest::node`].
    pub fn passes(&self, test: &NodeTest<'_>, item: Item) -> bool {
        let arena = self.arena();
        let index = item.index();
        matches!(test.0, Check::Node)
            || !self.is_in_tag(item)
                && test.0.passes(arena, index, arena.kind(index), arena.name(index))
    }

    /// The attributes of an item that pass a test. It is quicker than a [`walk`](Self::walk).
    #[inline]
    pub fn attributes(&self, test: &NodeTest<'_>, of: Item) -> impl Iterator<Item = Item> {
        let arena = self.arena();
        let is_element =
            of.place_in_scope().is_none() && arena.kind(of.index()) == NodeType::Element;
        let mut next =
            is_element.then(|| arena.first_item(of.index(), NodeType::Attribute)).flatten();
        std::iter::from_fn(
            #[inline(always)]
            move || {
                loop {
                    let attr = next?;
                    next = arena.next(attr);
                    self.count_steps(1);
                    if test.0.passes_attribute(arena, attr) {
                        return Some(Item::of(attr));
                    }
                }
            },
        )
    }

    fn namespaces(&self, element: Index, test: &NodeTest<'_>, visit: Visitor<'_>) -> Visit {
        let wanted = match &test.0 {
            _ if self.arena().kind(element) != NodeType::Element => return Ok(()),
            Check::Node => None,
            Check::Prefix(wanted) => *wanted,
            _ => return Ok(()),
        };
        let scope = self.scope(Item::of(element));
        self.count_steps(scope.len());
        let places = (0..scope.len()).filter(|&place| wanted.is_none() || scope[place].0 == wanted);
        places.map(|place| Item::namespace_of(element, place)).try_for_each(visit)
    }

    #[inline(always)]
    fn along(
        &self,
        mut next: Option<Index>,
        step: impl Fn(Index) -> Option<Index>,
        test: &NodeTest<'_>,
        visit: Visitor<'_>,
    ) -> Visit {
        let arena = self.arena();
        while let Some(index) = next {
            self.count_steps(1);
            if test.0.passes(arena, index, arena.kind(index), arena.name(index)) {
                visit(Item::of(index))?;
            }
            next = step(index);
        }
        Ok(())
    }

    /// From `first` on in document order, to the end of the subtree of `within` or else of the tree.
    fn onwards(
        &self,
        first: Index,
        within: Option<Index>,
        test: &NodeTest<'_>,
        visit: Visitor<'_>,
    ) -> Visit {
        let arena = self.arena();
        if !self.can_scan() {
            let top = within.unwrap_or_else(|| self.root().index());
            return self.along(Some(first), |node| arena.following(node, top), test, visit);
        }
        let end = within.and_then(|top| arena.after_subtree(top)).unwrap_or(arena.end());
        let mut stretches = self.around_doctype(first..end).into_iter();
        stretches.try_for_each(|stretch| self.scan(arena.stretch(stretch), test, visit))
    }

    /// For each ancestor, from the inside out: all that it has before the way down, backwards.
    fn preceding(&self, from: Index, test: &NodeTest<'_>, visit: Visitor<'_>) -> Visit {
        let arena = self.arena();
        let mut child = from;
        while let Some(parent) = arena.owner_of(child) {
            self.count_steps(1);
            if self.can_scan() {
                let mut stretches = self.around_doctype(parent + 1..child).into_iter().rev();
                stretches
                    .try_for_each(|stretch| self.scan(arena.stretch(stretch).rev(), test, visit))?;
            } else {
                let before = |index| match arena.previous(index) {
                    Some(sibling) => {
                        successors(Some(sibling), |&node| arena.last_child(node)).last()
                    }
                    None => arena.owner_of(index).filter(|&owner| owner != parent),
                };
                self.along(before(child), before, test, visit)?;
            }
            child = parent;
        }
        Ok(())
    }

    /// Whether a stretch of the tree is a stretch of the arena.
    fn can_scan(&self) -> bool {
        self.arena().is_in_order_by_index() && self.root().index() == DOCUMENT
    }

    fn around_doctype(&self, Range { start, end }: Range<Index>) -> [Range<Index>; 2] {
        let doctype = self.doctype();
        [start..doctype.start.clamp(start, end), doctype.end.clamp(start, end)..end]
    }

    fn scan(
        &self,
        mut nodes: impl ExactSizeIterator<Item = (Index, NodeType, NameId)>,
        test: &NodeTest<'_>,
        visit: Visitor<'_>,
    ) -> Visit {
        let arena = self.arena();
        let all = nodes.len();
        let outcome = match test.0 {
            Check::Named(wanted, id) => nodes.try_for_each(|(index, kind, name)| {
                if name == id && kind == wanted { visit(Item::of(index)) } else { Ok(()) }
            }),
            _ => nodes.try_for_each(|(index, kind, name)| {
                if test.0.passes(arena, index, kind, name) {
                    visit(Item::of(index))
                } else {
                    Ok(())
                }
            }),
        };
        self.count_steps(all - nodes.len());
        outcome
    }
}
