//! Drives the engine over input that must be well-formed as it is.

use std::sync::Arc;

use super::{Account, ReadOutcome};
use crate::decode::{Block, BlockEnding, Decoder, Encoding, Head, HeadReader, Tracker};
use crate::event::View;
use crate::handler::ContentHandler;
use crate::parse::engine::{Engine, RunOutcome};
use crate::parse::receiver::Receiver;
use crate::parse::windows::{TooLong, Window, Windows};
use crate::report::broken;
use crate::report::{EntityIds, Flow, Halt, Limit};
use crate::syntax::Version;
use crate::token::Outline;

/// How the reading of a block has ended.
enum BlockRead {
    Whole,
    /// The handler wanted a pause in this window, with this much of the block's text unused.
    Paused(Window, usize),
    /// The document has ended before the block has.
    Ended(ReadOutcome),
}

pub(in crate::parse) struct Strict {
    head_reader: HeadReader,
    decoder: Decoder,
    windows: Windows,
    /// After a pause, the block and the window in which to go on.
    paused: Option<(Block<'static>, Window)>,
}

impl Strict {
    pub(super) fn new(ids: Option<Arc<EntityIds>>, max_token_bytes: usize) -> Self {
        Strict {
            head_reader: HeadReader::default(),
            decoder: Decoder::new(Encoding::UTF_8, Version::V1_0),
            windows: Windows::new(ids, max_token_bytes),
            paused: None,
        }
    }

    pub(super) fn is_paused(&self) -> bool {
        self.paused.is_some()
    }

    pub(super) fn tracker(&self) -> &Tracker {
        self.windows.tracker()
    }

    pub(in crate::parse) fn tracker_mut(&mut self) -> &mut Tracker {
        self.windows.tracker_mut()
    }

    pub(in crate::parse) fn into_tracker(self) -> Tracker {
        self.windows.into_tracker()
    }

    pub(in crate::parse) fn decoder_mut(&mut self) -> &mut Decoder {
        &mut self.decoder
    }

    /// Whether some of what was fed has not been read yet.
    pub(in crate::parse) fn holds_input(&self) -> bool {
        self.is_paused() || self.decoder.holds_cut_character() || self.windows.holds_cut_token()
    }

    /// Starts in the middle of a document, as a part does.
    pub(in crate::parse) fn start_without_head(
        &mut self,
        encoding: Encoding,
        version: Version,
        account: &mut Account,
    ) {
        account.start_without_head();
        self.decoder = Decoder::new(encoding, version);
        self.windows.retire_head("", encoding, version);
    }

    /// As [`Intake::restart`](super::Intake::restart).
    pub(super) fn restart(&mut self, tracker: Tracker) {
        self.decoder = Decoder::new(tracker.encoding, tracker.version);
        self.windows.restart(tracker);
        self.paused = None;
    }

    pub(super) fn read(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<ReadOutcome, Halt> {
        if !account.has_started() {
            let most = account.limits().max_token_bytes;
            let Some(head) = self.head_reader.read(bytes, last, account.given(), most) else {
                return Ok(ReadOutcome::Stopped);
            };
            self.start(&head, account, engine, receiver)?;
            *bytes = &bytes[head.len..];
        }
        loop {
            let (block, resumed) = match self.paused.take() {
                Some((block, window)) => (block, Some(window)),
                None if !bytes.is_empty() && account.room() == 0 => {
                    let at = self.windows.view_held().text.len();
                    let fault = account.limits().exceeded(Limit::InputBytes, at, "the input");
                    return self.abort(fault, "", account, engine, receiver);
                }
                None => (self.decode(bytes, last, account), None),
            };
            match self.read_block(&block, resumed, account, engine, receiver)? {
                BlockRead::Whole => {}
                BlockRead::Paused(window, unused_len) => {
                    self.paused = Some((self.decoder.keep(block, unused_len), window));
                    return Ok(ReadOutcome::Stopped);
                }
                BlockRead::Ended(progress) => return Ok(progress),
            }
            match block.into_ending() {
                BlockEnding::More if last || !bytes.is_empty() => {}
                BlockEnding::More | BlockEnding::Last => return Ok(ReadOutcome::Stopped),
                // The next document may be in another encoding.
                BlockEnding::Fault(..)
                    if engine.may_end_for_next() && !self.windows.holds_cut_token() =>
                {
                    let view = self.windows.view_held();
                    let start = account.hand_over(&view, engine, receiver)?;
                    return Ok(ReadOutcome::NextDocument(start));
                }
                BlockEnding::Fault(error, following) => {
                    let fault = Halt::at(error, self.windows.view_held().text.len());
                    return self.abort(fault, &following, account, engine, receiver);
                }
            }
        }
    }

    fn start(
        &mut self,
        head: &Head<'_>,
        account: &mut Account,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        if head.is_no_xml() {
            engine.note_no_xml();
        }
        let meaning = head.interpret(account.role(), account.given());
        let view = self.windows.view_head(&head.text, head.detected);
        account.start(&view, head.len, meaning, engine, handler)?;

        let document = engine.document();
        self.windows.retire_head(&head.text, document.encoding, document.version);
        self.decoder = Decoder::new(document.encoding, document.version).after_head(&head.text);
        Ok(())
    }

    fn decode<'i>(&mut self, bytes: &mut &'i [u8], last: bool, account: &mut Account) -> Block<'i> {
        let allowed = account.allowed(bytes);
        account.expect(allowed.len());
        let mut rest = allowed;
        let block = self.decoder.next(&mut rest, last && allowed.len() == bytes.len());
        let (decoded, after) = bytes.split_at(allowed.len() - rest.len());
        *bytes = after;
        account.add(decoded, self.decoder.text(&block).text);
        block
    }

    /// Gives the engine one window of the block after another, beginning with any `resumed` one.
    fn read_block(
        &mut self,
        block: &Block<'_>,
        mut resumed: Option<Window>,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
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
                    let fault = account.limits().exceeded(Limit::TokenBytes, 0, what);
                    let progress = self.abort(fault, "", account, engine, receiver)?;
                    return Ok(BlockRead::Ended(progress));
                }
            };
            let (view, outline) = self.windows.view(window, rest);
            let used = match engine.run(&view, outline, receiver)? {
                RunOutcome::Used(used) if view.may_go_on() => used,
                RunOutcome::Used(_) => {
                    account.finish(&view, engine, receiver)?;
                    return Ok(BlockRead::Whole);
                }
                RunOutcome::Suspect(_) => return Err(broken("only repair suspects a tag").into()),
                RunOutcome::Paused => return Ok(BlockRead::Paused(window, rest.text.len())),
                RunOutcome::NextDocument(at) => {
                    let own = View { text: &view.text[..at], ..view };
                    let start = account.hand_over(&own, engine, receiver)?;
                    return Ok(BlockRead::Ended(ReadOutcome::NextDocument(start)));
                }
            };
            engine.leave_window(&view);
            self.windows.retire(window, used, &mut rest, engine.region());
        }
    }

    /// Ends the document with a fault at an offset in the held text. `following` is for its excerpt.
    #[cold]
    fn abort(
        &mut self,
        fault: Halt,
        following: &str,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<ReadOutcome, Halt> {
        let held = self.windows.view_held();
        match read_before_fault(&held, engine, receiver)? {
            Some(own) => account.hand_over(&own, engine, receiver).map(ReadOutcome::NextDocument),
            None => Err(self.windows.locate_in_held(fault, following)),
        }
    }
}

/// Reads the text that is held before a fault, as if the input ended there. So legal text is
/// delivered, and an earlier fault in a cut token wins, just as if the token had come whole.
///
/// If that text begins the next document of a series, as in `<a/><?xml `, the fault is that
/// document's. Then the result is what still belongs to this one.
pub(super) fn read_before_fault<'v>(
    held: &View<'v>,
    engine: &mut Engine,
    receiver: &mut dyn Receiver,
) -> Result<Option<View<'v>>, Halt> {
    loop {
        match engine.run(held, Outline::verbatim(held.text), receiver) {
            // One token is held at most, so there is little to go on with.
            Ok(RunOutcome::Paused) => {}
            Ok(RunOutcome::NextDocument(at)) => {
                return Ok(Some(View { text: &held.text[..at], ..held.clone() }));
            }
            Err(earlier) if !earlier.is_cut() => return Err(earlier),
            Ok(RunOutcome::Used(_) | RunOutcome::Suspect(_)) | Err(_) => return Ok(None),
        }
    }
}
