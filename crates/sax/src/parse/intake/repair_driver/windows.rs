//! Gives the engine the text that needs no mending, and finds out why it has stopped.

use super::patches::Question;
use super::{RepairDriver, Task, Turn};
use crate::event::{Beyond, TextFacts, View};
use crate::parse::engine::{Engine, RunOutcome};
use crate::parse::intake::Account;
use crate::parse::receiver::Receiver;
use crate::parse::windows::TooLong;
use crate::repair::{Ahead, DocumentPhase, NeedMore, Trouble, may_be_other_encoding};
use crate::report::{ErrorKind, Halt, Limit};
use crate::syntax::{LineEnds, boundary_below, is_name_start};
use crate::token::{Scan, WINDOW};

/// So many bytes at the front of the text.
#[derive(Clone, Copy)]
pub(super) struct RepairWindow {
    len: usize,
    facts: TextFacts,
    /// Whether it ends where the lookout wanted.
    ends_at_stop: bool,
}

fn ask(trouble: Trouble) -> Result<Turn, Halt> {
    Ok(Turn::Next(Task::Ask(Question::new(trouble, None))))
}

/// Where mending can begin. There is no such place after a limit or a handler's error, or inside the
/// DOCTYPE or an entity.
fn mendable_from(halt: &Halt, engine: &Engine) -> Option<usize> {
    let is_malformed = halt.fatal_kind().is_some_and(ErrorKind::is_malformed);
    if is_malformed && engine.phase().is_some() { halt.undelivered_from() } else { None }
}

impl RepairDriver {
    pub(super) fn next_window(
        &mut self,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let rest = self.text.rest().text;
        if rest.is_empty() && self.has_all {
            return self.end(account, engine, receiver);
        } else if rest.is_empty() {
            return Ok(Turn::Starved(Task::Window));
        }
        if engine.may_end_for_next() && self.starts_with_flaw() {
            match may_be_other_encoding(Ahead::new(rest, self.has_all)) {
                Ok(true) => {
                    return self.hand_over(0, account, engine, receiver).map(Turn::Ended);
                }
                Ok(false) => {}
                Err(NeedMore) => return Ok(Turn::Starved(Task::Window)),
            }
        }
        // Any character fits in four bytes.
        let longest = self.window_len.min(self.settings.limits.max_token_bytes.max(4));
        let mut len = boundary_below(rest, self.text.clean_len().min(longest));
        if len == 0 || self.mender.knows_as_broken(rest, engine.phase()) {
            return ask(Trouble::Fault);
        }
        let position = self.text.position();
        let cleared = self.lookout.cleared(position);
        let mut stop = None;
        match engine.phase() {
            Some(DocumentPhase::BeforeRoot) if rest.starts_with("<!") && cleared == 0 => {
                return ask(Trouble::Suspicion);
            }
            // One token at a time, so that no DOCTYPE is read unseen.
            Some(DocumentPhase::BeforeRoot) if rest.starts_with('<') => {
                len = Scan::of(&rest[..len], engine.region()).1.unwrap_or(len);
            }
            Some(DocumentPhase::BeforeRoot) => len = rest[..len].find('<').unwrap_or(len),
            Some(DocumentPhase::InCdata) if cleared == 0 => return ask(Trouble::Section),
            Some(DocumentPhase::InCdata) if cleared < rest.len() || !self.has_all => {
                stop = Some(cleared)
            }
            Some(DocumentPhase::InContent) => {
                let is_document = account.role() == crate::decode::Role::Document;
                self.lookout.learn_root(|| {
                    if is_document { engine.open_names().next_back() } else { None }
                });
                if cleared == 0 && self.lookout.is_end_of_root(rest.as_bytes()) {
                    if engine.depth() == 1 {
                        return ask(Trouble::EndOfRoot);
                    }
                    self.lookout.clear(position, 1);
                }
                stop = self.lookout.stop_in(&rest[..len], position);
            }
            // A window in the DOCTYPE ends with the token that it begins with, so that it never
            // reaches into the content.
            None => len = Scan::of(&rest[..len], engine.region()).1.unwrap_or(len),
            Some(DocumentPhase::InCdata | DocumentPhase::AfterRoot) => {}
        }
        let ends_at_stop = stop.is_some_and(|stop| stop <= len);
        let text = &rest[..stop.unwrap_or(len).min(len)];
        self.outliner.prepare(text);
        let facts = TextFacts::of(text, LineEnds::of(self.tracker.version));
        self.run_window(
            RepairWindow { len: text.len(), facts, ends_at_stop },
            account,
            engine,
            receiver,
        )
    }

    /// Whether the text has a flaw at its start, or right after a `<` there.
    fn starts_with_flaw(&self) -> bool {
        let rest = self.text.rest().text;
        let clean = &rest[..self.text.clean_len()];
        clean.len() < rest.len() && matches!(clean, "" | "<")
    }

    pub(super) fn run_window(
        &mut self,
        window: RepairWindow,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let piece = self.text.rest().split_at(window.len).0;
        let view = View::new(piece, &self.tracker, Beyond::MoreInput).knowing(window.facts);
        let (used, question) = match engine.run(&view, self.outliner.outline(piece.text), receiver)
        {
            Ok(RunOutcome::Paused) => return Ok(Turn::Paused(Task::Resume(window))),
            Ok(RunOutcome::Used(used)) => (used, None),
            // As in `<p>one<br>two</p>`, where the `br` is well-formed so far.
            Ok(RunOutcome::Suspect(tag)) => (tag, Some(Question::new(Trouble::Suspicion, None))),
            // As in `<a/><?xml version='1.0'?><b/>`, in a series.
            Ok(RunOutcome::NextDocument(at)) => {
                return self.hand_over(at, account, engine, receiver).map(Turn::Ended);
            }
            // As in `<a>Fish & chips</a>`.
            Err(halt) => {
                let Some(from) = mendable_from(&halt, engine) else { return Err(halt) };
                let after_bracket = piece.text[from..].strip_prefix('<');
                let is_start_tag =
                    after_bracket.is_some_and(|name| name.starts_with(is_name_start));
                engine
                    .forget_token(is_start_tag && engine.phase() != Some(DocumentPhase::AfterRoot));
                (from, Some(Question::new(Trouble::Fault, Some(halt))))
            }
        };
        engine.leave_window(&view);
        self.pass(used, account);
        if let Some(question) = question {
            Ok(Turn::Next(Task::Ask(question)))
        } else if used > 0 {
            self.window_len = (2 * self.window_len).min(WINDOW);
            Ok(Turn::Next(Task::Window))
        } else {
            // The window ends inside its first token, as `<a href='` does.
            self.after_cut_token(window, account, engine, receiver)
        }
    }

    /// The engine could use nothing of the window.
    fn after_cut_token(
        &mut self,
        window: RepairWindow,
        account: &mut Account,
        engine: &mut Engine,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let rest = self.text.rest().text;
        if window.ends_at_stop && engine.phase() == Some(DocumentPhase::InCdata) {
            // The engine holds back a `]` until it sees what follows.
            return ask(Trouble::Section);
        }
        if window.ends_at_stop {
            // What the lookout took for markup lies inside a token, as in `<!-- <![CDATA[ -->`.
            let token_len = Scan::of(rest, engine.region()).1.unwrap_or(rest.len());
            self.lookout.clear(self.text.position(), token_len.max(window.len));
            return Ok(Turn::Next(Task::Window));
        }
        let is_full = rest[window.len..].chars().next().is_some_and(|next| {
            window.len + next.len_utf8() > self.settings.limits.max_token_bytes.max(4)
        });
        if is_full && window.len < self.text.clean_len() {
            let what = TooLong::of(&Scan::of(&rest[..window.len], engine.region()).0).what;
            let fault = self.limits_error(Limit::TokenBytes, 0, what);
            self.abort(fault, window.len, account, engine, receiver).map(Turn::Ended)
        } else if self.window_len < self.text.clean_len() {
            self.window_len *= 2;
            Ok(Turn::Next(Task::Window))
        } else if window.len < rest.len() || self.has_all {
            engine.forget_token(false);
            // A comment with no end has seemed to hold all the rest, which the lookout has passed.
            if engine.phase() == Some(DocumentPhase::InContent) {
                self.lookout.clear(self.text.position(), 0);
            }
            ask(Trouble::Fault)
        } else {
            Ok(match Scan::of(rest, engine.region()) {
                (scan, None) => Turn::Starved(Task::Wait(scan, window.len)),
                (_, Some(_)) => Turn::Starved(Task::Window),
            })
        }
    }

    /// Moves past text that the engine has read as it is.
    pub(super) fn pass(&mut self, len: usize, account: &mut Account) {
        let piece = self.text.rest();
        account.add(&[], &piece.text[..len]);
        self.tracker.retire(piece, len);
        self.text.pass(len);
    }

    pub(super) fn wait(&mut self, mut scan: Scan, scanned: usize) -> Turn {
        let rest = self.text.rest().text;
        let is_decided = self.has_all
            || self.text.clean_len() < rest.len()
            || rest.len() > self.settings.limits.max_token_bytes;
        if is_decided || scan.feed(&rest[scanned..]).is_some() {
            Turn::Next(Task::Window)
        } else {
            Turn::Starved(Task::Wait(scan, rest.len()))
        }
    }
}
