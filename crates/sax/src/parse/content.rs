//! Element content (XML §3.1): quick-xml finds the tokens, and each is checked and delivered.

use super::engine::{Engine, Stage, Step};
use crate::event::View;
use crate::handler::{ContentHandler, lexical};
use crate::report::{Halt, malformed};
use crate::syntax::{self, LineEnds, expected};
use crate::token::{Kind, Outline, Suspect, Token, Tokens};
use crate::validate::{Markup, Reporter};

impl Engine {
    pub(super) fn content<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        outline: Outline<'_>,
        from: usize,
        last: bool,
        handler: &mut H,
    ) -> Result<Step, Halt> {
        let mut tokens = Tokens::new(outline, from, !last);
        let text_needs_no_work = view.line_ends == LineEnds::Normalized
            && !view.may_hold_cdata_end
            && self.validator.is_none();
        loop {
            let Token { text, kind, end } = tokens.next();
            let (done, start) = (text.start, text.end);
            if start > done {
                let used = if text_needs_no_work && start < view.text.len() {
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
            // `Some` ends the work on these tokens.
            let outcome = match kind {
                Kind::Text => Ok(None),
                Kind::StartTag => match self.start_tag(view, start, last, handler) {
                    Ok(None) => Ok(Some(Step::Paused(start))),
                    Ok(Some(true_end)) => {
                        if true_end != end {
                            tokens.skip_to(true_end);
                        }
                        Ok(self.after_element(true_end))
                    }
                    Err(halt) => Err(halt),
                },
                Kind::EndTag => {
                    self.end_tag(view, start..end, handler).map(|_| self.after_element(end))
                }
                Kind::Reference => self.reference(view, start, handler),
                Kind::Comment => self.comment(view, start, handler).map(|_| None),
                Kind::Instruction => self.instruction(view, start, handler).map(|_| None),
                Kind::Cdata => self.whole_cdata(view, start..end, handler).map(|()| None),
                Kind::End | Kind::Cut => Ok(Some(Step::Paused(start))),
                Kind::CdataStart => self.open_cdata(view, start, handler).map(Some),
                Kind::Malformed(suspect) => self.malformed(suspect, view, start, handler).map(Some),
            };
            match outcome {
                Ok(None) => {}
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

    /// Lets the token's own parser say what is wrong with it.
    #[inline(never)]
    fn malformed(
        &mut self,
        suspect: Suspect,
        view: &View<'_>,
        start: usize,
        mut handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        match suspect {
            Suspect::Declaration => {
                let message =
                    "expected <!-- or <![CDATA[ after <!; declarations belong before the root";
                Err(malformed(start, message))
            }
            Suspect::Comment => self.comment(view, start, handler).map(Step::Resume),
            Suspect::Instruction => self.instruction(view, start, handler).map(Step::Resume),
            Suspect::EndTag => self.end_tag(view, start..start, &mut handler).map(Step::Resume),
            Suspect::StartTag => Ok(self
                .start_tag(view, start, true, &mut handler)?
                .map_or(Step::Paused(start), Step::Resume)),
            Suspect::Reference => {
                syntax::reference(view.text, start, self.document.version)?;
                Err(malformed(start, "expected a reference"))
            }
            Suspect::Unknown => {
                Err(expected(view.text, view.text.len(), "the rest of this markup"))
            }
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
