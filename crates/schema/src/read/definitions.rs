//! The top-level tags of all files by name, and the references that lead to them.

use foldhash::HashMap;
use quick_datatypes::checking::read_qualified_name;
use quick_datatypes::compiling::{built_in_datatypes, schema_error};
use quick_datatypes::refuse;
use quick_datatypes::wording::{nearest, quoted};
use quick_sax::Error;

use super::files::{File, Files};
use super::tag::Tag;
use super::versions::{LATER_VERSION, is_later_type};
use super::vocabulary::{Attr, TagName};
use crate::components::{Components, NameId, Names, NamespaceId, XS_NAMESPACE};
use crate::unread::Unread;

/// §2.5: each kind of thing has names of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Notation,
}

impl Space {
    fn of(tag: &Tag) -> Option<Self> {
        Some(match tag.name {
            TagName::SimpleType | TagName::ComplexType => Space::Type,
            TagName::Element => Space::Element,
            TagName::Attribute => Space::Attribute,
            TagName::Group => Space::Group,
            TagName::AttributeGroup => Space::AttributeGroup,
            TagName::Notation => Space::Notation,
            _ => return None,
        })
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Space::Type => "type",
            Space::Element => "element",
            Space::Attribute => "attribute",
            Space::Group => "group",
            Space::AttributeGroup => "attribute group",
            Space::Notation => "notation",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DefinitionId(usize);

/// A tag, with what its meaning depends on.
#[derive(Clone, Copy)]
pub(super) struct TagInFile<'f> {
    pub(super) tag: &'f Tag,
    pub(super) file: &'f File,
    /// Inside a `redefine`, the definition that is replaced. There its name still means it.
    pub(super) replaced: Option<DefinitionId>,
}

impl<'f> TagInFile<'f> {
    pub(super) fn at(self, tag: &'f Tag) -> Self {
        TagInFile { tag, ..self }
    }

    pub(super) fn child(self, names: &[TagName]) -> Option<Self> {
        self.tag.child(names).map(|tag| self.at(tag))
    }

    pub(super) fn children(self) -> impl Iterator<Item = TagInFile<'f>> {
        self.tag.children.iter().map(move |tag| self.at(tag))
    }

    /// The name that the tag gives to what it defines.
    pub(super) fn own_name(self, is_qualified: bool, names: &mut Names) -> NameId {
        let namespace = names.add_namespace(if is_qualified { &self.file.namespace } else { "" });
        names.add(namespace, self.tag.required(Attr::Name))
    }

    /// QName resolution (Schema Document): the name that `text`, a part of `attribute`, refers to.
    pub(super) fn name_in(
        self,
        attribute: Attr,
        text: &str,
        names: &mut Names,
    ) -> Result<NameId, Error> {
        let name = read_qualified_name(text, &*self.tag.scope);
        let (mut namespace, local) =
            name.ok_or_else(|| self.tag.wrong(attribute, "a name whose prefix is declared"))?;
        if namespace.is_empty() && self.file.is_chameleon() {
            namespace = &self.file.namespace;
        }
        if !self.file.can_refer_to(namespace) {
            let name = quoted(text);
            let namespace = Names::describe_namespace(namespace);
            refuse!(
                &self.tag.at,
                "src-resolve.4",
                "{name} is in {namespace}, which this file does not import"
            );
        }
        let namespace = names.add_namespace(namespace);
        Ok(names.add(namespace, local))
    }

    /// The name in an attribute that the tag has.
    pub(super) fn reference(self, attribute: Attr, names: &mut Names) -> Result<NameId, Error> {
        self.name_in(attribute, self.tag.required(attribute), names)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Definition<'f> {
    pub(super) space: Space,
    pub(super) name: NameId,
    pub(super) site: TagInFile<'f>,
}

pub(super) struct Definitions<'f> {
    files: &'f Files<'f>,
    all: Vec<Definition<'f>>,
    current: HashMap<(Space, NameId), DefinitionId>,
}

impl<'f> Definitions<'f> {
    pub(super) fn of(files: &'f Files<'f>, components: &mut Components) -> Result<Self, Error> {
        let mut definitions = Definitions { files, all: Vec::new(), current: HashMap::default() };
        let mut in_order: Vec<&File> = files.all().iter().collect();
        in_order.sort_by_key(|file| file.is_later_import);
        let top_level = || {
            in_order
                .iter()
                .flat_map(|&file| TagInFile { tag: &file.root, file, replaced: None }.children())
        };
        for site in top_level() {
            definitions.define(site, components)?;
        }
        for site in top_level()
            .filter(|site| site.tag.name == TagName::Redefine)
            .flat_map(TagInFile::children)
        {
            definitions.redefine(site, &mut components.names)?;
        }
        Ok(definitions)
    }

    /// Schema Properties Correct, clause 2.
    fn define(&mut self, site: TagInFile<'f>, components: &mut Components) -> Result<(), Error> {
        let Some(space) = Space::of(site.tag) else { return Ok(()) };
        let name = site.own_name(true, &mut components.names);
        match self.current.get(&(space, name)) {
            // The schema for schemas spells out the built-in types.
            None if space == Space::Type && components.global_types.contains_key(&name) => {}
            None => self.add(Definition { space, name, site }),
            Some(&first)
                if site.file.is_later_import
                    && !std::ptr::eq(self.get(first).site.file, site.file) => {}
            Some(&first) => {
                let noun = space.noun();
                let name = components.names.quoted(name);
                let first = &self.get(first).site.tag.at;
                refuse!(
                    &site.tag.at,
                    "sch-props-correct.2",
                    "the {noun} {name} is already defined at {first}"
                );
            }
        }
        Ok(())
    }

    /// Redefinition Constraints and Semantics.
    fn redefine(&mut self, site: TagInFile<'f>, names: &mut Names) -> Result<(), Error> {
        let space = Space::of(site.tag).expect("the grammar allows only definitions in redefine");
        let name = site.own_name(true, names);
        let replaced = self.find(space, name, site, names)?;
        if std::ptr::eq(self.get(replaced).site.file, site.file) {
            let noun = space.noun();
            let name = names.quoted(name);
            refuse!(
                &site.tag.at,
                "sch-props-correct.2",
                "this file defines the {noun} {name} twice"
            );
        }
        self.add(Definition { space, name, site: TagInFile { replaced: Some(replaced), ..site } });
        Ok(())
    }

    fn add(&mut self, definition: Definition<'f>) {
        self.current.insert((definition.space, definition.name), DefinitionId(self.all.len()));
        self.all.push(definition);
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = DefinitionId> + use<> {
        (0..self.all.len()).map(DefinitionId)
    }

    pub(super) fn get(&self, id: DefinitionId) -> Definition<'f> {
        self.all[id.0]
    }

    pub(super) fn current(&self, space: Space, name: NameId) -> Option<DefinitionId> {
        self.current.get(&(space, name)).copied()
    }

    /// The definition that a reference at `site` leads to.
    pub(super) fn find(
        &self,
        space: Space,
        name: NameId,
        site: TagInFile<'_>,
        names: &Names,
    ) -> Result<DefinitionId, Error> {
        let replaced =
            site.replaced.filter(|&id| (self.get(id).space, self.get(id).name) == (space, name));
        replaced
            .or_else(|| self.current(space, name))
            .ok_or_else(|| self.missing(space, name, site, names))
    }

    /// §5.3 lets a schema lack something until it is used. That is refused where a mistake is plain: the
    /// namespace is XML Schema's own, a file of it was not read, or the name exists in another. A name
    /// that is only spelt alike proves nothing.
    pub(super) fn may_lack(&self, space: Space, name: NameId, names: &Names) -> bool {
        let namespace = names.namespace(name);
        namespace != NamespaceId::XS
            && self.files.why_unread(names.uri(namespace)).is_none()
            && self.defined(space, names).all(|(_, local)| local != names.local(name))
    }

    /// The namespace and the local name of all that can be referred to.
    fn defined<'n>(
        &'n self,
        space: Space,
        names: &'n Names,
    ) -> impl Iterator<Item = (&'n str, &'n str)> + Clone {
        let own =
            self.all.iter().filter(move |definition| definition.space == space).map(|definition| {
                (names.uri(names.namespace(definition.name)), names.local(definition.name))
            });
        let built_in = if space == Space::Type { built_in_datatypes() } else { &[] };
        let built_in = built_in.iter().map(|datatype| (XS_NAMESPACE, datatype.name()));
        own.chain(built_in)
    }

    /// What may be why a name leads nowhere.
    fn advice(&self, space: Space, name: NameId, names: &Names) -> Option<String> {
        let namespace = names.namespace(name);
        let local = names.local(name);
        if let Some(unread) = self.files.why_unread(names.uri(namespace)) {
            return Some(format!("; {}", unread.why()));
        }
        if namespace == NamespaceId::XS && is_later_type(local) {
            return Some(format!(": {LATER_VERSION}"));
        }
        let others = self.defined(space, names);
        if let Some((uri, _)) = others.clone().find(|&(_, other)| other == local) {
            return Some(format!("; there is one in {}", Names::describe_namespace(uri)));
        }
        let near = nearest(local, others.map(|(_, other)| other))?;
        Some(format!("; did you mean {}?", quoted(near)))
    }

    #[cold]
    pub(super) fn missing(
        &self,
        space: Space,
        name: NameId,
        site: TagInFile<'_>,
        names: &Names,
    ) -> Error {
        let namespace = names.namespace(name);
        let local = names.local(name);
        let advice = self.advice(space, name, names).unwrap_or_default();
        let remedy = self.files.why_unread(names.uri(namespace)).and_then(Unread::remedy);
        let noun = space.noun();
        let name = quoted(local);
        let namespace = Names::describe_namespace(names.uri(namespace));
        schema_error(
            &site.tag.at,
            "src-resolve",
            format_args!("there is no {noun} {name} in {namespace}{advice}"),
        )
        .with_remedy(remedy)
    }
}
