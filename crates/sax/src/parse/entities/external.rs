//! Reads an external entity (XML §4.2.2 and §4.3): the only I/O that a document can cause.

use std::sync::Arc;

use super::Budget;
use crate::decode::{BlockEnding, Decoder, Given, HeadReader, Piece, Role, TextBuf, Tracker};
use crate::dtd::EntityDecl;
use crate::event::{Beyond, View};
use crate::handler::ContentHandler;
use crate::report::{
    Assured, EntityIds, Error, Flow, Halt, Limit, Limits, Location, Quoted, broken, malformed,
};
use crate::source::{EntityRequest, Resolution, absolute_id};
use crate::syntax::Version;

pub(in crate::parse) type LoadExternal = fn(
    &EntityDecl,
    &View<'_>,
    usize,
    &mut Budget,
    &mut dyn ContentHandler,
) -> Result<Option<Box<External>>, Halt>;

/// Reads the entity that is referred to at `at`, unless the resolver says to skip it.
pub(in crate::parse) fn load_external(
    decl: &EntityDecl,
    view: &View<'_>,
    at: usize,
    budget: &mut Budget,
    handler: &mut dyn ContentHandler,
) -> Result<Option<Box<External>>, Halt> {
    let Some(Fetched { bytes, ids, given }) = fetch(decl, at, budget.limits(), handler)? else {
        return Ok(None);
    };
    let id = ids.as_ref().and_then(|ids| ids.system_id.as_deref()).assured("an entity has an id");
    budget.add_external(id, &bytes, at)?;
    let mut external = Box::new(External {
        text: TextBuf::default(),
        start: 0,
        tracker: Tracker::new(ids),
        used_at: view.point(at, at),
        failure: None,
    });
    external.tracker.version = view.tracker.version;
    if let Err(fault) = external.decode(&bytes, &given, &decl.name) {
        // Only content can make use of the legal text before the fault.
        if !decl.is_general() {
            return Err(fault);
        }
        external.failure = Some(fault);
    }
    Ok(Some(external))
}

struct Fetched {
    bytes: Vec<u8>,
    ids: Option<Arc<EntityIds>>,
    given: Given,
}

fn fetch(
    decl: &EntityDecl,
    at: usize,
    limits: &Limits,
    handler: &mut dyn ContentHandler,
) -> Result<Option<Fetched>, Halt> {
    let system_id = decl.system_id().assured("an external entity has a system id");
    let absolute = absolute_id(decl.base.as_deref(), system_id);
    let request = EntityRequest {
        name: &decl.name,
        public_id: decl.public_id(),
        system_id,
        base: decl.base.as_deref(),
        absolute_system_id: &absolute,
    };
    let resolution = match handler.entity_resolver() {
        Some(resolver) => resolver.resolve_entity(&request).map_err(|halt| halt.io_as_fault(at))?,
        None => Resolution::SystemId(absolute.clone()),
    };
    let failed = |error: Error| Halt::at(error, at);
    let Some(input) = request.input_for(resolution).map_err(failed)? else { return Ok(None) };
    let mut opened = input.open().map_err(failed)?;
    let mut bytes = Vec::new();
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

/// An external entity, decoded whole.
///
/// ```text
/// extParsedEnt ::= TextDecl? content
/// extSubset    ::= TextDecl? extSubsetDecl
/// ```
pub(in crate::parse) struct External {
    text: TextBuf,
    /// The offset after the byte order mark and the text declaration.
    start: usize,
    tracker: Tracker,
    used_at: Location,
    /// What is wrong with the entity after `text`. Its reader raises that at the end.
    failure: Option<Halt>,
}

impl External {
    pub(super) fn text(&self) -> &str {
        self.text.as_str()
    }

    pub(super) fn start(&self) -> usize {
        self.start
    }

    pub(super) fn view<'a>(&'a self, name: &'a str) -> View<'a> {
        let beyond = if self.failure.is_some() { Beyond::Unreadable } else { Beyond::EndOfEntity };
        View {
            entity: Some(name),
            used_at: Some(&self.used_at),
            ..View::new(self.text.piece(), &self.tracker, beyond)
        }
    }

    pub(super) fn check_complete(&mut self) -> Flow {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Decodes up to the end, or to the first fault.
    fn decode(&mut self, bytes: &[u8], given: &Given, name: &str) -> Flow {
        let head = HeadReader::default().read(bytes, true, given, usize::MAX);
        let head = head.ok_or_else(|| broken("a whole input has a head"))?;
        self.text.push(Piece::new(&head.text));
        self.start = head.text.len();
        self.tracker.encoding = head.detected;
        let located = |fault| self.view(name).locate_halt(fault, 0);
        let (declaration, encoding) = head.interpret(Role::Entity, given).map_err(located)?;
        let version = self.tracker.version;
        // XML 1.1 §4.3.4: the document's version rules all its entities, and may not be earlier.
        if declaration.is_some_and(|declaration| declaration.version == Version::V1_1)
            && version == Version::V1_0
        {
            return Err(located(malformed(0, "an XML 1.0 document cannot use an XML 1.1 entity")));
        }
        self.tracker.encoding = encoding;
        let mut decoder = Decoder::new(encoding, version).after_head(&head.text);
        let ending = decoder.all(&bytes[head.len..], true, |piece| self.text.push(piece));
        let BlockEnding::Fault(error, following) = ending else { return Ok(()) };
        // What follows is there only while the excerpt is taken.
        let legal_len = self.text().len();
        self.text.push_for_excerpt(&following);
        let fault = self.view(name).locate_halt(Halt::at(error, legal_len), 0);
        self.text.truncate(legal_len);
        Err(fault)
    }
}
