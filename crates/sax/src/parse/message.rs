//! The short way for a message: a whole input in memory that is one window of legal UTF-8.
//!
//! Such an input needs no decoder, and no token of it can be cut. So the engine reads it where it lies.
//! All is checked before the first event, and any other input goes through a `Stream`.

use std::sync::Arc;

use super::Settings;
use super::engine::{Engine, RunOutcome};
use super::receiver::Receiver;
use super::stream::announce;
use super::tags::TagBuffers;
use crate::decode::{Encoding, Given, HeadReader, Piece, Role, Tracker, XmlDeclaration};
use crate::event::{Beyond, Namespaces, TextFacts, View};
use crate::report::{EntityIds, Flow, broken};
use crate::syntax::{LineEnds, Version, first_illegal_char};
use crate::token::{Outliner, WINDOW};

/// What the engine has allocated for one message, and can use for the next.
#[derive(Default)]
pub(crate) struct Buffers {
    outliner: Outliner,
    tags: TagBuffers,
    namespaces: Namespaces,
}

impl Buffers {
    #[inline]
    fn swap_with(&mut self, engine: &mut Engine) {
        engine.swap_tag_buffers(&mut self.tags);
        engine.swap_namespaces(&mut self.namespaces);
    }
}

pub(crate) struct Message<'a> {
    text: &'a str,
    /// The length of the byte order mark and the declaration.
    head_len: usize,
    declaration: Option<XmlDeclaration>,
    is_bare_string: bool,
}

impl<'a> Message<'a> {
    /// The input as a message, if it is one and no setting needs a stream.
    #[inline]
    pub(crate) fn of(bytes: &'a [u8], given: &Given, settings: &Settings) -> Option<Self> {
        let limits = &settings.limits;
        let is_short = bytes.len() <= WINDOW.min(limits.max_token_bytes)
            && bytes.len() as u64 <= limits.max_input_bytes;
        let needs_stream = settings.repair.is_some()
            || settings.whole_text.is_some()
            || settings.several_documents
            || settings.keep_source;
        if !is_short || needs_stream {
            return None;
        }
        let text = simdutf8::basic::from_utf8(bytes).ok()?;
        let (head_len, declaration) = read_head(text, given)?;
        let version = declaration.as_ref().map_or(Version::V1_0, XmlDeclaration::version);
        if version != Version::V1_0 || first_illegal_char(text, version).is_some() {
            return None;
        }
        Some(Message { text, head_len, declaration, is_bare_string: matches!(given, Given::Text) })
    }

    /// Delivers all the events.
    pub(crate) fn read(
        self,
        settings: &Settings,
        ids: Option<Arc<EntityIds>>,
        kept: Option<&mut Buffers>,
        receiver: &mut dyn Receiver,
    ) -> Flow {
        let mut engine = Engine::new(settings, None);
        if self.is_bare_string && ids.is_none() {
            engine.note_bare_string();
        }
        let tracker = Tracker::new(ids);
        let flow = match kept {
            Some(kept) => {
                kept.swap_with(&mut engine);
                let flow = self.run(&mut engine, &tracker, &mut kept.outliner, receiver);
                // Only entities can make the buffers much larger than the message.
                if flow.is_ok() && !engine.has_grown() {
                    kept.swap_with(&mut engine);
                }
                flow
            }
            None => {
                engine.swap_tag_buffers(&mut TagBuffers::with_room());
                self.run(&mut engine, &tracker, &mut Outliner::default(), receiver)
            }
        };
        flow.map_err(|halt| announce(halt, &engine, true, receiver))
    }

    fn run(
        self,
        engine: &mut Engine,
        tracker: &Tracker,
        outliner: &mut Outliner,
        receiver: &mut dyn Receiver,
    ) -> Flow {
        let head = View::new(Piece::new(&self.text[..self.head_len]), tracker, Beyond::MoreInput);
        let started = engine.start(&head, Ok((self.declaration, Encoding::UTF_8)), receiver);
        started.map_err(|halt| head.locate_halt(halt, 0))?;

        let facts = TextFacts::of(self.text, LineEnds::Xml10);
        let whole = View::new(Piece::new(self.text), tracker, Beyond::EndOfInput).knowing(facts);
        outliner.prepare(self.text);
        engine.skip_to(self.head_len);
        let RunOutcome::Used(_) = engine.run(&whole, outliner.outline(self.text), receiver)? else {
            return Err(broken("a message is read without a pause, repair or a series").into());
        };
        let finished = engine.finish(&whole, None, receiver);
        finished.map_err(|halt| whole.locate_halt(halt, self.text.len()))
    }
}

/// The length of the head and its declaration, if the head is sound and means UTF-8.
#[inline]
fn read_head(text: &str, given: &Given) -> Option<(usize, Option<XmlDeclaration>)> {
    const USUAL: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
    if !matches!(given, Given::Label(_)) {
        if text.starts_with(USUAL) {
            return Some((USUAL.len(), Some(XmlDeclaration::in_utf8())));
        }
        if let [b'<', b'A'..=b'z', ..] = text.as_bytes() {
            return Some((0, None));
        }
    }
    let head = HeadReader::default().read(text.as_bytes(), true, given, WINDOW)?;
    let (declaration, encoding) = head.interpret(Role::Document, given).ok()?;
    (encoding == Encoding::UTF_8).then_some((head.len, declaration))
}
