//! Structures §3.14.2 and §3.14.6: `simpleType`.

use std::sync::Arc;

use quick_datatypes::checking::read_qualified_name;
use quick_datatypes::compiling::GivenFacet;
use quick_datatypes::wording::quoted;
use quick_datatypes::{Datatype, Facet, Primitive, refuse, require};
use quick_sax::Error;
use quick_sax::syntax::words;

use super::builder::Builder;
use super::definitions::{Space, TagInFile};
use super::vocabulary::{Attr, TagName};
use crate::components::{Content, Derivations, NameId, TypeDef, TypeId};

pub(super) fn simple_type<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    name: Option<NameId>,
) -> Result<TypeId, Error> {
    let finality =
        site.tag.derivations(Attr::Final, "restriction list union", site.file.finality)?;
    let how = site.at(site.tag.only_child());
    if let Some(name) = name {
        check_derives_from_replaced(builder, site, Some(how), name)?;
    }
    let plain = TagInFile { replaced: None, ..how };
    let id = match how.tag.name {
        TagName::List => list(builder, plain)?,
        TagName::Union => union(builder, plain)?,
        _ => {
            let base = named_or_inline(builder, how, Attr::Base, Builder::type_named)?;
            check_usable(builder, base, Derivations::RESTRICTION, how)?;
            require!(
                base != TypeId::ANY_SIMPLE,
                &how.tag.at,
                "cos-st-restricts.1.1",
                "anySimpleType cannot be restricted"
            );
            restrict(builder, base, plain)?
        }
    };
    // `#all` and `finalDefault` also keep complex types from extending it.
    let is_all = site.tag.token(Attr::Final) == Some("#all");
    let more = if is_all {
        Derivations::EXTENSION
    } else if site.tag.has(Attr::Final) {
        Derivations::NONE
    } else {
        site.file.finality
    };
    builder.components[id].set_finality(finality | more);
    Ok(id)
}

/// Redefinition Constraints and Semantics, clause 5. `how` is the tag that has the `base`.
pub(super) fn check_derives_from_replaced<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    how: Option<TagInFile<'f>>,
    name: NameId,
) -> Result<(), Error> {
    if site.replaced.is_some() {
        let base = how
            .filter(|how| how.tag.has(Attr::Base))
            .map(|how| how.reference(Attr::Base, &mut builder.components.names));
        require!(
            base.transpose()? == Some(name),
            &site.tag.at,
            "src-redefine.5",
            "a redefined type must have its own name as its base"
        );
    }
    Ok(())
}

/// Derives a type from `base`, which has simple content, by the facets among the children.
pub(super) fn restrict<'f>(
    builder: &mut Builder<'f>,
    base: TypeId,
    site: TagInFile<'f>,
) -> Result<TypeId, Error> {
    let mut facets = Vec::new();
    for tag in &site.tag.children {
        let TagName::Facet(facet) = tag.name else { continue };
        let value = tag.text(Attr::Value).expect("the grammar requires a facet's value");
        let is_fixed = tag.flag(Attr::Fixed)?.unwrap_or(false);
        facets.push(GivenFacet::new(facet, value, &*tag.scope, &tag.at).fixed(is_fixed));
    }
    let base_datatype = datatype_of(builder, base, site)?;
    let datatype = base_datatype.restrict_within(&facets, &site.tag.at, builder.budget)?;
    if datatype.primitive() == Some(Primitive::Notation) {
        check_notations(builder, site)?;
    }
    Ok(builder.components.add_simple_type(base, Arc::new(datatype), site.tag.at.clone()))
}

/// Datatypes §3.2.19: the values of `NOTATION` are the notations of the schema.
fn check_notations(builder: &Builder<'_>, site: TagInFile<'_>) -> Result<(), Error> {
    for facet in
        site.tag.children.iter().filter(|tag| tag.name == TagName::Facet(Facet::Enumeration))
    {
        let name = read_qualified_name(facet.required(Attr::Value), &*facet.scope);
        let name =
            name.and_then(|(namespace, local)| builder.components.names.find(namespace, local).id);
        let is_declared =
            name.is_some_and(|name| builder.definitions.current(Space::Notation, name).is_some());
        require!(
            is_declared,
            &facet.at,
            "enumeration-valid-restriction",
            "there is no notation {}",
            quoted(facet.required(Attr::Value))
        );
    }
    Ok(())
}

fn list<'f>(builder: &mut Builder<'f>, site: TagInFile<'f>) -> Result<TypeId, Error> {
    let item = named_or_inline(builder, site, Attr::ItemType, Builder::type_or_stand_in)?;
    let at = &site.tag.at;
    if let missing @ Content::Missing(_) = builder.components[item].content().clone() {
        return Ok(builder.components.add_type(TypeDef::new(
            TypeId::ANY_SIMPLE,
            missing,
            at.clone(),
        )));
    }
    check_usable(builder, item, Derivations::LIST, site)?;
    let datatype = datatype_of(builder, item, site)?;
    require!(
        datatype.can_be_listed(),
        at,
        "cos-list-of-atomic",
        "the items of a list must be atomic"
    );
    Ok(add_built_from(builder, &[item], Datatype::list_unchecked(datatype), site))
}

fn union<'f>(builder: &mut Builder<'f>, site: TagInFile<'f>) -> Result<TypeId, Error> {
    let mut members = Vec::new();
    let at = &site.tag.at;
    for text in words(site.tag.text(Attr::MemberTypes).unwrap_or_default()) {
        let name = site.name_in(Attr::MemberTypes, text, &mut builder.components.names)?;
        members.push(builder.type_named(name, site)?);
    }
    for child in site.children() {
        members.push(builder.define_type(child, None)?);
    }
    require!(
        !members.is_empty(),
        at,
        "src-union-memberTypes-or-simpleTypes",
        "a union needs members"
    );
    let datatypes = members.iter().map(|&member| {
        check_usable(builder, member, Derivations::UNION, site)?;
        datatype_of(builder, member, site)
    });
    let datatype = Datatype::union_unchecked(datatypes.collect::<Result<_, _>>()?);
    builder.budget.add_parts(datatype.size(), at)?;
    let id = add_built_from(builder, &members, datatype, site);
    builder.components[id].set_members(members);
    Ok(id)
}

fn add_built_from(
    builder: &mut Builder<'_>,
    parts: &[TypeId],
    datatype: Datatype,
    site: TagInFile<'_>,
) -> TypeId {
    let components = &mut builder.components;
    let id =
        components.add_simple_type(TypeId::ANY_SIMPLE, Arc::new(datatype), site.tag.at.clone());
    let deepest = parts.iter().map(|&part| components[part].depth()).max().unwrap_or(0);
    components[id].set_depth(deepest + 1);
    id
}

/// Simple Type Definition Representation OK: the type comes by `attribute` or as a child.
fn named_or_inline<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    attribute: Attr,
    find: fn(&mut Builder<'f>, NameId, TagInFile<'f>) -> Result<TypeId, Error>,
) -> Result<TypeId, Error> {
    match (site.tag.has(attribute), site.child(&[TagName::SimpleType])) {
        (true, None) => {
            let name = site.reference(attribute, &mut builder.components.names)?;
            find(builder, name, site)
        }
        (false, Some(child)) => builder.define_type(TagInFile { replaced: None, ..child }, None),
        _ => refuse!(
            &site.tag.at,
            "src-simple-type",
            "a {} needs either {attribute} or a simpleType",
            site.tag.name
        ),
    }
}

/// Derivation Valid (Restriction, Simple): the type is simple, and not final for this `method`.
fn check_usable(
    builder: &Builder<'_>,
    id: TypeId,
    method: Derivations,
    site: TagInFile<'_>,
) -> Result<(), Error> {
    datatype_of(builder, id, site)?;
    let components = &builder.components;
    let at = &site.tag.at;
    require!(
        components[id].is_simple(),
        at,
        "st-props-correct.1",
        "{} is not simple",
        components.describe_type(id)
    );
    let is_allowed = !components[id].finality().contains(method);
    require!(
        is_allowed,
        at,
        "st-props-correct.3",
        "{} is final for {}",
        components.describe_type(id),
        site.tag.name
    );
    Ok(())
}

pub(super) fn datatype_of(
    builder: &Builder<'_>,
    id: TypeId,
    site: TagInFile<'_>,
) -> Result<Arc<Datatype>, Error> {
    let components = &builder.components;
    let at = &site.tag.at;
    match components[id].content() {
        Content::Value(_, datatype) => Ok(datatype.clone()),
        Content::Missing(why) => {
            refuse!(at, "src-resolve", "{} is incomplete: {why}", components.describe_type(id))
        }
        _ => refuse!(at, "st-props-correct.1", "{} is not simple", components.describe_type(id)),
    }
}
