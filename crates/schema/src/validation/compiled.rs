//! A schema's components, with what validation looks up often.

use foldhash::HashSet;
use quick_sax::Name;

use crate::components::{Components, ElementId, KnownName, NameId, NameTest, TypeId};
use crate::models::Model;
use crate::unread::Unread;

pub(crate) struct Compiled {
    pub(super) components: Components,
    /// By the index of the type.
    models: Vec<Option<Model>>,
    /// By the index of the type: the indices of its attribute uses that matter when they are absent.
    notable_uses: Vec<Vec<usize>>,
    /// The attributes that a field names, unless some field takes any.
    field_attributes: Option<HashSet<NameId>>,
    unread: Vec<Unread>,
}

impl Compiled {
    pub(crate) fn new(
        components: Components,
        models: Vec<Option<Model>>,
        unread: Vec<Unread>,
    ) -> Self {
        let notable = |id: TypeId| {
            let uses = components[id].attributes().uses.values().enumerate();
            uses.filter(|(_, listed)| listed.is_required() || listed.preset().is_some())
                .map(|(index, _)| index)
                .collect()
        };
        let fields =
            components.constraint_ids().flat_map(|id| components[id].fields().iter().flatten());
        let named = |test| if let NameTest::Is(name) = test { Some(name) } else { None };
        let field_attributes = fields.filter_map(|path| path.attribute).map(named).collect();
        Compiled {
            notable_uses: components.type_ids().map(notable).collect(),
            field_attributes,
            components,
            models,
            unread,
        }
    }

    pub(super) fn model(&self, id: TypeId) -> Option<&Model> {
        self.models[id.index()].as_ref()
    }

    pub(super) fn notable_uses(&self, id: TypeId) -> &[usize] {
        &self.notable_uses[id.index()]
    }

    pub(super) fn may_be_field(&self, attribute: KnownName) -> bool {
        self.field_attributes
            .as_ref()
            .is_none_or(|named| attribute.id.is_some_and(|id| named.contains(&id)))
    }

    pub(super) fn know(&self, name: Name<'_>) -> KnownName {
        self.components.names.find(name.namespace_uri().unwrap_or_default(), name.local_name())
    }

    pub(super) fn global_element(&self, name: KnownName) -> Option<ElementId> {
        self.components.global_elements.get(&name.id?).copied()
    }

    /// The declaration that a type gives to a child of this name, wherever it stands.
    pub(super) fn local_element(&self, parent: TypeId, name: KnownName) -> Option<ElementId> {
        self.model(parent)?.matches(name, 0).next()?.element
    }

    /// Why a name of this namespace may lack its declaration.
    pub(super) fn unread(&self, namespace: &str) -> Option<&Unread> {
        self.unread.iter().find(|unread| unread.namespace() == namespace)
    }
}
