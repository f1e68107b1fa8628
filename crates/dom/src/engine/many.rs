//! One step from many nodes, in time linear in the tree.

use std::collections::HashSet;

use foldhash::fast::RandomState;

use super::{Axis, Item, NodeTest, Tree, Visit, Visitor};

type Seen = HashSet<Item, RandomState>;

impl Tree<'_> {
    /// As a [`walk`](Self::walk) from each of the `contexts`, which are in document order. But those that
    /// could add nothing are left out, so no node comes twice. The nodes come in no fixed order.
    pub fn walk_from_all(
        &self,
        axis: Axis,
        test: &NodeTest<'_>,
        contexts: &[Item],
        visit: Visitor<'_>,
    ) -> Visit {
        let mut all = contexts.iter().copied();
        if axis.is_local() || contexts.len() <= 1 {
            return all.try_for_each(|context| self.walk(axis, test, context, visit));
        }
        let mut seen = Seen::default();
        let is_new_family = |&item: &Item| {
            !self.is_in_tag(item) && self.parent(item).is_some_and(|parent| seen.insert(parent))
        };
        match axis {
            Axis::FollowingSibling => all
                .filter(is_new_family)
                .try_for_each(|context| self.walk(axis, test, context, visit)),
            Axis::PrecedingSibling => all
                .rev()
                .filter(is_new_family)
                .try_for_each(|context| self.walk(axis, test, context, visit)),
            Axis::Preceding => {
                all.next_back().map_or(Ok(()), |last| self.walk(axis, test, last, visit))
            }
            Axis::Following => {
                // What follows the context that ends first includes what follows the others.
                let holds_next =
                    |pair: &&[Item]| self.ancestors(pair[1]).any(|ancestor| ancestor == pair[0]);
                let ends_first = contexts[contexts.windows(2).take_while(holds_next).count()];
                self.walk(axis, test, ends_first, visit)
            }
            Axis::Descendant | Axis::DescendantOrSelf => {
                self.downwards_from_all(axis, test, contexts, visit)
            }
            _ => self.upwards_from_all(axis, test, contexts, visit),
        }
    }

    fn downwards_from_all(
        &self,
        axis: Axis,
        test: &NodeTest<'_>,
        contexts: &[Item],
        visit: Visitor<'_>,
    ) -> Visit {
        // The first node that no walk has passed yet.
        let mut unvisited = contexts.first().copied();
        for &context in contexts {
            if self.is_in_tag(context) {
                self.walk(axis, test, context, visit)?;
            } else if unvisited.is_some_and(|first| self.order(context, first).is_ge()) {
                self.walk(axis, test, context, visit)?;
                unvisited = self.first_following(context);
            }
        }
        Ok(())
    }

    fn upwards_from_all(
        &self,
        axis: Axis,
        test: &NodeTest<'_>,
        contexts: &[Item],
        visit: Visitor<'_>,
    ) -> Visit {
        let mut seen = Seen::default();
        let levels = if axis == Axis::Parent { 1 } else { usize::MAX };
        for &context in contexts {
            let own = if axis == Axis::AncestorOrSelf { Some(context) } else { None };
            let upwards = own.into_iter().chain(self.ancestors(context).take(levels));
            for item in upwards.take_while(|&ancestor| seen.insert(ancestor)) {
                self.walk(Axis::Itself, test, item, visit)?;
            }
        }
        Ok(())
    }
}
