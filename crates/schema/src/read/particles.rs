//! Structures §3.7 to §3.9: `group`, `all`, `choice`, `sequence` and what they hold.

use std::sync::Arc;

use quick_datatypes::compiling::check_nesting;
use quick_datatypes::{refuse, require};
use quick_sax::Error;

use super::builder::{Builder, Built};
use super::definitions::TagInFile;
use super::elements::local_element;
use super::versions::LATER_VERSION;
use super::vocabulary::{Attr, TagName};
use super::wildcards::wildcard;
use crate::components::{Compositor, Group, NameId, Names, Occurs, Particle, Redefinition, Term};

/// The particle of a complex type, unless §3.4.2 counts it as empty.
pub(super) fn content_particle<'f>(
    builder: &mut Builder<'f>,
    body: TagInFile<'f>,
) -> Result<Option<Particle>, Error> {
    let Some(site) =
        body.child(&[TagName::Group, TagName::All, TagName::Choice, TagName::Sequence])
    else {
        return Ok(None);
    };
    let particle = particle(builder, site)?;
    if particle.is_all_group() {
        require!(
            particle.occurs.max == Some(1),
            &site.tag.at,
            "cos-all-limited.1.2",
            "an all group must have maxOccurs 1"
        );
    }
    let is_empty = match site.tag.name {
        TagName::Group => false,
        TagName::Choice => site.tag.children.is_empty() && particle.occurs.min == 0,
        _ => site.tag.children.is_empty(),
    };
    Ok(Some(particle).filter(|particle| !is_empty && particle.occurs != Occurs::NEVER))
}

/// Pays for a particle with all its groups written out, as its content model will have them.
pub(super) fn check_size(
    builder: &mut Builder<'_>,
    particle: &Particle,
    site: TagInFile<'_>,
) -> Result<(), Error> {
    check_nesting(particle.depth(), "groups", &site.tag.at)?;
    builder.budget.add_parts(particle.size(), &site.tag.at)
}

pub(super) fn named_group<'f>(
    builder: &mut Builder<'f>,
    site: TagInFile<'f>,
    name: NameId,
) -> Result<Arc<Group>, Error> {
    let group = group(builder, site.at(site.tag.only_child()))?;
    let Some(replaced) = site.replaced else { return Ok(group) };
    // Redefinition Constraints and Semantics, clause 6.
    let references = references_to(name, site, &mut builder.components.names)?;
    let at = &site.tag.at;
    match (&references[..], builder.build(replaced, site)?) {
        ([], Built::Group(old)) => {
            let [new, old] = [group.clone(), old]
                .map(|group| Particle { occurs: Occurs::ONCE, term: Term::Group(group) });
            check_size(builder, &new, site)?;
            check_size(builder, &old, site)?;
            builder.components.redefinitions.push(Redefinition::Group { new, old, at: at.clone() });
        }
        ([only], _) if only.tag.occurs()? == Occurs::ONCE => {}
        _ => refuse!(at, "src-redefine.6.1", "a redefined group may hold its old self only once"),
    }
    Ok(group)
}

/// The tags below a group or an attribute group that refer to `name`, which is its own.
pub(super) fn references_to<'f>(
    name: NameId,
    site: TagInFile<'f>,
    names: &mut Names,
) -> Result<Vec<TagInFile<'f>>, Error> {
    let mut found = Vec::new();
    let mut unvisited = Vec::from_iter(site.children());
    while let Some(next) = unvisited.pop() {
        if next.tag.name == site.tag.name && next.reference(Attr::Ref, names)? == name {
            found.push(next);
        } else if next.tag.name != TagName::Element {
            unvisited.extend(next.children());
        }
    }
    Ok(found)
}

fn particle<'f>(builder: &mut Builder<'f>, site: TagInFile<'f>) -> Result<Particle, Error> {
    let occurs = site.tag.occurs()?;
    let term = match site.tag.name {
        TagName::Element => Term::Element(local_element(builder, site)?),
        TagName::Any => Term::Wildcard(Arc::new(wildcard(site, &mut builder.components.names)?)),
        TagName::Group => Term::Group(builder.follow(site, Attr::Ref)?),
        _ => Term::Group(builder.nested(site, |builder| group(builder, site))?),
    };
    Ok(Particle { occurs, term })
}

/// `all`, `choice` or `sequence`, with All Group Limited.
fn group<'f>(builder: &mut Builder<'f>, site: TagInFile<'f>) -> Result<Arc<Group>, Error> {
    let compositor = match site.tag.name {
        TagName::All => Compositor::All,
        TagName::Choice => Compositor::Choice,
        _ => Compositor::Sequence,
    };
    let mut particles = Vec::with_capacity(site.tag.children.len());
    for child in site.children() {
        let particle = particle(builder, child)?;
        let at = &child.tag.at;
        check_nesting(particle.depth(), "groups", at)?;
        let is_allowed =
            compositor != Compositor::All || matches!(particle.occurs.max, Some(0 | 1));
        require!(
            is_allowed,
            at,
            "cos-all-limited.2",
            "an element of an all group cannot repeat: {LATER_VERSION}"
        );
        require!(
            !particle.is_all_group(),
            at,
            "cos-all-limited.1.2",
            "an all group cannot be part of another group"
        );
        particles.extend(Some(particle).filter(|particle| particle.occurs != Occurs::NEVER));
    }
    Ok(Arc::new(Group::new(compositor, particles)))
}
