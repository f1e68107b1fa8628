//! A step along an axis, and the order in which several of them reach their nodes.

use quick_dom::engine::{Axis, ItemKind};

use super::{Expr, Id, Op};
use crate::plan::Join;
use crate::values::{Atomic, KindTest};

pub struct Step {
    pub(crate) id: Id,
    pub axis: Axis,
    pub test: Test,
    /// Whether a list of the nodes that pass its test may save it long walks.
    pub(crate) takes_shortcut: bool,
    /// For its first predicate.
    pub(crate) join: Option<Box<Join>>,
}

pub enum Test {
    Kind(KindTest),
    /// The nodes that can have children. The planner puts it for the `node()` in `//a[1]`.
    Parent,
    /// With no local name it is `*` or `p:*`.
    Name(Space, Option<Box<str>>),
}

/// What stands before the colon of a name.
pub enum Space {
    Any,
    Bound {
        prefix: Option<Box<str>>,
        uri: Box<str>,
    },
    /// It means what the document says.
    OfDocument {
        prefix: Option<Box<str>>,
    },
}

impl Step {
    pub(crate) fn new(axis: Axis, test: Test) -> Self {
        Step { id: Id::new(), axis, test, takes_shortcut: false, join: None }
    }

    pub fn into_expr(self, predicates: Vec<Expr>, offset: usize) -> Expr {
        Expr::new(Op::Step(Box::new(self)), predicates, offset)
    }

    /// The part of its test that a walk of the tree does not make.
    #[inline]
    pub(crate) fn further_test(&self) -> Option<&KindTest> {
        match &self.test {
            Test::Kind(KindTest::Any | KindTest::Of(ItemKind::Text | ItemKind::Comment)) => None,
            Test::Kind(test) => Some(test),
            Test::Parent | Test::Name(..) => None,
        }
    }

    pub(super) fn goes_upwards(&self) -> bool {
        matches!(self.axis, Axis::Parent | Axis::Ancestor | Axis::AncestorOrSelf)
    }

    pub(crate) fn goes_sideways(&self) -> bool {
        use Axis::{Following, FollowingSibling, Preceding, PrecedingSibling};
        matches!(self.axis, Following | FollowingSibling | Preceding | PrecedingSibling)
    }
}

/// How the nodes come if some steps are followed from one node, each to its end before the next begins.
/// Each promises less than those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Spread {
    AtMostOne,
    /// In document order, and none lies in another.
    Apart,
    InOrder,
    EachOnce,
    /// A node may come many times, so the steps are taken from all the nodes at once.
    Repeated,
}

impl Spread {
    pub(super) fn of(steps: &[Expr]) -> Self {
        steps.iter().fold(Spread::AtMostOne, Spread::after)
    }

    /// For a use that does not mind the order, `EachOnce` is as good as `InOrder`.
    #[inline]
    pub(crate) fn if_order_is_free(self) -> Self {
        if self == Spread::EachOnce { Spread::InOrder } else { self }
    }

    fn after(self, step: &Expr) -> Self {
        use Spread::{Apart, AtMostOne, EachOnce, InOrder, Repeated};
        let is_index = |predicate: &Expr| match predicate.op() {
            Op::Literal(value) => value.only_atomic().is_some_and(Atomic::is_numeric),
            op => matches!(op, Op::Last),
        };
        match (self, step.as_step().axis) {
            (_, Axis::Itself) | (AtMostOne, Axis::Parent) | (Repeated, _) => self,
            (AtMostOne, _) if step.operands().iter().any(is_index) => AtMostOne,
            (AtMostOne | Apart, Axis::Child) | (AtMostOne, Axis::FollowingSibling) => Apart,
            (AtMostOne | Apart | InOrder, Axis::Attribute | Axis::Namespace) => Apart,
            (AtMostOne | Apart, Axis::Descendant | Axis::DescendantOrSelf) => InOrder,
            (AtMostOne, Axis::Following) => InOrder,
            (AtMostOne, _) => EachOnce,
            (_, axis) if axis.is_local() => EachOnce,
            _ => Repeated,
        }
    }
}
