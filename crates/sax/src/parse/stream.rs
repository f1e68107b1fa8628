//! One document's way from bytes to the handler. Every kind of input runs through here.

use std::sync::Arc;

use super::engine::Engine;
use super::intake::{Account, Intake, ReadOutcome};
use super::part::{Assumptions, Summary};
use super::receiver::JoinsText;
use super::unread::Unread;
use super::{FragmentContext, Restart, Settings};
use crate::decode::{Encoding, Given, Role, Tracker};
use crate::handler::ContentHandler;
use crate::parse::receiver::Receiver;
use crate::repair::DocumentPhase;
use crate::report::{EntityIds, Error, ErrorKind, Flow, Halt, Location, Position, Reason, Seam};

pub(crate) struct Stream {
    unread: Unread,
    /// Whether the last bytes have been fed.
    has_all_input: bool,
    next_start: Option<Box<Location>>,
    account: Account,
    intake: Intake,
    engine: Engine,
    text_run: Option<Box<dyn JoinsText>>,
}

impl Stream {
    pub(crate) fn new(
        settings: &Settings,
        fragment: Option<&FragmentContext>,
        ids: Option<Arc<EntityIds>>,
        given: Given,
    ) -> Self {
        let mut engine = Engine::new(settings, fragment);
        if matches!(given, Given::Text) && ids.is_none() {
            engine.note_bare_string();
        }
        let role = if fragment.is_some() { Role::Fragment } else { Role::Document };
        Stream {
            unread: Unread::default(),
            has_all_input: false,
            next_start: None,
            account: Account::new(settings, role, given),
            intake: Intake::new(settings, ids, &mut engine),
            engine,
            text_run: settings.whole_text.map(|start| start()),
        }
    }

    /// Makes this the document that starts at some place in a series.
    pub(super) fn start_at(&mut self, position: Position, offset: u64) {
        self.intake.tracker_mut().start_at(position, offset);
        self.account.pass_over(offset);
    }

    /// Goes on at another place, with the bytes that are fed next.
    pub(super) fn restart(&mut self, Restart { at, inside }: &Restart) {
        self.engine.restart(*inside);
        self.intake.restart(self.tracker_at(at), &mut self.engine);
        self.account.restart_at(at.range.start);
        self.unread = Unread::default();
        self.has_all_input = false;
    }

    /// A tracker for the text of this document from some place on.
    pub(crate) fn tracker_at(&self, at: &Location) -> Tracker {
        let document = self.engine.document();
        Tracker::from_place(at, document.encoding, document.version)
    }

    pub(crate) fn open_name(&self, level: usize) -> Option<&str> {
        self.engine.open_name(level)
    }

    pub(crate) fn depth_of_entity(&self) -> Option<usize> {
        self.engine.depth_of_entity()
    }

    /// Says that no input will be fed after the root's end tag.
    pub(crate) fn end_with_root(&mut self) {
        if let Intake::Repairing(driver) = &mut self.intake {
            driver.trust_root();
        }
    }

    pub(super) fn follow(&mut self, earlier: &mut Stream, earlier_len: u64) {
        self.engine.follow(&mut earlier.engine, earlier_len);
    }

    /// The offset in the input before which no next document can start.
    pub(super) fn used_len(&self) -> u64 {
        self.intake.tracker().byte_offset()
    }

    /// Where the next document starts, once this one has ended there.
    pub(super) fn take_next_start(&mut self) -> Option<Box<Location>> {
        self.next_start.take()
    }

    pub(crate) fn has_root_closed(&self) -> bool {
        self.engine.has_root_closed()
    }

    /// The encoding of the bytes to come, once the head has settled it.
    pub(crate) fn encoding(&self) -> Option<Encoding> {
        self.account.has_started().then(|| self.engine.document().encoding)
    }

    /// Whether the last `feed` came back early. The next one goes on, and needs no bytes for that.
    pub(crate) fn is_paused(&self) -> bool {
        self.intake.is_paused()
    }

    /// Whether the document has been read to its end.
    pub(crate) fn has_ended(&self) -> bool {
        self.has_all_input && !self.is_paused()
    }

    /// Delivers the events that `bytes` complete, until the handler wants a pause. No bytes may
    /// follow the `last`, and nothing may be fed after the end or a halt.
    pub(crate) fn feed(&mut self, bytes: &[u8], last: bool, handler: &mut dyn Receiver) -> Flow {
        self.has_all_input |= last;
        let flow = match self.text_run.take() {
            None => self.take_in(bytes, handler),
            Some(run) => self.take_in_joining_text(run, bytes, handler),
        };
        let is_strict = matches!(self.intake, Intake::Strict(_));
        flow.map_err(|halt| announce(halt, &self.engine, is_strict, handler))
    }

    /// Whether all that was fed has been read, and ends between two tokens of content.
    fn is_at_rest(&self) -> bool {
        let holds_nothing = matches!(&self.intake, Intake::Strict(strict) if !strict.holds_input());
        self.account.has_started() && holds_nothing && self.engine.is_at_rest()
    }

    /// What a later part of this document may assume.
    pub(crate) fn assumptions(&self, settings: &Settings) -> Option<Assumptions> {
        self.is_at_rest().then(|| Assumptions::of(self.engine.document(), settings))?
    }

    /// Reads a part on its own. That fails unless it starts at markup and ends between two tokens.
    pub(crate) fn read_part(
        assumptions: &Arc<Assumptions>,
        bytes: &[u8],
        handler: &mut dyn Receiver,
    ) -> Option<Summary> {
        let settings = assumptions.settings_for(bytes.len());
        let context = &assumptions.context;
        let mut stream = Stream::new(&settings, Some(context), None, Given::Nothing);
        let Intake::Strict(strict) = &mut stream.intake else { return None };
        strict.start_without_head(assumptions.encoding, context.version, &mut stream.account);
        stream.engine.begin_part(assumptions);
        let is_whole = bytes.starts_with(b"<")
            && stream.take_in(bytes, handler).is_ok()
            && stream.is_at_rest();
        let Intake::Strict(mut strict) = stream.intake else { return None };
        is_whole.then(|| Summary {
            assumptions: assumptions.clone(),
            changes: stream.engine.end_part(assumptions),
            is_surely_utf8: strict.decoder_mut().is_surely_utf8(),
            tracker: strict.into_tracker(),
            len: bytes.len() as u64,
        })
    }

    /// Moves past a part, if feeding its bytes now is sure to give what they gave on their own.
    pub(crate) fn join(&mut self, part: &Summary) -> Option<Seam> {
        if !self.is_at_rest() || part.len > self.account.room() {
            return None;
        }
        let Intake::Strict(strict) = &mut self.intake else { return None };
        let tracker = strict.tracker_mut();
        let seam = tracker.seam();
        let changes = (&*part.assumptions, &part.changes);
        if !self.engine.join_part(changes, &seam, tracker.text_offset) {
            return None;
        }
        tracker.pass_over(&part.tracker);
        self.account.pass_over(part.len);
        strict.decoder_mut().note_part(part.is_surely_utf8);
        Some(seam)
    }

    fn take_in_joining_text(
        &mut self,
        mut run: Box<dyn JoinsText>,
        bytes: &[u8],
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let flow = run.lend(handler, &mut |joining| {
            let flow = self.take_in(bytes, joining);
            // All legal text before a fatal error is delivered.
            if flow.as_ref().is_err_and(|halt| halt.fatal_kind().is_some()) {
                joining.end_text_run(self.engine.document())?;
            }
            flow
        });
        self.text_run = Some(run);
        flow
    }

    /// Reads the bytes that were left unread and then `bytes`, and keeps what is left again.
    fn take_in(&mut self, bytes: &[u8], receiver: &mut dyn Receiver) -> Flow {
        let mut unread = std::mem::take(&mut self.unread);
        unread.lend(bytes, |rest| self.read(rest, receiver))?;
        self.unread = unread;
        Ok(())
    }

    fn read(&mut self, bytes: &mut &[u8], receiver: &mut dyn Receiver) -> Flow {
        let Stream { account, intake, engine, .. } = self;
        let progress = intake.read(bytes, self.has_all_input, account, engine, receiver)?;
        if let ReadOutcome::NextDocument(start) = progress {
            self.next_start = Some(start);
        }
        Ok(())
    }
}

/// Tells the error handler of a fatal error. `is_strict` says that repair has not been tried.
#[cold]
pub(super) fn announce(
    mut halt: Halt,
    engine: &Engine,
    is_strict: bool,
    handler: &mut dyn ContentHandler,
) -> Halt {
    let (Reason::Fatal(refusal) | Reason::Truncated(refusal)) = &mut *halt.0 else {
        return halt;
    };
    let error = &mut refusal.error;
    if error.kind().is_malformed() && engine.looks_like_html() {
        error.append("; this looks like an HTML page, which needs an HTML parser");
    }
    if error.kind().is_malformed() && is_strict && could_be_mended(error, engine) {
        error.mark_repairable();
    }
    match handler.error_handler().map(|role| role.fatal_error(error)) {
        Some(Err(own)) if !matches!(*own.0, Reason::Stop) => own,
        _ => halt,
    }
}

/// Nothing helps inside the DTD's entities, nor an input that is no XML at all.
fn could_be_mended(error: &Error, engine: &Engine) -> bool {
    match engine.phase() {
        Some(DocumentPhase::BeforeRoot) => {
            error.kind() != ErrorKind::UnexpectedEnd && !engine.is_no_xml()
        }
        phase => phase.is_some(),
    }
}
