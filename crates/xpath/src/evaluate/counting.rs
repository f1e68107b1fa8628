//! Counting items, and siblings.

use std::collections::HashMap;

use foldhash::fast::RandomState;
use quick_dom::engine::{Axis, NodeTest};

use super::{Evaluator, Focus, had_enough};
use crate::fault::Outcome;
use crate::syntax::{Expr, Op};
use crate::values::Node;

impl<'a> Evaluator<'a> {
    /// How many items an expression gives. They are not kept meanwhile, where that can be helped.
    pub(crate) fn count(&mut self, expr: &Expr, focus: &Focus<'_, 'a>) -> Outcome<usize> {
        match expr.op() {
            Op::Sequence => expr.operands().iter().try_fold(0_usize, |sum, part| {
                self.meter.descend()?;
                sum.checked_add(self.count(part, focus)?)
                    .ok_or_else(|| fault!(XPDY0130, "there are more items than can be counted"))
            }),
            Op::Steps(_) | Op::For(_) | Op::SimpleMap => {
                let mut count = 0;
                let count_one = |_| {
                    count += 1;
                    Ok(())
                };
                if self.visit_plainly(expr, focus, count_one)? {
                    return Ok(count);
                }
                had_enough(self.each_in_any_order(expr, focus, &mut |_, _| {
                    count += 1;
                    Ok(())
                }))?;
                Ok(count)
            }
            _ => Ok(self.value(expr, focus)?.len()),
        }
    }

    /// The position of a node among the siblings of its kind and name. All of them are numbered at once, so that
    /// asking for each is linear.
    pub(crate) fn position_among_namesakes(&mut self, node: &Node<'a>) -> Outcome<usize> {
        const BYTES_PER_ENTRY: usize = 48;
        let tree = node.tree();
        let Some(parent) = tree.parent(node.place()).filter(|_| !tree.is_in_tag(node.place()))
        else {
            return Ok(1);
        };
        let anchor = |place| (tree.document_serial(), place);
        let memory = self.memory();
        if !memory.positions.contains_key(&anchor(node.place())) {
            let mut counts = HashMap::<_, usize, RandomState>::default();
            tree.for_each(Axis::Child, &NodeTest::node(), parent, |child| {
                let count = counts
                    .entry((tree.kind(child), tree.namespace_uri(child), tree.local_name(child)))
                    .or_default();
                *count += 1;
                memory.positions.insert(anchor(child), *count);
                memory.charge.add(BYTES_PER_ENTRY);
            })?;
        }
        // The elements around a record are not among the children of the document.
        let position = memory.positions.get(&anchor(node.place())).copied().unwrap_or(1);
        self.meter.spend(4 * tree.steps()).map(|()| position)
    }
}
