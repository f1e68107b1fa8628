//! Structures §3.4 and §3.14: complex and simple type definitions.

use std::sync::Arc;

use quick_datatypes::Datatype;
use quick_sax::Location;

use super::declarations::AttributeSet;
use super::derivation::Derivations;
use super::names::NameId;
use super::particle::Particle;
use super::store::TypeId;

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Empty,
    /// Text of a simple type. For a simple type, that is the type itself.
    Value(TypeId, Arc<Datatype>),
    Elements {
        particle: Particle,
        is_mixed: bool,
    },
    /// §5.3: the type was referred to but never defined, which is an error once it is used.
    Missing(Arc<str>),
}

#[derive(Debug)]
pub(crate) struct TypeDef {
    pub(crate) name: Option<NameId>,
    pub(crate) is_simple: bool,
    /// `anyType` alone has none.
    pub(crate) base: Option<TypeId>,
    pub(crate) method: Derivations,
    /// How long the longest chain of types is that it is built from.
    pub(crate) depth: usize,
    pub(crate) is_abstract: bool,
    pub(crate) block: Derivations,
    pub(crate) finality: Derivations,
    pub(crate) content: Content,
    pub(crate) attributes: AttributeSet,
    /// Those of a union.
    pub(crate) members: Arc<[TypeId]>,
    pub(crate) location: Location,
}

impl TypeDef {
    /// An anonymous complex type that restricts `base`.
    pub(crate) fn new(base: TypeId, content: Content, location: Location) -> Self {
        TypeDef {
            name: None,
            is_simple: false,
            base: Some(base),
            method: Derivations::RESTRICTION,
            depth: 0,
            is_abstract: false,
            block: Derivations::NONE,
            finality: Derivations::NONE,
            content,
            attributes: AttributeSet::default(),
            members: Arc::default(),
            location,
        }
    }

    /// The type of its text, if it has simple content.
    pub(crate) fn datatype(&self) -> Option<&Arc<Datatype>> {
        if let Content::Value(_, datatype) = &self.content { Some(datatype) } else { None }
    }

    /// Whether it has mixed content that needs no child.
    pub(crate) fn allows_bare_text(&self) -> bool {
        matches!(&self.content, Content::Elements { particle, is_mixed: true } if particle.is_emptiable())
    }
}
