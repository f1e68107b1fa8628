//! The handler that fills a batch.

use std::ops::Range;

use super::batch::{Batch, Entry, Facts, Kind, ShortUriId, Span};
use crate::event::{AttributeList, Attributes, Context, Name, Site, Skipped, Slot, UriId, View};
use crate::handler::{ContentHandler, ErrorHandler, LexicalHandler};
use crate::report::{Error, ErrorKind, Flow, Halt, Limit, Location, broken};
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
struct Place {
    extract: u32,
    source: Span,
    /// What turns an offset in the event's view into one in the extract, by a wrapping sum. An
    /// internal entity's text is in no extract.
    shift: Option<usize>,
}

/// The latest extract, if it is of the document itself.
#[derive(Clone, Copy, Default)]
struct OpenExtract {
    index: u32,
    /// Its offset in the document's text, and the first offset in it that no event can end at.
    text_offset: u64,
    beyond: usize,
}

#[derive(Default)]
pub(super) struct Recorder {
    batch: Batch,
    open: OpenExtract,
    is_full: bool,
    depth: usize,
    /// Where the DOCTYPE starts, while it is being read.
    doctype: Option<Location>,
    warnings: Vec<Error>,
    resolver: Option<Box<dyn EntityResolver + Send>>,
}

impl Recorder {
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
        self.open.beyond = 0;
        self.is_full = false;
    }

    #[inline(always)]
    fn place(&mut self, cx: &Context<'_>) -> Result<Place, Halt> {
        let Site::Parsed { view, start, end } = cx.site else {
            return Err(broken("a pull reader records only its own parser").into());
        };
        let shift = view.tracker.text_offset.wrapping_sub(self.open.text_offset) as usize;
        if view.entity.is_none() && end.wrapping_add(shift) < self.open.beyond {
            let source = Span::of(start.wrapping_add(shift)..end.wrapping_add(shift));
            return Ok(Place { extract: self.open.index, source, shift: Some(shift) });
        }
        self.place_elsewhere(view, start..end)
    }

    #[inline(never)]
    fn place_elsewhere(&mut self, view: &View<'_>, event: Range<usize>) -> Result<Place, Halt> {
        let (Range { start, end }, window) = (view.in_host(event), view.tracker.text_offset);
        let covers = |index: &usize| {
            let extract = &self.batch.extracts()[*index];
            let from = extract.tracker.text_offset;
            extract.tracker.follows_same_text(view.tracker)
                && from <= window + start as u64
                && window + end as u64 <= from + extract.text.as_str().len() as u64
        };
        // In the document itself the open extract would have served, so this is a new window.
        let latest = self.batch.extracts().len().checked_sub(1).filter(|_| view.entity.is_some());
        let index = match latest.filter(covers) {
            Some(index) => index,
            None => self.add_extract(view, start..end)?,
        };
        let shift = window.wrapping_sub(self.batch.extracts()[index].tracker.text_offset) as usize;
        let source = Span::of(start.wrapping_add(shift)..end.wrapping_add(shift));
        Ok(Place {
            extract: index as u32,
            source,
            shift: view.reference.is_none().then_some(shift),
        })
    }

    /// Copies an event's source, and what follows it for the events to come.
    fn add_extract(&mut self, view: &View<'_>, event: Range<usize>) -> Result<usize, Halt> {
        let end = boundary_above(view.host.text, event.end.max(event.start + WINDOW));
        check_size(end - event.start)?;
        let index = self.batch.add_extract(view, event.start..end);
        self.is_full |= index + 1 >= MOST_EXTRACTS;
        self.open.beyond = 0;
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
        check_size(start + parts[0].len() + parts[1].len())?;
        copies.extend(parts);
        self.is_full |= copies.len() >= MOST_COPIES;
        Ok(Span::of(start..copies.len()))
    }

    /// An entry whose data is `text`, which needs no copy if it lies in the event's source.
    #[inline(always)]
    fn entry(&mut self, kind: Kind, cx: &Context<'_>, text: &str) -> Result<(Entry, Place), Halt> {
        let place = self.place(cx)?;
        let mut entry = Entry::new(kind, place.extract, place.source);
        let in_extract = match (cx.site, place.shift) {
            (Site::Parsed { view, .. }, Some(shift)) => {
                let at = text.as_ptr().addr().wrapping_sub(view.text.as_ptr().addr());
                (at < view.text.len()).then(|| at.wrapping_add(shift))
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

    #[inline(always)]
    fn push_text(&mut self, kind: Kind, cx: &Context<'_>, text: &str) -> Flow {
        let (entry, _) = self.entry(kind, cx, text)?;
        self.batch.entries.push(entry);
        Ok(())
    }

    /// Records one of the rarer events. Those inside the DOCTYPE are part of its one event.
    #[inline(never)]
    fn push_rare(&mut self, kind: Kind, cx: &Context<'_>, strings: [&str; 2]) -> Flow {
        if self.doctype.is_none() {
            let place = self.place(cx)?;
            let (data, split) = (self.copy(strings)?, strings[0].len() as u32);
            let entry = Entry::new(kind, place.extract, place.source);
            self.batch.entries.push(Entry { is_copy: true, data, split, ..entry });
        }
        Ok(())
    }

    fn push_facts(&mut self, kind: Kind, cx: &Context<'_>, location: Location) -> Flow {
        let (place, index) = (self.place(cx)?, self.batch.facts.len());
        self.batch.facts.push(Facts { document: cx.document.facts(), location });
        let entry = Entry::new(kind, place.extract, place.source);
        self.batch.entries.push(Entry { items: Span::of(index..index + 1), ..entry });
        Ok(())
    }

    #[inline(always)]
    fn store_attributes(
        &mut self,
        cx: &Context<'_>,
        own: &AttributeList,
        place: Place,
    ) -> Result<Span, Halt> {
        let first = self.batch.list.slots.len();
        match place.shift.filter(|_| own.copies.is_empty()) {
            Some(0) => self.batch.list.slots.extend_from_slice(&own.slots),
            Some(shift) => {
                self.batch.list.slots.extend(own.slots.iter().map(|it| shifted(it, shift, 0)))
            }
            None => self.store_with_copies(cx, own, place)?,
        }
        self.is_full |= self.batch.list.slots.len() >= MOST_SLOTS;
        Ok(Span::of(first..self.batch.list.slots.len()))
    }

    #[inline(never)]
    fn store_with_copies(&mut self, cx: &Context<'_>, own: &AttributeList, place: Place) -> Flow {
        let copies_at = self.copy([&own.copies, ""])?.range().start;
        let moved = |it: &Skipped| Skipped { at: copies_at + it.at, name: it.name.clone() };
        self.batch.list.skipped.extend(own.skipped.iter().map(moved));
        match (place.shift, cx.site) {
            (None, Site::Parsed { view, start, end }) => {
                let shift =
                    self.copy([&view.text[start..end], ""])?.range().start.wrapping_sub(start);
                let copied = |it| Slot {
                    source_end: 0,
                    value_is_copy: true,
                    ..shifted(it, shift, copies_at)
                };
                self.batch.list.slots.extend(own.slots.iter().map(copied));
            }
            (shift, _) => {
                let shift = shift.unwrap_or_default();
                self.batch
                    .list
                    .slots
                    .extend(own.slots.iter().map(|it| shifted(it, shift, copies_at)));
            }
        }
        Ok(())
    }
}

/// A slot whose tag has moved by `shift`, a wrapping sum, and whose copies start at `copies_at`.
#[inline(always)]
fn shifted(slot: &Slot, shift: usize, copies_at: usize) -> Slot {
    let moved = |range: &Range<usize>, is_copy: bool| {
        let by = if is_copy { copies_at } else { shift };
        range.start.wrapping_add(by)..range.end.wrapping_add(by)
    };
    let is_default = slot.source_end == 0;
    Slot {
        name: moved(&slot.name, is_default),
        value: moved(&slot.value, slot.value_is_copy),
        source_end: if is_default { 0 } else { slot.source_end.wrapping_add(shift) },
        ..*slot
    }
}

fn check_size(len: usize) -> Flow {
    let message = "a pull reader holds no token of 4 GiB or more";
    u32::try_from(len)
        .map(drop)
        .map_err(|_| Error::new(ErrorKind::Limit(Limit::Capacity), message).into())
}

#[inline(always)]
fn with_name(entry: Entry, cx: &Context<'_>, name: &Name<'_>) -> Entry {
    let uri = ShortUriId::of(UriId::of(name.uri, &cx.document.namespaces.uris));
    Entry { split: name.local_at as u32, uri, ..entry }
}

impl ContentHandler for Recorder {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        // The text of the next document of a series counts from 0 again.
        self.open.beyond = 0;
        self.push_facts(Kind::StartDocument, cx, Location::default())?;
        cx.declaration().map_or(Ok(()), |_| self.push_rare(Kind::Declaration, cx, ["", ""]))
    }

    fn end_document(&mut self, cx: &Context<'_>) -> Flow {
        self.push_rare(Kind::EndDocument, cx, ["", ""])
    }

    fn start_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        self.push_rare(Kind::Bind, cx, [prefix.unwrap_or_default(), uri])
    }

    fn end_prefix_mapping(&mut self, cx: &Context<'_>, prefix: Option<&str>) -> Flow {
        self.push_rare(Kind::Unbind, cx, [prefix.unwrap_or_default(), ""])
    }

    #[inline(always)]
    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let (mut entry, place) = self.entry(Kind::Start, cx, name.qname)?;
        if !attributes.is_empty() {
            entry.items = self.store_attributes(cx, attributes.list, place)?;
        }
        self.batch.entries.push(with_name(entry, cx, &name));
        self.depth += 1;
        Ok(())
    }

    #[inline(always)]
    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        let (entry, _) = self.entry(Kind::End, cx, name.qname)?;
        self.batch.entries.push(with_name(entry, cx, &name));
        self.depth -= 1;
        self.batch.lowest_depth.note(self.depth);
        Ok(())
    }

    #[inline(always)]
    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.push_text(Kind::Text, cx, text)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.push_rare(Kind::IgnorableWhitespace, cx, [text, ""])
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        self.push_rare(Kind::Instruction, cx, [target, data])
    }

    /// One in an attribute is kept with that attribute.
    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if cx.is_in_attribute() {
            Ok(())
        } else {
            self.push_rare(Kind::SkippedEntity, cx, [name, ""])
        }
    }

    #[inline(always)]
    fn wants_pause(&mut self) -> bool {
        self.is_full | (self.batch.entries.len() >= MOST_ENTRIES)
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    /// The open extract reaches into the text that has just been replaced.
    fn repaired(&mut self, _: &Context<'_>, _: &crate::Repair) -> Flow {
        self.open.beyond = 0;
        Ok(())
    }

    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        Some(self)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.resolver.as_mut().map(|resolver| resolver as &mut dyn EntityResolver)
    }
}

impl LexicalHandler for Recorder {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.push_rare(Kind::Comment, cx, [text, ""])
    }

    fn start_dtd(&mut self, cx: &Context<'_>, _: &str, _: Option<&str>, _: Option<&str>) -> Flow {
        self.doctype = Some(cx.location());
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        let mut location = self.doctype.take().ok_or_else(|| broken("a DOCTYPE has started"))?;
        cx.extend(&mut location);
        self.push_facts(Kind::Doctype, cx, location)
    }

    fn start_cdata(&mut self, cx: &Context<'_>) -> Flow {
        self.push_rare(Kind::StartCdata, cx, ["", ""])
    }

    fn end_cdata(&mut self, cx: &Context<'_>) -> Flow {
        self.push_rare(Kind::EndCdata, cx, ["", ""])
    }

    fn start_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.push_rare(Kind::StartEntity, cx, [name, ""])
    }

    fn end_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        self.push_rare(Kind::EndEntity, cx, [name, ""])
    }
}

/// A validity error waits for its turn among the events.
impl ErrorHandler for Recorder {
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
        let entry = Entry::new(Kind::Invalid, 0, Span::default());
        self.batch.entries.push(Entry { items: Span::of(index..index + 1), ..entry });
        Ok(())
    }
}
