//! The stack of entities that are being read, and the place in each.

use std::ops::Range;
use std::sync::Arc;

use super::external::External;
use crate::event::View;
use crate::report::Flow;

pub(super) enum Body {
    Internal(Arc<str>),
    External(Box<External>),
}

/// An entity whose text is at hand.
pub(in crate::parse) struct OpenEntity {
    name: Arc<str>,
    /// Its index in the DTD, unless it is the external subset.
    index: Option<usize>,
    body: Body,
}

impl OpenEntity {
    pub(super) fn new(name: Arc<str>, index: Option<usize>, body: Body) -> Self {
        OpenEntity { name, index, body }
    }

    pub(in crate::parse) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn index(&self) -> Option<usize> {
        self.index
    }
}

/// Tells one reading of an entity from any other, and from the document itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::parse) struct Serial(usize);

impl Serial {
    pub(in crate::parse) const DOCUMENT: Self = Serial(0);
}

/// One reading of an entity. `T` is what its reader must remember until the entity ends.
pub(in crate::parse) struct Frame<T> {
    entity: OpenEntity,
    note: T,
    serial: Serial,
    at: usize,
    /// The offset after the reference, in the text that holds it.
    reference_end: usize,
    /// The frame of the external entity that is this one's host. With none, the document is.
    host: Option<usize>,
    /// For an internal entity, the reference in its host that led here.
    in_host: Range<usize>,
}

impl<T> Frame<T> {
    pub(in crate::parse) fn entity(&self) -> &OpenEntity {
        &self.entity
    }

    pub(in crate::parse) fn into_entity(self) -> OpenEntity {
        self.entity
    }

    pub(in crate::parse) fn note(&self) -> &T {
        &self.note
    }

    pub(in crate::parse) fn serial(&self) -> Serial {
        self.serial
    }

    pub(in crate::parse) fn at(&self) -> usize {
        self.at
    }

    pub(in crate::parse) fn reference_end(&self) -> usize {
        self.reference_end
    }

    pub(in crate::parse) fn text(&self) -> &str {
        match &self.entity.body {
            Body::Internal(text) => text,
            Body::External(external) => external.text(),
        }
    }

    /// Whether the entity is, or was reached from, an external one.
    pub(in crate::parse) fn is_in_external(&self) -> bool {
        self.host.is_some()
    }
}

/// The frames borrow nothing from the window that refers to them, so they can outlive a call.
pub(in crate::parse) struct Frames<T> {
    stack: Vec<Frame<T>>,
    last_serial: Serial,
}

impl<T> Default for Frames<T> {
    fn default() -> Self {
        Frames { stack: Vec::new(), last_serial: Serial::DOCUMENT }
    }
}

impl<T> Frames<T> {
    pub(in crate::parse) fn top(&self) -> Option<&Frame<T>> {
        self.stack.last()
    }

    pub(in crate::parse) fn depth(&self) -> usize {
        self.stack.len()
    }

    #[inline]
    pub(in crate::parse) fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    /// Sets the place in the innermost entity.
    pub(in crate::parse) fn move_to(&mut self, at: usize) {
        debug_assert!(!self.is_empty(), "an entity is open");
        if let Some(top) = self.stack.last_mut() {
            top.at = at;
        }
    }

    /// The text that is being read: the innermost entity's, else `window`.
    pub(in crate::parse) fn view<'a>(&'a self, window: &View<'a>) -> View<'a> {
        let Some(top) = self.top() else { return window.clone() };
        let host = match top.host.map(|index| &self.stack[index].entity) {
            Some(OpenEntity { body: Body::External(external), name, .. }) => external.view(name),
            _ => window.clone(),
        };
        match &top.entity.body {
            Body::Internal(text) => host.within(&top.entity.name, text, top.in_host.clone()),
            Body::External(_) => host,
        }
    }

    /// Enters the entity that `reference` in the current text refers to.
    pub(in crate::parse) fn push(&mut self, entity: OpenEntity, reference: Range<usize>, note: T) {
        let reference_end = reference.end;
        let outer_host = self.top().and_then(|top| top.host);
        let (at, host, in_host) = match (&entity.body, self.top()) {
            (Body::External(external), _) => (external.start(), Some(self.depth()), reference),
            (Body::Internal(_), Some(top)) if matches!(top.entity.body, Body::Internal(_)) => {
                (0, outer_host, top.in_host.clone())
            }
            (Body::Internal(_), _) => (0, outer_host, reference),
        };
        self.last_serial.0 += 1;
        let serial = self.last_serial;
        self.stack.push(Frame { entity, note, serial, at, reference_end, host, in_host });
    }

    /// Raises the fault, if any, at which the innermost entity's text was cut short.
    pub(in crate::parse) fn check_complete(&mut self) -> Flow {
        match self.stack.last_mut().map(|top| &mut top.entity.body) {
            Some(Body::External(external)) => external.check_complete(),
            _ => Ok(()),
        }
    }

    pub(in crate::parse) fn pop(&mut self) -> Option<Frame<T>> {
        self.stack.pop()
    }
}
