//! Structures §3.2, §3.5 and §3.6: `attribute` and `attributeGroup`.

use std::sync::Arc;

use foldhash::HashSet;
use quick_datatypes::{refuse, require};
use quick_sax::{Error, Location};

use super::builder::{Builder, Built};
use super::definitions::TagInFile;
use super::elements::{check_declared_type, preset};
use super::particles::references_to;
use super::simple_types::datatype_of;
use super::vocabulary::{Attr, TagName};
use super::wildcards::wildcard;
use crate::components::{
    AttributeDecl, AttributeSet, AttributeUse, Components, NameId, NamespaceId, Preset,
    Redefinition, TypeId, Wildcard,
};

/// What a type or a group says about attributes, apart from what it inherits.
#[derive(Default)]
pub(super) struct OwnAttributes {
    set: AttributeSet,
    prohibited: HashSet<NameId>,
}

impl OwnAttributes {
    pub(super) fn restricting(
        mut self,
        base: &AttributeSet,
        components: &Components,
        at: &Location,
    ) -> Result<AttributeSet, Error> {
        for (name, inherited) in
            base.uses.iter().filter(|(name, _)| !self.prohibited.contains(name))
        {
            self.set.uses.entry(*name).or_insert_with(|| inherited.clone());
        }
        self.finish(components, at)
    }

    pub(super) fn extending(
        mut self,
        base: &AttributeSet,
        components: &Components,
        at: &Location,
    ) -> Result<AttributeSet, Error> {
        let own = std::mem::replace(&mut self.set.uses, base.uses.clone());
        own.into_values().try_for_each(|listed| self.add(listed, components, at))?;
        self.set.wildcard = match (self.set.wildcard.take(), &base.wildcard) {
            (Some(own), Some(inherited)) => match own.namespaces.union(&inherited.namespaces) {
                Some(namespaces) => {
                    Some(Arc::new(Wildcard { namespaces, processing: own.processing }))
                }
                None => {
                    refuse!(at, "src-ct.5", "anyAttribute and that of the base cannot be united")
                }
            },
            (own, inherited) => own.or(inherited.clone()),
        };
        self.finish(components, at)
    }

    fn add(
        &mut self,
        new: AttributeUse,
        components: &Components,
        at: &Location,
    ) -> Result<(), Error> {
        let name = new.declaration().name();
        // One declaration may arrive through two groups.
        let known = &self.set.uses.entry(name).or_insert_with(|| new.clone()).declaration();
        let is_same = Arc::ptr_eq(known, new.declaration());
        require!(
            is_same,
            at,
            "ct-props-correct.4",
            "the attribute {} is declared twice",
            components.names.quoted(name)
        );
        Ok(())
    }

    /// The complete wildcard allows what all allow, and processes as the first does.
    fn narrow_wildcard(&mut self, next: Arc<Wildcard>, at: &Location) -> Result<(), Error> {
        self.set.wildcard = Some(match self.set.wildcard.take() {
            None => next,
            Some(first) => match first.namespaces.intersection(&next.namespaces) {
                Some(namespaces) => Arc::new(Wildcard { namespaces, processing: first.processing }),
                None => refuse!(at, "src-ct.4", "these attribute wildcards cannot be intersected"),
            },
        });
        Ok(())
    }

    fn finish(self, components: &Components, at: &Location) -> Result<AttributeSet, Error> {
        let is_id = |listed: &&AttributeUse| {
            components[listed.declaration().type_id()]
                .datatype()
                .is_some_and(|datatype| datatype.is_id())
        };
        require!(
            self.set.uses.values().filter(is_id).count() <= 1,
            at,
            "ct-props-correct.5",
            "only one attribute may be an ID"
        );
        Ok(self.set)
    }
}

/// Reads the `attribute`, `attributeGroup` and `anyAttribute` among the children.
pub(super) fn own_attributes<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
) -> Result<OwnAttributes, Error> {
    let mut own = OwnAttributes::default();
    if let Some(any) = site.child(&[TagName::AnyAttribute]) {
        own.narrow_wildcard(Arc::new(wildcard(any, &mut builder.components.names)?), &any.tag.at)?;
    }
    for child in site.children() {
        let at = &child.tag.at;
        if child.tag.name == TagName::Attribute {
            let attribute = attribute_use(builder, child)?;
            if child.tag.token(Attr::Use) == Some("prohibited") {
                own.prohibited.insert(attribute.declaration().name());
            } else {
                own.add(attribute, &builder.components, at)?;
            }
        } else if child.tag.name == TagName::AttributeGroup {
            let group: Arc<AttributeSet> = builder.follow(child, Attr::Ref)?;
            let listed = group.wildcard.as_ref().map_or(0, |wildcard| wildcard.namespaces.size());
            builder.budget.add_parts(group.uses.len() as u64 + listed, at)?;
            group
                .uses
                .values()
                .try_for_each(|listed| own.add(listed.clone(), &builder.components, at))?;
            group
                .wildcard
                .iter()
                .try_for_each(|wildcard| own.narrow_wildcard(wildcard.clone(), at))?;
        }
    }
    Ok(own)
}

pub(super) fn attribute_group<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    name: NameId,
) -> Result<Arc<AttributeSet>, Error> {
    let at = &site.tag.at;
    let group = Arc::new(own_attributes(builder, site)?.finish(&builder.components, at)?);
    let Some(replaced) = site.replaced else { return Ok(group) };
    // Redefinition Constraints and Semantics, clause 7.
    match (
        references_to(name, site, &mut builder.components.names)?.len(),
        builder.build(replaced, site)?,
    ) {
        (0, Built::AttributeGroup(old)) => {
            builder.components.redefinitions.push(Redefinition::Attributes {
                new: group.clone(),
                old,
                at: at.clone(),
            });
        }
        (1, _) => {}
        _ => refuse!(
            at,
            "src-redefine.7.1",
            "a redefined attribute group may hold its old self only once"
        ),
    }
    Ok(group)
}

/// Attribute Declaration Representation OK, and Attribute Use Correct.
fn attribute_use<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
) -> Result<AttributeUse, Error> {
    let tag = site.tag;
    let at = &site.tag.at;
    let is_required = tag
        .keyword(Attr::Use, &[("optional", false), ("required", true), ("prohibited", false)])?
        == Some(true);
    let may_have_default = matches!(tag.token(Attr::Use), None | Some("optional"));
    require!(
        may_have_default || !tag.has(Attr::Default),
        at,
        "src-attribute.2",
        "an attribute with a default must be optional"
    );
    if !tag.has(Attr::Ref) {
        require!(
            tag.has(Attr::Name),
            at,
            "src-attribute.3.1",
            "an attribute needs a name or a ref"
        );
        let is_qualified = tag.is_qualified(Attr::Form)?.unwrap_or(site.file.qualifies_attributes);
        let name = site.own_name(is_qualified, &mut builder.components.names);
        let declaration = declaration(builder, site, name)?;
        let preset = declaration.preset().cloned();
        return Ok(AttributeUse::new(declaration, is_required, preset));
    }
    tag.check_bare_reference(
        &[Attr::Ref, Attr::Id, Attr::Use, Attr::Default, Attr::Fixed],
        "src-attribute.3",
    )?;
    let declaration: Arc<AttributeDecl> = builder.follow(site, Attr::Ref)?;
    let preset = preset(builder, site, declaration.type_id())?
        .map(Arc::new)
        .or(declaration.preset().cloned());
    let keeps_fixed = Preset::keeps(preset.as_deref(), declaration.preset().map(AsRef::as_ref));
    require!(
        keeps_fixed,
        at,
        "au-props-correct.2",
        "the declaration of this attribute fixes another value"
    );
    Ok(AttributeUse::new(declaration, is_required, preset))
}

pub(super) fn declaration<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    name: NameId,
) -> Result<Arc<AttributeDecl>, Error> {
    let names = &builder.components.names;
    let at = &site.tag.at;
    require!(names.local(name) != "xmlns", at, "no-xmlns", "an attribute cannot be named xmlns");
    let is_built_in = site.file.is_built_in;
    require!(
        is_built_in || names.namespace(name) != NamespaceId::XSI,
        at,
        "no-xsi",
        "the xsi namespace takes no new attributes"
    );
    let type_id = match (site.tag.has(Attr::Type), site.child(&[TagName::SimpleType])) {
        (false, None) => TypeId::ANY_SIMPLE,
        (false, Some(child)) => builder.define_type(TagInFile { replaced: None, ..child }, None)?,
        (true, None) => {
            let name = site.reference(Attr::Type, &mut builder.components.names)?;
            builder.type_named(name, site)?
        }
        (true, Some(_)) => {
            refuse!(at, "src-attribute.4", "an attribute cannot have both type and a simpleType")
        }
    };
    datatype_of(builder, type_id, site)?;
    let components = &builder.components;
    require!(
        components[type_id].is_simple(),
        at,
        "a-props-correct.1",
        "{} is not simple",
        components.describe_type(type_id)
    );
    check_declared_type(components, type_id, at)?;
    let preset = preset(builder, site, type_id)?.map(Arc::new);
    Ok(Arc::new(AttributeDecl::new(name, type_id, preset)))
}
