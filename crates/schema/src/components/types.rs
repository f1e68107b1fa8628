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
    pub(super) name: Option<NameId>,
    pub(super) is_simple: bool,
    /// `anyType` alone has none.
    pub(super) base: Option<TypeId>,
    pub(super) method: Derivations,
    /// How long the longest chain of types is that it is built from.
    pub(super) depth: usize,
    pub(super) is_abstract: bool,
    pub(super) block: Derivations,
    pub(super) finality: Derivations,
    pub(super) content: Content,
    pub(super) attributes: AttributeSet,
    /// Those of a union.
    pub(super) members: Arc<[TypeId]>,
    pub(super) location: Location,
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

    /// Says how a complex type comes from its base, and which attributes it then has.
    pub(crate) fn derived(
        self,
        method: Derivations,
        depth: usize,
        attributes: AttributeSet,
    ) -> Self {
        TypeDef { method, depth, attributes, ..self }
    }

    pub(crate) fn set_name(&mut self, name: Option<NameId>) {
        self.name = name;
    }

    pub(crate) fn set_depth(&mut self, depth: usize) {
        self.depth = depth;
    }

    pub(crate) fn set_abstract(&mut self, is_abstract: bool) {
        self.is_abstract = is_abstract;
    }

    pub(crate) fn set_block(&mut self, block: Derivations) {
        self.block = block;
    }

    pub(crate) fn set_finality(&mut self, finality: Derivations) {
        self.finality = finality;
    }

    pub(crate) fn set_members(&mut self, members: Vec<TypeId>) {
        self.members = members.into();
    }

    pub(crate) fn is_simple(&self) -> bool {
        self.is_simple
    }

    pub(crate) fn base(&self) -> Option<TypeId> {
        self.base
    }

    pub(crate) fn method(&self) -> Derivations {
        self.method
    }

    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    pub(crate) fn is_abstract(&self) -> bool {
        self.is_abstract
    }

    pub(crate) fn block(&self) -> Derivations {
        self.block
    }

    pub(crate) fn finality(&self) -> Derivations {
        self.finality
    }

    pub(crate) fn content(&self) -> &Content {
        &self.content
    }

    pub(crate) fn attributes(&self) -> &AttributeSet {
        &self.attributes
    }

    pub(crate) fn location(&self) -> &Location {
        &self.location
    }
}
