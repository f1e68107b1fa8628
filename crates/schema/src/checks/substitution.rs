//! Structures §3.3.6: substitution groups.

use quick_datatypes::compiling::Budget;
use quick_datatypes::require;
use quick_sax::Error;

use crate::components::{Components, Content, Derivations, ElementId};

/// Lists the substitutes of each element.
pub(super) fn close_groups(components: &mut Components, budget: &mut Budget) -> Result<(), Error> {
    for member in components.element_ids() {
        check_type_fits_head(components, member)?;
        let mut next =
            if components[member].is_abstract() { None } else { components[member].head() };
        while let Some(head) = next {
            budget.add_parts(1, components[member].location())?;
            if can_substitute(components, member, head) {
                components[head].add_substitute(member);
            }
            next = components[head].head();
        }
    }
    Ok(())
}

/// Element Declaration Properties Correct, clause 4.
fn check_type_fits_head(components: &Components, member: ElementId) -> Result<(), Error> {
    let member = &components[member];
    let Some(head) = member.head().map(|id| &components[id]) else { return Ok(()) };
    let at = member.location();
    let name = components.names.quoted(head.name());
    if let Content::Missing(why) = components[member.type_id()].content() {
        require!(
            member.type_id() == head.type_id(),
            at,
            "src-resolve",
            "the type of this substitute is missing: {why}"
        );
    }
    let derives = |blocked| components.derives(member.type_id(), head.type_id(), blocked);
    require!(
        derives(Derivations::NONE),
        at,
        "e-props-correct.4",
        "the type of this element does not derive from that of its head {name}"
    );
    require!(
        derives(head.finality()),
        at,
        "e-props-correct.4",
        "the head {name} is final for the way in which this element's type is derived"
    );
    Ok(())
}

/// Substitution Group OK (Transitive).
fn can_substitute(components: &Components, member: ElementId, head: ElementId) -> bool {
    let own_type = components[member].type_id();
    let head = &components[head];
    let between = components.lineage(own_type).take_while(|&id| id != head.type_id()).skip(1);
    let blocked =
        between.chain([head.type_id()]).fold(head.block(), |all, id| all | components[id].block());
    !blocked.contains(Derivations::SUBSTITUTION)
        && components.derives(own_type, head.type_id(), blocked)
}
