//! §5.5: patterns.

use std::sync::Arc;

use quick_dom::engine::{Axis, ItemKind, Tree};
use quick_xpath::engine::{Expr, KindTest, Place, Source, Variable};

pub(crate) struct Pattern {
    /// The sides of its outermost `|`.
    pub(crate) alternatives: Box<[Form]>,
    pub(crate) source: Arc<Source>,
    /// If it calls `current()`, the variable that stands for the item that is being matched.
    pub(crate) current: Option<Variable>,
    /// The size of its frame, unless it shares that of an instruction.
    pub(crate) own_slots: Option<usize>,
    /// Whether it uses a variable of that instruction's frame.
    pub(crate) uses_locals: bool,
}

/// A part of a pattern. It is matched from the right, by asking from where it could have led to a node.
pub(crate) enum Form {
    /// `.[A][B]`
    Item(Box<[Expr]>),
    /// `/`
    Root,
    /// `$nodes` or `key('k', 1)`
    Among(Box<Expr>),
    Step(PatternStep),
    /// `A/B`
    Then(Box<[Form; 2]>),
    /// `A | B`
    Either(Box<[Form; 2]>),
    /// `A intersect B`
    Both(Box<[Form; 2]>),
    /// `A except B`
    ButNot(Box<[Form; 2]>),
    /// `(A)[B]`, where `B` asks for no position.
    Filtered(Box<(Form, Expr)>),
    /// Any other, such as `(a | b)[2]`. It is evaluated at each ancestor.
    Evaluated(Box<Expr>),
}

pub(crate) struct PatternStep {
    pub(crate) axis: Axis,
    pub(crate) check: NodeCheck,
    /// If it has predicates, the step as a path from the context node.
    pub(crate) path: Option<Box<Expr>>,
}

/// A node test. What it leaves out may be anything.
#[derive(Default)]
pub(crate) struct NodeCheck {
    pub(crate) kind: Option<ItemKind>,
    pub(crate) uri: Option<Box<str>>,
    pub(crate) local: Option<Box<str>>,
    pub(crate) further: Option<Box<KindTest>>,
}

impl NodeCheck {
    #[inline]
    pub(crate) fn passes(&self, tree: &Tree<'_>, place: Place) -> bool {
        self.kind.is_none_or(|kind| tree.kind(place) == kind)
            && self.local.as_deref().is_none_or(|local| tree.local_name(place) == local)
            && self
                .uri
                .as_deref()
                .is_none_or(|uri| quick_xpath::engine::is_same_text(tree.namespace_uri(place), uri))
            && self.further.as_ref().is_none_or(|test| test.matches(tree, place))
    }
}

impl Form {
    /// The step that a node must pass to match, if there is just one.
    pub(crate) fn last_step(&self) -> Option<&PatternStep> {
        let mut form = self;
        loop {
            form = match form {
                Form::Step(step) => return Some(step),
                Form::Then(sides) => &sides[1],
                Form::Both(sides) | Form::ButNot(sides) => &sides[0],
                Form::Filtered(filtered) => &filtered.0,
                _ => return None,
            };
        }
    }

    /// Whether it leads to a node from all the ancestors of that, if it does from one.
    pub(crate) fn comes_from_any_ancestor(&self) -> bool {
        let Form::Step(step) = self else { return false };
        matches!(step.axis, Axis::Descendant | Axis::DescendantOrSelf) && step.path.is_none()
    }

    /// Whether a node of this kind may match.
    pub(crate) fn may_match(&self, kind: ItemKind) -> bool {
        let Some(step) = self.last_step() else {
            return !matches!(self, Form::Root) || kind == ItemKind::Document;
        };
        step.check.kind.is_none_or(|own| own == kind) && step.can_reach(kind)
    }
}

impl PatternStep {
    #[inline]
    pub(crate) fn can_reach(&self, kind: ItemKind) -> bool {
        match self.axis {
            Axis::Attribute => kind == ItemKind::Attribute,
            Axis::Namespace => kind == ItemKind::Namespace,
            Axis::Child | Axis::Descendant => {
                !matches!(kind, ItemKind::Attribute | ItemKind::Namespace | ItemKind::Document)
            }
            _ => true,
        }
    }
}
