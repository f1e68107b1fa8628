//! Asks the mender about the text at which the engine has stopped, and has its answer read.

use super::reporter::DroppedRest;
use super::surroundings::Around;
use super::{RepairDriver, Task, Turn, is_worth_asking};
use crate::decode::{BLOCK, Piece};
use crate::event::{Beyond, View};
use crate::handler::ContentHandler;
use crate::parse::engine::{Engine, RunOutcome};
use crate::parse::intake::{Account, ReadOutcome};
use crate::parse::receiver::Receiver;
use crate::repair::{Ahead, Answer, DocumentPhase, Mender, NeedMore, Patch, Trouble};
use crate::report::{Halt, Limit, Location, broken, malformed};
use crate::syntax::first_illegal_char;
use crate::token::Outline;

/// Faults come in flocks, so after one the windows start this small, and then double.
const FIRST_WINDOW: usize = 256;

pub(super) struct Question {
    trouble: Trouble,
    /// The parser's own error, if it has one.
    error: Option<Halt>,
    /// So many bytes were too few for the mender when it was last asked.
    tried: usize,
}

impl Question {
    pub(super) fn new(trouble: Trouble, error: Option<Halt>) -> Self {
        Question { trouble, error, tried: 0 }
    }
}

impl RepairDriver {
    fn around<'a>(
        &self,
        engine: &'a Engine,
        settings: &'a crate::parse::Settings,
    ) -> Option<Around<'a>> {
        Around::of(engine, settings, self.text.position(), self.reporter.room())
    }

    pub(super) fn ask(
        &mut self,
        question: Question,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let rest = self.text.rest().text;
        let max_token_bytes = self.settings.limits.max_token_bytes;
        let is_too_long = rest.len() > max_token_bytes.saturating_add(2 * BLOCK);
        // What the mender has looked through and remembers costs nothing again.
        let settled = self.mender.settled_len(self.text.position()).min(question.tried);
        let must_ask = self.has_all || is_too_long && !self.mender.looks_far();
        if !must_ask && !is_worth_asking(rest.len() - settled, question.tried - settled) {
            return Ok(Turn::Starved(Task::Ask(question)));
        }
        let ahead = Ahead::new(rest, self.has_all);
        let answer = match self.around(engine, &self.settings) {
            Some(around) => {
                self.mender.mend(question.trouble, ahead, self.text.clean_len(), &around)
            }
            None => Ok(Answer::Hopeless),
        };
        match answer {
            Err(NeedMore) if !is_too_long || self.mender.looks_far() => {
                Ok(Turn::Starved(Task::Ask(Question { tried: rest.len(), ..question })))
            }
            // The engine will find by itself that the token is too long.
            Err(NeedMore) if question.trouble != Trouble::Fault => {
                Ok(Turn::Next(self.accept(question.trouble, 1, engine)))
            }
            Ok(Answer::Patch(patch)) if patch.len() <= max_token_bytes => {
                self.take_patch(patch, question.error, engine, receiver)
            }
            Err(NeedMore) | Ok(Answer::Patch(_)) => {
                let fault = self.limits_error(Limit::TokenBytes, 0, "the markup that starts here");
                self.abort(fault, 0, account, engine, receiver).map(Turn::Ended)
            }
            Ok(Answer::Sound(len)) => Ok(Turn::Next(self.accept(question.trouble, len, engine))),
            Ok(Answer::Nests { name, sound_len }) => {
                if let Some(watch) = engine.watch_mut() {
                    watch.allow_nesting(&name);
                }
                Ok(Turn::Next(self.accept(question.trouble, sound_len, engine)))
            }
            Ok(Answer::DropRest(kind)) => {
                Ok(Turn::Next(Task::Drop(DroppedRest::new(kind, &self.tracker))))
            }
            Ok(Answer::Hopeless) => Err(question.error.unwrap_or_else(|| {
                let message = "the DOCTYPE is cut or damaged here, and is too long to mend";
                self.locate(malformed(self.text.clean_len(), message))
            })),
        }
    }

    /// Lets the engine read what was only suspected, and whatever else starts within `len` bytes.
    fn accept(&mut self, trouble: Trouble, len: usize, engine: &mut Engine) -> Task {
        let is_at_tag =
            trouble == Trouble::Suspicion && engine.phase() != Some(DocumentPhase::BeforeRoot);
        match engine.watch_mut() {
            Some(watch) if is_at_tag => watch.pass_until(self.tracker.text_offset + len as u64),
            _ => self.lookout.clear(self.text.position(), len),
        }
        self.window_len = self.window_len.min(2 * len.max(FIRST_WINDOW));
        Task::Window
    }

    /// No more input is allowed. What was only suspected is then read as a strict parser reads it.
    pub(super) fn give_up_asking(&mut self, task: Task, engine: &mut Engine) -> Option<Task> {
        let Task::Ask(Question { trouble, .. }) = task else { return None };
        let len = self.text.rest().text.len();
        match trouble {
            Trouble::Fault => None,
            Trouble::Section if self.lookout.cleared(self.text.position()) >= len => None,
            _ => Some(self.accept(trouble, len, engine)),
        }
    }

    fn take_patch(
        &mut self,
        mut patch: Patch,
        error: Option<Halt>,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let len = patch.len();
        let broken_text = self.text.rest().split_at(len).0;
        let after = {
            let mut flaws = self.text.flaws_within(len).peekable();
            let mut notes = patch.take_notes().into_iter().peekable();
            if flaws.peek().is_none() && notes.peek().is_none() {
                if let Some(error) = error {
                    return Err(error);
                } else if len == 0 {
                    return Err(broken("a patch changes or passes something").into());
                }
            }
            let in_order = std::iter::from_fn(|| match (flaws.peek(), notes.peek()) {
                (Some((flaw, _)), Some(note)) if flaw.range.start <= note.range.start => {
                    flaws.next()
                }
                (_, Some(_)) => notes.next().map(|note| (note, None)),
                (_, None) => flaws.next(),
            });
            let document = engine.document();
            self.reporter.report_all(broken_text, in_order, &self.tracker, document, receiver)?
        };
        let mut text = patch.apply(broken_text.text);
        let version = self.tracker.version;
        if first_illegal_char(&text, version).is_some() {
            text.retain(|letter| {
                first_illegal_char(letter.encode_utf8(&mut [0; 4]), version).is_none()
            });
        }
        self.text.pass(len);
        self.window_len = FIRST_WINDOW;
        Ok(Turn::Next(Task::Patch(text, after)))
    }

    pub(super) fn run_patch(
        &mut self,
        text: String,
        after: Location,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let piece = Piece::new(&text);
        self.tracker.set_end_of_patched(Some(after.range.start));
        // A patch is whole, so nothing of it may be held back.
        let view = View::new(piece, &self.tracker, Beyond::EndOfInput);
        match engine.run(&view, Outline::verbatim(&text), receiver)? {
            RunOutcome::Paused => return Ok(Turn::Paused(Task::Patch(text, after))),
            RunOutcome::Used(used) if used == text.len() => engine.leave_window(&view),
            RunOutcome::Used(_) | RunOutcome::Suspect(_) | RunOutcome::NextDocument(_) => {
                return Err(broken("a patch is read whole").into());
            }
        }
        account.add(&[], &text);
        self.tracker.retire(piece, text.len());
        self.tracker.set_end_of_patched(None);
        self.tracker.start_at(after.position(), after.range.start);
        Ok(Turn::Next(Task::Window))
    }

    pub(super) fn drop_rest(
        &mut self,
        mut dropped: DroppedRest,
        account: &mut Account,
        engine: &mut Engine,
        handler: &mut dyn ContentHandler,
    ) -> Result<Turn, Halt> {
        let rest = self.text.rest();
        // A CR waits for its LF, so that the two count as one line end.
        let held = usize::from(!self.has_all && rest.text.ends_with('\r'));
        let rest = rest.split_at(rest.text.len() - held).0;
        let len = rest.text.len();
        let after = self.tracker.starting_at(rest, 0).locate(rest, len, len..len);
        dropped.extend(rest.text, account.input_len());
        self.tracker.start_at(after.position(), account.input_len());
        self.text.pass(len);
        if !self.has_all {
            return Ok(Turn::Starved(Task::Drop(dropped)));
        }
        self.reporter.report(&dropped.into_repair(), engine.document(), handler)?;
        Ok(Turn::Next(Task::Window))
    }

    /// All the text has been read.
    pub(super) fn end(
        &mut self,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        match self.around(engine, &self.settings).and_then(|around| Mender::closers(&around)) {
            Some(patch) => self.take_patch(patch, None, engine, receiver),
            None => {
                self.finish(account, engine, receiver).map(|_| Turn::Ended(ReadOutcome::Stopped))
            }
        }
    }
}
