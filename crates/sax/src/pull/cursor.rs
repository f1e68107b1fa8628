//! Goes through the entries of one batch after another.
//!
//! All that a call has done so far is kept here, so it can stop at the end of a batch and go on
//! later. That is why a dropped future loses nothing.

use super::batch::{Batch, BatchEntry, EventKind};
use super::event::{Event, StartTag};
use super::run::{JoinedText, TextKind};
use super::state::{ReaderPhase, ReaderState};
use crate::dtd::Dtd;
use crate::report::{Error, Location};

/// What a call of the reader moves to.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Event,
    /// As `Event`, but on into the next document of a series.
    EventOfAnyDocument,
    /// The next start tag directly inside the element at this depth.
    Child(usize),
    /// The end of the innermost element, and that with its text gathered.
    End,
    Text(EntityText),
    Document,
}

impl Goal {
    pub(crate) fn text() -> Self {
        Goal::Text(Dtd::standard_entity)
    }
}

/// Gives the text of a skipped entity. The call that reads text brings it, so that a program which
/// makes no such call does not link HTML's entities.
type EntityText = fn(&Dtd, &str) -> Option<&'static str>;

pub(super) enum Found {
    Yes,
    /// There is none: its parent or the document has ended.
    No,
    /// The batch has ended first.
    Drained,
}

/// What the reader stands on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Current {
    #[default]
    Nothing,
    /// The entry before the next.
    Entry,
    Run,
    /// That entry is an end tag, and the run is the text of its element.
    EntryAfterRun,
}

/// A call that has not reached the end of the element at this depth yet.
#[derive(Clone, Copy)]
enum PendingCall {
    Skip(usize),
    Gather(usize, EntityText),
}

#[derive(Default)]
pub(super) struct Cursor {
    batch: Batch,
    next: usize,
    current: Current,
    state: ReaderState,
    run: JoinedText,
    task: Option<PendingCall>,
    gives_pieces: bool,
    keeps_cdata: bool,
    /// Whether the next event needs more than [`Self::step`] does.
    is_busy: bool,
}

impl Cursor {
    pub(super) fn new(state: ReaderState) -> Self {
        Cursor { state, is_busy: true, ..Self::default() }
    }

    pub(super) fn set_whole_text(&mut self, on: bool) {
        self.gives_pieces = !on;
    }

    pub(super) fn set_keeps_cdata(&mut self, on: bool) {
        self.keeps_cdata = on;
    }

    #[inline(always)]
    pub(super) fn state(&self) -> &ReaderState {
        &self.state
    }

    pub(super) fn batch(&self) -> &Batch {
        &self.batch
    }

    /// Empties the batch, which has been drained, for the caller to exchange.
    pub(super) fn leave_batch(&mut self) -> &mut Batch {
        self.run.leave(&self.batch);
        self.batch.clear();
        self.next = 0;
        &mut self.batch
    }

    /// The short cut to the next event, if that is a tag or a text that is whole as it stands.
    #[inline(always)]
    pub(super) fn step(&mut self) -> bool {
        let is_tag = |entry: &BatchEntry| matches!(entry.kind, EventKind::Start | EventKind::End);
        let entries = if self.is_busy { None } else { self.batch.entries.get(self.next..) };
        match entries {
            Some([BatchEntry { kind: EventKind::Start, .. }, ..]) => self.state.enter(),
            Some([BatchEntry { kind: EventKind::End, .. }, ..]) => self.state.leave(),
            Some([BatchEntry { kind: EventKind::Text, .. }, after, ..]) if is_tag(after) => {}
            _ => return false,
        }
        self.next += 1;
        self.current = Current::Entry;
        true
    }

    pub(super) fn seek(&mut self, goal: Goal) -> Result<Found, Error> {
        if matches!(std::mem::take(&mut self.current), Current::Run | Current::EntryAfterRun) {
            self.run.clear();
        }
        let found = self.pursue(goal);
        let interns = self.state.document().pool.is_some();
        let has_ended = self.state.stage() == ReaderPhase::Ended;
        self.is_busy = self.task.is_some() || !self.run.is_empty() || interns || has_ended;
        found
    }

    fn pursue(&mut self, goal: Goal) -> Result<Found, Error> {
        match (goal, self.task) {
            (Goal::End, Some(PendingCall::Skip(depth) | PendingCall::Gather(depth, _))) => {
                return self.skip(depth);
            }
            (Goal::Text(entity_text), Some(PendingCall::Gather(depth, _))) => {
                return self.read_text(depth, entity_text);
            }
            (
                Goal::Event | Goal::EventOfAnyDocument,
                Some(PendingCall::Gather(depth, entity_text)),
            ) => match self.gather(depth, entity_text)? {
                Found::Yes if !self.end_run() => {}
                found => return Ok(found),
            },
            (_, Some(PendingCall::Skip(depth) | PendingCall::Gather(depth, _))) => {
                match self.skip(depth)? {
                    Found::Yes => self.current = Current::Nothing,
                    found => return Ok(found),
                }
            }
            (_, None) => {}
        }
        let depth = self.state.depth();
        match goal {
            Goal::Document => self.pass_until(|entry, _| entry.kind == EventKind::StartDocument),
            Goal::End | Goal::Text(_) if depth == 0 => Err(Error::not_supported(
                "the reader is in no element, so none can be skipped or read",
            )),
            Goal::EventOfAnyDocument => loop {
                match self.next_event()? {
                    Found::No => {}
                    found => return Ok(found),
                }
            },
            _ if self.state.stage() == ReaderPhase::Ended => Ok(Found::No),
            Goal::Event => self.next_event(),
            Goal::Child(parent) if depth < parent => Ok(Found::No),
            Goal::Child(parent) => self.next_child(parent),
            Goal::End => self.skip(depth),
            Goal::Text(entity_text) => self.read_text(depth, entity_text),
        }
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<BatchEntry> {
        self.batch.entries.get(self.next).copied()
    }

    /// Moves past the next entry, which is `entry`.
    #[inline]
    pub(super) fn pass(&mut self, entry: &BatchEntry) -> Result<(), Error> {
        self.next += 1;
        self.state.pass(entry, &mut self.batch)
    }

    /// Stops on the first entry that is wanted at the depth after it.
    #[inline]
    fn pass_until(
        &mut self,
        is_wanted: impl Fn(&BatchEntry, usize) -> bool,
    ) -> Result<Found, Error> {
        self.run.clear();
        while let Some(entry) = self.peek() {
            self.pass(&entry)?;
            if is_wanted(&entry, self.state.depth()) {
                self.current = Current::Entry;
                return Ok(Found::Yes);
            }
        }
        Ok(Found::Drained)
    }

    fn next_child(&mut self, parent: usize) -> Result<Found, Error> {
        let found = self.pass_until(|entry, depth| match entry.kind {
            EventKind::Start => depth == parent + 1,
            kind => depth < parent || kind == EventKind::EndDocument,
        })?;
        Ok(if matches!(found, Found::Yes) && self.start_tag().is_none() {
            Found::No
        } else {
            found
        })
    }

    fn skip(&mut self, depth: usize) -> Result<Found, Error> {
        self.task = Some(PendingCall::Skip(depth));
        let found = self.pass_until(|_, now| now < depth)?;
        self.task.take_if(|_| matches!(found, Found::Yes));
        Ok(found)
    }

    /// For a caller who passes the entries of the current element itself. If it gives up, the next
    /// call skips the rest.
    pub(super) fn begin_element(&mut self) {
        self.task = Some(PendingCall::Skip(self.state.depth()));
        self.current = Current::Nothing;
        self.is_busy = true;
    }

    /// That caller has passed the end tag.
    pub(super) fn end_element(&mut self) {
        self.task = None;
        self.current = Current::Entry;
    }

    fn read_text(&mut self, depth: usize, entity_text: EntityText) -> Result<Found, Error> {
        let found = self.gather(depth, entity_text)?;
        if let (Found::Yes, Some(end_tag)) = (&found, self.peek()) {
            self.pass(&end_tag)?;
            self.current = Current::EntryAfterRun;
        }
        Ok(found)
    }

    /// Joins all the text up to the end tag of the element at `depth`, and stops before that tag.
    fn gather(&mut self, depth: usize, entity_text: EntityText) -> Result<Found, Error> {
        self.task = Some(PendingCall::Gather(depth, entity_text));
        while let Some(entry) = self.peek() {
            match entry.kind {
                EventKind::End if self.state.depth() == depth => {
                    self.task = None;
                    return Ok(Found::Yes);
                }
                EventKind::Text | EventKind::IgnorableWhitespace => {
                    self.run.push(TextKind::Text, entry, self.batch.data(&entry));
                }
                EventKind::SkippedEntity => {
                    let name = self.batch.data(&entry);
                    let dtd = self.state.document().dtd.as_ref();
                    let standard = dtd.and_then(|dtd| entity_text(dtd, name));
                    let parts = standard.map_or(["&", name, ";"], |text| [text, "", ""]);
                    parts.into_iter().for_each(|part| self.run.push(TextKind::Text, entry, part));
                }
                _ => {}
            }
            self.pass(&entry)?;
        }
        Ok(Found::Drained)
    }

    fn next_event(&mut self) -> Result<Found, Error> {
        while let Some(entry) = self.peek() {
            let goes_on_run = match entry.kind {
                EventKind::Text | EventKind::IgnorableWhitespace => {
                    self.kind_of(&entry) == self.run.kind()
                }
                EventKind::StartCdata | EventKind::EndCdata => !self.keeps_cdata,
                EventKind::StartEntity | EventKind::EndEntity => true,
                _ => false,
            };
            if !goes_on_run && self.end_run() {
                return Ok(Found::Yes);
            }
            self.pass(&entry)?;
            match entry.kind {
                EventKind::Text | EventKind::IgnorableWhitespace if !self.gives_pieces => {
                    self.run.push(self.kind_of(&entry), entry, self.batch.data(&entry));
                }
                EventKind::Bind
                | EventKind::Unbind
                | EventKind::StartDocument
                | EventKind::Invalid => {}
                EventKind::StartCdata
                | EventKind::EndCdata
                | EventKind::StartEntity
                | EventKind::EndEntity => {}
                EventKind::EndDocument => return Ok(Found::No),
                _ => {
                    self.current = Current::Entry;
                    return Ok(Found::Yes);
                }
            }
        }
        Ok(Found::Drained)
    }

    /// Makes the text that has been joined the current event, if there is any.
    pub(super) fn end_run(&mut self) -> bool {
        if !self.run.is_empty() {
            self.current = Current::Run;
        }
        !self.run.is_empty()
    }

    #[inline(always)]
    fn kind_of(&self, text: &BatchEntry) -> TextKind {
        match text.kind {
            EventKind::IgnorableWhitespace => TextKind::IgnorableWhitespace,
            _ if self.keeps_cdata && self.state.is_in_cdata() => TextKind::Cdata,
            _ => TextKind::Text,
        }
    }

    /// Whether the rest of the batch has the end tag of the innermost element.
    pub(super) fn sees_end_tag(&self) -> bool {
        let mut open = 1;
        self.batch.entries[self.next..].iter().any(|entry| {
            open +=
                i32::from(entry.kind == EventKind::Start) - i32::from(entry.kind == EventKind::End);
            open == 0
        })
    }

    #[inline(always)]
    pub(super) fn current_entry(&self) -> Option<&BatchEntry> {
        let is_entry = matches!(self.current, Current::Entry | Current::EntryAfterRun);
        if is_entry { self.batch.entries.get(self.next.wrapping_sub(1)) } else { None }
    }

    #[inline]
    pub(super) fn start_tag(&self) -> Option<StartTag<'_>> {
        let tag = self.current_entry().filter(|entry| entry.kind == EventKind::Start)?;
        Some(self.state.start_tag(tag, &self.batch))
    }

    /// The text that [`Goal::Text`] has gathered.
    pub(super) fn gathered(&self) -> &str {
        self.run.text()
    }

    #[inline(always)]
    pub(super) fn event(&self) -> Option<Event<'_>> {
        let Some(entry) = self.current_entry() else {
            return (self.current == Current::Run)
                .then(|| text_event(self.run.kind(), self.run.text()));
        };
        Some(match entry.kind {
            EventKind::Start => Event::Start(self.state.start_tag(entry, &self.batch)),
            EventKind::End => Event::End(self.state.name(entry, &self.batch)),
            EventKind::Text | EventKind::IgnorableWhitespace => {
                text_event(self.kind_of(entry), self.batch.data(entry))
            }
            EventKind::Comment => Event::Comment(self.batch.data(entry)),
            EventKind::Instruction => {
                let (target, data) = self.batch.two_strings(entry);
                Event::Instruction { target, data }
            }
            EventKind::SkippedEntity => Event::SkippedEntity(self.batch.data(entry)),
            EventKind::Declaration => {
                Event::Declaration(self.state.document().declaration.as_ref()?)
            }
            EventKind::Doctype => Event::Doctype(self.state.document().dtd.as_ref()?),
            _ => return None,
        })
    }

    pub(super) fn location(&self) -> Location {
        match self.current_entry() {
            Some(entry) => self.batch.location(entry),
            None if self.current == Current::Run => self.run.location(&self.batch),
            None => Location::default(),
        }
    }
}

#[inline(always)]
fn text_event(kind: TextKind, text: &str) -> Event<'_> {
    match kind {
        TextKind::Text => Event::Text(text),
        TextKind::Cdata => Event::Cdata(text),
        TextKind::IgnorableWhitespace => Event::IgnorableWhitespace(text),
    }
}
