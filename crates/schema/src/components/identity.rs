//! Structures §3.11: `unique`, `key` and `keyref`.

use super::names::{KnownName, NameId, NamespaceId};
use super::store::ConstraintId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstraintKind {
    Unique,
    Key,
    Reference(ConstraintId),
}

#[derive(Debug)]
pub(crate) struct Constraint {
    name: NameId,
    kind: ConstraintKind,
    /// Alternatives, as those of each field are.
    selector: Vec<Path>,
    fields: Vec<Vec<Path>>,
}

impl Constraint {
    pub(crate) fn new(
        name: NameId,
        kind: ConstraintKind,
        selector: Vec<Path>,
        fields: Vec<Vec<Path>>,
    ) -> Self {
        Constraint { name, kind, selector, fields }
    }

    pub(crate) fn refer_to(&mut self, key: ConstraintId) {
        self.kind = ConstraintKind::Reference(key);
    }

    pub(crate) fn name(&self) -> NameId {
        self.name
    }

    pub(crate) fn kind(&self) -> ConstraintKind {
        self.kind
    }

    pub(crate) fn selector(&self) -> &[Path] {
        &self.selector
    }

    pub(crate) fn fields(&self) -> &[Vec<Path>] {
        &self.fields
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum NameTest {
    Any,
    In(NamespaceId),
    Is(NameId),
}

impl NameTest {
    pub(crate) fn allows(self, name: KnownName) -> bool {
        match self {
            NameTest::Any => true,
            NameTest::In(namespace) => name.namespace == Some(namespace),
            NameTest::Is(id) => name.id == Some(id),
        }
    }
}

/// `.//a/b/@c`
#[derive(Debug, Default)]
pub(crate) struct Path {
    pub(crate) starts_at_any_depth: bool,
    pub(crate) steps: Vec<NameTest>,
    pub(crate) attribute: Option<NameTest>,
}

impl Path {
    /// Whether its steps lead down through the elements with these names.
    pub(crate) fn leads_through(&self, names: &[KnownName]) -> bool {
        let fits = names.len() == self.steps.len()
            || (self.starts_at_any_depth && names.len() > self.steps.len());
        fits && self
            .steps
            .iter()
            .rev()
            .zip(names.iter().rev())
            .all(|(test, &name)| test.allows(name))
    }
}
