//! Gives violations their place, and holds them until the event is over.

use quick_sax::error::NodePath;
use quick_sax::{Attribute, Context, Error, Name};

use super::compiled::Compiled;
use super::meter::Meter;
use super::trail::{Place, Trail};
use super::violation::Violation;
use crate::components::KnownName;
use crate::components::RecentNames;

/// An error is formatted, copied and kept, which is slow for each byte.
const BYTES_PER_STEP: u64 = 8;

/// What each check of one event works with.
pub(super) struct Report<'a> {
    schema: &'a Compiled,
    cx: &'a Context<'a>,
    trail: &'a mut Trail,
    meter: &'a mut Meter,
    recent_names: &'a mut RecentNames,
    errors: &'a mut Vec<Error>,
}

impl<'a> Report<'a> {
    #[inline]
    pub(super) fn new(
        schema: &'a Compiled,
        cx: &'a Context<'a>,
        trail: &'a mut Trail,
        meter: &'a mut Meter,
        recent_names: &'a mut RecentNames,
        errors: &'a mut Vec<Error>,
    ) -> Self {
        Report { schema, cx, trail, meter, recent_names, errors }
    }

    pub(super) fn schema(&self) -> &'a Compiled {
        self.schema
    }

    pub(super) fn cx(&self) -> &'a Context<'a> {
        self.cx
    }

    pub(super) fn meter(&mut self) -> &mut Meter {
        self.meter
    }

    pub(super) fn trail(&self) -> &Trail {
        self.trail
    }

    /// Goes into the element that starts now.
    #[inline]
    pub(super) fn enter(&mut self, qname: &str) {
        self.trail.enter(self.cx, qname);
    }

    pub(super) fn leave(&mut self) {
        self.trail.leave();
    }

    /// Leaves an element that will not be checked. If that is for an error, its IDs and keys are lost.
    pub(super) fn leave_unchecked(&mut self) {
        if !self.errors.is_empty() {
            self.trail.note_gap();
        }
        self.trail.leave();
    }

    /// Looks a name of the document up in the schema, and pays for that.
    #[inline]
    pub(super) fn know(&mut self, name: Name<'_>) -> KnownName {
        let namespace = name.namespace_uri().unwrap_or_default();
        self.charge_look_up(namespace);
        self.schema.components.names.find_recent(namespace, name.local_name(), self.recent_names)
    }

    #[inline]
    pub(super) fn charge_look_up(&mut self, namespace: &str) {
        self.meter.add_steps(self.schema.components.names.steps_to_find(namespace));
    }

    /// Blames the innermost open element.
    #[cold]
    pub(super) fn element(&mut self, violation: Violation) {
        self.place(self.trail.place(), violation);
    }

    /// Blames an attribute of the current start tag.
    #[cold]
    pub(super) fn attribute(&mut self, attribute: &Attribute<'_>, violation: Violation) {
        if self.meter.is_spent() {
            return;
        }
        let Place { path, node, .. } = self.trail.place();
        let mut path = NodePath::below(path);
        path.attribute(attribute.name().qname());
        let error = self.error(violation.placed(path.finish(), node));
        self.errors.push(self.cx.locate(error, Some(attribute)));
    }

    /// Blames the current event, inside the innermost open element.
    #[cold]
    pub(super) fn event(&mut self, violation: Violation) {
        let place = self.trail.place();
        match self.cx.location() {
            location if location.line() > 0 && place.node.is_none() => {
                self.place(Place { location, ..place }, violation)
            }
            _ => self.place(place, violation),
        }
    }

    #[cold]
    pub(super) fn place(&mut self, Place { location, path, node }: Place, violation: Violation) {
        if self.meter.is_spent() {
            return;
        }
        let error = self.error(violation.placed(path, node));
        self.errors.push(if location.line() > 0 {
            self.cx.locate_at(error, location)
        } else {
            error
        });
    }

    fn error(&mut self, violation: Violation) -> Error {
        let size = violation.size();
        let error = violation.into_error();
        // One event can have any number of errors, so their memory counts as work. The message is
        // held twice, by the error and by its cause.
        self.meter.add_steps((2 * error.message().len() + size) as u64 / BYTES_PER_STEP);
        error
    }
}
