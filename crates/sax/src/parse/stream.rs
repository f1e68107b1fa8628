//! One document's way from bytes to the handler. Every kind of input runs through here.

use std::sync::Arc;

use super::engine::Engine;
use super::windows::Windows;
use super::{FragmentContext, Settings};
use crate::decode::{Decoder, Encoding, Given, Head, HeadReader, Role};
use crate::handler::{ContentHandler, TextRun, WholeText};
use crate::report::{EntityIds, Error, ErrorKind, Flow, Halt, Reason, broken};

pub(crate) struct Stream {
    given: Given,
    role: Role,
    /// The first bytes, while they are too few to settle the encoding.
    early: Vec<u8>,
    head_reader: HeadReader,
    decoder: Option<Decoder>,
    windows: Windows,
    text_run: Option<Box<TextRun>>,
}

impl Stream {
    pub(crate) fn new(
        settings: &Settings,
        fragment: Option<&FragmentContext>,
        ids: Option<Arc<EntityIds>>,
        given: Given,
    ) -> Self {
        Stream {
            given,
            role: if fragment.is_some() { Role::Fragment } else { Role::Document },
            early: Vec::new(),
            head_reader: HeadReader::default(),
            decoder: None,
            windows: Windows::new(Engine::new(settings, fragment), ids),
            text_run: settings.whole_text.then(Box::default),
        }
    }

    /// Delivers the events that `bytes` complete. Nothing may be fed after `last` or a halt.
    pub(crate) fn feed<H: ContentHandler>(
        &mut self,
        bytes: &[u8],
        last: bool,
        handler: &mut H,
    ) -> Flow {
        let flow = match self.text_run.take() {
            None => self.decode(bytes, last, handler),
            Some(run) => self.decode_joining_text(run, bytes, last, handler),
        };
        flow.map_err(|halt| self.announce(halt, handler))
    }

    fn decode_joining_text(
        &mut self,
        mut run: Box<TextRun>,
        bytes: &[u8],
        last: bool,
        next: &mut dyn ContentHandler,
    ) -> Flow {
        let flow = self.decode(bytes, last, &mut WholeText { run: &mut run, next });
        if flow.as_ref().is_err_and(|halt| halt.fatal_kind().is_some()) {
            run.flush(&self.windows.engine.document, next)?;
        }
        self.text_run = Some(run);
        flow
    }

    fn decode<H: ContentHandler>(&mut self, bytes: &[u8], last: bool, handler: &mut H) -> Flow {
        if self.decoder.is_some() {
            return self.decode_body(bytes, last, handler);
        }
        let mut early = std::mem::take(&mut self.early);
        let so_far = if early.is_empty() {
            bytes
        } else {
            early.extend_from_slice(bytes);
            &early
        };
        let limit = self.windows.engine.settings.limits.max_token_bytes;
        match self.head_reader.read(so_far, last, &self.given, limit) {
            Some(head) => {
                self.start(&head, handler)?;
                self.decode_body(&so_far[head.len..], last, handler)
            }
            None => {
                self.early = if early.is_empty() { bytes.to_vec() } else { early };
                Ok(())
            }
        }
    }

    fn start(&mut self, head: &Head<'_>, handler: &mut dyn ContentHandler) -> Flow {
        let meaning = head.interpret(self.role, &self.given);
        self.decoder = Some(Decoder::new(self.windows.start(head, meaning, handler)?));
        Ok(())
    }

    fn decode_body<H: ContentHandler>(
        &mut self,
        mut bytes: &[u8],
        last: bool,
        handler: &mut H,
    ) -> Flow {
        let decoder = self.decoder.as_mut().ok_or_else(|| broken("the head has been read"))?;
        if let Some(recording) = &mut self.windows.engine.recording {
            recording.add_bytes(bytes);
        }
        loop {
            let (piece, failure) = decoder.next(&mut bytes, last);
            self.windows.push(piece, last && bytes.is_empty() && failure.is_none(), handler)?;
            if let Some(message) = failure {
                let in_utf8 = self.windows.engine.document.encoding == Encoding::UTF_8;
                let following = String::from_utf8_lossy(
                    &bytes[..if in_utf8 { bytes.len().min(80) } else { 0 }],
                );
                return Err(self.windows.abort(
                    Error::new(ErrorKind::Encoding, message),
                    &following,
                    handler,
                ));
            }
            if bytes.is_empty() {
                return Ok(());
            }
        }
    }

    /// Tells the error handler of a fatal error.
    #[cold]
    fn announce(&self, mut halt: Halt, handler: &mut dyn ContentHandler) -> Halt {
        let Reason::Fatal(error) = &mut *halt.0 else { return halt };
        let Engine { looks_like_html, document, .. } = &self.windows.engine;
        let is_xhtml = document.declaration.is_some() || document.namespaces.uri_of("").is_some();
        if *looks_like_html && !is_xhtml && error.kind().is_malformed() {
            error.append("; this looks like an HTML page, which needs an HTML parser");
        }
        match handler.error_handler().map(|role| role.fatal_error(error)) {
            Some(Err(own)) if !matches!(*own.0, Reason::Stop) => own,
            _ => halt,
        }
    }
}
