//! VC: Element Valid (XML §3), and the validator that the engine talks to.

use std::ops::Range;

use super::attributes::AttributeChecks;
use super::automaton::{Automata, StateId};
use super::declarations::{LateCheck, check_attribute_decl};
use super::reporter::alternatives;
use super::{Validate, ValidityReporter};
use crate::dtd::{AttributeDecl, ContentSpec, ElementType, Tables};
use crate::event::AttributeList;
use crate::handler::ContentHandler;
use crate::report::{Bookmark, Flow, Halt, Limit, Limits, Quoted};

/// What each element may cost without counting against the limit.
const STEPS_PER_ELEMENT: u64 = 100;

/// Content other than an element or literal text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Markup {
    Comment,
    Instruction,
    Cdata,
    CharReference,
    EntityReference,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TextClass {
    Data,
    Ignorable,
    /// White space so far, in a run that may go on.
    Undecided,
}

struct CheckedElement {
    /// The element's type, if the DTD mentions it.
    element: Option<usize>,
    /// For element content, how far its children have come. `None` after a wrong one, so that one
    /// mistake gives one error.
    state: Option<StateId>,
}

#[derive(Default)]
struct Validator {
    is_fragment: bool,
    limits: Limits,
    elements: u64,
    levels: Vec<CheckedElement>,
    automata: Automata,
    attributes: AttributeChecks,
    /// Whether the current run of text has had its error.
    run_is_reported: bool,
    has_reported_no_dtd: bool,
}

pub(crate) fn start_validating(is_fragment: bool, limits: Limits) -> Box<dyn Validate> {
    Box::new(Validator { is_fragment, limits, ..Validator::default() })
}

impl Validate for Validator {
    fn attribute_decl(&self, decl: &AttributeDecl, reporter: &mut ValidityReporter<'_>) -> Flow {
        check_attribute_decl(decl, reporter)
    }

    fn late_check(
        &self,
        check: LateCheck,
        dtd: &Tables,
        place: Bookmark,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        check.run(dtd, place, handler)
    }

    fn start_element(
        &mut self,
        name: &str,
        list: &AttributeList,
        reporter: &mut ValidityReporter<'_>,
    ) -> Flow {
        self.run_is_reported = false;
        let Some(dtd) = reporter.tables() else {
            return if std::mem::replace(&mut self.has_reported_no_dtd, true) {
                Ok(())
            } else {
                reporter.invalid("expected a DOCTYPE to validate against, found none".into())
            };
        };
        let found = Quoted(name);
        let element = dtd.elements.get_index_of(name);
        // VC: Root Element Type.
        if self.levels.is_empty() && !self.is_fragment && name != dtd.name {
            let wanted = Quoted(&dtd.name);
            reporter.invalid(format!(
                "expected the root {wanted} that the DOCTYPE names, found {found}"
            ))?;
        }
        self.check_child(dtd, element, name, reporter)?;
        self.check_work(reporter.start)?;
        let declared = element.map(|index| (index, &dtd.elements[index]));
        let state = match declared.map(|(index, declared)| (index, &declared.content)) {
            None | Some((_, ContentSpec::Undeclared)) => {
                reporter.invalid(format!("the element {found} is not declared")).map(|()| None)?
            }
            Some((index, ContentSpec::Children(model))) => Some(self.automata.start(index, model)),
            Some(_) => None,
        };
        self.levels.push(CheckedElement { element, state });
        self.automata.trim(self.levels.iter_mut().filter_map(|level| level.state.as_mut()));
        declared
            .map_or(Ok(()), |(_, declared)| self.attributes.check(name, declared, list, reporter))
    }

    #[inline(never)]
    fn end_element(&mut self, reporter: &mut ValidityReporter<'_>) -> Flow {
        self.run_is_reported = false;
        match (self.levels.pop(), reporter.tables()) {
            (Some(CheckedElement { element: Some(element), state: Some(state) }), Some(dtd))
                if !self.automata.accepts(state) =>
            {
                let wanted = self.wanted_in(dtd, state);
                let name = Quoted(dtd.element_name(element));
                reporter.invalid(format!("expected {wanted} in {name}, found its end"))
            }
            _ => Ok(()),
        }
    }

    /// Classes literal text. A run is ignorable only if all of it is white space.
    #[inline(never)]
    fn text(
        &mut self,
        range: Range<usize>,
        may_go_on: bool,
        reporter: &mut ValidityReporter<'_>,
    ) -> Result<TextClass, Halt> {
        let Some((name, element)) = self.current(reporter) else { return Ok(TextClass::Data) };
        let mut at = range.start;
        if matches!(element.content, ContentSpec::Children(_)) && !self.run_is_reported {
            let view = reporter.view;
            at = view.line_ends.skip_space(&view.text.as_bytes()[..range.end], at);
            if at == range.end && may_go_on {
                return Ok(TextClass::Undecided);
            }
            if at == range.end {
                if element.is_external {
                    reporter.external_effect(|| {
                        format!("makes white space in {} ignorable", Quoted(name))
                    })?;
                }
                return Ok(TextClass::Ignorable);
            }
        }
        self.refuse("text", true, at, reporter).map(|()| TextClass::Data)
    }

    #[inline(never)]
    fn markup(&mut self, markup: Markup, reporter: &mut ValidityReporter<'_>) -> Flow {
        let (found, is_data) = match markup {
            Markup::Comment => ("a comment", false),
            Markup::Instruction => ("a processing instruction", false),
            Markup::Cdata => ("a CDATA section", true),
            Markup::CharReference => ("text written as a reference", true),
            Markup::EntityReference => ("an entity reference", false),
        };
        self.refuse(found, is_data, reporter.start, reporter)?;
        self.run_is_reported &= !matches!(markup, Markup::Comment | Markup::Instruction);
        Ok(())
    }

    fn finish(&mut self, handler: &mut dyn ContentHandler) -> Flow {
        // A fragment may refer to IDs elsewhere in its document.
        if self.is_fragment { Ok(()) } else { self.attributes.check_references(handler) }
    }
}

impl Validator {
    /// The name and type of the innermost open element.
    fn current<'a>(&self, reporter: &ValidityReporter<'a>) -> Option<(&'a str, &'a ElementType)> {
        let (name, element) =
            reporter.tables()?.elements.get_index(self.levels.last()?.element?)?;
        Some((name, element))
    }

    /// A large model can cost its size for each child, as `(a?, b?, c?, …)` does.
    fn check_work(&mut self, at: usize) -> Flow {
        self.elements += 1;
        let beyond_share = self.automata.steps().saturating_sub(STEPS_PER_ELEMENT * self.elements);
        if beyond_share <= self.limits.max_validation_steps {
            return Ok(());
        }
        Err(self.limits.exceeded(Limit::ValidationSteps, at, "working out the content models"))
    }

    fn check_child(
        &mut self,
        dtd: &Tables,
        child: Option<usize>,
        name: &str,
        reporter: &mut ValidityReporter<'_>,
    ) -> Flow {
        let Some((parent_name, parent)) = self.current(reporter) else { return Ok(()) };
        let Some(level) = self.levels.last_mut() else { return Ok(()) };
        let wanted = match (&parent.content, level.state) {
            (ContentSpec::Empty, _) => "no content".to_owned(),
            (ContentSpec::Mixed(allowed), _)
                if !child.is_some_and(|child| allowed.contains(&child)) =>
            {
                alternatives(allowed.iter().map(|&index| dtd.element_name(index)), Some("text"))
            }
            (ContentSpec::Children(_), Some(state)) => {
                level.state = child.and_then(|child| self.automata.step(state, child));
                if level.state.is_some() {
                    return Ok(());
                }
                self.wanted_in(dtd, state)
            }
            _ => return Ok(()),
        };
        let parent = Quoted(parent_name);
        let found = Quoted(name);
        reporter.invalid(format!("expected {wanted} in {parent}, found the element {found}"))
    }

    fn wanted_in(&mut self, dtd: &Tables, state: StateId) -> String {
        let end = self.automata.accepts(state).then_some("the end tag");
        alternatives(self.automata.allowed(state).map(|index| dtd.element_name(index)), end)
    }

    /// Reports content that the current element may not hold, once for a run.
    fn refuse(
        &mut self,
        found: &str,
        is_data: bool,
        at: usize,
        reporter: &mut ValidityReporter<'_>,
    ) -> Flow {
        let Some((name, element)) = self.current(reporter) else { return Ok(()) };
        let wanted = match element.content {
            _ if self.run_is_reported => return Ok(()),
            ContentSpec::Empty => "no content",
            ContentSpec::Children(_) if is_data => "only elements and white space",
            _ => return Ok(()),
        };
        self.run_is_reported = true;
        reporter.invalid_at(at, format!("expected {wanted} in {}, found {found}", Quoted(name)))
    }
}
