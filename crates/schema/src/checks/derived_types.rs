//! Structures §3.4.6, Derivation Valid (Restriction, Complex): a restriction allows nothing new.

use quick_datatypes::compiling::Budget;
use quick_datatypes::{refuse, require};
use quick_sax::{Error, Location};

use super::particle_restriction::check_particles;
use crate::components::{
    AttributeSet, Components, Content, Derivations, Preset, Redefinition, TypeId,
};

pub(super) fn check_restriction(
    components: &Components,
    id: TypeId,
    budget: &mut Budget,
) -> Result<(), Error> {
    let derived = &components[id];
    let at = components[id].location();
    let is_restriction = !derived.is_simple() && derived.method() == Derivations::RESTRICTION;
    let base = derived
        .base()
        .filter(|&base| is_restriction && base != TypeId::ANY && base != TypeId::ANY_SIMPLE);
    let Some(base) = base.map(|base| &components[base]) else { return Ok(()) };
    check_attributes(components, derived.attributes(), base.attributes(), at)?;
    let rule = "derivation-ok-restriction.5";
    match (derived.content(), base.content()) {
        // Simple content was derived from the base's when it was read.
        (Content::Value(..), _) | (Content::Empty, Content::Empty) => {}
        (Content::Empty, Content::Elements { particle, .. }) => {
            require!(
                particle.is_emptiable(),
                at,
                rule,
                "this restriction is empty, but its base needs children"
            );
        }
        (
            Content::Elements { particle, is_mixed },
            Content::Elements { particle: wider, is_mixed: is_base_mixed },
        ) => {
            require!(
                !is_mixed || *is_base_mixed,
                at,
                rule,
                "this restriction is mixed, but its base is not"
            );
            check_particles(components, particle, wider, at, budget)?;
        }
        (_, Content::Empty) => {
            refuse!(at, rule, "this restriction has content, but its base is empty")
        }
        _ => {
            refuse!(at, rule, "the base has simple content, so its restriction needs simpleContent")
        }
    }
    Ok(())
}

/// Redefinition Constraints and Semantics, clauses 6.2.2 and 7.2.2.
pub(super) fn check_redefinitions(
    components: &Components,
    budget: &mut Budget,
) -> Result<(), Error> {
    components.redefinitions.iter().try_for_each(|redefinition| match redefinition {
        Redefinition::Group { new, old, at } => check_particles(components, new, old, at, budget),
        Redefinition::Attributes { new, old, at } => check_attributes(components, new, old, at),
    })
}

/// Clauses 2 to 4.
fn check_attributes(
    components: &Components,
    own: &AttributeSet,
    base: &AttributeSet,
    at: &Location,
) -> Result<(), Error> {
    let names = &components.names;
    let rule = "derivation-ok-restriction.2";
    for (&name, attribute) in &own.uses {
        let Some(inherited) = base.uses.get(&name) else {
            let is_allowed = base
                .wildcard
                .as_ref()
                .is_some_and(|wildcard| wildcard.namespaces.allow(Some(names.namespace(name))));
            require!(
                is_allowed,
                at,
                rule,
                "the base does not allow the attribute {}",
                names.quoted(name)
            );
            continue;
        };
        let derives = components.derives(
            attribute.declaration().type_id(),
            inherited.declaration().type_id(),
            Derivations::NONE,
        );
        require!(
            derives,
            at,
            rule,
            "the type of the attribute {} does not derive from its type in the base",
            names.quoted(name)
        );
        let keeps_fixed = Preset::keeps(
            attribute.preset().map(AsRef::as_ref),
            inherited.preset().map(AsRef::as_ref),
        );
        require!(
            keeps_fixed,
            at,
            rule,
            "the base fixes the value of the attribute {}",
            names.quoted(name)
        );
    }
    for (&name, _) in base.uses.iter().filter(|(_, listed)| listed.is_required()) {
        let is_required = own.uses.get(&name).is_some_and(|listed| listed.is_required());
        require!(
            is_required,
            at,
            "derivation-ok-restriction.3",
            "the base requires the attribute {}",
            names.quoted(name)
        );
    }
    let is_narrower = own.wildcard.as_ref().is_none_or(|own| {
        base.wildcard.as_ref().is_some_and(|base| {
            own.namespaces.are_within(&base.namespaces) && own.processing >= base.processing
        })
    });
    require!(
        is_narrower,
        at,
        "derivation-ok-restriction.4",
        "anyAttribute allows more than the base does"
    );
    Ok(())
}
