//! One document's way from bytes to the handler. Every kind of input runs through here.

use std::sync::Arc;

use super::engine::{Engine, Run};
use super::mending::{Mending, Progress};
use super::part::{Assumptions, Summary};
use super::unread::Unread;
use super::windows::{TooLong, Window, Windows};
use super::{FragmentContext, Settings};
use crate::decode::{Block, Decoder, Encoding, Ending, Given, Head, HeadReader, Role};
use crate::event::{Recording, SuppliedEntities, View};
use crate::handler::{ContentHandler, Direct, Receiver, TextRun, WholeText};
use crate::repair::Stand;
use crate::report::{
    EntityIds, Error, ErrorKind, Flow, Halt, Limit, Limits, Location, Position, Reason, Seam,
    broken,
};
use crate::syntax::Version;
use crate::token::Outline;

/// What is needed until the byte order mark and the declaration have been read.
struct BeforeHead {
    reader: HeadReader,
    given: Given,
    role: Role,
    /// The entities that the caller supplies, if the source is to be kept with them.
    keeps_source: Option<SuppliedEntities>,
}

/// How the reading of a block has ended.
enum BlockRead {
    Whole,
    /// The handler wanted a pause in this window, with this much of the block's text unused.
    Paused(Window, usize),
    /// The next document of a series begins here.
    Beyond(Location),
}

pub(crate) struct Stream {
    before_head: Option<BeforeHead>,
    unread: Unread,
    /// Whether the last bytes have been fed.
    has_all_input: bool,
    /// After a pause, the block and the window in which to go on.
    paused: Option<(Block<'static>, Window)>,
    /// The offsets in the input after the head, and after all that has been decoded.
    body_start: u64,
    decoded_len: u64,
    next_start: Option<Box<Location>>,
    decoder: Decoder,
    windows: Windows,
    engine: Engine,
    limits: Limits,
    recording: Option<Box<Recording>>,
    text_run: Option<Box<TextRun>>,
    /// With repair on, this reads in the place of the decoder and the windows.
    mending: Option<Box<Mending>>,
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
            mending: settings.repair.then(|| Box::new(Mending::new(settings, role, given.clone()))),
            before_head: Some(BeforeHead {
                reader: HeadReader::default(),
                given,
                role,
                keeps_source: settings.keep_source.then(|| settings.supplied.clone()),
            }),
            unread: Unread::default(),
            has_all_input: false,
            paused: None,
            body_start: 0,
            decoded_len: 0,
            next_start: None,
            decoder: Decoder::new(Encoding::UTF_8, Version::V1_0),
            windows: Windows::new(ids, settings.limits.max_token_bytes),
            engine,
            limits: settings.limits,
            recording: None,
            text_run: settings.whole_text.then(Box::default),
        }
    }

    /// Makes this the document that starts at some place in a series.
    pub(super) fn start_at(&mut self, position: Position, offset: u64) {
        self.windows.tracker_mut().start_at(position, offset);
        self.decoded_len = offset;
    }

    pub(super) fn follow(&mut self, earlier: &mut Stream, earlier_len: u64) {
        self.engine.follow(&mut earlier.engine, earlier_len);
    }

    /// The offset in the input before which no next document can start.
    pub(super) fn used_len(&self) -> u64 {
        self.windows.tracker().byte_offset()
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
        self.before_head.is_none().then(|| self.engine.document().encoding)
    }

    /// Whether the last `feed` came back early. The next one goes on, and needs no bytes for that.
    pub(crate) fn is_paused(&self) -> bool {
        self.paused.is_some() || self.mending.as_ref().is_some_and(|it| it.is_paused())
    }

    /// Whether the document has been read to its end.
    pub(crate) fn has_ended(&self) -> bool {
        self.has_all_input && !self.is_paused()
    }

    /// Delivers the events that `bytes` complete, until the handler wants a pause. No bytes may
    /// follow the `last`, and nothing may be fed after the end or a halt.
    pub(crate) fn feed<H: ContentHandler>(
        &mut self,
        bytes: &[u8],
        last: bool,
        handler: &mut Direct<H>,
    ) -> Flow {
        self.has_all_input |= last;
        let flow = match self.text_run.take() {
            None => self.take_in(bytes, handler),
            Some(run) => self.take_in_joining_text(run, bytes, handler),
        };
        flow.map_err(|halt| self.announce(halt, handler))
    }

    /// Whether all that was fed has been read, and ends between two tokens of content.
    fn is_at_rest(&self) -> bool {
        let holds_input = self.is_paused()
            || self.decoder.holds_cut_character()
            || self.windows.holds_cut_token();
        self.before_head.is_none() && !holds_input && self.engine.is_at_rest()
    }

    /// What a later part of this document may assume.
    pub(crate) fn assumptions(&self, settings: &Settings) -> Option<Assumptions> {
        self.is_at_rest().then(|| Assumptions::of(self.engine.document(), settings))?
    }

    /// Reads a part on its own. That fails unless it starts at markup and ends between two tokens.
    pub(crate) fn read_part<H: ContentHandler>(
        assumptions: &Arc<Assumptions>,
        bytes: &[u8],
        handler: &mut Direct<H>,
    ) -> Option<Summary> {
        let (settings, context) = (assumptions.settings_for(bytes.len()), &assumptions.context);
        let mut stream = Stream::new(&settings, Some(context), None, Given::Nothing);
        stream.before_head = None;
        stream.decoder = Decoder::new(assumptions.encoding, context.version);
        stream.windows.retire_head("", assumptions.encoding, context.version);
        stream.engine.begin_part(assumptions);
        let is_whole = bytes.starts_with(b"<")
            && stream.take_in(bytes, handler).is_ok()
            && stream.is_at_rest();
        is_whole.then(|| Summary {
            assumptions: assumptions.clone(),
            changes: stream.engine.end_part(assumptions),
            tracker: stream.windows.into_tracker(),
            len: bytes.len() as u64,
            is_surely_utf8: stream.decoder.is_surely_utf8(),
        })
    }

    /// Moves past a part, if feeding its bytes now is sure to give what they gave on their own.
    pub(crate) fn join(&mut self, part: &Summary) -> Option<Seam> {
        let may_fit =
            self.is_at_rest() && self.decoded_len + part.len <= self.limits.max_input_bytes;
        let tracker = self.windows.tracker_mut();
        let (seam, changes) = (tracker.seam(), (&*part.assumptions, &part.changes));
        (may_fit && self.engine.join_part(changes, &seam, tracker.text_offset)).then(|| {
            tracker.pass_over(&part.tracker);
            self.decoded_len += part.len;
            self.decoder.note_part(part.is_surely_utf8);
            seam
        })
    }

    fn take_in_joining_text(
        &mut self,
        mut run: Box<TextRun>,
        bytes: &[u8],
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let mut joining = WholeText::new(&mut run, handler);
        let flow = self.take_in(bytes, joining.as_dyn());
        // All legal text before a fatal error is delivered.
        if flow.as_ref().is_err_and(|halt| halt.fatal_kind().is_some()) {
            joining.end_text_run(self.engine.document())?;
        }
        self.text_run = Some(run);
        flow
    }

    /// Reads the bytes that were left unread and then `bytes`, and keeps what is left again.
    fn take_in<R: Receiver + ?Sized>(&mut self, bytes: &[u8], receiver: &mut R) -> Flow {
        let mut unread = std::mem::take(&mut self.unread);
        unread.lend(bytes, |rest| self.read(rest, receiver))?;
        self.unread = unread;
        Ok(())
    }

    fn read<R: Receiver + ?Sized>(&mut self, bytes: &mut &[u8], receiver: &mut R) -> Flow {
        let last = self.has_all_input;
        if self.mending.is_some() {
            return self.read_mending(bytes, receiver);
        }
        if let Some(BeforeHead { reader, given, .. }) = &mut self.before_head {
            let Some(head) = reader.read(bytes, last, given, self.limits.max_token_bytes) else {
                return Ok(());
            };
            self.start(&head, receiver.as_dyn())?;
            *bytes = &bytes[head.len..];
        }
        loop {
            let (block, resumed) = match self.paused.take() {
                Some((block, window)) => (block, Some(window)),
                None if !bytes.is_empty() && self.decoded_len >= self.limits.max_input_bytes => {
                    let at = self.windows.view_held().text.len();
                    let fault = self.limits.exceeded(Limit::InputBytes, at, "the input");
                    return Err(self.abort(fault, "", receiver.as_dyn()));
                }
                None => (self.decode(bytes, last), None),
            };
            match self.read_block(&block, resumed, receiver)? {
                BlockRead::Whole => {}
                BlockRead::Paused(window, unused_len) => {
                    self.paused = Some((self.decoder.keep(block, unused_len), window));
                    return Ok(());
                }
                BlockRead::Beyond(start) => {
                    self.next_start = Some(Box::new(start));
                    return Ok(());
                }
            }
            match block.into_ending() {
                Ending::More if last || !bytes.is_empty() => {}
                Ending::More | Ending::Last => return Ok(()),
                // The next document may be in another encoding.
                Ending::Fault(..)
                    if self.engine.may_end_for_next() && !self.windows.holds_cut_token() =>
                {
                    let view = self.windows.view_held();
                    let (engine, recording) = (&mut self.engine, self.recording.take());
                    let start =
                        hand_over(engine, recording, &view, self.body_start, receiver.as_dyn())?;
                    self.next_start = Some(Box::new(start));
                    return Ok(());
                }
                Ending::Fault(error, following) => {
                    let fault = Halt::at(error, self.windows.view_held().text.len());
                    return Err(self.abort(fault, &following, receiver.as_dyn()));
                }
            }
        }
    }

    #[inline(never)]
    fn read_mending<R: Receiver + ?Sized>(&mut self, bytes: &mut &[u8], receiver: &mut R) -> Flow {
        let Some(mending) = &mut self.mending else { return Ok(()) };
        let (engine, tracker) = (&mut self.engine, self.windows.tracker_mut());
        let progress = mending.read(bytes, self.has_all_input, engine, tracker, receiver);
        self.before_head.take_if(|_| mending.has_started());
        if let Progress::NextDocument(start) = progress? {
            self.next_start = Some(Box::new(start));
        }
        Ok(())
    }

    fn start(&mut self, head: &Head<'_>, handler: &mut dyn ContentHandler) -> Flow {
        let before = self.before_head.take().ok_or_else(|| broken("a document starts once"))?;
        let meaning = if head.text.len() > self.limits.max_token_bytes {
            Err(self.limits.exceeded(Limit::TokenBytes, 0, "the XML declaration"))
        } else {
            head.interpret(before.role, &before.given)
        };
        if head.is_no_xml() {
            self.engine.note_no_xml();
        }
        let view = self.windows.view_head(&head.text, head.detected);
        self.engine.start(&view, meaning, handler).map_err(|halt| view.locate_halt(halt, 0))?;

        self.decoded_len += head.len as u64;
        self.body_start = self.decoded_len;
        let document = self.engine.document();
        self.windows.retire_head(&head.text, document.encoding, document.version);
        self.decoder = Decoder::new(document.encoding, document.version).after_head(&head.text);
        self.recording = before
            .keeps_source
            .map(|supplied| Box::new(Recording::new(&head.text, document, supplied)));
        Ok(())
    }

    fn decode<'i>(&mut self, bytes: &mut &'i [u8], last: bool) -> Block<'i> {
        let room = self.limits.max_input_bytes.saturating_sub(self.decoded_len);
        let allowed = &bytes[..room.min(bytes.len() as u64) as usize];
        let mut rest = allowed;
        let block = self.decoder.next(&mut rest, last && allowed.len() == bytes.len());
        let (decoded, after) = bytes.split_at(allowed.len() - rest.len());
        self.decoded_len += decoded.len() as u64;
        *bytes = after;
        if let Some(recording) = &mut self.recording {
            recording.add(decoded, self.decoder.text(&block).text);
        }
        block
    }

    /// Gives the engine one window of the block after another, beginning with any `resumed` one.
    fn read_block<R: Receiver + ?Sized>(
        &mut self,
        block: &Block<'_>,
        mut resumed: Option<Window>,
        receiver: &mut R,
    ) -> Result<BlockRead, Halt> {
        let mut rest = self.decoder.text(block);
        loop {
            let next = match resumed.take() {
                Some(window) => Ok(Some(window)),
                None => self.windows.next(&mut rest, block.is_last()),
            };
            let window = match next {
                Ok(Some(window)) => window,
                Ok(None) => return Ok(BlockRead::Whole),
                Err(TooLong { what }) => {
                    let fault = self.limits.exceeded(Limit::TokenBytes, 0, what);
                    return Err(self.abort(fault, "", receiver.as_dyn()));
                }
            };
            let (view, outline) = self.windows.view(window, rest);
            let used = match self.engine.run(&view, outline, receiver)? {
                Run::Used(used) if view.may_go_on() => used,
                Run::Used(_) => {
                    finish(&mut self.engine, self.recording.take(), &view, receiver.as_dyn())?;
                    return Ok(BlockRead::Whole);
                }
                Run::Paused => return Ok(BlockRead::Paused(window, rest.text.len())),
                Run::NextDocument(at) => {
                    let own = View { text: &view.text[..at], ..view };
                    let (engine, recording) = (&mut self.engine, self.recording.take());
                    let start =
                        hand_over(engine, recording, &own, self.body_start, receiver.as_dyn());
                    return start.map(BlockRead::Beyond);
                }
            };
            self.engine.leave_window(&view);
            self.windows.retire(window, used, &mut rest, self.engine.region());
        }
    }

    /// Ends the parse with a fault at an offset in the held text.
    ///
    /// That text is read first, as if the input ended there. So legal text is delivered, and an
    /// earlier fault in a cut token wins, just as if the token had come whole.
    #[cold]
    fn abort(&mut self, fault: Halt, following: &str, receiver: &mut dyn Receiver) -> Halt {
        let held = self.windows.view_held();
        loop {
            match self.engine.run(&held, Outline::verbatim(held.text), receiver) {
                // One token is held at most, so there is little to go on with.
                Ok(Run::Paused) => {}
                Err(earlier) if !earlier.is_cut() => return earlier,
                Ok(Run::Used(_) | Run::NextDocument(_)) | Err(_) => {
                    return self.windows.locate_in_held(fault, following);
                }
            }
        }
    }

    /// Nothing helps inside the DTD's entities, nor an input that is no XML at all.
    fn could_be_mended(&self, error: &Error) -> bool {
        match self.engine.stand() {
            Some(Stand::BeforeRoot) => {
                error.kind() != ErrorKind::UnexpectedEnd && !self.engine.is_no_xml()
            }
            stand => stand.is_some(),
        }
    }

    /// Tells the error handler of a fatal error.
    #[cold]
    fn announce(&self, mut halt: Halt, handler: &mut dyn ContentHandler) -> Halt {
        let (Reason::Fatal(error) | Reason::Truncated(error)) = &mut *halt.0 else { return halt };
        if error.kind().is_malformed() && self.engine.looks_like_html() {
            error.append("; this looks like an HTML page, which needs an HTML parser");
        }
        if error.kind().is_malformed() && self.mending.is_none() && self.could_be_mended(error) {
            error.mark_repairable();
        }
        match handler.error_handler().map(|role| role.fatal_error(error)) {
            Some(Err(own)) if !matches!(*own.0, Reason::Stop) => own,
            _ => halt,
        }
    }
}

/// Ends the document where `last` does.
fn finish(
    engine: &mut Engine,
    recording: Option<Box<Recording>>,
    last: &View<'_>,
    handler: &mut dyn ContentHandler,
) -> Flow {
    let source = recording.map(|it| it.finish(engine.document()));
    engine.finish(last, source, handler).map_err(|halt| last.locate_halt(halt, last.text.len()))
}

/// As [`finish`], where the next document of a series begins. Gives the location of that.
fn hand_over(
    engine: &mut Engine,
    mut recording: Option<Box<Recording>>,
    last: &View<'_>,
    body_start: u64,
    handler: &mut dyn ContentHandler,
) -> Result<Location, Halt> {
    let start = last.point(last.text.len(), last.text.len());
    if let Some(recording) = &mut recording {
        let text_len = last.tracker.text_offset as usize + last.text.len();
        recording.truncate(text_len, (start.range.start - body_start) as usize);
    }
    finish(engine, recording, last, handler).map(|()| start)
}
