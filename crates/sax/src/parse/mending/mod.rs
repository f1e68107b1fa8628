//! Drives the engine when repair is on.
//!
//! The engine reads the decoded text in windows, as ever. Where it stops at a fault or a flaw, the
//! mender is asked, and the engine reads its patch instead. The mended text counts as the document's,
//! so that is what a writer preserves; only lines, columns and bytes stay those of the input.

mod reporter;
mod surroundings;

use self::reporter::Reporter;
use self::surroundings::{Around, is_malformed};
use super::Settings;
use super::engine::{Engine, Run};
use crate::decode::{BLOCK, Given, Piece, Role, Tracker};
use crate::event::{Beyond, Recording, Survey, View};
use crate::handler::{ContentHandler, Receiver};
use crate::repair::{
    Ahead, Answer, Decoded, LenientDecoder, MendedHead, Mender, NeedMore, Patch, Stand, Trouble,
    mend_head,
};
use crate::report::{ErrorKind, Flow, Halt, Limit, Location, Repair, broken};
use crate::syntax::{LineEnds, first_illegal_char};
use crate::token::{Outline, Outliner, Scan, WINDOW};

/// Faults come in flocks, so after one the windows start this small, and then double.
const FIRST_WINDOW: usize = 256;

/// Up to so much waiting text, the mender is asked again whenever more comes.
const SHORT_WAIT: usize = 1024;

pub(super) enum Progress {
    /// It needs more input, the handler wants a pause, or the document has ended.
    Stopped,
    NextDocument(Location),
}

/// What comes next.
enum Task {
    /// The head, which was last tried on so many bytes.
    Head(usize),
    Window,
    /// To go on in a window of this length.
    Resume(usize, Survey),
    /// To wait for the end of a token, of which so much has been scanned.
    Wait(Scan, usize),
    /// To ask the mender, who last found so many bytes too few. With the parser's own error, if it has one.
    Ask(Trouble, Option<Halt>, usize),
    /// To read a patch, after which the input goes on at a location.
    Patch(String, Location),
    /// To drop all the rest, as one repair.
    Drop(Repair),
    Done,
}

/// What one task has come to.
enum Turn {
    Next(Task),
    /// The task cannot go on without more text.
    Starved(Task),
    Paused(Task),
    Ended(Progress),
}

pub(super) struct Mending {
    settings: Settings,
    role: Role,
    given: Given,
    task: Task,
    is_paused: bool,
    decoder: Option<LenientDecoder>,
    text: Decoded,
    /// Whether all the input has been decoded, and how many bytes so far.
    has_all: bool,
    input_len: u64,
    window_len: usize,
    outliner: Outliner,
    /// The offset of a DOCTYPE that the mender has found sound.
    sound_doctype: Option<u64>,
    mender: Mender,
    reporter: Reporter,
    recording: Option<Box<Recording>>,
}

/// Asking again only when the text has grown by a part keeps the time linear.
fn is_worth_asking(len: usize, last_asked: usize) -> bool {
    len < SHORT_WAIT || len >= last_asked + last_asked / 8
}

impl Mending {
    pub(super) fn new(settings: &Settings, role: Role, given: Given) -> Self {
        Mending {
            settings: settings.clone(),
            role,
            given,
            task: Task::Head(0),
            is_paused: false,
            decoder: None,
            text: Decoded::default(),
            has_all: false,
            input_len: 0,
            window_len: WINDOW,
            outliner: Outliner::default(),
            sound_doctype: None,
            mender: Mender::default(),
            reporter: Reporter::new(settings),
            recording: None,
        }
    }

    pub(super) fn is_paused(&self) -> bool {
        self.is_paused
    }

    pub(super) fn has_started(&self) -> bool {
        self.decoder.is_some()
    }

    /// Takes bytes from the front, for as long as it needs them.
    pub(super) fn read<R: Receiver + ?Sized>(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        engine: &mut Engine,
        tracker: &mut Tracker,
        receiver: &mut R,
    ) -> Result<Progress, Halt> {
        self.is_paused = false;
        loop {
            let turn = match std::mem::replace(&mut self.task, Task::Done) {
                Task::Head(tried) => {
                    self.head(bytes, last, tried, engine, tracker, receiver.as_dyn())?
                }
                Task::Window => self.next_window(engine, tracker, receiver)?,
                Task::Resume(len, survey) => {
                    self.run_window(len, survey, engine, tracker, receiver)?
                }
                Task::Wait(scan, scanned) => self.wait(scan, scanned),
                Task::Ask(trouble, error, tried) => {
                    self.ask(trouble, error, tried, engine, tracker, receiver.as_dyn())?
                }
                Task::Patch(text, after) => {
                    self.run_patch(text, after, engine, tracker, receiver.as_dyn())?
                }
                Task::Drop(repair) => self.drop_rest(repair, engine, tracker, receiver.as_dyn())?,
                Task::Done => Turn::Ended(Progress::Stopped),
            };
            match turn {
                Turn::Next(task) => self.task = task,
                Turn::Ended(progress) => return Ok(progress),
                Turn::Paused(task) => {
                    self.task = task;
                    self.is_paused = true;
                    return Ok(Progress::Stopped);
                }
                Turn::Starved(task) => {
                    self.task = task;
                    if !self.decode(bytes, last, tracker)? {
                        return Ok(Progress::Stopped);
                    }
                }
            }
        }
    }

    /// Decodes one more block, and gives whether there is anything new.
    fn decode(&mut self, bytes: &mut &[u8], last: bool, tracker: &Tracker) -> Result<bool, Halt> {
        let Some(decoder) =
            self.decoder.as_mut().filter(|_| !self.has_all && (last || !bytes.is_empty()))
        else {
            return Ok(false);
        };
        let room = self.settings.limits.max_input_bytes.saturating_sub(self.input_len);
        if room == 0 && !bytes.is_empty() {
            return Err(self.exceeded(
                Limit::InputBytes,
                self.text.rest().text.len(),
                "the input",
                tracker,
            ));
        }
        let (block, rest) = bytes.split_at(room.min(bytes.len().min(BLOCK) as u64) as usize);
        *bytes = rest;
        self.input_len += block.len() as u64;
        self.has_all = last && rest.is_empty();
        decoder.decode(block, self.has_all, &mut self.text);
        self.recording.iter_mut().for_each(|it| it.add(block, ""));
        Ok(true)
    }

    fn exceeded(&self, limit: Limit, at: usize, what: &str, tracker: &Tracker) -> Halt {
        View::new(self.text.rest(), tracker, Beyond::MoreInput)
            .locate_halt(self.settings.limits.exceeded(limit, at, what), 0)
    }

    fn head(
        &mut self,
        bytes: &mut &[u8],
        last: bool,
        tried: usize,
        engine: &mut Engine,
        tracker: &mut Tracker,
        handler: &mut dyn ContentHandler,
    ) -> Result<Turn, Halt> {
        let mend = || {
            mend_head(bytes, last, &self.given, self.role, &|start| {
                is_malformed(start, &self.settings)
            })
        };
        let MendedHead { text, meaning, len, original, notes } =
            match (last || is_worth_asking(bytes.len(), tried)).then(mend) {
                Some(Ok(head)) => head,
                Some(Err(NeedMore)) => return Ok(Turn::Starved(Task::Head(bytes.len()))),
                None => return Ok(Turn::Starved(Task::Head(tried))),
            };
        tracker.encoding = meaning.as_ref().map_or(tracker.encoding, |it| it.1);
        let (piece, start) = (Piece::new(&original), tracker.byte_offset());
        let (repairs, mut after) =
            self.reporter.locate(piece, notes.into_iter().map(|it| (it, None)).collect(), tracker);
        after.range.start = start + len as u64;
        let view = View::new(Piece::new(&text), tracker, Beyond::MoreInput);
        engine.start(&view, meaning, handler).map_err(|halt| view.locate_halt(halt, 0))?;
        let document = engine.document();
        self.reporter.report(&repairs, document, handler)?;
        tracker.retire(Piece::new(&text), text.len());
        tracker.start_at(after.position(), after.range.start);
        tracker.version = document.version;
        *bytes = &bytes[len..];
        self.input_len = after.range.start;
        self.decoder = Some(LenientDecoder::new(document.encoding, document.version));
        self.recording = self
            .settings
            .keep_source
            .then(|| Box::new(Recording::new(&text, document, self.settings.supplied.clone())));
        Ok(Turn::Next(Task::Window))
    }

    fn next_window<R: Receiver + ?Sized>(
        &mut self,
        engine: &mut Engine,
        tracker: &mut Tracker,
        receiver: &mut R,
    ) -> Result<Turn, Halt> {
        let rest = self.text.rest().text;
        if rest.is_empty() {
            return if self.has_all {
                self.end(engine, tracker, receiver.as_dyn())
            } else {
                Ok(Turn::Starved(Task::Window))
            };
        }
        let most = self
            .text
            .clean_len()
            .min(self.window_len)
            .min(self.settings.limits.max_token_bytes.max(4));
        let mut len = (0..=most).rfind(|&at| rest.is_char_boundary(at)).unwrap_or(0);
        if engine.stand() == Some(Stand::BeforeRoot) && len > 0 {
            if rest.starts_with("<!") && self.sound_doctype != Some(tracker.text_offset) {
                return Ok(Turn::Next(Task::Ask(Trouble::Suspicion, None, 0)));
            }
            // One token at a time, so that no DOCTYPE is read unseen.
            len = match rest.starts_with('<') {
                true => Scan::of(&rest[..len], engine.region()).1.unwrap_or(len),
                false => rest[..len].find('<').unwrap_or(len),
            };
        }
        if len == 0 || self.mender.knows_as_broken(rest, engine.stand()) {
            return Ok(Turn::Next(Task::Ask(Trouble::Fault, None, 0)));
        }
        self.outliner.prepare(&rest[..len]);
        self.run_window(
            len,
            Survey::of(&rest[..len], LineEnds::of(tracker.version)),
            engine,
            tracker,
            receiver,
        )
    }

    fn run_window<R: Receiver + ?Sized>(
        &mut self,
        len: usize,
        survey: Survey,
        engine: &mut Engine,
        tracker: &mut Tracker,
        receiver: &mut R,
    ) -> Result<Turn, Halt> {
        let piece = self.text.rest().split_at(len).0;
        let view = View::new(piece, tracker, Beyond::MoreInput).knowing(survey);
        let (used, error) = match engine.run(&view, self.outliner.outline(piece.text), receiver) {
            Ok(Run::Paused) => return Ok(Turn::Paused(Task::Resume(len, survey))),
            Ok(Run::Used(used)) => (used, None),
            Ok(Run::NextDocument(at)) => {
                self.pass(at, tracker);
                return self
                    .finish(engine, tracker, receiver.as_dyn())
                    .map(|start| Turn::Ended(Progress::NextDocument(start)));
            }
            Err(halt) => {
                let is_mendable = halt.fatal_kind().is_some_and(ErrorKind::is_malformed)
                    && engine.stand().is_some();
                let Some(from) = tracker.refused_from.take().filter(|_| is_mendable) else {
                    return Err(halt);
                };
                let is_start_tag = piece.text[from..]
                    .strip_prefix('<')
                    .is_some_and(|it| it.starts_with(crate::syntax::is_name_start));
                engine.forget_token(is_start_tag && engine.stand() != Some(Stand::AfterRoot));
                (from, Some(halt))
            }
        };
        engine.leave_window(&view);
        self.pass(used, tracker);
        let (rest, clean_len) = (self.text.rest().text, self.text.clean_len());
        Ok(if error.is_some() {
            Turn::Next(Task::Ask(Trouble::Fault, error, 0))
        } else if engine.watch().is_some_and(|it| it.take_stop()) {
            Turn::Next(Task::Ask(Trouble::Suspicion, None, 0))
        } else if used > 0 {
            self.window_len = (2 * self.window_len).min(WINDOW);
            Turn::Next(Task::Window)
        } else if len + 4 > self.settings.limits.max_token_bytes && len < rest.len() {
            return Err(self.exceeded(
                Limit::TokenBytes,
                0,
                "the markup that starts here",
                tracker,
            ));
        } else if self.window_len < clean_len {
            self.window_len *= 2;
            Turn::Next(Task::Window)
        } else if len < rest.len() || self.has_all {
            engine.forget_token(false);
            Turn::Next(Task::Ask(Trouble::Fault, None, 0))
        } else {
            match Scan::of(rest, engine.region()) {
                (scan, None) => Turn::Starved(Task::Wait(scan, len)),
                (_, Some(_)) => Turn::Starved(Task::Window),
            }
        })
    }

    /// Moves past text that the engine has read as it is.
    fn pass(&mut self, len: usize, tracker: &mut Tracker) {
        let piece = self.text.rest();
        self.recording.iter_mut().for_each(|it| it.add(&[], &piece.text[..len]));
        tracker.retire(piece, len);
        self.text.pass(len);
    }

    fn wait(&mut self, mut scan: Scan, scanned: usize) -> Turn {
        let rest = self.text.rest().text;
        let is_decided = self.has_all
            || self.text.clean_len() < rest.len()
            || rest.len() > self.settings.limits.max_token_bytes;
        match is_decided || scan.feed(&rest[scanned..]).is_some() {
            true => Turn::Next(Task::Window),
            false => Turn::Starved(Task::Wait(scan, rest.len())),
        }
    }

    fn ask(
        &mut self,
        trouble: Trouble,
        error: Option<Halt>,
        tried: usize,
        engine: &mut Engine,
        tracker: &mut Tracker,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let rest = self.text.rest().text;
        let too_long = rest.len() > self.settings.limits.max_token_bytes.saturating_add(2 * BLOCK);
        if !self.has_all && !too_long && !is_worth_asking(rest.len(), tried) {
            return Ok(Turn::Starved(Task::Ask(trouble, error, tried)));
        }
        let answer = match Around::of(engine, &self.settings, tracker.text_offset) {
            Some(around) => self.mender.mend(
                trouble,
                Ahead::new(rest, self.has_all),
                self.text.clean_len(),
                &around,
            ),
            None => Ok(Answer::Hopeless),
        };
        let patch = match answer {
            Err(NeedMore) if !too_long => {
                return Ok(Turn::Starved(Task::Ask(trouble, error, rest.len())));
            }
            Ok(Answer::Patch(patch)) if patch.len() <= self.settings.limits.max_token_bytes => {
                patch
            }
            Err(NeedMore) | Ok(Answer::Patch(_)) => {
                return Err(self.exceeded(
                    Limit::TokenBytes,
                    0,
                    "the markup that starts here",
                    tracker,
                ));
            }
            Ok(Answer::Sound(len)) => {
                self.sound_doctype = Some(tracker.text_offset);
                engine
                    .watch()
                    .into_iter()
                    .for_each(|it| it.pass_until(tracker.text_offset + len as u64));
                self.window_len = self.window_len.min(2 * len.max(FIRST_WINDOW));
                return Ok(Turn::Next(Task::Window));
            }
            Ok(Answer::DropRest(kind)) => {
                return Ok(Turn::Next(Task::Drop(Reporter::begin_drop(kind, tracker))));
            }
            Ok(Answer::Hopeless) => return Err(error.unwrap_or_else(|| self.unmendable(tracker))),
        };
        self.take_patch(patch, error, engine, tracker, receiver)
    }

    /// The error for a DOCTYPE that was too long to try, and that has a flaw or no end.
    fn unmendable(&self, tracker: &Tracker) -> Halt {
        let fault = crate::report::malformed(
            self.text.clean_len(),
            "the DOCTYPE is cut or damaged here, and is too long to mend",
        );
        View::new(self.text.rest(), tracker, Beyond::EndOfInput).locate_halt(fault, 0)
    }

    fn take_patch(
        &mut self,
        mut patch: Patch,
        error: Option<Halt>,
        engine: &mut Engine,
        tracker: &mut Tracker,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let broken_text = self.text.rest().split_at(patch.len()).0;
        let notes: Vec<_> = self
            .text
            .flaws_within(patch.len())
            .chain(patch.take_notes().into_iter().map(|it| (it, None)))
            .collect();
        match error {
            Some(error) if notes.is_empty() => return Err(error),
            None if notes.is_empty() && patch.len() == 0 => {
                return Err(broken("a patch changes or passes something").into());
            }
            _ => {}
        }
        let (repairs, after) = self.reporter.locate(broken_text, notes, tracker);
        self.reporter.report(&repairs, engine.document(), receiver)?;
        let (len, mut text) = (patch.len(), patch.apply(broken_text.text));
        if first_illegal_char(&text, tracker.version).is_some() {
            text.retain(|c| {
                first_illegal_char(c.encode_utf8(&mut [0; 4]), tracker.version).is_none()
            });
        }
        self.text.pass(len);
        self.window_len = FIRST_WINDOW;
        Ok(Turn::Next(Task::Patch(text, after)))
    }

    fn run_patch(
        &mut self,
        text: String,
        after: Location,
        engine: &mut Engine,
        tracker: &mut Tracker,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        let piece = Piece::new(&text);
        // A patch is whole, so nothing of it may be held back.
        let view = View::new(piece, tracker, Beyond::EndOfInput);
        match engine.run(&view, Outline::verbatim(&text), receiver)? {
            Run::Paused => return Ok(Turn::Paused(Task::Patch(text, after))),
            Run::Used(used) if used == text.len() => engine.leave_window(&view),
            Run::Used(_) | Run::NextDocument(_) => {
                return Err(broken("a patch is read whole").into());
            }
        }
        self.recording.iter_mut().for_each(|it| it.add(&[], &text));
        tracker.retire(piece, text.len());
        tracker.start_at(after.position(), after.range.start);
        Ok(Turn::Next(Task::Window))
    }

    fn drop_rest(
        &mut self,
        mut repair: Repair,
        engine: &mut Engine,
        tracker: &mut Tracker,
        handler: &mut dyn ContentHandler,
    ) -> Result<Turn, Halt> {
        let rest = self.text.rest();
        // A CR waits for its LF, so that the two count as one line end.
        let held = usize::from(!self.has_all && rest.text.ends_with('\r'));
        let rest = rest.split_at(rest.text.len() - held).0;
        let after = self.reporter.locate(rest, Vec::new(), tracker).1;
        Reporter::extend_drop(&mut repair, rest.text, self.input_len);
        tracker.start_at(after.position(), self.input_len);
        self.text.pass(rest.text.len());
        if !self.has_all {
            return Ok(Turn::Starved(Task::Drop(repair)));
        }
        self.reporter.report(&[Reporter::end_drop(repair)], engine.document(), handler)?;
        Ok(Turn::Next(Task::Window))
    }

    /// All the text has been read.
    fn end(
        &mut self,
        engine: &mut Engine,
        tracker: &mut Tracker,
        receiver: &mut dyn Receiver,
    ) -> Result<Turn, Halt> {
        match Around::of(engine, &self.settings, tracker.text_offset)
            .and_then(|around| Mender::closers(&around))
        {
            Some(patch) => self.take_patch(patch, None, engine, tracker, receiver),
            None => self.finish(engine, tracker, receiver).map(|_| Turn::Ended(Progress::Stopped)),
        }
    }

    /// Ends the document where the tracker stands, and gives that place.
    fn finish(
        &mut self,
        engine: &mut Engine,
        tracker: &Tracker,
        handler: &mut dyn ContentHandler,
    ) -> Result<Location, Halt> {
        let view = View::new(Piece::new(""), tracker, Beyond::EndOfInput);
        let source = self.recording.take().map(|mut recording| {
            // The bytes that were recorded reach beyond a document of a series.
            if self.reporter.has_reported() || self.settings.several_documents {
                recording.take_bytes_from_text();
            }
            recording.finish(engine.document())
        });
        let ended: Flow = engine.finish(&view, source, handler);
        ended.map(|()| view.point(0, 0)).map_err(|halt| view.locate_halt(halt, 0))
    }
}
