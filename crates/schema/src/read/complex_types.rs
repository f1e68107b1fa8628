//! Structures §3.4.2 and §3.4.3: `complexType`.

use quick_datatypes::{refuse, require};
use quick_sax::Error;

use super::attributes::own_attributes;
use super::builder::Builder;
use super::definitions::TagInFile;
use super::particles::{check_size, content_particle};
use super::simple_types::{check_derives_from_replaced, datatype_of, restrict};
use super::vocabulary::{Attr, TagName};
use crate::components::{
    Compositor, Content, Derivations, Group, NameId, Particle, TypeDef, TypeId,
};

pub(super) fn complex_type<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    name: Option<NameId>,
) -> Result<TypeId, Error> {
    let tag = site.tag;
    let wrapper = site.child(&[TagName::SimpleContent, TagName::ComplexContent]);
    let how = wrapper.map(|wrapper| wrapper.at(wrapper.tag.only_child()));
    if let Some(name) = name {
        check_derives_from_replaced(builder, site, how, name)?;
    }
    let base = match how {
        Some(how) => {
            let name = how.reference(Attr::Base, &mut builder.components.names)?;
            builder.type_named(name, how)?
        }
        None => TypeId::ANY,
    };
    // Below the base, the name of a redefined type means the new one.
    let body = TagInFile { replaced: None, ..how.unwrap_or(site) };
    let method = if body.tag.name == TagName::Extension {
        Derivations::EXTENSION
    } else {
        Derivations::RESTRICTION
    };
    if builder.components[base].finality().contains(method) {
        refuse!(
            &body.tag.at,
            "ct-props-correct.1",
            "{} is final for {}",
            builder.components.describe_type(base),
            body.tag.name
        );
    }

    let is_mixed = wrapper
        .map_or(Ok(None), |wrapper| wrapper.tag.flag(Attr::Mixed))?
        .or(tag.flag(Attr::Mixed)?)
        .unwrap_or(false);
    let content = match wrapper {
        Some(wrapper) if wrapper.tag.name == TagName::SimpleContent => {
            simple_content(builder, body, base, method)?
        }
        _ => complex_content(builder, body, base, method, is_mixed)?,
    };
    let own = own_attributes(builder, body)?;
    let inherited = builder.components[base].attributes();
    builder.budget.add_parts(inherited.uses.len() as u64, &tag.at)?;
    let attributes = match method {
        Derivations::EXTENSION => own.extending(inherited, &builder.components, &body.tag.at)?,
        _ => own.restricting(inherited, &builder.components, &body.tag.at)?,
    };

    let depth = builder.components[base].depth() + 1;
    let mut definition =
        TypeDef::new(base, content, tag.at.clone()).derived(method, depth, attributes);
    definition.set_abstract(tag.flag(Attr::Abstract)?.unwrap_or(false));
    definition.set_block(tag.derivations(Attr::Block, "extension restriction", site.file.block)?);
    definition.set_finality(tag.derivations(
        Attr::Final,
        "extension restriction",
        site.file.finality,
    )?);
    Ok(builder.components.add_type(definition))
}

/// Complex Type Definition Representation OK, clause 2.
fn simple_content<'f>(
    builder: &mut Builder<'f>,
    body: TagInFile<'f>,
    base: TypeId,
    method: Derivations,
) -> Result<Content, Error> {
    let inline = body
        .child(&[TagName::SimpleType])
        .map(|child| builder.define_type(child, None))
        .transpose()?;
    let components = &builder.components;
    let at = &body.tag.at;
    let start = match (components[base].content(), inline) {
        (Content::Value(..), _) if method == Derivations::EXTENSION => {
            return Ok(components[base].content().clone());
        }
        (Content::Value(..), _) if components[base].is_simple() => {
            refuse!(at, "src-ct.2", "simpleContent can only extend a simple type, not restrict it")
        }
        (&Content::Value(inherited, _), None) => inherited,
        (&Content::Value(inherited, _), Some(inline)) => {
            let is_derived = components.derives(inline, inherited, Derivations::NONE);
            require!(
                is_derived,
                at,
                "derivation-ok-restriction.5.2.2.1",
                "the simpleType does not derive from the base's content"
            );
            inline
        }
        (_, Some(inline)) if components[base].allows_bare_text() => inline,
        _ => refuse!(at, "src-ct.2", "{} has no simple content", components.describe_type(base)),
    };
    let has_facets = body.tag.children.iter().any(|child| child.has(Attr::Value));
    let id = if has_facets { restrict(builder, start, body)? } else { start };
    Ok(Content::Value(id, datatype_of(builder, id, body)?))
}

fn complex_content<'f>(
    builder: &mut Builder<'f>,
    body: TagInFile<'f>,
    base: TypeId,
    method: Derivations,
    is_mixed: bool,
) -> Result<Content, Error> {
    let nothing = || Particle::once(Group::new(Compositor::Sequence, Vec::new()));
    let own = content_particle(builder, body)?.or_else(|| is_mixed.then(nothing));
    let components = &builder.components;
    let at = &body.tag.at;
    let describe_base = || components.describe_type(base);
    let is_simple =
        components[base].is_simple() || matches!(components[base].content(), Content::Missing(_));
    require!(
        !is_simple,
        at,
        "src-ct.1",
        "{} is simple, so it needs simpleContent",
        describe_base()
    );
    let inherited =
        if method == Derivations::EXTENSION { components[base].content() } else { &Content::Empty };
    // Derivation Valid (Extension), clause 1.4.
    let particle = match (inherited, own) {
        (inherited, None) => {
            let inherited = inherited.clone();
            // The new type adds no particle, but it gets a content model of its own.
            if let Content::Elements { particle, .. } = &inherited {
                check_size(builder, particle, body)?;
            }
            return Ok(inherited);
        }
        (Content::Empty, Some(own)) => own,
        (Content::Elements { particle, is_mixed: is_base_mixed }, Some(own)) => {
            require!(
                is_mixed == *is_base_mixed,
                at,
                "cos-ct-extends.1.4.3.2.2.1",
                "an extension must be mixed exactly if its base is"
            );
            let has_all = particle.is_all_group() || own.is_all_group();
            require!(
                !has_all,
                at,
                "cos-all-limited.1.2",
                "an all group cannot be joined to other content"
            );
            Particle::once(Group::new(Compositor::Sequence, vec![particle.clone(), own]))
        }
        _ => refuse!(
            at,
            "cos-ct-extends.1.4",
            "{} has simple content, so it can gain no elements",
            describe_base()
        ),
    };
    check_size(builder, &particle, body)?;
    Ok(Content::Elements { particle, is_mixed })
}
