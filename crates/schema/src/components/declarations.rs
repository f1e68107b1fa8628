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
    is_fixed: bool,
    text: String,
    /// The text as the declared type reads it, with the schema's prefixes.
    findings: Findings,
    /// The prefixes of the qualified names in the text, each with what it means in the schema.
    bindings: Vec<(Option<String>, String)>,
}

impl Preset {
    /// Whether `own` keeps what `inherited` fixes, if that fixes anything.
    pub(crate) fn keeps(own: Option<&Preset>, inherited: Option<&Preset>) -> bool {
        inherited.filter(|preset| preset.is_fixed).is_none_or(|fixed| {
            own.is_some_and(|own| own.is_fixed && own.findings.key() == fixed.findings.key())
        })
    }

    pub(crate) fn new(
        is_fixed: bool,
        text: String,
        findings: Findings,
        bindings: Vec<(Option<String>, String)>,
    ) -> Self {
        Preset { is_fixed, text, findings, bindings }
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.is_fixed
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn findings(&self) -> &Findings {
        &self.findings
    }

    pub(crate) fn bindings(&self) -> &[(Option<String>, String)] {
        &self.bindings
    }
}

#[derive(Debug)]
pub(crate) struct AttributeDecl {
    name: NameId,
    type_id: TypeId,
    preset: Option<Arc<Preset>>,
}

impl AttributeDecl {
    pub(crate) fn new(name: NameId, type_id: TypeId, preset: Option<Arc<Preset>>) -> Self {
        AttributeDecl { name, type_id, preset }
    }

    pub(crate) fn name(&self) -> NameId {
        self.name
    }

    pub(crate) fn type_id(&self) -> TypeId {
        self.type_id
    }

    pub(crate) fn preset(&self) -> Option<&Arc<Preset>> {
        self.preset.as_ref()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct AttributeUse {
    declaration: Arc<AttributeDecl>,
    is_required: bool,
    /// Its own, or else the declaration's.
    preset: Option<Arc<Preset>>,
}

impl AttributeUse {
    pub(crate) fn new(
        declaration: Arc<AttributeDecl>,
        is_required: bool,
        preset: Option<Arc<Preset>>,
    ) -> Self {
        AttributeUse { declaration, is_required, preset }
    }

    pub(crate) fn declaration(&self) -> &Arc<AttributeDecl> {
        &self.declaration
    }

    pub(crate) fn is_required(&self) -> bool {
        self.is_required
    }

    pub(crate) fn preset(&self) -> Option<&Arc<Preset>> {
        self.preset.as_ref()
    }
}

/// The attributes of a complex type or an attribute group.
#[derive(Clone, Debug, Default)]
pub(crate) struct AttributeSet {
    pub(crate) uses: IndexMap<NameId, AttributeUse, RandomState>,
    pub(crate) wildcard: Option<Arc<Wildcard>>,
}

#[derive(Debug)]
pub(crate) struct ElementDecl {
    name: NameId,
    type_id: TypeId,
    preset: Option<Preset>,
    is_nillable: bool,
    is_abstract: bool,
    block: Derivations,
    finality: Derivations,
    head: Option<ElementId>,
    /// The elements that may stand in its place, directly or not.
    substitutes: Vec<ElementId>,
    constraints: Vec<ConstraintId>,
    location: Location,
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

    pub(crate) fn set_type(&mut self, type_id: TypeId) {
        self.type_id = type_id;
    }

    pub(crate) fn set_preset(&mut self, preset: Option<Preset>) {
        self.preset = preset;
    }

    pub(crate) fn set_nillable(&mut self, is_nillable: bool) {
        self.is_nillable = is_nillable;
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

    pub(crate) fn set_head(&mut self, head: ElementId) {
        self.head = Some(head);
    }

    pub(crate) fn add_substitute(&mut self, substitute: ElementId) {
        self.substitutes.push(substitute);
    }

    pub(crate) fn set_constraints(&mut self, constraints: Vec<ConstraintId>) {
        self.constraints = constraints;
    }

    pub(crate) fn name(&self) -> NameId {
        self.name
    }

    pub(crate) fn type_id(&self) -> TypeId {
        self.type_id
    }

    pub(crate) fn preset(&self) -> Option<&Preset> {
        self.preset.as_ref()
    }

    pub(crate) fn is_nillable(&self) -> bool {
        self.is_nillable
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

    pub(crate) fn head(&self) -> Option<ElementId> {
        self.head
    }

    pub(crate) fn substitutes(&self) -> &[ElementId] {
        &self.substitutes
    }

    pub(crate) fn constraints(&self) -> &[ConstraintId] {
        &self.constraints
    }

    pub(crate) fn location(&self) -> &Location {
        &self.location
    }
}
