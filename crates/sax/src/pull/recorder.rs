//! The handler that fills a batch.

use std::ops::Range;

use super::batch::{Batch, BatchEntry, EventKind, Facts, ShortUriId};
use crate::event::{
    AttributeList, Attributes, Context, Name, Provenance, Shift, SkippedReference, Slot, UriId,
    View,
};
use crate::extracts::Span;
use crate::handler::{ContentHandler, ErrorHandler, LexicalHandler};
use crate::report::{Error, Flow, Halt, Location, broken};
use crate::source::EntityResolver;
use crate::syntax::boundary_above;
use crate::token::WINDOW;

/// A batch is full at any of these. They keep it in the cache, however entities expand.
const MOST_ENTRIES: usize = 2000;
const MOST_SLOTS: usize = 960;
const MOST_COPIES: usize = 24 << 10;
const MOST_EXTRACTS: usize = 4;
const MOST_ERRORS: usize = 64;

/// Where an event lies in the batch.
#[derive(Clone, Copy)]
struct PlaceInBatch {
    extract: u32,
    source: Span,
    /// From an offset in the event's view to one in the extract. An internal entity's text is in no
    /// extract.
    shift: Option<Shift>,
}

/// The latest extract, if it is of the document itself. Most events lie in it.
#[derive(Clone, Copy, Default)]
struct OpenExtract {
    index: u32,
    /// Its offset in the document's text.
    text_offset: u64,
    /// One more than its length, so that an extract which is closed can hold no event at all.
    beyond: usize,
}

impl OpenExtract {
    /// Whether an event that ends at this offset in the extract lies in it.
    #[inline]
    fn reaches(&self, end: usize) -> bool {
        end < self.beyond
    }

    fn close(&mut self) {
        self.beyond = 0;
    }
}

#[derive(Default)]
pub(super) struct BatchRecorder {
    batch: Batch,
    open: OpenExtract,
    is_full: bool,
    depth: usize,
    /// Where the DOCTYPE starts, while it is being read.
    doctype: Option<Location>,
    warnings: Vec<Error>,
    resolver: Option<Box<dyn EntityResolver + Send>>,
}

impl BatchRecorder {
    pub(super) fn set_resolver(&mut self, resolver: Box<dyn EntityResolver + Send>) {
        self.resolver = Some(resolver);
    }

    pub(super) fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    pub(super) fn batch(&self) -> &Batch {
        &self.batch
    }

    /// An offset in the document's text that has been reached.
    pub(super) fn text_offset(&self) -> u64 {
        self.open.text_offset
    }

    /// Gives its batch, and goes on with an empty one.
    pub(super) fn exchange(&mut self, empty: &mut Batch) {
        debug_assert!(empty.entries.is_empty());
        std::mem::swap(&mut self.batch, empty);
        self.open.close();
        self.is_full = false;
    }

    #[inline]
    fn place(&mut self, cx: &Context<'_>) -> Result<PlaceInBatch, Halt> {
        let Provenance::Parsed { view, start, end } = cx.provenance else {
            return Err(broken("a pull reader records only its own parser").into());
        };
        let shift = Shift::between(self.open.text_offset, view.tracker.text_offset);
        if view.entity.is_none() && self.open.reaches(shift.apply(end)) {
            let source = Span::of(shift.range(&(start..end)));
            return Ok(PlaceInBatch { extract: self.open.index, source, shift: Some(shift) });
        }
        self.place_elsewhere(view, start..end)
    }

    #[inline(never)]
    fn place_elsewhere(
        &mut self,
        view: &View<'_>,
        event: Range<usize>,
    ) -> Result<PlaceInBatch, Halt> {
        let event = view.in_host(event);
        let window = view.tracker.text_offset;
        let index = match self.batch.extracts.latest() {
            // In the document itself the open extract would have served, so there it is a new window.
            Some((index, latest))
                if view.entity.is_some()
                    && latest.is_from_host_of(view)
                    && latest.offsets().start <= window + event.start as u64
                    && window + event.end as u64 <= latest.offsets().end =>
            {
                index
            }
            _ => self.add_extract(view, event.clone())?,
        };
        let shift = Shift::between(self.batch.extracts.get(index).offsets().start, window);
        let source = Span::of(shift.range(&event));
        Ok(PlaceInBatch {
            extract: index as u32,
            source,
            shift: view.reference.is_none().then_some(shift),
        })
    }

    /// Copies an event's source, and what follows it for the events to come.
    fn add_extract(&mut self, view: &View<'_>, event: Range<usize>) -> Result<usize, Halt> {
        let end = boundary_above(view.host.text, event.end.max(event.start + WINDOW));
        Span::checked(0..end - event.start)?;
        let index = self.batch.extracts.begin(view, event.start);
        self.batch.extracts.extend_to(view, end);
        self.is_full |= index + 1 >= MOST_EXTRACTS;
        self.open.close();
        if view.used_at.is_none() {
            let text_offset = view.tracker.text_offset + event.start as u64;
            self.open =
                OpenExtract { index: index as u32, text_offset, beyond: end - event.start + 1 };
        }
        Ok(index)
    }

    fn copy(&mut self, parts: [&str; 2]) -> Result<Span, Halt> {
        let copies = &mut self.batch.list.copies;
        let start = copies.len();
        let span = Span::checked(start..start + parts[0].len() + parts[1].len())?;
        copies.extend(parts);
        self.is_full |= copies.len() >= MOST_COPIES;
        Ok(span)
    }

    /// An entry whose data is `text`, which needs no copy if it lies in the event's source.
    #[inline(always)]
    fn entry(
        &mut self,
        kind: EventKind,
        cx: &Context<'_>,
        text: &str,
    ) -> Result<(BatchEntry, PlaceInBatch), Halt> {
        let place = self.place(cx)?;
        let mut entry = BatchEntry::new(kind, place.extract, place.source);
        let in_extract = match (cx.provenance, place.shift) {
            (Provenance::Parsed { view, .. }, Some(shift)) => {
                offset_within(view.text, text).map(|at| shift.apply(at))
            }
            _ => None,
        };
        match in_extract.filter(|&at| at < place.source.range().end) {
            Some(at) => entry.data = Span::of(at..at + text.len()),
            None => {
                entry.data = self.copy([text, ""])?;
                entry.is_copy = true;
            }
        }
        Ok((entry, place))
    }

    #[inline]
    fn push_text(&mut self, kind: EventKind, cx: &Context<'_>, text: &str) -> Flow {
        let (entry, _) = self.entry(kind, cx, text)?;
        self.batch.entries.push(entry);
        Ok(())
    }

    /// Records one of the rarer events. Those inside the DOCTYPE are part of its one event.
    #[inline(never)]
    fn push_rare(&mut self, kind: EventKind, cx: &Context<'_>, strings: [&str; 2]) -> Flow {
        if self.doctype.is_none() {
            let place = self.place(cx)?;
            let data = self.copy(strings)?;
            let split = strings[0].len() as u32;
            let entry = BatchEntry::new(kind, place.extract, place.source);
            self.batch.entries.push(BatchEntry { is_copy: true, data, split, ..entry });
        }
        Ok(())
    }

    fn push_facts(&mut self, kind: EventKind, cx: &Context<'_>, location: Location) -> Flow {
        let place = self.place(cx)?;
        let index = self.batch.facts.len();
        self.batch.facts.push(Facts { document: cx.document.facts(), location });
        let entry = BatchEntry::new(kind, place.extract, place.source);
        self.batch.entries.push(BatchEntry { items: Span::of(index..index + 1), ..entry });
        Ok(())
    }

    #[inline]
    fn store_attributes(
        &mut self,
        cx: &Context<'_>,
        own: &AttributeList,
        place: PlaceInBatch,
    ) -> Result<Span, Halt> {
        let first = self.batch.list.slots.len();
        let slots = &mut self.batch.list.slots;
        match place.shift {
            Some(Shift::NONE) if own.copies.is_empty() => slots.extend_from_slice(&own.slots),
            Some(shift) if own.copies.is_empty() => {
                slots.extend(own.slots.iter().map(|slot| slot.moved(shift, Shift::NONE)));
            }
            _ => self.store_with_copies(cx, own, place)?,
        }
        self.is_full |= self.batch.list.slots.len() >= MOST_SLOTS;
        Ok(Span::of(first..self.batch.list.slots.len()))
    }

    #[inline(never)]
    fn store_with_copies(
        &mut self,
        cx: &Context<'_>,
        own: &AttributeList,
        place: PlaceInBatch,
    ) -> Flow {
        let copies = Shift::between(0, self.copy([&own.copies, ""])?.range().start as u64);
        for skipped in &own.skipped {
            let moved =
                SkippedReference { at: copies.apply(skipped.at), name: skipped.name.clone() };
            self.batch.list.skipped.push(moved);
        }
        if let Some(tag) = place.shift {
            self.batch.list.slots.extend(own.slots.iter().map(|slot| slot.moved(tag, copies)));
            return Ok(());
        }
        // The tag comes from an internal entity, so its text goes to the copies too.
        let Provenance::Parsed { view, start, end } = cx.provenance else {
            return Err(broken("a pull reader records only its own parser").into());
        };
        let copied_at = self.copy([&view.text[start..end], ""])?.range().start;
        let tag = Shift::between(start as u64, copied_at as u64);
        self.batch.list.slots.extend(own.slots.iter().map(|slot| Slot {
            source_end: Slot::NOT_IN_TAG,
            value_is_copy: true,
            ..slot.moved(tag, copies)
        }));
        Ok(())
    }
}

/// Where `part` starts, if it is a slice of `whole`. The parser gives text that needs no change so.
#[inline]
fn offset_within(whole: &str, part: &str) -> Option<usize> {
    let at = part.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
    if at >= whole.len() {
        return None;
    }
    debug_assert_eq!(whole.get(at..at + part.len()), Some(part));
    Some(at)
}

#[inline]
fn with_name(entry: BatchEntry, cx: &Context<'_>, name: &Name<'_>) -> BatchEntry {
    let uri = ShortUriId::of(UriId::of(name.uri, &cx.document.namespaces.uris));
    BatchEntry { split: name.local_at as u32, uri, ..entry }
}

impl ContentHandler for BatchRecorder {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        // The text of the next document of a series counts from 0 again.
        self.open.close();
        self.push_facts(EventKind::StartDocument, cx, Location::default())?;
        cx.declaration().map_or(Ok(()), |_| self.push_rare(EventKind::Declaration, cx, ["", ""]))
    }

    fn end_document(&mut self, cx: &Context<'_>) -> Flow {
        self.push_rare(EventKind::EndDocument, cx, ["", ""])
    }

    fn start_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        self.push_rare(EventKind::Bind, cx, [prefix.unwrap_or_default(), uri])
    }

    fn end_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>) -> Flow {
        self.push_rare(EventKind::Unbind, cx, [prefix.unwrap_or_default(), ""])
    }

    #[inline]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let (mut entry, place) = self.entry(EventKind::Start, cx, name.qname)?;
        if !attributes.is_empty() {
            entry.items = self.store_attributes(cx, attributes.list, place)?;
        }
        self.batch.entries.push(with_name(entry, cx, &name));
        self.depth += 1;
        Ok(())
    }

    #[inline]
    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        let (entry, _) = self.entry(EventKind::End, cx, name.qname)?;
        self.batch.entries.push(with_name(entry, cx, &name));
        self.depth -= 1;
        self.batch.lowest_depth.note(self.depth);
        Ok(())
    }

    #[inline]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.push_text(EventKind::Text, cx, text)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.push_rare(EventKind::IgnorableWhitespace, cx, [text, ""])
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        self.push_rare(EventKind::Instruction, cx, [target, data])
    }

    /// One in an attribute is kept with that attribute.
    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if cx.is_in_attribute() {
            Ok(())
        } else {
            self.push_rare(EventKind::SkippedEntity, cx, [name, ""])
        }
    }

    #[inline]
    fn wants_pause(&mut self) -> bool {
        self.is_full | (self.batch.entries.len() >= MOST_ENTRIES)
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    /// The open extract reaches into the text that has just been replaced.
    fn repaired(&mut self, _: &Context<'_>, _: &crate::Repair) -> Flow {
        self.open.close();
        Ok(())
    }

    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}

impl LexicalHandler for BatchRecorder {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.push_rare(EventKind::Comment, cx, [text, ""])
    }

    fn start_dtd(&mut self, cx: &Context<'_>, _: &str, _: Option<&str>, _: Option<&str>) -> Flow {
        self.doctype = Some(cx.location());
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        let mut location = self.doctype.take().ok_or_else(|| broken("a DOCTYPE has started"))?;
        cx.extend(&mut location);
        self.push_facts(EventKind::Doctype, cx, location)
    }

    fn start_cdata(&mut self, cx: &Context<'_>) -> Flow {
        self.push_rare(EventKind::StartCdata, cx, ["", ""])
    }

    fn end_cdata(&mut self, cx: &Context<'_>) -> Flow {
        self.push_rare(EventKind::EndCdata, cx, ["", ""])
    }

    fn start_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.push_rare(EventKind::StartEntity, cx, [name, ""])
    }

    fn end_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.push_rare(EventKind::EndEntity, cx, [name, ""])
    }
}

/// A validity error waits for its turn among the events.
impl ErrorHandler for BatchRecorder {
    fn warning(&mut self, warning: Error) -> Flow {
        if self.warnings.len() < MOST_ERRORS {
            self.warnings.push(warning);
        }
        Ok(())
    }

    fn error(&mut self, error: Error) -> Flow {
        let index = self.batch.errors.len();
        self.batch.errors.push(Some(error));
        self.is_full |= index >= MOST_ERRORS;
        let entry = BatchEntry::new(EventKind::Invalid, 0, Span::default());
        self.batch.entries.push(BatchEntry { items: Span::of(index..index + 1), ..entry });
        Ok(())
    }
}
