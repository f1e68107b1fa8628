//! Structures §3.9.6, Particle Valid (Restriction). It is a table of cases, not language inclusion.

use quick_datatypes::compiling::Budget;
use quick_datatypes::refuse;
use quick_sax::{Error, Location};

use crate::components::{
    Components, Compositor, Derivations, ElementId, Occurs, Particle, Preset, Term, Wildcard,
};
use crate::models::Model;

/// A substitute becomes a particle of its own, which is allocated and then compared.
const STEPS_PER_SUBSTITUTE: u64 = 8;

/// Most candidates are turned down by comparing two ids, which is far quicker than a step.
const CANDIDATES_PER_STEP: u64 = 8;

pub(super) fn check_particles(
    components: &Components,
    own: &Particle,
    base: &Particle,
    at: &Location,
    budget: &mut Budget,
) -> Result<(), Error> {
    for particle in [own, base] {
        budget.add_steps(
            particle.size() + Model::substitutes_in(particle, components) * STEPS_PER_SUBSTITUTE,
            at,
        )?;
    }
    let mut comparison = Comparison { components, at, budget };
    let outcome = match (Part::of(own, components), Part::of(base, components)) {
        (Some(own), Some(base)) => comparison.restricts(&own, &base),
        (None, base) if base.as_ref().is_none_or(Part::is_emptiable) => Ok(()),
        (None, _) => Err(Failure::new("cos-particle-restrict.2", "the base needs children")),
        (Some(_), None) => {
            Err(Failure::new("cos-particle-restrict.2", "the base allows no children"))
        }
    };
    let (rule, why, element) = match outcome {
        Ok(()) => return Ok(()),
        Err(Failure::OverBudget(error)) => return Err(error),
        Err(Failure::Unrelated { rule, element }) => (rule, NO_COUNTERPART, element),
        Err(Failure::Mismatch { rule, why, element }) => (rule, why, element),
    };
    let name = element.map(|id| components.names.quoted(components[id].name()));
    let place = name.map_or(String::new(), |name| format!(" at the element {name}"));
    refuse!(at, rule, "the content is no restriction of its base{place}: {why}")
}

/// A particle as clause 2 has it: without pointless groups, and with each head made a choice.
struct Part<'c> {
    occurs: Occurs,
    shape: Shape<'c>,
    /// Effective Total Range.
    total: Occurs,
}

enum Shape<'c> {
    Element(ElementId),
    Wildcard(&'c Wildcard),
    Group(Compositor, Vec<Part<'c>>),
}

impl<'c> Part<'c> {
    fn new(occurs: Occurs, shape: Shape<'c>) -> Self {
        let total = match &shape {
            Shape::Group(compositor, parts) => {
                occurs.times(compositor.total(parts.iter().map(|part| part.total)))
            }
            _ => occurs,
        };
        Part { occurs, shape, total }
    }

    fn of(particle: &'c Particle, components: &Components) -> Option<Self> {
        let occurs = particle.occurs;
        let group = match &particle.term {
            Term::Wildcard(wildcard) => return Some(Part::new(occurs, Shape::Wildcard(wildcard))),
            Term::Element(id) if components[*id].substitutes().is_empty() => {
                return Some(Part::new(occurs, Shape::Element(*id)));
            }
            Term::Element(head) => {
                let mut members = [&[*head][..], components[*head].substitutes()].concat();
                members.sort_unstable();
                let members =
                    members.into_iter().map(|id| Part::new(Occurs::ONCE, Shape::Element(id)));
                return Some(Part::new(
                    occurs,
                    Shape::Group(Compositor::Choice, members.collect()),
                ));
            }
            Term::Group(group) => group,
        };
        let compositor = group.compositor();
        let mut parts = Vec::new();
        for part in group.particles().iter().filter_map(|particle| Part::of(particle, components)) {
            match part.shape {
                Shape::Group(inner, nested)
                    if inner == compositor && part.occurs == Occurs::ONCE =>
                {
                    parts.extend(nested)
                }
                _ => parts.push(part),
            }
        }
        match parts.len() {
            0 if compositor != Compositor::Choice || occurs.min == 0 => None,
            1 if occurs == Occurs::ONCE => parts.pop(),
            _ => Some(Part::new(occurs, Shape::Group(compositor, parts))),
        }
    }

    /// A choice of one element, with that element's bounds moved out to it.
    fn repeating(id: ElementId, occurs: Occurs) -> Self {
        Part::new(
            occurs,
            Shape::Group(Compositor::Choice, vec![Part::new(Occurs::ONCE, Shape::Element(id))]),
        )
    }

    fn is_emptiable(&self) -> bool {
        self.total.min == 0
    }

    fn element(&self) -> Option<ElementId> {
        if let Shape::Element(id) = self.shape { Some(id) } else { None }
    }
}

enum Failure {
    /// The two are not the same element at all, which tells less than a mismatch.
    Unrelated {
        rule: &'static str,
        element: Option<ElementId>,
    },
    Mismatch {
        rule: &'static str,
        why: &'static str,
        element: Option<ElementId>,
    },
    OverBudget(Error),
}

impl Failure {
    fn new(rule: &'static str, why: &'static str) -> Self {
        Failure::Mismatch { rule, why, element: None }
    }
}

type Outcome = Result<(), Failure>;

fn ensure(holds: bool, rule: &'static str, why: &'static str, part: &Part<'_>) -> Outcome {
    if holds { Ok(()) } else { Err(Failure::Mismatch { rule, why, element: part.element() }) }
}

const OCCURS_MORE: &str = "it may occur more or less often than in the base";
const NO_COUNTERPART: &str = "it has no counterpart in the base, in this order";
const LEFT_OUT: &str = "the base requires it, and it is left out";

struct Comparison<'c> {
    components: &'c Components,
    at: &'c Location,
    budget: &'c mut Budget,
}

impl Comparison<'_> {
    fn restricts(&mut self, own: &Part<'_>, base: &Part<'_>) -> Outcome {
        use Compositor::{All, Choice, Sequence};
        self.budget.add_steps(1, self.at).map_err(Failure::OverBudget)?;
        let (own_occurs, compositor, parts, base_compositor, base_parts) =
            match (&own.shape, &base.shape) {
                (Shape::Element(id), Shape::Element(base_id)) => {
                    return self.name_and_type(own, *id, base, *base_id);
                }
                (_, Shape::Wildcard(wildcard)) => {
                    self.within_wildcard(own, wildcard)?;
                    return ensure(
                        own.total.is_within(base.occurs),
                        "rcase-NSRecurseCheckCardinality.2",
                        OCCURS_MORE,
                        own,
                    );
                }
                // Beyond the table: `a*` restricts `(a|b)*`, as `(a)*` does.
                (Shape::Element(id), Shape::Group(Choice, _))
                    if own.occurs.max != Some(1)
                        && self.restricts(&Part::repeating(*id, own.occurs), base).is_ok() =>
                {
                    return Ok(());
                }
                // RecurseAsIfGroup.
                (Shape::Element(_), Shape::Group(kind, base_parts)) => {
                    (Occurs::ONCE, *kind, std::slice::from_ref(own), *kind, base_parts)
                }
                (Shape::Group(kind, parts), Shape::Group(base_kind, base_parts)) => {
                    (own.occurs, *kind, &parts[..], *base_kind, base_parts)
                }
                _ => {
                    return ensure(
                        false,
                        "cos-particle-restrict.2",
                        "a group or wildcard cannot stand for this part of the base",
                        base,
                    );
                }
            };
        let own_occurs = match (compositor, base_compositor) {
            (Sequence, Choice) => own_occurs
                .times(Occurs { min: parts.len() as u128, max: Some(parts.len() as u128) }),
            _ => own_occurs,
        };
        ensure(own_occurs.is_within(base.occurs), "range-ok", OCCURS_MORE, own)?;
        match (compositor, base_compositor) {
            (All, All) | (Sequence, Sequence) => self.recurse(parts, base_parts, false),
            (Choice, Choice) => self.recurse(parts, base_parts, true),
            (Sequence, All) => self.recurse_unordered(parts, base_parts),
            (Sequence, Choice) => parts
                .iter()
                .try_for_each(|part| self.find(part, base_parts.iter().enumerate()).map(drop)),
            _ => ensure(
                false,
                "cos-particle-restrict.2",
                "this kind of group cannot restrict that of the base",
                own,
            ),
        }
    }

    /// NameAndTypeOK.
    fn name_and_type(
        &self,
        own: &Part<'_>,
        id: ElementId,
        base: &Part<'_>,
        base_id: ElementId,
    ) -> Outcome {
        let element = &self.components[id];
        let inherited = &self.components[base_id];
        if element.name() != inherited.name() {
            return Err(Failure::Unrelated {
                rule: "rcase-NameAndTypeOK.1",
                element: own.element(),
            });
        }
        ensure(own.occurs.is_within(base.occurs), "rcase-NameAndTypeOK.3", OCCURS_MORE, own)?;
        ensure(
            !element.is_nillable() || inherited.is_nillable(),
            "rcase-NameAndTypeOK.2",
            "it is not nillable in the base",
            own,
        )?;
        let keeps_fixed = Preset::keeps(element.preset(), inherited.preset());
        ensure(keeps_fixed, "rcase-NameAndTypeOK.4", "the base fixes its value", own)?;
        let adds_no_constraint = id == base_id || element.constraints().is_empty();
        ensure(
            adds_no_constraint,
            "rcase-NameAndTypeOK.5",
            "it has identity constraints that the base lacks",
            own,
        )?;
        ensure(
            element.block().contains(inherited.block()),
            "rcase-NameAndTypeOK.6",
            "it blocks less than in the base",
            own,
        )?;
        let derives =
            self.components.derives(element.type_id(), inherited.type_id(), Derivations::EXTENSION);
        ensure(
            derives,
            "rcase-NameAndTypeOK.7",
            "its type does not restrict its type in the base",
            own,
        )
    }

    /// NSCompat, NSSubset and NSRecurseCheckCardinality, without their ranges.
    fn within_wildcard(&mut self, own: &Part<'_>, base: &Wildcard) -> Outcome {
        self.budget.add_steps(1, self.at).map_err(Failure::OverBudget)?;
        match &own.shape {
            Shape::Element(id) => {
                let namespace = self.components.names.namespace(self.components[*id].name());
                ensure(
                    base.namespaces.allow(Some(namespace)),
                    "rcase-NSCompat.1",
                    "the base's wildcard does not allow it",
                    own,
                )
            }
            Shape::Wildcard(wildcard) => {
                let is_narrower = wildcard.namespaces.are_within(&base.namespaces)
                    && wildcard.processing >= base.processing;
                ensure(
                    is_narrower,
                    "rcase-NSSubset.2",
                    "a wildcard allows more than that of the base",
                    own,
                )
            }
            Shape::Group(_, parts) => {
                parts.iter().try_for_each(|part| self.within_wildcard(part, base))
            }
        }
    }

    /// Recurse, and RecurseLax, which may leave out any part of the base.
    fn recurse(&mut self, parts: &[Part<'_>], mut base: &[Part<'_>], is_lax: bool) -> Outcome {
        for part in parts {
            let first_required =
                base.iter().position(|candidate| !is_lax && !candidate.is_emptiable());
            let reachable = &base[..first_required.map_or(base.len(), |index| index + 1)];
            self.budget
                .add_steps(reachable.len() as u64 / CANDIDATES_PER_STEP, self.at)
                .map_err(Failure::OverBudget)?;
            base = &base[self.find(part, reachable.iter().enumerate())? + 1..];
        }
        base.iter().try_for_each(|rest| {
            ensure(is_lax || rest.is_emptiable(), "rcase-Recurse.2.2", LEFT_OUT, rest)
        })
    }

    /// RecurseUnordered.
    fn recurse_unordered(&mut self, parts: &[Part<'_>], base: &[Part<'_>]) -> Outcome {
        let mut unused: Vec<&Part<'_>> = base.iter().collect();
        for part in parts {
            unused.remove(self.find(part, unused.iter().copied().enumerate())?);
        }
        unused.iter().try_for_each(|rest| {
            ensure(rest.is_emptiable(), "rcase-RecurseUnordered.2.3", LEFT_OUT, rest)
        })
    }

    /// The index of the first candidate that `part` restricts.
    fn find<'p>(
        &mut self,
        part: &Part<'_>,
        candidates: impl Iterator<Item = (usize, &'p Part<'p>)>,
    ) -> Result<usize, Failure> {
        let mut closest = Failure::Unrelated { rule: "rcase-Recurse.2", element: part.element() };
        for (index, candidate) in candidates {
            match self.restricts(part, candidate) {
                Ok(()) => return Ok(index),
                Err(Failure::Unrelated { .. }) => {}
                Err(mismatch @ Failure::Mismatch { .. }) => closest = mismatch,
                Err(over_budget) => return Err(over_budget),
            }
        }
        Err(closest)
    }
}
