//! Structures §3.3.4, Schema-Validity Assessment: takes one document's events through the checks.

use quick_datatypes::wording::quoted;
use quick_sax::{Attributes, Error, Name};

use super::attributes::AttributeChecker;
use super::element::{Admission, OpenElement};
use super::fields::FieldValues;
use super::ids::Ids;
use super::keys::Keys;
use super::report::Report;
use super::typing::Typing;
use super::values::Values;
use super::violation::Violation;
use crate::components::TypeId;

/// Where in a larger document the events lie.
#[derive(Clone, Default)]
pub(super) struct Surroundings {
    pub(super) path: String,
    /// The type of the parent, if the schema tells it.
    pub(super) parent_type: Option<TypeId>,
}

pub(super) struct Assessor {
    parent_type: Option<TypeId>,
    /// Those past `depth` are kept for their memory.
    elements: Vec<OpenElement>,
    depth: usize,
    /// How deep the events are in an element that is not checked.
    skipped_depth: usize,
    has_seen_root: bool,
    attributes: AttributeChecker,
    field_values: FieldValues,
    values: Values,
    keys: Keys,
}

impl Assessor {
    pub(super) fn new(surroundings: &Surroundings) -> Self {
        let ids = if surroundings.path.is_empty() { Ids::default() } else { Ids::for_part() };
        let parent_type = surroundings.parent_type;
        let values = Values::new(ids);
        Assessor {
            parent_type,
            elements: Vec::new(),
            depth: 0,
            skipped_depth: 0,
            has_seen_root: false,
            attributes: AttributeChecker::default(),
            field_values: FieldValues::default(),
            values,
            keys: Keys::default(),
        }
    }

    pub(super) fn has_seen_root(&self) -> bool {
        self.has_seen_root
    }

    /// The innermost open element, if it is being checked.
    pub(super) fn current(&self) -> Option<&OpenElement> {
        if self.skipped_depth == 0 { self.elements[..self.depth].last() } else { None }
    }

    /// After a start tag, the indices of the attribute uses whose defaults apply.
    pub(super) fn defaulted_attributes(&self) -> &[usize] {
        self.attributes.defaulted()
    }

    pub(super) fn start_element(
        &mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        report: &mut Report<'_>,
    ) {
        report.meter().count_element();
        self.has_seen_root = true;
        if self.skipped_depth > 0 {
            self.skipped_depth += 1;
            return;
        }
        report.enter(name.qname());
        let schema = report.schema();
        let known = report.know(name);
        let admission = match self.elements[..self.depth].last_mut() {
            Some(parent) => parent.admit(known, name, report),
            None => self
                .parent_type
                .and_then(|parent| schema.local_element(parent, known))
                .map_or(Admission::Strict, Admission::Declared),
        };
        let typing = match admission {
            Admission::Declared(id) => Typing::of(Some(id), true, name, attributes, report),
            Admission::Strict => {
                Typing::of(schema.global_element(known), true, name, attributes, report)
            }
            Admission::Lax => {
                Typing::of(schema.global_element(known), false, name, attributes, report)
            }
            Admission::Skip => None,
        };
        let Some(typing) = typing else {
            report.leave_unchecked();
            self.skipped_depth = 1;
            return;
        };

        self.field_values.clear();
        self.attributes.check(
            typing.type_id,
            attributes,
            &mut self.values,
            &mut self.field_values,
            report,
        );
        let declaration = typing.declaration.map(|id| &schema.components[id]);
        // A misspelt element counts as the one that it was taken for.
        let known =
            declaration.map_or(known, |element| schema.components.names.known(element.name()));
        self.keys.start(known, declaration, &self.field_values, report);
        if self.elements.len() == self.depth {
            self.elements.push(OpenElement::new());
        }
        self.elements[self.depth].open(typing, self.keys.wants_value(), report);
        self.depth += 1;
    }

    pub(super) fn text(&mut self, text: &str, report: &mut Report<'_>) -> Result<(), Error> {
        if self.skipped_depth != 0 {
            return Ok(());
        }
        let Some(element) = self.elements[..self.depth].last_mut() else {
            return Ok(());
        };
        let held = element.add_text(text, report);
        report.meter().check_value_size(held)
    }

    /// Nobody knows what the entity holds, so nobody can call the document valid.
    pub(super) fn skipped_entity(&mut self, name: &str, report: &mut Report<'_>) {
        if self.skipped_depth == 0 && !name.starts_with(['%', '[']) {
            let problem =
                format!("the entity {} was not read, so its text cannot be checked", quoted(name));
            report.event(Violation::new("infoset", name, problem));
        }
    }

    pub(super) fn end_element(&mut self, report: &mut Report<'_>) {
        if self.skipped_depth > 0 {
            self.skipped_depth -= 1;
            return;
        }
        // Only a source of events that is itself broken ends what has not started.
        let Some(depth) = self.depth.checked_sub(1) else { return };
        self.depth = depth;
        let value = self.elements[depth].close(self.keys.wants_value(), &mut self.values, report);
        self.keys.end(value, report);
        report.leave();
        if depth == 0 {
            self.values.settle_ids(report);
        }
    }
}
