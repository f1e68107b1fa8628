//! What is kept of one document's input, however that is read: its limits, its length and its source.

use crate::decode::{Encoding, Given, Role, XmlDeclaration};
use crate::event::{Recording, SuppliedEntities, View};
use crate::handler::ContentHandler;
use crate::parse::Settings;
use crate::parse::engine::Engine;
use crate::report::{Flow, Halt, Limit, Limits, Location};

pub(in crate::parse) struct Account {
    limits: Limits,
    role: Role,
    given: Given,
    has_started: bool,
    /// The offsets in the input after the head, and after all that has been decoded.
    body_start: u64,
    input_len: u64,
    /// Until the start, the entities that the caller supplies, if the source is to be kept with them.
    keeps_source: Option<SuppliedEntities>,
    recording: Option<Box<Recording>>,
}

impl Account {
    pub(in crate::parse) fn new(settings: &Settings, role: Role, given: Given) -> Self {
        Account {
            limits: settings.limits,
            role,
            given,
            has_started: false,
            body_start: 0,
            input_len: 0,
            keeps_source: settings.keep_source.then(|| settings.supplied.clone()),
            recording: None,
        }
    }

    pub(super) fn limits(&self) -> &Limits {
        &self.limits
    }

    pub(super) fn role(&self) -> Role {
        self.role
    }

    pub(super) fn given(&self) -> &Given {
        &self.given
    }

    /// Whether the head has been read.
    pub(in crate::parse) fn has_started(&self) -> bool {
        self.has_started
    }

    /// For a part, which has no head.
    pub(super) fn start_without_head(&mut self) {
        self.has_started = true;
    }

    /// Starts the document with the text of its head, which stands for `input_len` bytes.
    pub(super) fn start(
        &mut self,
        head: &View<'_>,
        input_len: usize,
        meaning: Result<(Option<XmlDeclaration>, Encoding), Halt>,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.has_started = true;
        let meaning = if head.text.len() > self.limits.max_token_bytes {
            Err(self.limits.exceeded(Limit::TokenBytes, 0, "the XML declaration"))
        } else {
            meaning
        };
        engine.start(head, meaning, handler).map_err(|halt| head.locate_halt(halt, 0))?;
        self.input_len += input_len as u64;
        self.body_start = self.input_len;
        if let Some(supplied) = self.keeps_source.take() {
            self.recording = Some(Box::new(Recording::new(head.text, engine.document(), supplied)));
        }
        Ok(())
    }

    /// The offset in the input after all that has been decoded.
    pub(super) fn input_len(&self) -> u64 {
        self.input_len
    }

    /// Counts input that was read elsewhere: earlier documents of a series, or a part.
    pub(in crate::parse) fn pass_over(&mut self, len: u64) {
        self.input_len += len;
    }

    /// Says that the next bytes stand at this offset in the input.
    pub(in crate::parse) fn restart_at(&mut self, offset: u64) {
        self.input_len = offset;
    }

    /// How many more bytes the input may have.
    pub(in crate::parse) fn room(&self) -> u64 {
        self.limits.max_input_bytes.saturating_sub(self.input_len)
    }

    /// As many of the bytes as the limit on the input allows.
    pub(super) fn allowed<'b>(&self, bytes: &'b [u8]) -> &'b [u8] {
        &bytes[..self.room().min(bytes.len() as u64) as usize]
    }

    /// Says that so many bytes are at hand, so that a source which is kept need not grow in steps.
    pub(super) fn expect(&mut self, len: usize) {
        if let Some(recording) = &mut self.recording {
            recording.expect(len);
        }
    }

    /// Counts bytes that have been decoded, and keeps them and `text` if the source is to be kept.
    pub(super) fn add(&mut self, bytes: &[u8], text: &str) {
        self.input_len += bytes.len() as u64;
        if let Some(recording) = &mut self.recording {
            recording.add(bytes, text);
        }
    }

    /// Says that the bytes which were kept are not those of the text.
    pub(super) fn take_bytes_from_text(&mut self) {
        if let Some(recording) = &mut self.recording {
            recording.take_bytes_from_text();
        }
    }

    /// Ends the document where `last` does.
    pub(super) fn finish(
        &mut self,
        last: &View<'_>,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let source = self.recording.take().map(|recording| recording.finish(engine.document()));
        engine.finish(last, source, handler).map_err(|halt| last.locate_halt(halt, last.text.len()))
    }

    /// As [`Self::finish`], where the next document of a series begins. Gives the location of that.
    pub(super) fn hand_over(
        &mut self,
        last: &View<'_>,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Result<Box<Location>, Halt> {
        let start = last.point(last.text.len(), last.text.len());
        if let Some(recording) = &mut self.recording {
            let text_len = last.tracker.text_offset as usize + last.text.len();
            recording.truncate(text_len, (start.range.start - self.body_start) as usize);
        }
        self.finish(last, engine, handler)?;
        Ok(Box::new(start))
    }
}
