//! Structures §3: what a schema consists of, once its files have been read.

mod declarations;
mod derivation;
mod identity;
mod names;
mod particle;
mod store;
mod types;
mod wildcard;

pub(crate) use declarations::{AttributeDecl, AttributeSet, AttributeUse, ElementDecl, Preset};
pub(crate) use derivation::Derivations;
pub(crate) use identity::{Constraint, ConstraintKind, NameTest, Path};
pub(crate) use names::{
    KnownName, NameId, Names, NamespaceId, RecentNames, XS_NAMESPACE, steps_to_look_up,
};
pub(crate) use particle::{Compositor, Group, Occurs, Particle, Term};
pub(crate) use store::{Components, ConstraintId, ElementId, Redefinition, TypeId};
pub(crate) use types::{Content, TypeDef};
pub(crate) use wildcard::{Namespaces, Processing, Wildcard};
