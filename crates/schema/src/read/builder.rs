//! Builds each definition once, in whatever order the references ask for them.

use std::sync::Arc;

use foldhash::HashMap;
use quick_datatypes::compiling::{Budget, check_nesting};
use quick_datatypes::{refuse, require};
use quick_sax::Error;

use super::attributes::{attribute_group, declaration};
use super::complex_types::complex_type;
use super::definitions::{Definition, DefinitionId, Definitions, Space, TagInFile};
use super::elements::{declare_element, read_elements};
use super::files::{File, Files};
use super::particles::named_group;
use super::simple_types::simple_type;
use super::vocabulary::{Attr, TagName};
use crate::components::{
    AttributeDecl, AttributeSet, Components, Content, ElementId, Group, NameId, TypeDef, TypeId,
    steps_to_look_up,
};

/// The components of the files, and an error for each reference that leads nowhere but is allowed to.
pub(crate) fn build_components(
    files: &Files<'_>,
    budget: &mut Budget,
) -> Result<(Components, Vec<Error>), Error> {
    for file in files.all() {
        charge_names(file, budget)?;
    }
    let mut components = Components::new();
    let definitions = Definitions::of(files, &mut components)?;
    let mut builder = Builder {
        components,
        definitions,
        budget,
        built: HashMap::default(),
        depth: 0,
        declared: Vec::new(),
        warnings: Vec::new(),
    };
    for id in builder.definitions.ids() {
        let Definition { space, name, site } = builder.definitions.get(id);
        let is_current = builder.definitions.current(space, name) == Some(id);
        let built = builder.build(id, site)?;
        let components = &mut builder.components;
        match built {
            Built::Type(id) if is_current => _ = components.global_types.insert(name, id),
            Built::Element(id) => _ = components.global_elements.insert(name, id),
            Built::Attribute(attribute) => _ = components.global_attributes.insert(name, attribute),
            _ => {}
        }
    }
    read_elements(&mut builder)?;
    Ok((builder.components, builder.warnings))
}

/// Pays ahead for each name that a file may define or mention, as if it were in the longest namespace
/// there. For a real schema that is nothing.
fn charge_names(file: &File, budget: &mut Budget) -> Result<(), Error> {
    let mut pending = vec![&*file.root];
    while let Some(tag) = pending.pop() {
        let steps = steps_to_look_up(tag.scope.longest_namespace().max(file.namespace.len()));
        if steps > 0 {
            budget.add_steps(steps.saturating_mul(tag.most_names()), &tag.at)?;
        }
        pending.extend(&tag.children);
    }
    Ok(())
}

#[derive(Clone)]
pub(super) enum Built {
    Type(TypeId),
    Element(ElementId),
    Attribute(Arc<AttributeDecl>),
    Group(Arc<Group>),
    AttributeGroup(Arc<AttributeSet>),
    Notation,
}

/// What a definition in one symbol space builds.
pub(super) trait Component: Sized {
    const SPACE: Space;

    fn of(built: Built) -> Option<Self>;
}

macro_rules! components {
    ($($space:ident: $component:ty,)*) => {$(
        impl Component for $component {
            const SPACE: Space = Space::$space;

            fn of(built: Built) -> Option<Self> {
                if let Built::$space(component) = built { Some(component) } else { None }
            }
        }
    )*};
}

components! {
    Type: TypeId,
    Element: ElementId,
    Attribute: Arc<AttributeDecl>,
    Group: Arc<Group>,
    AttributeGroup: Arc<AttributeSet>,
}

enum Progress {
    Begun,
    Done(Built),
}

pub(super) struct Builder<'f> {
    pub(super) components: Components,
    pub(super) definitions: Definitions<'f>,
    pub(super) budget: &'f mut Budget,
    built: HashMap<DefinitionId, Progress>,
    depth: usize,
    /// Elements that have an id and wait for the rest. They alone may take part in cycles.
    declared: Vec<(ElementId, TagInFile<'f>)>,
    warnings: Vec<Error>,
}

impl<'f> Builder<'f> {
    /// What the reference in `attribute` leads to.
    pub(super) fn follow<C: Component>(
        &mut self,
        site: TagInFile<'f>,
        attribute: Attr,
    ) -> Result<C, Error> {
        let name = site.reference(attribute, &mut self.components.names)?;
        self.named(name, site)
    }

    fn named<C: Component>(&mut self, name: NameId, site: TagInFile<'f>) -> Result<C, Error> {
        let id = self.definitions.find(C::SPACE, name, site, &self.components.names)?;
        Ok(C::of(self.build(id, site)?).expect("a definition builds what its symbol space holds"))
    }

    pub(super) fn type_named(
        &mut self,
        name: NameId,
        site: TagInFile<'f>,
    ) -> Result<TypeId, Error> {
        if self.definitions.current(Space::Type, name).is_none()
            && let Some(&built_in) = self.components.global_types.get(&name)
        {
            return Ok(built_in);
        }
        self.named(name, site)
    }

    /// As [`Self::type_named`], where §5.3 lets the type be missing.
    pub(super) fn type_or_stand_in(
        &mut self,
        name: NameId,
        site: TagInFile<'f>,
    ) -> Result<TypeId, Error> {
        match self.allow_missing(Space::Type, name, site)? {
            Some(why) => {
                let missing =
                    TypeDef::new(TypeId::ANY_SIMPLE, Content::Missing(why), site.tag.at.clone());
                Ok(self.components.add_type(missing))
            }
            None => self.type_named(name, site),
        }
    }

    /// If the name leads nowhere and may do so, notes a warning and gives its words.
    pub(super) fn allow_missing(
        &mut self,
        space: Space,
        name: NameId,
        site: TagInFile<'f>,
    ) -> Result<Option<Arc<str>>, Error> {
        let definitions = &self.definitions;
        let names = &self.components.names;
        if definitions.current(space, name).is_some() || !definitions.may_lack(space, name, names) {
            return Ok(None);
        }
        // The advice compares the name with each that is defined, which costs as much as a part does.
        self.budget.add_parts(definitions.ids().count() as u64, &site.tag.at)?;
        let warning = definitions.missing(space, name, site, names);
        let why = warning.bare_message().into();
        self.warnings.push(warning);
        Ok(Some(why))
    }

    /// `user` is the tag that asks for the definition.
    pub(super) fn build(&mut self, id: DefinitionId, user: TagInFile<'f>) -> Result<Built, Error> {
        let Definition { space, name, site } = self.definitions.get(id);
        match self.built.get(&id) {
            Some(Progress::Done(built)) => return Ok(built.clone()),
            Some(Progress::Begun) => {
                let noun = space.noun();
                let name = self.components.names.quoted(name);
                refuse!(
                    &user.tag.at,
                    "no-circular-definitions",
                    "the {noun} {name} is defined in terms of itself"
                );
            }
            None => self.built.insert(id, Progress::Begun),
        };
        let built = match space {
            Space::Type => Built::Type(self.define_type(site, Some(name))?),
            Space::Element => Built::Element(declare_element(self, site, name)),
            Space::Attribute => Built::Attribute(declaration(self, site, name)?),
            Space::Group => {
                Built::Group(self.nested(site, |builder| named_group(builder, site, name))?)
            }
            Space::AttributeGroup => Built::AttributeGroup(
                self.nested(site, |builder| attribute_group(builder, site, name))?,
            ),
            Space::Notation => {
                let has_id = site.tag.has(Attr::Public) || site.tag.has(Attr::System);
                require!(
                    has_id,
                    &site.tag.at,
                    "s4s-att-must-appear",
                    "a notation needs public or system"
                );
                Built::Notation
            }
        };
        self.built.insert(id, Progress::Done(built.clone()));
        Ok(built)
    }

    /// Builds a `simpleType` or a `complexType`.
    pub(super) fn define_type(
        &mut self,
        site: TagInFile<'f>,
        name: Option<NameId>,
    ) -> Result<TypeId, Error> {
        let define = if site.tag.name == TagName::SimpleType { simple_type } else { complex_type };
        let id = self.nested(site, |builder| define(builder, site, name))?;
        self.components[id].set_name(name);
        check_nesting(self.components[id].depth(), "derived types", &site.tag.at)?;
        Ok(id)
    }

    /// Runs a step that may recurse.
    pub(super) fn nested<T>(
        &mut self,
        site: TagInFile<'f>,
        step: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.depth += 1;
        check_nesting(self.depth, "definitions", &site.tag.at)?;
        self.budget.add_parts(site.tag.children.len() as u64, &site.tag.at)?;
        let outcome = step(self);
        self.depth -= 1;
        outcome
    }

    pub(super) fn postpone_element(&mut self, id: ElementId, site: TagInFile<'f>) {
        self.declared.push((id, site));
    }

    pub(super) fn postponed_element(&self, index: usize) -> Option<(ElementId, TagInFile<'f>)> {
        self.declared.get(index).copied()
    }
}
