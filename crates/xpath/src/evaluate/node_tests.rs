//! The tests of steps, in the numbers of the document at hand.

use quick_dom::engine::{Axis, ItemKind, NamespaceTest, NodeTest, Tree};

use super::Evaluator;
use crate::fault::Outcome;
use crate::namespaces;
use crate::syntax::{Id, Space, Step, Test, unbound_prefix};
use crate::values::{KindTest, Node};

const REMEMBERED: usize = 16;

/// A stylesheet has thousands of steps. So after this many have been made, more are kept.
const MADE_BEFORE_KEEPING_MORE: usize = 256;
const KEPT_FURTHER: usize = 4096;

/// The test of a step for the document with a serial number.
type Known = Option<(Id, u64, NodeTest<'static>)>;

/// The name tests that were used last. Each has just one place that it can be in, so finding it is quick.
pub(super) struct NodeTests {
    latest: [Known; REMEMBERED],
    further: Vec<Known>,
    made: usize,
}

impl NodeTests {
    #[inline]
    pub(super) fn new() -> Self {
        NodeTests { latest: [const { None }; REMEMBERED], further: Vec::new(), made: 0 }
    }

    fn further_place(&mut self, id: Id, serial: u64) -> Option<&mut Known> {
        self.further
            .get_mut(id.number().wrapping_add((serial as usize).wrapping_mul(61)) % KEPT_FURTHER)
    }

    fn among_further(&mut self, id: Id, serial: u64) -> Option<NodeTest<'static>> {
        let (own_id, own_serial, test) = self.further_place(id, serial)?.as_ref()?;
        test.to_kept().filter(|_| (*own_id, *own_serial) == (id, serial))
    }

    fn note_made(&mut self, id: Id, serial: u64, test: &NodeTest<'static>) {
        self.made += 1;
        if self.made == MADE_BEFORE_KEEPING_MORE {
            self.further.resize_with(KEPT_FURTHER, || None);
        }
        if let Some(place) = self.further_place(id, serial) {
            *place = test.to_kept().map(|test| (id, serial, test));
        }
    }

    #[inline(always)]
    pub(super) fn known(&self, step: &Step, tree: &Tree<'_>) -> Option<&NodeTest<'static>> {
        let (id, serial, test) = self.latest[step.id.number() % REMEMBERED].as_ref()?;
        ((*id, *serial) == (step.id, tree.document_serial())).then_some(test)
    }
}

impl<'a> Evaluator<'a> {
    /// The test of a step, if it is one that can be kept. Any other has to be [made](Self::node_test) for each walk.
    #[inline(always)]
    pub(super) fn kept_test(
        &mut self,
        step: &Step,
        tree: &Tree<'_>,
    ) -> Outcome<Option<NodeTest<'static>>> {
        match self.tests.known(step, tree) {
            Some(test) => Ok(test.to_kept()),
            None => self.test_to_keep(step, tree),
        }
    }

    #[inline(never)]
    fn test_to_keep(&mut self, step: &Step, tree: &Tree<'_>) -> Outcome<Option<NodeTest<'static>>> {
        let serial = tree.document_serial();
        let mut kept = self.tests.among_further(step.id, serial);
        if kept.is_none() {
            let start = self.world.start().cloned();
            kept = self.node_test(step, &Tree::around(tree.context(), u64::MAX), &start)?.to_kept();
            kept.iter().for_each(|test| self.tests.note_made(step.id, serial, test));
        }
        self.tests.latest[step.id.number() % REMEMBERED] =
            kept.as_ref().and_then(NodeTest::to_kept).map(|test| (step.id, serial, test));
        Ok(kept)
    }

    /// `start` is the node where the evaluation has started.
    pub(super) fn node_test<'x>(
        &mut self,
        step: &'x Step,
        tree: &Tree<'x>,
        start: &'x Option<Node<'a>>,
    ) -> Outcome<NodeTest<'x>> {
        let (space, local) = match &step.test {
            Test::Name(space, local) => (space, local.as_deref()),
            Test::Parent => return Ok(NodeTest::parent()),
            Test::Kind(KindTest::Of(ItemKind::Text)) => return Ok(NodeTest::text()),
            Test::Kind(KindTest::Of(ItemKind::Comment)) => return Ok(NodeTest::comment()),
            Test::Kind(_) => return Ok(NodeTest::node()),
        };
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
        self.meter.spend(4).map(|()| NodeTest::name(tree, step.axis, namespace, local))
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
