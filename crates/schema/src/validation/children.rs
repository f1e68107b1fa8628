//! Checks the order of an element's children, and goes on so that one wrong child is one error.

use std::ops::Range;

use quick_datatypes::wording::quoted;
use quick_sax::Name;

use super::report::Report;
use super::violation::Violation;
use crate::components::{KnownName, NameId};
use crate::models::{Cursor, Leaf, Match, Model, NodeId};

/// What is known after a child that did not fit. It may be extra, misspelt or out of place, or
/// another may be missing before it. Only the later children tell.
#[derive(Default)]
struct Doubt {
    /// No child has fitted since.
    is_lost: bool,
    /// The wrong child was taken for one that it comes close to, so nothing is missing on its account.
    is_explained: bool,
    /// The wrong child's leaf. It will not be missed at its right place.
    stray: Option<NodeId>,
    /// The leaves that were passed over. One of them may turn up late.
    passed_over: Range<NodeId>,
}

#[derive(Default)]
pub(super) struct Children {
    cursor: Cursor,
    doubt: Doubt,
}

impl Children {
    pub(super) fn restart(&mut self) {
        self.cursor.restart();
        self.doubt = Doubt::default();
    }

    /// Gives the particle that says how to check the child itself, even if it is out of place.
    pub(super) fn admit(
        &mut self,
        model: &Model,
        known: KnownName,
        name: Name<'_>,
        report: &mut Report<'_>,
    ) -> Option<Match> {
        match report.meter().counting(|steps| self.cursor.advance(model, known, steps)) {
            Some(found) => {
                // In an `all` group, a misspelt child is missed only at the end.
                self.doubt.is_lost &= model.is_all_group();
                Some(found)
            }
            None => self.recover(model, known, name, report),
        }
    }

    #[cold]
    fn recover(
        &mut self,
        model: &Model,
        known: KnownName,
        name: Name<'_>,
        report: &mut Report<'_>,
    ) -> Option<Match> {
        let here = self.cursor.leaf().unwrap_or(0);
        if let Some(mut ahead) = self.past_stray(model, report)
            && let Some(found) = report.meter().counting(|steps| ahead.advance(model, known, steps))
        {
            self.cursor = ahead;
            self.doubt = Doubt::default();
            return Some(found);
        }
        let found = model.matches(known, here).next();
        match found {
            Some(late) if self.doubt.passed_over.contains(&late.leaf) => {
                self.doubt.passed_over = 0..0
            }
            Some(later) if self.doubt.is_lost && !model.is_all_group() => {
                self.cursor.jump_to(model, later.leaf);
                self.doubt = Doubt { passed_over: here + 1..later.leaf, ..Doubt::default() };
            }
            _ => {
                let problem = format!("the element {} is not allowed here", quoted(name.qname()));
                let (expected, allowed) = self.expected(model, report);
                let mut violation = Violation::new("cvc-complex-type.2.4", name.qname(), problem)
                    .expecting(expected);
                if found.is_none_or(|found| found.element.is_none()) {
                    violation = violation.suggesting_name(
                        name,
                        &allowed,
                        &report.schema().components.names,
                        report.meter(),
                    );
                }
                let meant = self.take_for_near_miss(model, &violation, &allowed, report);
                let is_misspelt = violation.is_misspelling();
                report.element(violation);
                let stray = if meant.is_none() { found.map(|found| found.leaf) } else { None };
                self.doubt = Doubt {
                    is_lost: true,
                    is_explained: meant.is_some(),
                    stray,
                    passed_over: 0..0,
                };
                // What is in the wrong namespace has all its content there too, so that is not checked.
                let meant = if is_misspelt { meant } else { None };
                return meant.or(found.filter(|found| found.element.is_some()));
            }
        }
        found
    }

    /// Goes on as if the child had the name that the violation suggests.
    fn take_for_near_miss(
        &mut self,
        model: &Model,
        violation: &Violation,
        allowed: &[NameId],
        report: &mut Report<'_>,
    ) -> Option<Match> {
        let local = violation.meant_local_name()?;
        let names = &report.schema().components.names;
        let meant = allowed.iter().find(|&&name| names.local(name) == local)?;
        report.meter().counting(|steps| self.cursor.advance(model, names.known(*meant), steps))
    }

    /// The cursor as it would be if the stray child stood here.
    fn past_stray(&self, model: &Model, report: &mut Report<'_>) -> Option<Cursor> {
        if model.is_all_group() {
            return None;
        }
        let stray = self.doubt.stray?;
        let mut ahead = self.cursor.clone();
        report.meter().counting(|steps| ahead.advance_to(model, stray, steps)).then_some(ahead)
    }

    pub(super) fn finish(&mut self, model: &Model, report: &mut Report<'_>) {
        if self.cursor.can_end(model)
            || (self.doubt.is_lost && !self.doubt.is_explained)
            || self.past_stray(model, report).is_some_and(|ahead| ahead.can_end(model))
        {
            return;
        }
        let violation =
            Violation::new("cvc-complex-type.2.4", "", "a child is missing at the end".to_owned());
        let (expected, _) = self.expected(model, report);
        report.event(violation.expecting(expected));
    }

    /// What may come next: in words, and the names among it.
    fn expected(&mut self, model: &Model, report: &mut Report<'_>) -> (Vec<String>, Vec<NameId>) {
        let components = &report.schema().components;
        let mut words = Vec::new();
        let mut allowed = Vec::new();
        for (id, leaf) in model.leaves() {
            match leaf {
                _ if !report
                    .meter()
                    .counting(|steps| self.cursor.can_advance_to(model, id, steps)) => {}
                Leaf::Wildcard(wildcard) => {
                    words.push(wildcard.namespaces.describe("element", &components.names))
                }
                Leaf::Element(head) => {
                    let members = [head]
                        .into_iter()
                        .chain(components[*head].substitutes())
                        .map(|&id| &components[id]);
                    for member in members.filter(|member| !member.is_abstract()) {
                        words.push(components.names.quoted(member.name()));
                        allowed.push(member.name());
                    }
                }
            }
        }
        report.meter().add_steps(allowed.len() as u64);
        words.extend(self.cursor.can_end(model).then(|| "the end of the parent".to_owned()));
        (words, allowed)
    }
}
