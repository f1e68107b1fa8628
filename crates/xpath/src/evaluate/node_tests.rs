//! The tests of steps, in the numbers of the document at hand.

use quick_dom::engine::{Axis, ItemKind, NamespaceTest, NodeTest, Tree};

use super::Evaluator;
use crate::fault::Outcome;
use crate::namespaces;
use crate::syntax::{Id, Space, Step, Test, unbound_prefix};
use crate::values::{KindTest, Node};

const REMEMBERED: usize = 16;

/// The name tests that were used last. Each has just one place that it can be in, so finding it is quick.
pub(super) struct NodeTests([Option<(Id, u64, NodeTest<'static>)>; REMEMBERED]);

impl NodeTests {
    #[inline]
    pub(super) fn new() -> Self {
        NodeTests([const { None }; REMEMBERED])
    }
}

impl Step {
    /// The part of its test that a walk of the tree does not make.
    #[inline]
    pub(super) fn further_test(&self) -> Option<&KindTest> {
        match &self.test {
            Test::Kind(KindTest::Any | KindTest::Of(ItemKind::Text | ItemKind::Comment)) => None,
            Test::Kind(test) => Some(test),
            Test::Parent | Test::Name(..) => None,
        }
    }
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub(super) fn node_test<'x>(
        &mut self,
        step: &'x Step,
        tree: &Tree<'x>,
        start: &'x Option<Node<'a>>,
    ) -> Outcome<NodeTest<'x>> {
        match &step.test {
            Test::Name(space, local) => {
                if let Some((id, serial, test)) = &self.tests.0[step.id.number() % REMEMBERED]
                    && (*id, *serial) == (step.id, tree.document_serial())
                    && let Some(test) = test.to_kept()
                {
                    return Ok(test);
                }
                self.name_test(step, space, local.as_deref(), tree, start)
            }
            Test::Parent => Ok(NodeTest::parent()),
            Test::Kind(KindTest::Of(ItemKind::Text)) => Ok(NodeTest::text()),
            Test::Kind(KindTest::Of(ItemKind::Comment)) => Ok(NodeTest::comment()),
            Test::Kind(_) => Ok(NodeTest::node()),
        }
    }

    #[inline(never)]
    fn name_test<'x>(
        &mut self,
        step: &Step,
        space: &'x Space,
        local: Option<&'x str>,
        tree: &Tree<'x>,
        start: &'x Option<Node<'a>>,
    ) -> Outcome<NodeTest<'x>> {
        let namespace = match space {
            Space::Any => NamespaceTest::any(),
            Space::Bound { prefix: None, uri }
                if step.axis == Axis::Namespace && !uri.is_empty() =>
            {
                return Ok(NodeTest::nothing());
            }
            Space::Bound { prefix, uri } => NamespaceTest::bound(prefix.as_deref(), uri),
            Space::OfDocument { prefix } => {
                match (by_documents(prefix.as_deref(), tree, start), prefix) {
                    (Some(namespace), _) => namespace,
                    (None, Some(prefix)) if !self.world.allows_unknown_prefixes() => {
                        return Err(unbound_prefix(prefix));
                    }
                    (None, _) => return Ok(NodeTest::nothing()),
                }
            }
        };
        let test = NodeTest::name(tree, step.axis, namespace, local);
        self.meter.spend(4)?;
        self.tests.0[step.id.number() % REMEMBERED] =
            test.to_kept().map(|kept| (step.id, tree.document_serial(), kept));
        Ok(test)
    }
}

/// A prefix means what it does where the evaluation started. In another document it means what it does at
/// the root there, if it means anything.
fn by_documents<'x>(
    prefix: Option<&'x str>,
    tree: &Tree<'x>,
    start: &'x Option<Node<'_>>,
) -> Option<NamespaceTest<'x>> {
    let at_start = || NamespaceTest::by_document(&start.as_ref()?.tree(), prefix);
    let at_root =
        || NamespaceTest::by_document(&Tree::around(tree.node(tree.root()), u64::MAX), prefix);
    let is_at_home =
        start.as_ref().is_some_and(|start| std::ptr::eq(start.document(), tree.document()));
    let found = if is_at_home { at_start() } else { at_root().or_else(at_start) };
    found.or_else(|| Some(NamespaceTest::bound(prefix, namespaces::usual_uri(prefix?)?)))
}
