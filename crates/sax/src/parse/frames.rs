//! The stack of entities being read. It is explicit, so nesting costs no call stack.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::external::External;
use crate::event::View;
use crate::report::{Flow, Halt};

pub(super) enum Body {
    Internal(Arc<str>),
    External(Box<External>),
}

pub(super) struct Frame<T> {
    pub(super) name: Arc<str>,
    /// The entity's index in the DTD, unless it is the external subset.
    pub(super) index: Option<usize>,
    /// What the reader of the frames must remember until the entity ends.
    pub(super) note: T,
    body: Body,
    at: usize,
    /// The innermost external frame at or below this one, and the reference in its text.
    host: Option<usize>,
    reference: Range<usize>,
}

pub(super) struct Frames<'v, T> {
    base: View<'v>,
    base_at: usize,
    stack: SmallVec<[Frame<T>; 4]>,
}

impl<'v, T> Frames<'v, T> {
    pub(super) fn new(base: View<'v>, at: usize) -> Self {
        Frames { base, base_at: at, stack: SmallVec::new() }
    }

    pub(super) fn top(&self) -> Option<&Frame<T>> {
        self.stack.last()
    }

    pub(super) fn depth(&self) -> usize {
        self.stack.len()
    }

    /// Whether the current text is, or was reached from, an external entity.
    pub(super) fn is_in_external(&self) -> bool {
        self.top().is_some_and(|top| top.host.is_some())
    }

    pub(super) fn text(&self) -> &str {
        match self.top().map(|top| &top.body) {
            Some(Body::Internal(text)) => text,
            Some(Body::External(external)) => &external.text,
            None => self.base.text,
        }
    }

    pub(super) fn at(&self) -> usize {
        self.top().map_or(self.base_at, |top| top.at)
    }

    pub(super) fn move_to(&mut self, at: usize) {
        *self.stack.last_mut().map_or(&mut self.base_at, |top| &mut top.at) = at;
    }

    pub(super) fn view(&self) -> View<'_> {
        let Some(top) = self.top() else { return self.base.clone() };
        let host = match top.host.map(|index| &self.stack[index]) {
            Some(Frame { body: Body::External(external), name, .. }) => external.view(name),
            _ => self.base.clone(),
        };
        match &top.body {
            Body::Internal(text) => host.within(&top.name, text, top.reference.clone()),
            Body::External(_) => host,
        }
    }

    /// Enters the entity that `reference` in the current text refers to.
    pub(super) fn push(
        &mut self,
        name: Arc<str>,
        index: Option<usize>,
        body: Body,
        reference: Range<usize>,
        note: T,
    ) {
        self.move_to(reference.end);
        let (at, host, reference) = match (&body, self.top()) {
            (Body::External(external), _) => (external.start, Some(self.stack.len()), 0..0),
            (_, Some(top @ Frame { body: Body::Internal(_), .. })) => {
                (0, top.host, top.reference.clone())
            }
            (_, top) => (0, top.and_then(|top| top.host), reference),
        };
        self.stack.push(Frame { name, index, note, body, at, host, reference });
    }

    /// Raises the fault, if any, at which the current text was cut short.
    pub(super) fn check_complete(&mut self) -> Flow {
        match self.stack.last_mut().map(|top| &mut top.body) {
            Some(Body::External(external)) => {
                external.failure.take().map_or(Ok(()), |error| Err(Halt::fatal(error)))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn pop(&mut self) -> Option<Frame<T>> {
        self.stack.pop()
    }
}
