//! Structures §3.3.2 and §3.3.3: `element`.

use foldhash::HashSet;
use quick_datatypes::checking::{Findings, NotedPrefixes, Work};
use quick_datatypes::compiling::{any_simple_type, check_nesting};
use quick_datatypes::wording::{one_of, quoted};
use quick_datatypes::{Primitive, refuse, require};
use quick_sax::syntax::words;
use quick_sax::{Error, Location};

use super::builder::Builder;
use super::definitions::{Space, TagInFile};
use super::identity::ConstraintReader;
use super::versions::LATER_VERSION;
use super::vocabulary::{Attr, TagName};
use crate::components::{Components, Content, ElementDecl, ElementId, NameId, Preset, TypeId};

/// Gives the element an id. The rest waits for [`read_elements`], since its type may hold it.
pub(super) fn declare_element<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    name: NameId,
) -> ElementId {
    let id = builder.components.add_element(ElementDecl::new(name, site.tag.at.clone()));
    builder.postpone_element(id, TagInFile { replaced: None, ..site });
    id
}

/// Element Declaration Representation OK, clause 2.
pub(super) fn local_element<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
) -> Result<ElementId, Error> {
    if site.tag.has(Attr::Ref) {
        site.tag.check_bare_reference(
            &[Attr::Ref, Attr::Id, Attr::MinOccurs, Attr::MaxOccurs],
            "src-element.2",
        )?;
        return builder.follow(site, Attr::Ref);
    }
    require!(
        site.tag.has(Attr::Name),
        &site.tag.at,
        "src-element.2.1",
        "an element needs a name or a ref"
    );
    let is_qualified = site.tag.is_qualified(Attr::Form)?.unwrap_or(site.file.qualifies_elements);
    let name = site.own_name(is_qualified, &mut builder.components.names);
    Ok(declare_element(builder, site, name))
}

/// Completes every element. Their anonymous types declare more as this goes on.
pub(super) fn read_elements(builder: &mut Builder<'_>) -> Result<(), Error> {
    let mut constraints = ConstraintReader::default();
    let mut untyped = HashSet::default();
    let mut count = 0;
    while let Some((id, site)) = builder.postponed_element(count) {
        match own_type(builder, site)? {
            Some(type_id) => builder.components[id].set_type(type_id),
            None => _ = untyped.insert(id),
        }
        read_properties(builder, id, site)?;
        let own_constraints = constraints.read_all(builder, site)?;
        builder.components[id].set_constraints(own_constraints);
        count += 1;
    }
    constraints.link_references(&mut builder.components)?;
    for index in 0..count {
        let (id, site) = builder.postponed_element(index).expect("it was there before");
        let type_id = inherited_type(&builder.components, id, &untyped)?;
        check_declared_type(&builder.components, type_id, &site.tag.at)?;
        builder.components[id].set_type(type_id);
        let own_preset = preset(builder, site, type_id)?;
        builder.components[id].set_preset(own_preset);
    }
    Ok(())
}

fn own_type<'f>(builder: &mut Builder<'f>, site: TagInFile<'f>) -> Result<Option<TypeId>, Error> {
    match (site.tag.has(Attr::Type), site.child(&[TagName::SimpleType, TagName::ComplexType])) {
        (false, None) => Ok(None),
        (false, Some(child)) => builder.define_type(child, None).map(Some),
        (true, None) => {
            let name = site.reference(Attr::Type, &mut builder.components.names)?;
            builder.type_or_stand_in(name, site).map(Some)
        }
        (true, Some(_)) => refuse!(
            &site.tag.at,
            "src-element.3",
            "an element cannot have both a type attribute and a type inside"
        ),
    }
}

fn read_properties<'f>(
    builder: &mut Builder<'f>,
    id: ElementId,
    site: TagInFile<'f>,
) -> Result<(), Error> {
    let tag = site.tag;
    if let Some(heads) = tag.text(Attr::SubstitutionGroup) {
        require!(
            words(heads).count() < 2,
            &tag.at,
            "s4s-att-invalid-value",
            "substitutionGroup names several elements: {LATER_VERSION}"
        );
        let name = site.reference(Attr::SubstitutionGroup, &mut builder.components.names)?;
        if builder.allow_missing(Space::Element, name, site)?.is_none() {
            let head = builder.follow(site, Attr::SubstitutionGroup)?;
            builder.components[id].set_head(head);
        }
    }
    let element = &mut builder.components[id];
    element.set_nillable(tag.flag(Attr::Nillable)?.unwrap_or(false));
    element.set_abstract(tag.flag(Attr::Abstract)?.unwrap_or(false));
    element.set_block(tag.derivations(
        Attr::Block,
        "extension restriction substitution",
        site.file.block,
    )?);
    element.set_finality(tag.derivations(
        Attr::Final,
        "extension restriction",
        site.file.finality,
    )?);
    Ok(())
}

/// An element with no type of its own has that of its head.
fn inherited_type(
    components: &Components,
    id: ElementId,
    untyped: &HashSet<ElementId>,
) -> Result<TypeId, Error> {
    let mut found = None;
    let at = components[id].location();
    for (depth, above) in
        std::iter::successors(Some(id), |&element| components[element].head()).enumerate()
    {
        require!(
            depth == 0 || above != id,
            at,
            "e-props-correct.6",
            "this element is in its own substitution group"
        );
        check_nesting(depth, "substitution groups", at)?;
        found = found.or((!untyped.contains(&above)).then_some(components[above].type_id()));
    }
    Ok(found.unwrap_or(TypeId::ANY))
}

/// Datatypes §3.2.19: enumeration facet value required for NOTATION.
pub(super) fn check_declared_type(
    components: &Components,
    id: TypeId,
    at: &Location,
) -> Result<(), Error> {
    let is_bare = components[id].datatype().is_some_and(|datatype| {
        datatype.primitive() == Some(Primitive::Notation) && !datatype.is_enumerated()
    });
    require!(
        !is_bare,
        at,
        "enumeration-required-notation",
        "NOTATION can be used only through an enumeration"
    );
    Ok(())
}

/// The `default` or `fixed` of an element or an attribute, with Element Default Valid (Immediate).
pub(super) fn preset(
    builder: &mut Builder<'_>,
    site: TagInFile<'_>,
    type_id: TypeId,
) -> Result<Option<Preset>, Error> {
    let tag = site.tag;
    let at = &site.tag.at;
    let definition = &builder.components[type_id];
    let rule = if tag.name == TagName::Element { "e-props-correct.2" } else { "a-props-correct.2" };
    let (is_fixed, text) = match (tag.text(Attr::Default), tag.text(Attr::Fixed)) {
        (None, None) => return Ok(None),
        (Some(text), None) => (false, text),
        (None, Some(text)) => (true, text),
        (Some(_), Some(_)) => {
            refuse!(at, &format!("src-{}.1", tag.name), "default and fixed exclude each other")
        }
    };
    let datatype = match definition.content() {
        Content::Value(_, datatype) => datatype.clone(),
        Content::Missing(why) => refuse!(at, "src-resolve", "the value has no type: {why}"),
        _ if definition.allows_bare_text() => any_simple_type(),
        _ => refuse!(
            at,
            rule,
            "the type of this element holds no text, so it can have no default or fixed value"
        ),
    };
    require!(!datatype.is_id(), at, rule, "an ID can have no default or fixed value");
    builder.budget.add_steps(datatype.cost(text), at)?;
    let mut findings = Findings::default();
    let prefixes = NotedPrefixes::new(&*tag.scope);
    let checked = datatype.check(text, &prefixes, true, Work::default(), &mut findings);
    builder.budget.add_steps(findings.steps(), at)?;
    if let Err(rejection) = checked {
        refuse!(
            at,
            rule,
            "{} is no value of its type; expected {}",
            quoted(text),
            one_of(&rejection.expected())
        );
    }
    Ok(Some(Preset::new(is_fixed, text.to_owned(), findings, prefixes.into_bindings())))
}
