//! Gives recorded events to a handler, each with the context that it had.

use super::reel::{Entry, Event, Note, Place, Reel};
use crate::event::{AttributeList, Attributes, Context, DocumentState, Hint, Site, View};
use crate::handler::ContentHandler;
use crate::report::{Flow, broken};

#[derive(Default)]
pub(super) struct Player {
    /// The next entry of the reel that is being played.
    next: usize,
    place: Option<Place>,
    document: DocumentState,
    attributes: AttributeList,
}

impl Player {
    pub(super) fn has_played(&self, reel: &Reel) -> bool {
        self.next == reel.entries().len()
    }

    /// Readies the player for another reel.
    pub(super) fn rewind(&mut self) {
        self.next = 0;
    }

    /// Plays the next event, which the reel must have.
    pub(super) fn play_next<H: ContentHandler>(&mut self, reel: &Reel, to: &mut H) -> Flow {
        loop {
            let entry = *reel.entries().get(self.next).ok_or_else(|| broken("an event waits"))?;
            self.next += 1;
            match entry.event {
                Event::Note(index) => self.apply(reel.note(index), reel),
                _ => return self.play(entry, reel, to),
            }
        }
    }

    fn apply(&mut self, note: &Note, reel: &Reel) {
        let document = &mut self.document;
        match note {
            Note::Place(place) => self.place = Some(place.clone()),
            Note::Facts(facts) => {
                let namespaces = std::mem::take(&mut document.namespaces);
                *document = DocumentState {
                    namespaces,
                    in_attribute: document.in_attribute,
                    ..facts.facts()
                };
            }
            Note::InAttribute(on) => document.in_attribute = *on,
            Note::Unbind(len) => document.namespaces.truncate(*len),
            Note::Bind(prefix, uri) => {
                document.namespaces.push(reel.text(*prefix), reel.text(*uri))
            }
        }
    }

    fn play<H: ContentHandler>(&mut self, entry: Entry, reel: &Reel, to: &mut H) -> Flow {
        let host = |index| reel.extract_at(index).view();
        let (view, range) = match self
            .place
            .as_ref()
            .ok_or_else(|| broken("an event has a place"))?
        {
            Place::Host(extract) => (host(*extract), entry.source.range()),
            Place::Entity(extract, reference) => {
                let text = reel.text(entry.source);
                (View { text, reference: Some(reference.range()), ..host(*extract) }, 0..text.len())
            }
            Place::Made { location, text_start, has_source } => {
                let text = reel.text(entry.source);
                let hint = has_source.then_some(Hint::Source { text, start: *text_start });
                let site = Site::Made { hint, location: location.as_ref(), origin: None };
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
    event: Event,
    reel: &Reel,
    cx: &Context<'_>,
    room: &mut AttributeList,
    to: &mut H,
) -> Flow {
    match event {
        Event::StartElement(name, list) => {
            let (tag, tag_start) = match cx.site {
                Site::Parsed { view, start, .. } => (view.text, start),
                Site::Made { .. } => ("", 0),
            };
            let attributes = list
                .map_or(Attributes::default(), |list| reel.attributes(list, tag, tag_start, room));
            to.start_element(cx, reel.name(name), &attributes)
        }
        Event::EndElement(name) => to.end_element(cx, reel.name(name)),
        Event::Characters(text) => to.characters(cx, reel.text(text)),
        Event::Call(call) => reel.call_again(call, cx, to),
        Event::Note(_) => Err(broken("a note is no event").into()),
    }
}
