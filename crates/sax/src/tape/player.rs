//! Gives recorded events to a handler, each with the context that it had.

use super::segment::{ContextChange, EventOrigin, RecordedEvent, Segment, TapeEntry};
use crate::event::{AttributeList, Attributes, Context, DocumentState, Hint, Provenance, View};
use crate::handler::ContentHandler;
use crate::report::{Flow, broken};

#[derive(Default)]
pub(super) struct Player {
    /// The next entry of the segment that is being played.
    next: usize,
    place: Option<EventOrigin>,
    document: DocumentState,
    attributes: AttributeList,
}

impl Player {
    pub(super) fn has_played(&self, segment: &Segment) -> bool {
        self.next == segment.entries().len()
    }

    /// Readies the player for another segment.
    pub(super) fn rewind(&mut self) {
        self.next = 0;
    }

    /// Plays the next event, which the segment must have.
    pub(super) fn play_next<H: ContentHandler>(&mut self, segment: &Segment, to: &mut H) -> Flow {
        loop {
            let entry =
                *segment.entries().get(self.next).ok_or_else(|| broken("an event waits"))?;
            self.next += 1;
            match entry.event {
                RecordedEvent::Note(index) => self.apply(segment.note(index), segment),
                _ => return self.play(entry, segment, to),
            }
        }
    }

    fn apply(&mut self, note: &ContextChange, segment: &Segment) {
        let document = &mut self.document;
        match note {
            ContextChange::Place(place) => self.place = Some(place.clone()),
            ContextChange::Facts(facts) => {
                let namespaces = std::mem::take(&mut document.namespaces);
                *document = DocumentState {
                    namespaces,
                    in_attribute: document.in_attribute,
                    ..facts.facts()
                };
            }
            ContextChange::InAttribute(on) => document.in_attribute = *on,
            ContextChange::Unbind(len) => document.namespaces.truncate(*len),
            ContextChange::Bind(prefix, uri) => {
                document.namespaces.push(segment.text(*prefix), segment.text(*uri))
            }
        }
    }

    fn play<H: ContentHandler>(&mut self, entry: TapeEntry, segment: &Segment, to: &mut H) -> Flow {
        let host = |index| segment.extract_at(index).view();
        let (view, range) = match self
            .place
            .as_ref()
            .ok_or_else(|| broken("an event has a place"))?
        {
            EventOrigin::Host(extract) => (host(*extract), entry.source.range()),
            EventOrigin::Entity(extract, reference) => {
                let text = segment.text(entry.source);
                (View { text, reference: Some(reference.range()), ..host(*extract) }, 0..text.len())
            }
            EventOrigin::Made { location, text_start, has_source } => {
                let text = segment.text(entry.source);
                let hint = has_source.then_some(Hint::Source { text, start: *text_start });
                let provenance =
                    Provenance::Made { hint, location: location.as_ref(), origin: None };
                let cx = Context { document: &self.document, provenance };
                return deliver(entry.event, segment, &cx, &mut self.attributes, to);
            }
        };
        let cx = self.document.context(&view, range.clone());
        let flow = deliver(entry.event, segment, &cx, &mut self.attributes, to);
        flow.map_err(|halt| view.locate_halt(halt, range.start))
    }
}

fn deliver<H: ContentHandler>(
    event: RecordedEvent,
    segment: &Segment,
    cx: &Context<'_>,
    room: &mut AttributeList,
    to: &mut H,
) -> Flow {
    match event {
        RecordedEvent::StartElement(name, list) => {
            let (tag, tag_start) = match cx.provenance {
                Provenance::Parsed { view, start, .. } => (view.text, start),
                Provenance::Made { .. } => ("", 0),
            };
            let attributes = list.map_or(Attributes::default(), |list| {
                segment.attributes(list, tag, tag_start, room)
            });
            to.start_element(cx, segment.name(name), &attributes)
        }
        RecordedEvent::EndElement(name) => to.end_element(cx, segment.name(name)),
        RecordedEvent::Characters(text) => to.characters(cx, segment.text(text)),
        RecordedEvent::Call(call) => segment.call_again(call, cx, to),
        RecordedEvent::Note(_) => Err(broken("a note is no event").into()),
    }
}
