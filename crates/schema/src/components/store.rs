//! All the components of one schema. They refer to each other in cycles, so they do it by id.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use foldhash::HashMap;
use quick_datatypes::Datatype;
use quick_datatypes::compiling::{any_simple_type, built_in_datatypes};
use quick_sax::Location;

use super::declarations::{AttributeDecl, AttributeSet, ElementDecl};
use super::derivation::Derivations;
use super::identity::Constraint;
use super::names::{NameId, Names, NamespaceId};
use super::particle::{Compositor, Group, Occurs, Particle, Term};
use super::types::{Content, TypeDef};
use super::wildcard::{Namespaces, Processing, Wildcard};

macro_rules! stored {
    ($($id:ident: $component:ident in $list:ident, $add:ident, $ids:ident;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(usize);

        impl Components {
            pub(crate) fn $add(&mut self, component: $component) -> $id {
                self.$list.push(component);
                $id(self.$list.len() - 1)
            }

            pub(crate) fn $ids(&self) -> impl Iterator<Item = $id> + use<> {
                (0..self.$list.len()).map($id)
            }
        }

        impl Index<$id> for Components {
            type Output = $component;

            fn index(&self, id: $id) -> &$component {
                &self.$list[id.0]
            }
        }

        impl IndexMut<$id> for Components {
            fn index_mut(&mut self, id: $id) -> &mut $component {
                &mut self.$list[id.0]
            }
        }
    )*};
}

stored! {
    TypeId: TypeDef in types, add_type, type_ids;
    ElementId: ElementDecl in elements, add_element, element_ids;
    ConstraintId: Constraint in constraints, add_constraint, constraint_ids;
}

impl TypeId {
    pub(crate) const ANY: Self = TypeId(0);
    pub(crate) const ANY_SIMPLE: Self = TypeId(1);

    /// Its place among [`Components::type_ids`].
    pub(crate) fn index(self) -> usize {
        self.0
    }
}

/// A group that `redefine` replaced without referring to it. The new one must restrict the old.
#[derive(Debug)]
pub(crate) enum Redefinition {
    Group { new: Particle, old: Particle, at: Location },
    Attributes { new: Arc<AttributeSet>, old: Arc<AttributeSet>, at: Location },
}

#[derive(Debug)]
pub(crate) struct Components {
    pub(crate) names: Names,
    types: Vec<TypeDef>,
    elements: Vec<ElementDecl>,
    constraints: Vec<Constraint>,
    pub(crate) global_types: HashMap<NameId, TypeId>,
    pub(crate) global_elements: HashMap<NameId, ElementId>,
    pub(crate) global_attributes: HashMap<NameId, Arc<AttributeDecl>>,
    pub(crate) redefinitions: Vec<Redefinition>,
}

impl Components {
    /// The built-in types, and nothing else.
    pub(crate) fn new() -> Self {
        let mut components = Components {
            names: Names::new(),
            types: Vec::new(),
            elements: Vec::new(),
            constraints: Vec::new(),
            global_types: HashMap::default(),
            global_elements: HashMap::default(),
            global_attributes: HashMap::default(),
            redefinitions: Vec::new(),
        };
        let any = components.add_type(any_type());
        let any_simple = components.add_simple_type(any, any_simple_type(), Location::default());
        assert_eq!((any, any_simple), (TypeId::ANY, TypeId::ANY_SIMPLE));
        components.name_built_in(any, "anyType");
        components.name_built_in(any_simple, "anySimpleType");
        for built_in in built_in_datatypes() {
            let base = components.names.add(NamespaceId::XS, built_in.base());
            let base = components.global_types[&base];
            let datatype = built_in.datatype().clone();
            let id = components.add_simple_type(base, datatype, Location::default());
            components.name_built_in(id, built_in.name());
        }
        components
    }

    fn name_built_in(&mut self, id: TypeId, local: &str) {
        let name = self.names.add(NamespaceId::XS, local);
        self[id].name = Some(name);
        self.global_types.insert(name, id);
    }

    pub(crate) fn add_simple_type(
        &mut self,
        base: TypeId,
        datatype: Arc<Datatype>,
        at: Location,
    ) -> TypeId {
        let content = Content::Value(TypeId(self.types.len()), datatype);
        let depth = self[base].depth + 1;
        let members = self[base].members.clone();
        self.add_type(TypeDef {
            is_simple: true,
            depth,
            members,
            ..TypeDef::new(base, content, at)
        })
    }

    /// The type, its base, that one's base, and so on.
    pub(crate) fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self[id].base)
    }

    /// Type Derivation OK, Complex and Simple: whether `derived` is `base`, or comes from it in
    /// ways that are not `blocked`.
    pub(crate) fn derives(&self, derived: TypeId, base: TypeId, blocked: Derivations) -> bool {
        for id in self.lineage(derived) {
            if id == base {
                return true;
            }
            if blocked.contains(self[id].method) {
                break;
            }
        }
        !blocked.contains(Derivations::RESTRICTION)
            && self[base].members.iter().any(|&member| self.derives(derived, member, blocked))
    }

    /// The type's name for a message.
    pub(crate) fn describe_type(&self, id: TypeId) -> String {
        match self[id].name {
            Some(name) => format!("the type {}", self.names.quoted(name)),
            None => "an anonymous type".to_owned(),
        }
    }
}

/// §3.4.7: any attributes and any content, each checked if it is declared.
fn any_type() -> TypeDef {
    let wildcard = Arc::new(Wildcard { namespaces: Namespaces::Any, processing: Processing::Lax });
    let anything = Particle { occurs: Occurs::ANY, term: Term::Wildcard(wildcard.clone()) };
    let particle = Particle::once(Group::new(Compositor::Sequence, vec![anything]));
    let content = Content::Elements { particle, is_mixed: true };
    let attributes = AttributeSet { wildcard: Some(wildcard), ..AttributeSet::default() };
    TypeDef { base: None, attributes, ..TypeDef::new(TypeId::ANY, content, Location::default()) }
}
