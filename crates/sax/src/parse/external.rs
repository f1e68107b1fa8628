//! Reads an external entity (XML §4.2.2 and §4.3): the only I/O that a document can cause.

use std::sync::Arc;

use super::engine::Engine;
use crate::decode::{Decoder, Given, HeadReader, Piece, Role, Tracker};
use crate::dtd::EntityDecl;
use crate::event::View;
use crate::handler::ContentHandler;
use crate::report::{
    EntityIds, Error, ErrorKind, Flow, Halt, Limit, Location, Quoted, fault, malformed,
};
use crate::source::{EntityRequest, InputSource, Resolution, absolute_id, local_path};
use crate::syntax::{Version, first_illegal_char, illegal_char_message};

/// An external entity, decoded whole.
pub(super) struct External {
    pub(super) text: String,
    pub(super) widths: Vec<u8>,
    /// The offset after the byte order mark and the text declaration.
    pub(super) start: usize,
    pub(super) tracker: Tracker,
    pub(super) used_at: Location,
    /// What is wrong with the entity after `text`. Its reader raises that at the end.
    pub(super) failure: Option<Error>,
}

struct Fetched {
    bytes: Vec<u8>,
    ids: Option<Arc<EntityIds>>,
    given: Given,
}

impl Engine {
    /// Reads the entity that is referred to at `at`, unless the resolver says to skip it.
    pub(super) fn load(
        &mut self,
        decl: &EntityDecl,
        view: &View<'_>,
        at: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<Option<Box<External>>, Halt> {
        let Some(Fetched { bytes, ids, given }) = self.fetch(decl, at, handler)? else {
            return Ok(None);
        };
        let id = ids.as_ref().and_then(|ids| ids.system_id.as_deref()).unwrap_or_default();
        self.expansion.add_external(id, bytes.len(), &self.settings.limits, at)?;
        let (text, widths, start) = Default::default();
        let (tracker, used_at) = (Tracker::new(ids), view.point(at, at));
        let mut external =
            Box::new(External { text, widths, start, tracker, used_at, failure: None });
        external.tracker.version = self.document.version;
        let Err(fault) = external.decode(&bytes, &given) else { return Ok(Some(external)) };
        let error = external.view(&decl.name).settle(fault, 0).into_error();
        // Only content can make use of the legal text before the fault.
        external.text.truncate(external.legal_len());
        match error {
            Some(error) if self.draft.is_some() => Err(Halt::fatal(error)),
            failure => Ok(Some(Box::new(External { failure, ..*external }))),
        }
    }

    fn fetch(
        &self,
        decl: &EntityDecl,
        at: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<Option<Fetched>, Halt> {
        let system_id = decl.system_id().unwrap_or_default();
        let absolute = absolute_id(decl.base.as_deref(), system_id);
        let request = EntityRequest {
            name: &decl.name,
            public_id: decl.public_id(),
            system_id,
            base: decl.base.as_ref().and_then(|ids| ids.system_id.as_deref()),
            absolute_system_id: &absolute,
        };
        let resolution = match handler.entity_resolver() {
            Some(resolver) => {
                resolver.resolve_entity(&request).map_err(|halt| halt.io_as_fault(at))?
            }
            None => Resolution::SystemId(absolute.clone()),
        };
        let failed = |error: Error| Halt::at(error, at);
        let input = match resolution {
            Resolution::SystemId(id) => InputSource::from_path(local_path(&id).map_err(failed)?),
            Resolution::Input(input) => input,
            Resolution::Skip => return Ok(None),
        };
        let mut opened = input.or_ids(decl.public_id(), &absolute).open().map_err(failed)?;
        let (mut bytes, limits) = (Vec::new(), &self.settings.limits);
        loop {
            let (more, last) = opened.next(usize::MAX).map_err(failed)?;
            if bytes.len() + more.len() > limits.max_token_bytes {
                let what = format!("the external entity {}", Quoted(&decl.name));
                return Err(limits.exceeded(Limit::TokenBytes, at, &what));
            }
            bytes.extend_from_slice(more);
            if last {
                return Ok(Some(Fetched { bytes, ids: opened.ids, given: opened.given }));
            }
        }
    }
}

impl External {
    pub(super) fn view<'a>(&'a self, name: &'a str) -> View<'a> {
        let piece = Piece { text: &self.text, widths: &self.widths };
        View {
            entity: Some(name),
            used_at: Some(&self.used_at),
            is_cut_short: self.failure.is_some(),
            ..View::new(piece, &self.tracker)
        }
    }

    fn legal_len(&self) -> usize {
        let illegal = first_illegal_char(&self.text, self.tracker.version);
        illegal.map_or(self.text.len(), |(at, _)| at).max(self.start)
    }

    fn decode(&mut self, bytes: &[u8], given: &Given) -> Flow {
        let Some(head) = HeadReader::default().read(bytes, true, given, usize::MAX) else {
            return Ok(());
        };
        self.text.push_str(&head.text);
        (self.start, self.tracker.encoding) = (head.text.len(), head.detected);
        let (declaration, encoding) = head.interpret(Role::Entity, given)?;
        let version = self.tracker.version;
        // XML 1.1 §4.3.4: the document's version rules all its entities, and may not be earlier.
        if declaration.is_some_and(|it| it.version == Version::V1_1) && version == Version::V1_0 {
            return Err(malformed(0, "an XML 1.0 document cannot use an XML 1.1 entity"));
        }
        self.tracker.encoding = encoding;
        let (mut decoder, mut rest) = (Decoder::new(encoding), &bytes[head.len..]);
        let failure = loop {
            let (piece, failure) = decoder.next(&mut rest, true);
            if !piece.widths.is_empty() {
                self.widths.resize(self.text.len(), 1);
                self.widths.extend_from_slice(piece.widths);
            }
            self.text.push_str(piece.text);
            if failure.is_some() || rest.is_empty() {
                break failure;
            }
        };
        if let Some((at, c)) = first_illegal_char(&self.text, version) {
            return Err(malformed(at, illegal_char_message(c, version)));
        }
        failure.map_or(Ok(()), |message| Err(fault(ErrorKind::Encoding, self.text.len(), message)))
    }
}
