//! Drives the engine when repair is on.
//!
//! The engine reads the decoded text in windows, as ever. Where it stops at a fault or a flaw, the
//! mender is asked, and the engine reads its patch instead. The mended text counts as the document's,
//! so that is what a writer preserves; only lines, columns and bytes stay those of the input.
//!
//! | Part | Job |
//! |---|---|
//! | `windows` | gives the engine the text that needs no mending |
//! | `lookout` | ends a window where a fault would show too late |
//! | `patches` | asks the mender, and has its answer read |
//! | `reporter`, `surroundings` | what the handler and the mender are told |

mod lookout;
mod patches;
mod reporter;
mod surroundings;
mod windows;

use std::sync::Arc;

use self::lookout::Lookout;
use self::patches::Question;
use self::reporter::{DroppedRest, RepairReporter};
use self::surroundings::is_malformed_input;
use self::windows::RepairWindow;
use super::strict::read_before_fault;
use super::{Account, ReadOutcome, Repairing};
use crate::decode::{BLOCK, Piece, Tracker};
use crate::event::{Beyond, View};
use crate::handler::ContentHandler;
use crate::parse::Settings;
use crate::parse::engine::Engine;
use crate::parse::receiver::Receiver;
use crate::repair::{Decoded, HeadInput, LenientDecoder, MendedHead, Mender, NeedMore, mend_head};
use crate::report::{EntityIds, Halt, Limit, Location};
use crate::token::{Outliner, Scan, WINDOW};

/// Up to so much waiting text, the mender is asked again whenever more comes.
const SHORT_WAIT: usize = 1024;

/// What comes next.
enum Task {
    /// The head, which was last tried on so many bytes.
    Head(usize),
    Window,
    /// To go on in a window after a pause.
    Resume(RepairWindow),
    /// To wait for the end of a token, of which so much has been scanned.
    Wait(Scan, usize),
    Ask(Question),
    /// To read a patch, after which the input goes on at a location.
    Patch(String, Location),
    Drop(DroppedRest),
    Done,
}

/// What one task has come to.
enum Turn {
    Next(Task),
    /// The task cannot go on without more text.
    Starved(Task),
    Paused(Task),
    Ended(ReadOutcome),
}

struct RepairDriver {
    settings: Settings,
    task: Task,
    is_paused: bool,
    tracker: Tracker,
    decoder: Option<LenientDecoder>,
    text: Decoded,
    /// Whether all the input has been decoded.
    has_all: bool,
    window_len: usize,
    outliner: Outliner,
    lookout: Lookout,
    mender: Mender,
    reporter: RepairReporter,
}

/// Asking again only when the text has grown by a part keeps the time linear.
fn is_worth_asking(len: usize, last_asked: usize) -> bool {
    len < SHORT_WAIT || len >= last_asked + last_asked / 8
}

pub(in crate::parse) fn start_repairing(
    settings: &Settings,
    ids: Option<Arc<EntityIds>>,
    engine: &mut Engine,
) -> Box<dyn Repairing> {
    engine.start_watch();
    Box::new(RepairDriver {
        settings: settings.clone(),
        task: Task::Head(0),
        is_paused: false,
        tracker: Tracker::new(ids),
        decoder: None,
        text: Decoded::new(settings.limits.max_repairs),
        has_all: false,
        window_len: WINDOW,
        outliner: Outliner::default(),
        lookout: Lookout::new(settings),
        mender: Mender::default(),
        reporter: RepairReporter::new(settings),
    })
}

impl Repairing for RepairDriver {
    fn restart(&mut self, tracker: Tracker, engine: &mut Engine) {
        engine.start_watch();
        self.task = Task::Window;
        self.is_paused = false;
        self.decoder = Some(LenientDecoder::new(tracker.encoding, tracker.version));
        self.tracker = tracker;
        self.text = Decoded::new(self.settings.limits.max_repairs);
        self.has_all = false;
        self.lookout = Lookout::new(&self.settings);
        self.mender = Mender::default();
    }

    fn trust_root(&mut self) {
        self.lookout.trust_root();
    }

    fn is_paused(&self) -> bool {
        self.is_paused
    }

    fn tracker(&self) -> &Tracker {
        &self.tracker
    }

    fn tracker_mut(&mut self) -> &mut Tracker {
        &mut self.tracker
    }

    fn read(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<ReadOutcome, Halt> {
        self.is_paused = false;
        loop {
            let turn = match std::mem::replace(&mut self.task, Task::Done) {
                Task::Head(tried) => self.head(bytes, last, tried, account, engine, receiver)?,
                Task::Window => self.next_window(account, engine, receiver)?,
                Task::Resume(window) => self.run_window(window, account, engine, receiver)?,
                Task::Wait(scan, scanned) => self.wait(scan, scanned),
                Task::Ask(question) => self.ask(question, account, engine, receiver)?,
                Task::Patch(text, after) => {
                    self.run_patch(text, after, account, engine, receiver)?
                }
                Task::Drop(rest) => self.drop_rest(rest, account, engine, receiver)?,
                Task::Done => Turn::Ended(ReadOutcome::Stopped),
            };
            match turn {
                Turn::Next(task) => self.task = task,
                Turn::Ended(progress) => return Ok(progress),
                Turn::Paused(task) => {
                    self.task = task;
                    self.is_paused = true;
                    return Ok(ReadOutcome::Stopped);
                }
                Turn::Starved(task)
                    if account.has_started() && account.room() == 0 && !bytes.is_empty() =>
                {
                    match self.give_up_asking(task, engine) {
                        Some(task) => self.task = task,
                        None => {
                            let len = self.text.rest().text.len();
                            let fault = self.limits_error(Limit::InputBytes, len, "the input");
                            return self.abort(fault, len, account, engine, receiver);
                        }
                    }
                }
                Turn::Starved(task) => {
                    self.task = task;
                    if !self.decode(bytes, last, account) {
                        return Ok(ReadOutcome::Stopped);
                    }
                }
            }
        }
    }
}

impl RepairDriver {
    /// Decodes one more block, and gives whether there is anything new.
    fn decode(&mut self, bytes: &mut &[u8], last: bool, account: &mut Account) -> bool {
        let Some(decoder) = &mut self.decoder else { return false };
        if self.has_all || bytes.is_empty() && !last {
            return false;
        }
        let (block, rest) = bytes.split_at(account.allowed(bytes).len().min(BLOCK));
        *bytes = rest;
        self.has_all = last && rest.is_empty();
        decoder.decode(block, self.has_all, &mut self.text);
        account.add(block, "");
        true
    }

    fn limits_error(&self, limit: Limit, at: usize, what: &str) -> Halt {
        self.settings.limits.exceeded(limit, at, what)
    }

    fn locate(&self, fault: Halt) -> Halt {
        View::new(self.text.rest(), &self.tracker, Beyond::EndOfInput).locate_halt(fault, 0)
    }

    /// Ends the document at a limit, just as a strict parser that holds `held_len` bytes would.
    #[cold]
    fn abort(
        &mut self,
        fault: Halt,
        held_len: usize,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<ReadOutcome, Halt> {
        let held = self.text.rest().split_at(held_len.min(self.text.clean_len())).0;
        let held = View::new(held, &self.tracker, Beyond::EndOfInput);
        // A fault in the held text might have been mended, so the limit is what counts.
        let own = match read_before_fault(&held, engine, receiver) {
            Err(halt) if halt.fatal_kind().is_some_and(|kind| kind.is_malformed()) => None,
            read => read?,
        };
        match own.map(|own| own.text.len()) {
            Some(len) => self.hand_over(len, account, engine, receiver),
            None => Err(self.locate(fault)),
        }
    }

    fn head(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        tried: usize,
        account: &mut Account,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Result<Turn, Halt> {
        if !last && !is_worth_asking(bytes.len(), tried) {
            return Ok(Turn::Starved(Task::Head(tried)));
        }
        let input = HeadInput {
            bytes,
            last,
            given: account.given(),
            role: account.role(),
            is_in_series: self.settings.several_documents,
            max_token_bytes: self.settings.limits.max_token_bytes,
            room: account.room(),
            is_malformed: &|start| is_malformed_input(start, account.given(), &self.settings),
        };
        let MendedHead { text, meaning, len, original, notes } = match mend_head(&input) {
            Ok(head) => head,
            Err(NeedMore) => return Ok(Turn::Starved(Task::Head(bytes.len()))),
        };
        if let Ok((_, encoding)) = &meaning {
            self.tracker.encoding = *encoding;
        }
        let view = View::new(Piece::new(&text), &self.tracker, Beyond::MoreInput);
        account.start(&view, len, meaning, engine, handler)?;

        let document = engine.document();
        let notes = notes.into_iter().map(|note| (note, None));
        let original = Piece::new(&original);
        let after = self.reporter.report_all(original, notes, &self.tracker, document, handler)?;
        self.tracker.retire(Piece::new(&text), text.len());
        self.tracker.start_at(after.position(), account.input_len());
        self.tracker.version = document.version;
        *bytes = &bytes[len..];
        self.decoder = Some(LenientDecoder::new(document.encoding, document.version));
        Ok(Turn::Next(Task::Window))
    }

    /// Ends the document of a series after `len` more bytes of text, which the engine has read.
    fn hand_over(
        &mut self,
        len: usize,
        account: &mut Account,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Result<ReadOutcome, Halt> {
        self.pass(len, account);
        let start = self.finish(account, engine, handler)?;
        Ok(ReadOutcome::NextDocument(Box::new(start)))
    }

    /// Ends the document where the tracker stands, and gives that place.
    fn finish(
        &mut self,
        account: &mut Account,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Result<Location, Halt> {
        if self.reporter.has_reported() {
            engine.note_dropped_text();
        }
        // The bytes that were recorded reach beyond a document of a series.
        if self.reporter.has_reported() || self.settings.several_documents {
            account.take_bytes_from_text();
        }
        let view = View::new(Piece::new(""), &self.tracker, Beyond::EndOfInput);
        account.finish(&view, engine, handler)?;
        Ok(view.point(0, 0))
    }
}
