//! Records an event's context, as its difference from the context before.

use super::segment::{ContextChange, EventOrigin, Segment};
use crate::event::Hint;
use crate::event::{BindingSerial, Context, DocumentSerial, DocumentState, Namespaces, Provenance};
use crate::extracts::Span;
use crate::report::{Flow, Halt};

/// Which of the facts that arrive late a document has. They change nothing once they are there.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Known {
    document: DocumentSerial,
    dtd: bool,
    source_text: bool,
}

/// What the player will know when it reaches the end of the tape.
#[derive(Default)]
pub(super) struct ContextRecorder {
    facts: Option<Known>,
    in_attribute: bool,
    bindings: Vec<BindingSerial>,
}

impl ContextRecorder {
    /// Forgets the earlier document, so that all about the next is recorded.
    pub(super) fn begin_document(&mut self) {
        self.facts = None;
    }

    /// Adds the notes that the next event needs, and gives its source.
    pub(super) fn note_context(
        &mut self,
        segment: &mut Segment,
        cx: &Context<'_>,
    ) -> Result<Span, Halt> {
        self.note_facts(segment, cx.document);
        self.note_bindings(segment, &cx.document.namespaces)?;
        let (place, source) = match cx.provenance {
            Provenance::Parsed { view, start, end } => {
                let (extract, in_host) = segment.extract(view, view.in_host(start..end))?;
                match view.reference {
                    None => (EventOrigin::Host(extract), in_host),
                    Some(_) => (
                        EventOrigin::Entity(extract, in_host),
                        segment.copy(&view.text[start..end])?,
                    ),
                }
            }
            Provenance::Made { hint, location, .. } => {
                let text_start = match hint {
                    Some(Hint::Source { start, .. }) => start,
                    _ => None,
                };
                let has_source = cx.source().is_some();
                let place =
                    EventOrigin::Made { location: location.cloned(), text_start, has_source };
                (place, segment.copy(cx.source().unwrap_or(""))?)
            }
        };
        segment.set_place(place);
        Ok(source)
    }

    fn note_facts(&mut self, segment: &mut Segment, document: &DocumentState) {
        let known = Known {
            document: document.serial,
            dtd: document.dtd.is_some(),
            source_text: document.source_text.is_some(),
        };
        // A filter may bring in the events of another parse, with no `start_document`.
        if self.facts.is_none_or(|earlier| earlier.document != known.document) {
            segment.begin_document();
            self.bindings.clear();
            segment.push_note(ContextChange::Unbind(0));
        }
        if self.facts != Some(known) {
            self.facts = Some(known);
            segment.push_note(ContextChange::Facts(Box::new(document.facts())));
        }
        if self.in_attribute != document.in_attribute {
            self.in_attribute = document.in_attribute;
            segment.push_note(ContextChange::InAttribute(document.in_attribute));
        }
    }

    /// Bindings are a stack, so if one is still in scope, all those under it are.
    fn note_bindings(&mut self, segment: &mut Segment, scope: &Namespaces) -> Flow {
        let stays = |index: &usize| scope.serial(*index) == self.bindings[*index];
        let kept = (0..self.bindings.len().min(scope.len())).rfind(stays).map_or(0, |top| top + 1);
        if kept < self.bindings.len() {
            self.bindings.truncate(kept);
            segment.push_note(ContextChange::Unbind(kept));
        }
        for index in kept..scope.len() {
            let (prefix, uri) = scope.binding(index);
            let note = ContextChange::Bind(segment.copy(prefix)?, segment.copy(uri)?);
            segment.push_note(note);
            self.bindings.push(scope.serial(index));
        }
        Ok(())
    }
}
