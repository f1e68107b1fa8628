//! Structures §3.10: wildcards.

use std::collections::BTreeSet;

use quick_datatypes::wording::one_of;

use super::names::{Names, NamespaceId};

/// `processContents`, from the weakest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Processing {
    Skip,
    Lax,
    Strict,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Namespaces {
    Any,
    /// Any namespace but this one. A name must have one.
    Not(NamespaceId),
    Only(BTreeSet<NamespaceId>),
}

#[derive(Clone, Debug)]
pub(crate) struct Wildcard {
    pub(crate) namespaces: Namespaces,
    pub(crate) processing: Processing,
}

impl Namespaces {
    /// Wildcard allows Namespace Name. `None` is a namespace that the schema never names.
    pub(crate) fn allow(&self, namespace: Option<NamespaceId>) -> bool {
        match self {
            Namespaces::Any => true,
            Namespaces::Not(other) => {
                namespace.is_none_or(|id| id != *other && id != NamespaceId::NONE)
            }
            Namespaces::Only(set) => namespace.is_some_and(|id| set.contains(&id)),
        }
    }

    /// How many namespaces are named.
    pub(crate) fn size(&self) -> u64 {
        if let Namespaces::Only(set) = self { set.len() as u64 } else { 1 }
    }

    /// Wildcard Subset.
    pub(crate) fn are_within(&self, wider: &Namespaces) -> bool {
        match (self, wider) {
            (_, Namespaces::Any) => true,
            (Namespaces::Only(set), _) => set.iter().all(|&id| wider.allow(Some(id))),
            (Namespaces::Not(own), Namespaces::Not(other)) => {
                own == other || *other == NamespaceId::NONE
            }
            _ => false,
        }
    }

    pub(crate) fn overlap(&self, other: &Namespaces) -> bool {
        match (self, other) {
            (Namespaces::Only(set), rest) | (rest, Namespaces::Only(set)) => {
                set.iter().any(|&id| rest.allow(Some(id)))
            }
            _ => true,
        }
    }

    /// Attribute Wildcard Union, if XML Schema 1.0 can express it.
    pub(crate) fn union(&self, other: &Namespaces) -> Option<Namespaces> {
        use Namespaces::{Any, Not, Only};
        Some(match (self, other) {
            _ if self == other => self.clone(),
            (Any, _) | (_, Any) => Any,
            (Only(a), Only(b)) => Only(a | b),
            (Not(_), Not(_)) => Not(NamespaceId::NONE),
            (Not(excluded), Only(set)) | (Only(set), Not(excluded)) => {
                match (set.contains(excluded), set.contains(&NamespaceId::NONE)) {
                    (true, true) => Any,
                    (true, false) => Not(NamespaceId::NONE),
                    (false, true) => return None,
                    (false, false) => Not(*excluded),
                }
            }
        })
    }

    /// Attribute Wildcard Intersection, if XML Schema 1.0 can express it.
    pub(crate) fn intersection(&self, other: &Namespaces) -> Option<Namespaces> {
        match (self, other) {
            (Namespaces::Only(set), rest) | (rest, Namespaces::Only(set)) => Some(
                Namespaces::Only(set.iter().copied().filter(|&id| rest.allow(Some(id))).collect()),
            ),
            _ if self.are_within(other) => Some(self.clone()),
            _ if other.are_within(self) => Some(other.clone()),
            _ => None,
        }
    }

    /// Describes the elements or attributes that are allowed. `noun` says which.
    pub(crate) fn describe(&self, noun: &str, names: &Names) -> String {
        let describe = |&id: &NamespaceId| Names::describe_namespace(names.uri(id));
        match self {
            Namespaces::Any => format!("any {noun}"),
            Namespaces::Not(NamespaceId::NONE) => format!("any {noun} that has a namespace"),
            Namespaces::Not(other) => {
                format!("any {noun} in a namespace other than \"{}\"", names.uri(*other))
            }
            Namespaces::Only(set) => {
                format!("any {noun} in {}", one_of(&set.iter().map(describe).collect::<Vec<_>>()))
            }
        }
    }
}
