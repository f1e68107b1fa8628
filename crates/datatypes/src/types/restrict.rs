//! Datatypes §4.3: deriving a type by restriction, and the constraints on its facets.

use std::cmp::Ordering;
use std::sync::Arc;

use quick_sax::syntax::trimmed;
use quick_sax::{Error, Location};

use super::datatype::{Datatype, Variety};
use super::facet::Facet;
use super::facets::{Bound, Enumeration};
use super::findings::Findings;
use crate::budget::Budget;
use crate::pattern::Pattern;
use crate::values::Ordered;
use crate::values::WhiteSpace;
use crate::values::read_count;
use crate::values::{Prefixes, Primitive, Value};
use crate::wording::{one_of, quoted};
use crate::work::Work;

/// A facet as a schema gives it.
#[derive(Clone, Copy)]
pub struct GivenFacet<'a> {
    name: Facet,
    value: &'a str,
    is_fixed: bool,
    prefixes: &'a dyn Prefixes,
    at: &'a Location,
}

impl<'a> GivenFacet<'a> {
    /// A facet with its value, the namespaces in scope where it stands, and that place.
    pub fn new(name: Facet, value: &'a str, prefixes: &'a dyn Prefixes, at: &'a Location) -> Self {
        GivenFacet { name, value, is_fixed: false, prefixes, at }
    }

    /// Sets whether derived types must keep its value.
    #[must_use]
    pub fn fixed(self, is_fixed: bool) -> Self {
        GivenFacet { is_fixed, ..self }
    }
}

impl std::fmt::Debug for GivenFacet<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("GivenFacet").field(&self.name).field(&self.value).finish()
    }
}

/// Pairs whose first must not be above the second, and whether the two may be equal.
const ORDERED_PAIRS: [(Facet, Facet, bool); 8] = [
    (Facet::MinLength, Facet::MaxLength, true),
    (Facet::MinLength, Facet::Length, true),
    (Facet::Length, Facet::MaxLength, true),
    (Facet::FractionDigits, Facet::TotalDigits, true),
    (Facet::MinInclusive, Facet::MaxInclusive, true),
    (Facet::MinExclusive, Facet::MaxExclusive, true),
    (Facet::MinExclusive, Facet::MaxInclusive, false),
    (Facet::MinInclusive, Facet::MaxExclusive, false),
];

impl Datatype {
    /// As [`restrict`](Self::restrict), for a schema language, whose `budget` pays for it. `at` is
    /// the place of the restriction.
    pub fn restrict_within(
        &self,
        facets: &[GivenFacet<'_>],
        at: &Location,
        budget: &mut Budget,
    ) -> Result<Datatype, Error> {
        let mut derived = self.clone();
        let mut enumeration = Enumeration::default();
        let mut patterns = vec![];
        let mut seen = vec![];
        for facet in facets {
            let GivenFacet { name, at, .. } = *facet;
            require!(
                self.takes(name),
                at,
                "cos-applicable-facets",
                "{name} does not apply to the base type"
            );
            budget.add_steps(self.cost(facet.value), at)?;
            match name {
                Facet::Enumeration => {
                    enumeration.keys.insert(self.key_of(facet, budget)?.into());
                    enumeration.texts.push(facet.value.to_owned());
                }
                Facet::Pattern => patterns.push((facet.value, at)),
                _ => {
                    require!(
                        !seen.contains(&name),
                        at,
                        "src-single-facet-value",
                        "{name} is given twice"
                    );
                    seen.push(name);
                    if name.is_bound() {
                        derived.set_bound(self.narrower_bound(facet, budget)?);
                    } else {
                        derived.set_white_space(facet)?;
                    }
                }
            }
        }
        if !enumeration.texts.is_empty() {
            derived.facets.enumeration = Some(Arc::new(enumeration));
        }
        if !patterns.is_empty() {
            let pattern = Pattern::any_of(&patterns, budget)?;
            derived.facets.patterns.push(Arc::new(pattern));
        }
        derived.check_bounds_agree(self, &seen, at)?;
        Ok(derived)
    }

    /// §4.1.5, applicable facets.
    fn takes(&self, facet: Facet) -> bool {
        use Primitive::{AnyUri, Base64Binary, Boolean, Decimal, HexBinary, Notation, QName};
        let bound = facet.is_bound().then_some(facet);
        match &self.variety {
            Variety::Any => false,
            Variety::Union(_) => matches!(facet, Facet::Pattern | Facet::Enumeration),
            Variety::List(_) => bound.is_none_or(Facet::is_about_length),
            Variety::Atomic(atom) => match atom.primitive {
                Boolean => matches!(facet, Facet::Pattern | Facet::WhiteSpace),
                Primitive::String | AnyUri | HexBinary | Base64Binary | QName | Notation => {
                    bound.is_none_or(Facet::is_about_length)
                }
                Decimal => !bound.is_some_and(Facet::is_about_length),
                _ => !bound.is_some_and(|kind| kind.is_about_length() || kind.is_about_digits()),
            },
        }
    }

    /// The key of a facet's value, which must be a value of this type.
    fn key_of(&self, facet: &GivenFacet<'_>, budget: &mut Budget) -> Result<String, Error> {
        let GivenFacet { name, value, at, .. } = *facet;
        let mut findings = Findings::default();
        let checked = self.check(value, facet.prefixes, true, Work::default(), &mut findings);
        budget.add_steps(findings.steps(), facet.at)?;
        if let Err(rejection) = checked {
            let value = quoted(value);
            let expected = one_of(&rejection.expected());
            let rule = format!("{name}-valid-restriction");
            refuse!(
                at,
                &rule,
                "the {name} {value} is no value of the base type; expected {expected}"
            );
        }
        Ok(findings.key)
    }

    /// The "valid restriction" rule of each bound.
    fn narrower_bound(&self, facet: &GivenFacet<'_>, budget: &mut Budget) -> Result<Bound, Error> {
        let GivenFacet { name, at, is_fixed, .. } = *facet;
        let text = trimmed(facet.value);
        let rule = &format!("{name}-valid-restriction");
        let is_count = name.is_about_length() || name.is_about_digits();
        let limit = if is_count {
            let least = u128::from(name == Facet::TotalDigits);
            read_count(text).filter(|&count| count >= least).map(Ordered::Count)
        } else {
            match self.primitive().and_then(|primitive| primitive.read(text, facet.prefixes)) {
                Some(Value::Ordered(ordered)) => Some(ordered.into_owned()),
                _ => None,
            }
        };
        let inherited = self.facets.bound(name);
        let is_repeated = (inherited.zip(limit.as_ref()))
            .is_some_and(|(old, limit)| old.limit.compare(limit) == Some(Ordering::Equal));
        // An exclusive bound may be repeated, although it is no value of the base.
        if !is_count && !is_repeated {
            self.key_of(facet, budget)?;
        }
        let Some(limit) = limit else { refuse!(at, rule, "{name} cannot be {}", quoted(text)) };
        if !is_repeated && let Some(inherited) = inherited {
            let old = &inherited.text;
            require!(!inherited.is_fixed, at, rule, "the base type fixes {name} at {old}");
            require!(
                inherited.allows(&limit),
                at,
                rule,
                "{name} {text} does not narrow the base type's {old}"
            );
        }
        let is_fixed = is_fixed || inherited.is_some_and(|old| old.is_fixed);
        Ok(Bound { kind: name, limit, text: text.to_owned(), is_fixed })
    }

    pub(super) fn set_bound(&mut self, bound: Bound) {
        self.facets.bounds.retain(|old| old.kind != bound.kind);
        self.facets.bounds.push(Arc::new(bound));
    }

    fn set_white_space(&mut self, facet: &GivenFacet<'_>) -> Result<(), Error> {
        let at = facet.at;
        let rule = "whiteSpace-valid-restriction";
        let white_space = match trimmed(facet.value) {
            "preserve" => WhiteSpace::Preserve,
            "replace" => WhiteSpace::Replace,
            "collapse" => WhiteSpace::Collapse,
            other => refuse!(
                at,
                rule,
                "whiteSpace is {}; expected preserve, replace or collapse",
                quoted(other)
            ),
        };
        require!(
            white_space >= self.white_space,
            at,
            rule,
            "whiteSpace keeps more than the base type does"
        );
        let is_allowed = white_space == self.white_space || !self.is_white_space_fixed;
        require!(is_allowed, at, rule, "the base type fixes whiteSpace");
        self.white_space = white_space;
        self.is_white_space_fixed |= facet.is_fixed;
        Ok(())
    }

    /// The constraints between two bounds. `given` names those of this step.
    fn check_bounds_agree(
        &self,
        base: &Datatype,
        given: &[Facet],
        at: &Location,
    ) -> Result<(), Error> {
        for (one, other) in
            [(Facet::MinInclusive, Facet::MinExclusive), (Facet::MaxInclusive, Facet::MaxExclusive)]
        {
            let has_both = given.contains(&one) && given.contains(&other);
            require!(!has_both, at, &format!("{one}-{other}"), "{one} and {other} are both given");
        }
        for kind in [Facet::MinLength, Facet::MaxLength] {
            let Some(bound) = self.facets.bound(kind) else { continue };
            let is_inherited = (base.facets.bound(kind))
                .is_some_and(|old| old.limit.compare(&bound.limit) == Some(Ordering::Equal));
            let is_allowed = is_inherited || self.facets.bound(Facet::Length).is_none();
            require!(
                is_allowed,
                at,
                "length-minLength-maxLength",
                "{} cannot be added to length",
                kind.name()
            );
        }
        for (lower, upper, may_be_equal) in ORDERED_PAIRS {
            let Some((low, high)) = self.facets.bound(lower).zip(self.facets.bound(upper)) else {
                continue;
            };
            let order = low.limit.compare(&high.limit);
            if order.is_some_and(|order| order.is_gt() || (order.is_eq() && !may_be_equal)) {
                let rule = format!(
                    "{lower}-less-than-{}{upper}",
                    if may_be_equal { "equal-to-" } else { "" }
                );
                refuse!(at, &rule, "{lower} {} does not fit {upper} {}", low.text, high.text);
            }
        }
        Ok(())
    }
}
