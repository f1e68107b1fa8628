//! Gives recorded events to a handler, each with the context that it had.

use super::reel::{ContextChange, EventOrigin, RecordedEvent, Segment, TapeEntry};
use crate::event::{AttributeList, Attributes, Context, DocumentState, Hint, Provenance, View};
use crate::handler::ContentHandler;
use crate::report::{Flow, broken};

#[derive(Default)]
pub(super) struct Player {
    /// The next entry of the reel that is being played.
    next: usize,
    place: Option<EventOrigin>,
    document: DocumentState,
    attributes: AttributeList,
}

impl Player {
    pub(super) fn has_played(&self, reel: &Segment) -> bool {
        self.next == reel.entries().len()
    }

    /// Readies the player for another reel.
    pub(super) fn rewind(&mut self) {
        self.next = 0;
    }

    /// Plays the next event, which the reel must have.
    pub(super) fn play_next<H: ContentHandler>(&mut self, reel: &Segment, to: &mut H) -> Flow {
        loop {
            let entry = *reel.entries().get(self.next).ok_or_else(|| broken("an event waits"))?;
            self.next += 1;
            match entry.event {
                RecordedEvent::Note(index) => self.apply(reel.note(index), reel),
                _ => return self.play(entry, reel, to),
            }
        }
    }

    fn apply(&mut self, note: &ContextChange, reel: &Segment) {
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
                document.namespaces.push(reel.text(*prefix), reel.text(*uri))
            }
        }
    }

    fn play<H: ContentHandler>(&mut self, entry: TapeEntry, reel: &Segment, to: &mut H) -> Flow {
        let host = |index| reel.extract_at(index).view();
        let (view, range) = match self
            .place
            .as_ref()
            .ok_or_else(|| broken("an event has a place"))?
        {
            EventOrigin::Host(extract) => (host(*extract), entry.source.range()),
            EventOrigin::Entity(extract, reference) => {
                let text = reel.text(entry.source);
                (View { text, reference: Some(reference.range()), ..host(*extract) }, 0..text.len())
            }
            EventOrigin::Made { location, text_start, has_source } => {
                let text = reel.text(entry.source);
                let hint = has_source.then_some(Hint::Source { text, start: *text_start });
                let site = Provenance::Made { hint, location: location.as_ref(), origin: None };
                let cx = Context { document: &self.document, site };
                return deliver(entry.event, reel, &cx, &mut self.attributes, to);
            }
        };
        let cx = self.document.context(&view, range.clone());
        let flow = deliver(entry.event, reel, &cx, &mut self.attributes, to);
        flow.map_err(|halt| view.locate_halt(halt, range.start))
    }
}

fn deliver<H: ContentHandler>(
    event: RecordedEvent,
    reel: &Segment,
    cx: &Context<'_>,
    room: &mut AttributeList,
    to: &mut H,
) -> Flow {
    match event {
        RecordedEvent::StartElement(name, list) => {
            let (tag, tag_start) = match cx.site {
                Provenance::Parsed { view, start, .. } => (view.text, start),
                Provenance::Made { .. } => ("", 0),
            };
            let attributes = list
                .map_or(Attributes::default(), |list| reel.attributes(list, tag, tag_start, room));
            to.start_element(cx, reel.name(name), &attributes)
        }
        RecordedEvent::EndElement(name) => to.end_element(cx, reel.name(name)),
        RecordedEvent::Characters(text) => to.characters(cx, reel.text(text)),
        RecordedEvent::Call(call) => reel.call_again(call, cx, to),
        RecordedEvent::Note(_) => Err(broken("a note is no event").into()),
    }
}
