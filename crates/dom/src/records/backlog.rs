//! What has been fed but is not yet built into records.
//!
//! `feed` must report an error in its bytes, so it must parse them. But a small record takes
//! hundreds of times its bytes as a tree. So once the queue is full, events wait on a tape.

use quick_sax::handler::Filter;
use quick_sax::resolve::EntityResolver;
use quick_sax::tape::Tape;
use quick_sax::{Attributes, ContentHandler, Context, Error, Flow, Name};

use super::envelope::Envelope;
use super::splitter::Splitter;
use crate::document::Document;
use crate::load::HoldsTrees;

/// The tape may take this many bytes for each byte that was fed, and this many more. Only entities
/// and defaults can fill it. The parse then pauses until records have been taken.
const TAPE_PER_BYTE: usize = 64;
const TAPE_ALLOWANCE: usize = 1 << 20;

pub(super) struct Backlog {
    splitter: Splitter,
    tape: Tape,
    /// How many bytes have been fed since nothing waited.
    fed: usize,
    /// That of the document that is being fed. The splitter may still be at an earlier one.
    envelope: Envelope,
}

impl Backlog {
    pub(super) fn new(splitter: Splitter) -> Self {
        let tape = Tape::new();
        let envelope = Envelope::default();
        Backlog { splitter, tape, fed: 0, envelope }
    }

    pub(super) fn envelope(&self) -> &Envelope {
        &self.envelope
    }

    pub(super) fn note_fed(&mut self, len: usize) {
        self.fed = len.saturating_add(if self.tape.is_empty() { 0 } else { self.fed });
    }

    /// While no record has been found, nothing waits on the tape, so the splitter knows all.
    pub(super) fn check_end(&mut self) -> Result<(), Error> {
        self.splitter.check_end()
    }

    /// The oldest complete record. After an error, what else was waiting is dropped.
    pub(super) fn take_record(&mut self) -> Result<Option<Document>, Error> {
        if let Some(record) = self.splitter.take_record() {
            return Ok(Some(record));
        }
        self.tape.play(&mut self.splitter).inspect_err(|_| self.tape = Tape::new())?;
        Ok(self.splitter.take_record())
    }
}

impl Filter for Backlog {
    fn downstream(&mut self) -> &mut dyn ContentHandler {
        if self.tape.is_empty() && !self.splitter.wants_pause() {
            &mut self.splitter
        } else {
            &mut self.tape
        }
    }

    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        self.envelope = Envelope::default();
        self.downstream().start_document(cx)
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        self.envelope.see(cx, name, attributes, self.splitter.settings())?;
        self.downstream().start_element(cx, name, attributes)
    }

    fn wants_pause(&mut self) -> bool {
        self.tape.size() > self.fed.saturating_mul(TAPE_PER_BYTE).saturating_add(TAPE_ALLOWANCE)
    }

    fn entity_resolver(&mut self) -> Option<&mut dyn EntityResolver> {
        self.splitter.entity_resolver()
    }
}
