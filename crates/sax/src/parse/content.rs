//! Element content (XML §3.1): quick-xml finds the tokens, and each is checked and delivered.

use std::mem::ManuallyDrop;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::engine::{Engine, Stage, Step};
use super::scan::{CDATA_OPENER, Scan};
use crate::event::View;
use crate::handler::{ContentHandler, lexical};
use crate::report::{Halt, malformed};
use crate::syntax::{self, LineEnds, expected};
use crate::validate::{Markup, Reporter};

#[derive(Clone, Copy)]
enum Token {
    Text,
    StartTag,
    EndTag,
    Reference,
    Comment,
    Instruction,
    Cdata,
    End,
    Refused,
}

impl Token {
    /// What the Reader found, and for a tag its length.
    #[inline(always)]
    fn of(event: quick_xml::Result<Event<'_>>) -> (Token, usize) {
        let Ok(event) = event else { return (Token::Refused, 0) };
        // An event from a slice only borrows, so there is nothing to drop, and asking costs time.
        match &*ManuallyDrop::new(event) {
            Event::Start(tag) => (Token::StartTag, tag.len() + "<>".len()),
            Event::Empty(tag) => (Token::StartTag, tag.len() + "</>".len()),
            Event::End(tag) => (Token::EndTag, tag.len() + "</>".len()),
            Event::Text(_) => (Token::Text, 0),
            Event::GeneralRef(_) => (Token::Reference, 0),
            Event::Comment(_) => (Token::Comment, 0),
            Event::PI(_) | Event::Decl(_) => (Token::Instruction, 0),
            Event::CData(_) => (Token::Cdata, 0),
            Event::Eof => (Token::End, 0),
            Event::DocType(_) => (Token::Refused, 0),
        }
    }
}

impl Engine {
    pub(super) fn content<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        from: usize,
        last: bool,
        handler: &mut H,
    ) -> Result<Step, Halt> {
        let bytes = view.outline;
        if bytes[from..].starts_with("\u{FEFF}".as_bytes()) {
            // A new Reader would drop this character as a byte order mark.
            let len = memchr::memchr2(b'<', b'&', &bytes[from..]);
            let end = len.map_or(bytes.len(), |len| from + len);
            let used = self.checked_text(view, from..end, last, handler)?;
            return Ok(if used < end { Step::Paused(used) } else { Step::Resume(end) });
        }
        let mut reader = Reader::from_reader(&bytes[from..]);
        let config = reader.config_mut();
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        config.trim_markup_names_in_closing_tags = false;
        // Indentation then comes with the token after it, which halves the Reader's events.
        config.trim_text_start = true;
        let text_needs_no_work = view.line_ends == LineEnds::Normalized
            && !view.may_hold_cdata_end
            && self.validator.is_none();

        let mut done = from;
        loop {
            let (token, len) = Token::of(reader.read_event());
            let mut end = bytes.len() - reader.get_ref().len();
            // Where the text ends, and any markup starts.
            let start = match token {
                Token::StartTag | Token::EndTag | Token::Text => end - len,
                _ => LineEnds::Normalized.skip_space(bytes, done),
            };
            if start > done {
                let used = if text_needs_no_work && start < bytes.len() {
                    let cx = self.document.context(view, done..start);
                    handler.characters(&cx, &view.text[done..start]).map(|()| start)
                } else {
                    self.checked_text(view, done..start, last, handler)
                };
                let used = used.map_err(|halt| view.settle(halt, done))?;
                if used < start {
                    return Ok(Step::Paused(used));
                }
            }
            // `Some` ends this Reader's work.
            let outcome = match token {
                Token::Text => Ok(None),
                Token::StartTag => match self.start_tag(view, start, last, handler) {
                    Ok(None) => Ok(Some(Step::Paused(start))),
                    Ok(Some(true_end)) => {
                        if true_end != end {
                            (end, *reader.get_mut()) = (true_end, &bytes[true_end..]);
                        }
                        Ok(self.after_element(end))
                    }
                    Err(halt) => Err(halt),
                },
                Token::EndTag => {
                    self.end_tag(view, start..end, handler).map(|_| self.after_element(end))
                }
                Token::Reference => self.reference(view, start, handler),
                Token::Comment => self.comment(view, start, handler).map(|_| None),
                Token::Instruction => self.instruction(view, start, handler).map(|_| None),
                Token::Cdata => self.whole_cdata(view, start..end, handler).map(|()| None),
                Token::End => Ok(Some(Step::Paused(end))),
                Token::Refused => self.refused_token(view, start, last, handler).map(Some),
            };
            match outcome {
                Ok(None) => done = end,
                Ok(Some(step)) => return Ok(step),
                Err(halt) => return Err(view.settle(halt, start)),
            }
        }
    }

    #[inline]
    fn after_element(&mut self, end: usize) -> Option<Step> {
        (self.open.len() == 0 && !self.is_fragment).then(|| {
            self.stage = Stage::Epilog;
            Step::Resume(end)
        })
    }

    /// The Reader fails alike on a token that is cut and on one that is malformed. This tells
    /// them apart, and lets the token's own parser say what is wrong.
    #[inline(never)]
    fn refused_token(
        &mut self,
        view: &View<'_>,
        start: usize,
        last: bool,
        mut handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        let rest = &view.text[start..];
        if rest.starts_with(CDATA_OPENER) {
            return self.open_cdata(view, start, handler);
        }
        let (scan, len) = Scan::of(rest, self.place());
        match scan {
            Scan::Declaration(_) => {
                let message =
                    "expected <!-- or <![CDATA[ after <!; declarations belong before the root";
                Err(malformed(start, message))
            }
            _ if len.is_none() && !last => Ok(Step::Paused(start)),
            Scan::Comment(_) => self.comment(view, start, handler).map(Step::Resume),
            Scan::Instruction(_) => self.instruction(view, start, handler).map(Step::Resume),
            Scan::Tag(_) if rest.starts_with("</") => {
                self.end_tag(view, start..start, &mut handler).map(Step::Resume)
            }
            Scan::Tag(_) => Ok(self
                .start_tag(view, start, true, &mut handler)?
                .map_or(Step::Paused(start), Step::Resume)),
            Scan::Reference => {
                syntax::reference(view.text, start, self.document.version)?;
                Err(malformed(start, "expected a reference"))
            }
            _ => Err(expected(view.text, view.text.len(), "the rest of this markup")),
        }
    }

    /// Delivers the comment at `start`, wherever it is, and gives the offset after it.
    pub(super) fn comment(
        &mut self,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<usize, Halt> {
        let (raw, end) = syntax::comment(view.text, start)?;
        self.validate_markup(Markup::Comment, view, start, handler)?;
        let cx = self.document.context(view, start..end);
        lexical(handler, |role| {
            role.comment(&cx, view.line_ends.normalize(raw, &mut self.scratch))
        })?;
        Ok(end)
    }

    /// Delivers the instruction at `start`, wherever it is, and gives the offset after it.
    pub(super) fn instruction(
        &mut self,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<usize, Halt> {
        let namespaces = self.settings.namespaces;
        let (target, raw, end) = syntax::instruction(view.text, start, view.line_ends, namespaces)?;
        self.validate_markup(Markup::Instruction, view, start, handler)?;
        self.document.intern(target);
        let data = view.line_ends.normalize(raw, &mut self.scratch);
        if let Some(draft) = &mut self.draft {
            draft.add_instruction(target, data);
        }
        let cx = self.document.context(view, start..end);
        handler.processing_instruction(&cx, self.document.pooled(target), data)?;
        Ok(end)
    }

    #[inline]
    pub(super) fn validate_markup(
        &mut self,
        markup: Markup,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<(), Halt> {
        let Some(validator) = &mut self.validator else { return Ok(()) };
        validator.markup(markup, &mut Reporter::new(&self.document, view, start, handler))
    }
}
