//! Cuts decoded text into windows for the engine, and carries a cut token over to the next.

use std::sync::Arc;

use super::engine::Engine;
use crate::decode::{Encoding, Head, Piece, Tracker, XmlDeclaration};
use crate::event::View;
use crate::handler::ContentHandler;
use crate::report::{EntityIds, Error, ErrorKind, Flow, Halt, Limit};
use crate::syntax::{first_illegal_char, illegal_char_message};
use crate::token::Scan;
use crate::token::{Outline, Outliner, WINDOW};

/// The start of a token whose end has not come yet.
#[derive(Default)]
struct Pending {
    text: String,
    widths: Vec<u8>,
    scan: Scan,
}

impl Pending {
    fn piece(&self) -> Piece<'_> {
        Piece { text: &self.text, widths: &self.widths }
    }

    fn push(&mut self, piece: Piece<'_>) {
        self.text.push_str(piece.text);
        self.widths.extend_from_slice(piece.widths);
    }

    fn drop_front(&mut self, len: usize) {
        self.text.drain(..len);
        self.widths.drain(..len.min(self.widths.len()));
        if self.text.is_empty() {
            self.text.shrink_to(WINDOW);
            self.widths.shrink_to(WINDOW);
        }
    }
}

pub(super) struct Windows {
    pub(super) engine: Engine,
    tracker: Tracker,
    outline: Outliner,
    pending: Pending,
}

impl Windows {
    pub(super) fn new(engine: Engine, ids: Option<Arc<EntityIds>>) -> Self {
        Windows {
            engine,
            tracker: Tracker::new(ids),
            outline: Outliner::default(),
            pending: Pending::default(),
        }
    }

    /// Starts the document, and gives the encoding of what follows the head.
    pub(super) fn start(
        &mut self,
        head: &Head<'_>,
        meaning: Result<(Option<XmlDeclaration>, Encoding), Halt>,
        handler: &mut dyn ContentHandler,
    ) -> Result<Encoding, Halt> {
        self.tracker.encoding = head.detected;
        let piece = Piece::new(&head.text);
        let view = View::new(piece, &self.tracker);
        self.engine.start(&view, meaning, handler).map_err(|halt| view.settle(halt, 0))?;
        if !head.text.is_empty() {
            self.tracker.retire(piece, head.text.len());
        }
        let document = &self.engine.document;
        (self.tracker.encoding, self.tracker.version) = (document.encoding, document.version);
        Ok(document.encoding)
    }

    /// Takes the next text. With `last`, the document ends after it.
    pub(super) fn push<H: ContentHandler>(
        &mut self,
        piece: Piece<'_>,
        last: bool,
        handler: &mut H,
    ) -> Flow {
        if let Some(recording) = &mut self.engine.recording {
            recording.add_text(piece);
        }
        let version = self.tracker.version;
        let illegal = first_illegal_char(piece.text, version);
        let (legal, following) = piece.split_at(illegal.map_or(piece.text.len(), |(at, _)| at));
        self.push_legal(legal, last && illegal.is_none(), handler)?;
        let Some((_, c)) = illegal else { return Ok(()) };
        Err(self.abort(
            Error::new(ErrorKind::Syntax, illegal_char_message(c, version)),
            following.text,
            handler,
        ))
    }

    fn push_legal<H: ContentHandler>(
        &mut self,
        mut rest: Piece<'_>,
        last: bool,
        handler: &mut H,
    ) -> Flow {
        // A token longer than the limit never fits a window, so only pending ones need measuring.
        let limit = self.engine.settings.limits.max_token_bytes;
        while !rest.text.is_empty() {
            let taken;
            if self.pending.text.is_empty() {
                let all = rest;
                (taken, rest) = all.split_at(boundary_below(all.text, limit.clamp(4, WINDOW)));
                if last && rest.text.is_empty() {
                    return finish(
                        &mut self.engine,
                        &self.tracker,
                        &mut self.outline,
                        taken,
                        handler,
                    );
                }
                let used = advance(
                    &mut self.engine,
                    &mut self.tracker,
                    &mut self.outline,
                    taken,
                    handler,
                )?;
                // A cut token needs no copy when the next window can begin with it.
                match used > 0 && !rest.text.is_empty() {
                    true => rest = all.split_at(used).1,
                    false => self.pending.push(taken.split_at(used).1),
                }
            } else {
                let end = self.pending.scan.feed(rest.text);
                (taken, rest) = rest.split_at(end.unwrap_or(rest.text.len()));
                if self.pending.text.len() + taken.text.len() > limit {
                    return Err(self.refuse_long_token(taken, handler));
                }
                self.pending.push(taken);
                if end.is_none() {
                    continue;
                }
                let used = advance(
                    &mut self.engine,
                    &mut self.tracker,
                    &mut self.outline,
                    self.pending.piece(),
                    handler,
                )?;
                self.pending.drop_front(used);
            }
            if !self.pending.text.is_empty() {
                self.pending.scan = Scan::of(&self.pending.text, self.engine.place()).0;
            }
        }
        match last {
            true => finish(
                &mut self.engine,
                &self.tracker,
                &mut self.outline,
                self.pending.piece(),
                handler,
            ),
            false => Ok(()),
        }
    }

    #[cold]
    fn refuse_long_token(&mut self, more: Piece<'_>, handler: &mut dyn ContentHandler) -> Halt {
        let limits = self.engine.settings.limits;
        let room = limits.max_token_bytes.saturating_sub(self.pending.text.len());
        self.pending.push(more.split_at(boundary_below(more.text, room)).0);
        let what = match self.pending.scan {
            Scan::Space(_) => "this white space, which must be seen whole to know what it is,",
            _ => "the markup that starts here",
        };
        self.abort_with(limits.exceeded(Limit::TokenBytes, 0, what), "", handler)
    }

    /// Ends the parse with `error`, which is about what follows the text pushed so far.
    #[cold]
    pub(super) fn abort(
        &mut self,
        error: Error,
        following: &str,
        handler: &mut dyn ContentHandler,
    ) -> Halt {
        self.abort_with(Halt::at(error, self.pending.text.len()), following, handler)
    }

    /// Delivers the text that was held back, and lets an earlier fault in a cut token win.
    /// `following` is only for the excerpt.
    fn abort_with(
        &mut self,
        fault: Halt,
        following: &str,
        mut handler: &mut dyn ContentHandler,
    ) -> Halt {
        match self.engine.run(
            &View::new(self.pending.piece(), &self.tracker),
            Outline::verbatim(&self.pending.text),
            true,
            &mut handler,
        ) {
            Err(earlier) if earlier.fatal_kind() != Some(ErrorKind::UnexpectedEnd) => earlier,
            _ => {
                self.pending.text.extend(following.chars().take(80));
                View::new(self.pending.piece(), &self.tracker).settle(fault, 0)
            }
        }
    }
}

/// Runs a window that is not the last, and gives how much of it was used.
fn advance<H: ContentHandler>(
    engine: &mut Engine,
    tracker: &mut Tracker,
    outline: &mut Outliner,
    window: Piece<'_>,
    handler: &mut H,
) -> Result<usize, Halt> {
    let view = View::new(window, tracker).surveyed();
    outline.prepare(window.text);
    let used = engine.run(&view, outline.outline(window.text), false, handler)?;
    engine.open.save(&view);
    tracker.retire(window, used);
    Ok(used)
}

fn finish<H: ContentHandler>(
    engine: &mut Engine,
    tracker: &Tracker,
    outline: &mut Outliner,
    window: Piece<'_>,
    handler: &mut H,
) -> Flow {
    let view = View::new(window, tracker).surveyed();
    outline.prepare(window.text);
    engine.run(&view, outline.outline(window.text), true, handler)?;
    engine.finish(&view, handler).map_err(|halt| view.settle(halt, window.text.len()))
}

fn boundary_below(text: &str, limit: usize) -> usize {
    (0..=limit.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}
