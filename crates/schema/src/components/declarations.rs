//! Structures §3.2, §3.3 and §3.5: the declarations of attributes and elements.

use std::sync::Arc;

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use quick_datatypes::checking::Findings;
use quick_sax::Location;

use super::derivation::Derivations;
use super::names::NameId;
use super::store::{ConstraintId, ElementId, TypeId};
use super::wildcard::Wildcard;

/// A `default` or `fixed` value: the specification's value constraint.
#[derive(Debug)]
pub(crate) struct Preset {
    pub(crate) is_fixed: bool,
    pub(crate) text: String,
    /// The text as the declared type reads it, with the schema's prefixes.
    pub(crate) findings: Findings,
    /// The prefixes of the qualified names in the text, each with what it means in the schema.
    pub(crate) bindings: Vec<(Option<String>, String)>,
}

impl Preset {
    /// Whether `own` keeps what `inherited` fixes, if that fixes anything.
    pub(crate) fn keeps(own: Option<&Preset>, inherited: Option<&Preset>) -> bool {
        inherited.filter(|it| it.is_fixed).is_none_or(|fixed| {
            own.is_some_and(|own| own.is_fixed && own.findings.key() == fixed.findings.key())
        })
    }
}

#[derive(Debug)]
pub(crate) struct AttributeDecl {
    pub(crate) name: NameId,
    pub(crate) type_id: TypeId,
    pub(crate) preset: Option<Arc<Preset>>,
}

#[derive(Clone, Debug)]
pub(crate) struct AttributeUse {
    pub(crate) declaration: Arc<AttributeDecl>,
    pub(crate) is_required: bool,
    /// Its own, or else the declaration's.
    pub(crate) preset: Option<Arc<Preset>>,
}

/// The attributes of a complex type or an attribute group.
#[derive(Clone, Debug, Default)]
pub(crate) struct AttributeSet {
    pub(crate) uses: IndexMap<NameId, AttributeUse, RandomState>,
    pub(crate) wildcard: Option<Arc<Wildcard>>,
}

#[derive(Debug)]
pub(crate) struct ElementDecl {
    pub(crate) name: NameId,
    pub(crate) type_id: TypeId,
    pub(crate) preset: Option<Preset>,
    pub(crate) is_nillable: bool,
    pub(crate) is_abstract: bool,
    pub(crate) block: Derivations,
    pub(crate) finality: Derivations,
    pub(crate) head: Option<ElementId>,
    /// The elements that may stand in its place, directly or not.
    pub(crate) substitutes: Vec<ElementId>,
    pub(crate) constraints: Vec<ConstraintId>,
    pub(crate) location: Location,
}

impl ElementDecl {
    /// A declaration that allows anything.
    pub(crate) fn new(name: NameId, location: Location) -> Self {
        ElementDecl {
            name,
            type_id: TypeId::ANY,
            preset: None,
            is_nillable: false,
            is_abstract: false,
            block: Derivations::NONE,
            finality: Derivations::NONE,
            head: None,
            substitutes: Vec::new(),
            constraints: Vec::new(),
            location,
        }
    }
}
