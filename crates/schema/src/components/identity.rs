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
    pub(crate) name: NameId,
    pub(crate) kind: ConstraintKind,
    /// Alternatives, as those of each field are.
    pub(crate) selector: Vec<Path>,
    pub(crate) fields: Vec<Vec<Path>>,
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
