//! What holds at the reader's place in the document, which the parser has long passed.

use super::batch::{Batch, BatchEntry, EventKind};
use super::event::StartTag;
use crate::event::{Attributes, DocumentState, Name};
use crate::report::{Error, broken};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ReaderPhase {
    #[default]
    BeforeRoot,
    /// The root has started, and it has closed if no element is open.
    FromRootOn,
    Ended,
}

#[derive(Default)]
pub(super) struct ReaderState {
    /// Its stack of bindings is what the parser's was, so the ids of namespaces hold in it.
    document: DocumentState,
    depth: usize,
    stage: ReaderPhase,
    /// How many bindings the next start tag has declared, and how many the latest did.
    next_declares: usize,
    latest_declares: usize,
    is_in_cdata: bool,
}

impl ReaderState {
    pub(super) fn new(interns_names: bool) -> Self {
        let mut state = ReaderState::default();
        if interns_names {
            state.document.pool = Some(Box::default());
            state.document.namespaces.keep_all_uris();
        }
        state
    }

    #[inline]
    pub(super) fn document(&self) -> &DocumentState {
        &self.document
    }

    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn stage(&self) -> ReaderPhase {
        self.stage
    }

    pub(super) fn is_in_cdata(&self) -> bool {
        self.is_in_cdata
    }

    /// As [`Self::pass`] for a start tag, unless names are interned.
    #[inline]
    pub(super) fn enter(&mut self) {
        self.depth += 1;
        self.stage = ReaderPhase::FromRootOn;
        self.latest_declares = std::mem::take(&mut self.next_declares);
    }

    #[inline]
    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Moves past an entry. It fails if that is a validity error.
    #[inline]
    pub(super) fn pass(&mut self, entry: &BatchEntry, batch: &mut Batch) -> Result<(), Error> {
        match entry.kind {
            EventKind::Start if self.document.pool.is_none() => self.enter(),
            EventKind::End => self.leave(),
            EventKind::Text => {}
            _ => return self.pass_rare(entry, batch),
        }
        Ok(())
    }

    #[inline(never)]
    fn pass_rare(&mut self, entry: &BatchEntry, batch: &mut Batch) -> Result<(), Error> {
        let namespaces = &mut self.document.namespaces;
        match entry.kind {
            EventKind::Start => {
                self.enter();
                self.intern(entry, batch);
            }
            EventKind::Bind => {
                let (prefix, uri) = batch.two_strings(entry);
                namespaces.push(prefix, uri);
                self.next_declares += 1;
            }
            EventKind::Unbind => namespaces.truncate(namespaces.len() - 1),
            EventKind::StartCdata | EventKind::EndCdata => {
                self.is_in_cdata = entry.kind == EventKind::StartCdata
            }
            EventKind::StartDocument | EventKind::Doctype => {
                let namespaces = std::mem::take(namespaces);
                let pool = self.document.pool.take();
                let facts = batch.facts[entry.items.range().start].document.facts();
                self.document = DocumentState { namespaces, pool, ..facts };
                self.stage = ReaderPhase::BeforeRoot;
            }
            EventKind::EndDocument => self.stage = ReaderPhase::Ended,
            EventKind::Invalid => {
                let error = batch.errors[entry.items.range().start].take();
                return Err(error.unwrap_or_else(|| broken("an error is passed once")));
            }
            _ => {}
        }
        Ok(())
    }

    fn intern(&mut self, tag: &BatchEntry, batch: &Batch) {
        let Some(pool) = &mut self.document.pool else { return };
        pool.add_with_parts(batch.data(tag));
        for slot in &batch.list.slots[tag.items.range()] {
            pool.add_with_parts(slot.name_in(batch.source_text(tag), &batch.list.copies));
        }
    }

    #[inline]
    pub(super) fn name<'a>(&'a self, tag: &BatchEntry, batch: &'a Batch) -> Name<'a> {
        let uri = tag.uri.get().get(&self.document.namespaces.uris);
        let pool = self.document.pool.as_deref();
        Name { qname: batch.data(tag), local_at: tag.split as usize, uri, pool }
    }

    /// The start tag that was passed last.
    #[inline]
    pub(super) fn start_tag<'a>(&'a self, tag: &BatchEntry, batch: &'a Batch) -> StartTag<'a> {
        let name = self.name(tag, batch);
        let scope = &self.document.namespaces;
        let attributes = Attributes {
            slots: &batch.list.slots[tag.items.range()],
            list: &batch.list,
            tag: batch.source_text(tag),
            uris: &scope.uris,
            pool: name.pool,
        };
        StartTag { name, attributes, depth: self.depth, scope, declares: self.latest_declares }
    }
}
