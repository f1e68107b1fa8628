//! Structures §3.8.6: Unique Particle Attribution, and Element Declarations Consistent.

use quick_datatypes::compiling::Budget;
use quick_datatypes::refuse;
use quick_sax::{Error, Location};

use crate::components::{Components, NameId};
use crate::models::{Match, Model, NodeId};

/// A leaf that shares its name with another is kept, and its way up the model is followed.
const STEPS_PER_RIVAL: u64 = 8;

pub(super) fn check(
    model: &Model,
    components: &Components,
    at: &Location,
    budget: &mut Budget,
) -> Result<(), Error> {
    check_consistent(model, components, at)?;
    // Most models have no two leaves for one name, and then no more needs to be done.
    let contests = contests(model, components, at, budget)?;
    if contests.is_empty() {
        return Ok(());
    }
    let starts =
        model.leaves().filter(|(id, _)| !model.is_like_previous(*id)).map(|(id, _)| Some(id));
    for from in [None].into_iter().chain(starts) {
        for (name, leaves) in &contests {
            budget.add_steps(leaves.len() as u64, at)?;
            if clash(model, from, leaves, at, budget)? {
                let what = name.map_or("that two wildcards allow".to_owned(), |name| {
                    components.names.quoted(name)
                });
                refuse!(
                    at,
                    "cos-nonambig",
                    "the content model is ambiguous: an element {what} could be taken by two particles"
                );
            }
        }
    }
    Ok(())
}

fn check_consistent(model: &Model, components: &Components, at: &Location) -> Result<(), Error> {
    let type_of = |found: &Match| found.element.map(|id| components[id].type_id());
    let clashing = model
        .names()
        .filter(|(_, matches)| matches.iter().any(|found| type_of(found) != type_of(&matches[0])));
    match clashing.map(|(name, _)| name).min() {
        Some(name) => refuse!(
            at,
            "cos-element-consistent",
            "the element {} has two types in one content model",
            components.names.quoted(name)
        ),
        None => Ok(()),
    }
}

/// The leaves that take one name, or two wildcards that overlap.
type Contest = (Option<NameId>, Vec<NodeId>);

fn contests(
    model: &Model,
    components: &Components,
    at: &Location,
    budget: &mut Budget,
) -> Result<Vec<Contest>, Error> {
    let mut contests = Vec::new();
    let wildcard_cost: u64 =
        model.wildcards().map(|(_, wildcard)| wildcard.namespaces.size()).sum();
    for (name, _) in model.names() {
        budget.add_steps(model.wildcards().count() as u64, at)?;
        let leaves = || model.matches(components.names.known(name), 0).map(|found| found.leaf);
        if leaves().nth(1).is_some() {
            budget.add_steps(leaves().count() as u64 * STEPS_PER_RIVAL, at)?;
            contests.push((Some(name), leaves().collect::<Vec<_>>()));
        }
    }
    for (one, wildcard) in model.wildcards() {
        budget.add_steps(wildcard_cost, at)?;
        for (other, _) in model
            .wildcards()
            .filter(|(id, rival)| *id > one && rival.namespaces.overlap(&wildcard.namespaces))
        {
            budget.add_parts(1, at)?;
            contests.push((None, vec![one, other]));
        }
    }
    // The substitutes of one head all contend in the same way.
    contests.sort_unstable_by(|one, other| (&one.1, one.0).cmp(&(&other.1, other.0)));
    contests.dedup_by(|one, other| one.1 == other.1);
    Ok(contests)
}

/// Whether two of the `leaves` can both come after `from`.
fn clash(
    model: &Model,
    from: Option<NodeId>,
    leaves: &[NodeId],
    at: &Location,
    budget: &mut Budget,
) -> Result<bool, Error> {
    let mut open = Vec::new();
    for &leaf in leaves {
        for way in model.ways(from, leaf) {
            budget.add_steps(open.len() as u64, at)?;
            if open
                .iter()
                .any(|&(other, its_way)| other != leaf && !model.exclude_each_other(way, its_way))
            {
                return Ok(true);
            }
            open.push((leaf, way));
        }
    }
    Ok(false)
}
