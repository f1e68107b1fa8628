//! A stretch of a tape: a few thousand events, and all the text that they point to.

use std::ops::Range;
use std::sync::Arc;

use crate::event::{
    AttributeList, Attributes, Context, DocumentState, Name, Provenance, Shift, SkippedReference,
    Slot, Uri, UriId, View,
};
use crate::extracts::{Extract, Extracts, Span};
use crate::handler::ContentHandler;
use crate::report::{Assured, Flow, Halt, Location};

/// A segment is full at either of these. Memory is freed a segment at a time.
const MOST_ENTRIES: usize = 4000;
const MOST_TEXT: usize = 1 << 20;

/// How many of the latest namespaces are searched before one is stored again.
const RECENT_URIS: usize = 8;

/// Calls a handler's method with the arguments that were recorded for it.
type Call = fn(&mut dyn ContentHandler, &Context<'_>, &mut Arguments<'_>) -> Flow;

/// The three common events hold their data, and the rest share one form.
#[derive(Clone, Copy)]
pub(super) enum RecordedEvent {
    /// With the name's index, and the index of its attributes if it has any.
    StartElement(u32, Option<u32>),
    EndElement(u32),
    Characters(Span),
    /// An index into the calls.
    Call(u32),
    /// No event, but a change to the context of those after it: an index into the notes.
    Note(u32),
}

#[derive(Clone, Copy)]
pub(super) struct TapeEntry {
    pub(super) event: RecordedEvent,
    /// The event's source, in the text that the latest [`Place`] names.
    pub(super) source: Span,
}

const _: () = assert!(size_of::<TapeEntry>() == 20);

/// Where events come from.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum EventOrigin {
    /// The document or an external entity: the index of an [`Extract`], which holds their source.
    Host(usize),
    /// An internal entity, brought in by this reference in that extract. Sources are copies.
    Entity(usize, Span),
    /// No parser. Sources are copies, where there are any.
    Made { location: Option<Location>, text_start: Option<u64>, has_source: bool },
}

pub(super) enum ContextChange {
    Place(EventOrigin),
    /// What is known of the document, apart from its namespaces.
    Facts(Box<DocumentState>),
    InAttribute(bool),
    /// Only this many of the bindings stay.
    Unbind(usize),
    /// A prefix and its URI, each empty if there is none.
    Bind(Span, Span),
}

#[derive(Clone, Copy)]
struct StoredName {
    qname: Span,
    local_at: usize,
    uri: UriId,
}

/// The parts of an [`AttributeList`], as ranges in the segment's lists.
struct StoredAttributes {
    slots: Span,
    copies: Span,
    skipped: Span,
}

#[derive(Default)]
pub(super) struct Segment {
    entries: Vec<TapeEntry>,
    copies: String,
    names: Vec<StoredName>,
    uris: Vec<Option<Arc<str>>>,
    lists: Vec<StoredAttributes>,
    /// Their offsets in a tag count from the start of that tag.
    slots: Vec<Slot>,
    skipped: Vec<SkippedReference>,
    calls: Vec<(Call, Span)>,
    arguments: Vec<Option<Span>>,
    notes: Vec<ContextChange>,
    extracts: Extracts,
    /// The first extract of the document that is being recorded.
    first_own_extract: usize,
    place: Option<EventOrigin>,
}

/// The index of the last item. No list is longer than the entries, which are few.
fn last_index<T>(list: &[T]) -> u32 {
    list.len() as u32 - 1
}

impl Segment {
    pub(super) fn is_full(&self) -> bool {
        self.entries.len() >= MOST_ENTRIES
            || self.copies.len() + self.extracts.text_bytes() >= MOST_TEXT
    }

    pub(super) fn size(&self) -> usize {
        size_of_val(&*self.entries)
            + size_of_val(&*self.names)
            + size_of_val(&*self.slots)
            + size_of_val(&*self.skipped)
            + size_of_val(&*self.calls)
            + size_of_val(&*self.arguments)
            + size_of_val(&*self.notes)
            + self.copies.len()
            + self.extracts.size()
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.copies.clear();
        self.names.clear();
        self.uris.clear();
        self.lists.clear();
        self.slots.clear();
        self.skipped.clear();
        self.calls.clear();
        self.arguments.clear();
        self.notes.clear();
        self.extracts.clear();
        self.first_own_extract = 0;
        self.place = None;
    }

    /// Keeps the extracts so far from being taken for a part of another document.
    pub(super) fn begin_document(&mut self) {
        self.first_own_extract = self.extracts.len();
    }

    pub(super) fn push(&mut self, event: RecordedEvent, source: Span) {
        self.entries.push(TapeEntry { event, source });
    }

    pub(super) fn push_note(&mut self, note: ContextChange) {
        self.notes.push(note);
        self.push(RecordedEvent::Note(last_index(&self.notes)), Span::default());
    }

    pub(super) fn set_place(&mut self, place: EventOrigin) {
        if self.place.as_ref() != Some(&place) {
            self.place = Some(place.clone());
            self.push_note(ContextChange::Place(place));
        }
    }

    pub(super) fn copy(&mut self, text: &str) -> Result<Span, Halt> {
        let start = self.copies.len();
        self.copies.push_str(text);
        Span::checked(start..self.copies.len())
    }

    /// Copies the host's text up to the end of `range`. Gives the index of the extract that holds
    /// it, and the range there.
    pub(super) fn extract(
        &mut self,
        view: &View<'_>,
        range: Range<usize>,
    ) -> Result<(usize, Span), Halt> {
        let window_start = view.tracker.text_offset;
        let start = window_start + range.start as u64;
        let index = match self.extracts.latest() {
            Some((index, latest))
                if index >= self.first_own_extract
                    && latest.is_from_host_of(view)
                    && latest.offsets().start <= start
                    && window_start <= latest.offsets().end =>
            {
                index
            }
            _ => self.extracts.begin(view, range.start),
        };
        self.extracts.extend_to(view, range.end);
        let start = (start - self.extracts.get(index).offsets().start) as usize;
        Ok((index, Span::checked(start..start + range.len())?))
    }

    pub(super) fn characters(&mut self, text: &str) -> Result<RecordedEvent, Halt> {
        self.copy(text).map(RecordedEvent::Characters)
    }

    pub(super) fn call(
        &mut self,
        arguments: &[Option<&str>],
        call: Call,
    ) -> Result<RecordedEvent, Halt> {
        let start = self.arguments.len();
        for argument in arguments {
            let copy = argument.map(|text| self.copy(text)).transpose()?;
            self.arguments.push(copy);
        }
        self.calls.push((call, Span::checked(start..self.arguments.len())?));
        Ok(RecordedEvent::Call(last_index(&self.calls)))
    }

    pub(super) fn end_element(&mut self, name: Name<'_>) -> Result<RecordedEvent, Halt> {
        self.store_name(name).map(RecordedEvent::EndElement)
    }

    pub(super) fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Result<RecordedEvent, Halt> {
        let list = match cx.provenance {
            _ if attributes.is_empty() => None,
            // The parser's own list points into the text of its view, and a filter's does not.
            Provenance::Parsed { view, start, .. }
                if std::ptr::eq(view.text, attributes.tag)
                    && attributes.len() == attributes.list.slots.len() =>
            {
                Some(self.store_attributes(attributes, start)?)
            }
            // They do not lie in the event's source, so all their text must be copied.
            _ => Some(self.store_attributes(&attributes.copy().as_attributes(), 0)?),
        };
        Ok(RecordedEvent::StartElement(self.store_name(name)?, list))
    }

    fn store_attributes(
        &mut self,
        attributes: &Attributes<'_>,
        tag_start: usize,
    ) -> Result<u32, Halt> {
        let first_slot = self.slots.len();
        let first_skipped = self.skipped.len();
        for slot in attributes.slots {
            let uri = self.store_uri(slot.uri.get(attributes.uris));
            self.slots
                .push(Slot { uri, ..slot.moved(Shift::between(tag_start as u64, 0), Shift::NONE) });
        }
        self.skipped.extend_from_slice(&attributes.list.skipped);
        let stored = StoredAttributes {
            slots: Span::checked(first_slot..self.slots.len())?,
            copies: self.copy(&attributes.list.copies)?,
            skipped: Span::checked(first_skipped..self.skipped.len())?,
        };
        self.lists.push(stored);
        Ok(last_index(&self.lists))
    }

    fn store_name(&mut self, name: Name<'_>) -> Result<u32, Halt> {
        let uri = self.store_uri(name.uri);
        // An element without child elements ends under the name that was stored last.
        let is_last = self.names.last().is_some_and(|last| {
            last.uri == uri && last.local_at == name.local_at && self.text(last.qname) == name.qname
        });
        if !is_last {
            let qname = self.copy(name.qname)?;
            self.names.push(StoredName { qname, local_at: name.local_at, uri });
        }
        Ok(last_index(&self.names))
    }

    fn store_uri(&mut self, uri: Uri<'_>) -> UriId {
        let text = match uri {
            Uri::Unresolved => return UriId::UNRESOLVED,
            Uri::Absent => return UriId::ABSENT,
            Uri::Text(text) => text,
            Uri::Shared(shared) => &**shared,
        };
        let is_known = |known: &Option<Arc<str>>| {
            known.as_deref().is_some_and(|known| std::ptr::eq(known, text) || known == text)
        };
        let recent = self.uris.len().saturating_sub(RECENT_URIS);
        if let Some(index) = self.uris[recent..].iter().position(is_known) {
            return UriId(recent + index);
        }
        self.uris.push(Some(if let Uri::Shared(shared) = uri {
            shared.clone()
        } else {
            text.into()
        }));
        UriId(self.uris.len() - 1)
    }

    pub(super) fn entries(&self) -> &[TapeEntry] {
        &self.entries
    }

    pub(super) fn text(&self, span: Span) -> &str {
        &self.copies[span.range()]
    }

    pub(super) fn note(&self, index: u32) -> &ContextChange {
        &self.notes[index as usize]
    }

    pub(super) fn extract_at(&self, index: usize) -> &Extract {
        self.extracts.get(index)
    }

    pub(super) fn name(&self, index: u32) -> Name<'_> {
        let StoredName { qname, local_at, uri } = self.names[index as usize];
        Name { qname: self.text(qname), local_at, uri: uri.get(&self.uris), pool: None }
    }

    /// The attributes of a tag that starts at `tag_start` in `tag`. `list` is room for them.
    pub(super) fn attributes<'a>(
        &'a self,
        index: u32,
        tag: &'a str,
        tag_start: usize,
        list: &'a mut AttributeList,
    ) -> Attributes<'a> {
        let stored = &self.lists[index as usize];
        list.clear();
        let shift = Shift::between(0, tag_start as u64);
        let slots = &self.slots[stored.slots.range()];
        list.slots.extend(slots.iter().map(|slot| slot.moved(shift, Shift::NONE)));
        list.copies.push_str(self.text(stored.copies));
        list.skipped.extend_from_slice(&self.skipped[stored.skipped.range()]);
        Attributes { slots: &list.slots, list, tag, uris: &self.uris, pool: None }
    }

    pub(super) fn call_again(
        &self,
        index: u32,
        cx: &Context<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let (call, arguments) = self.calls[index as usize];
        call(
            to,
            cx,
            &mut Arguments { segment: self, rest: self.arguments[arguments.range()].iter() },
        )
    }
}

/// The recorded arguments of one call, to be taken in their order.
pub(super) struct Arguments<'a> {
    segment: &'a Segment,
    rest: std::slice::Iter<'a, Option<Span>>,
}

impl<'a> Arguments<'a> {
    pub(super) fn take<T: Argument<'a>>(&mut self) -> T {
        let stored = self.rest.next().copied().assured("every argument was recorded");
        T::from_recorded(stored.map(|span| self.segment.text(span)))
    }
}

/// The two types that the arguments of the rarer events have.
pub(super) trait Argument<'a> {
    fn from_recorded(text: Option<&'a str>) -> Self;
}

impl<'a> Argument<'a> for Option<&'a str> {
    fn from_recorded(text: Option<&'a str>) -> Self {
        text
    }
}

impl<'a> Argument<'a> for &'a str {
    fn from_recorded(text: Option<&'a str>) -> Self {
        text.assured("this argument is never absent")
    }
}
