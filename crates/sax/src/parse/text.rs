//! Character data (XML §2.4) and CDATA sections (§2.7). Both stream, so neither has a limit.

use std::ops::Range;

use super::engine::{Engine, Stage, Step};
use crate::event::View;
use crate::handler::{ContentHandler, lexical};
use crate::report::{Flow, Halt, malformed};
use crate::syntax::{LineEnds, find_cdata_end};
use crate::token::CDATA_OPENER;
use crate::validate::{Markup, Reporter, TextClass};

const CDATA_CLOSER: &str = "]]>";

/// How much of the text's end could be the start of `]]>` or of CR LF.
fn undecided_len(text: &str, line_ends: LineEnds) -> usize {
    match text.as_bytes() {
        [.., b']', b']'] => 2,
        [.., b']'] => 1,
        [.., b'\r'] if line_ends != LineEnds::Normalized => 1,
        _ => 0,
    }
}

impl Engine {
    /// Delivers as much of the text as is certain, and gives the offset after that.
    #[inline]
    pub(super) fn checked_text<H: ContentHandler + ?Sized>(
        &mut self,
        view: &View<'_>,
        Range { start, end }: Range<usize>,
        last: bool,
        mut handler: &mut H,
    ) -> Result<usize, Halt> {
        let raw = &view.text[start..end];
        let may_go_on = end == view.text.len() && !last;
        let mut class = TextClass::Data;
        if let Some(validator) = &mut self.validator {
            let mut reporter = Reporter::new(&self.document, view, start, &mut handler);
            class = validator.text(start..end, may_go_on, &mut reporter)?;
        }
        let closer = view.may_hold_cdata_end.then(|| find_cdata_end(raw.as_bytes())).flatten();
        let certain = match (closer, class) {
            (_, TextClass::Undecided) => start,
            (Some(len), _) => start + len,
            (None, _) if may_go_on => end - undecided_len(raw, view.line_ends),
            (None, _) => end,
        };
        self.deliver_text(view, start..certain, class, handler)?;
        if closer.is_some() {
            let message = "found ]]> in text, where it may only end a CDATA section; write ]]&gt;";
            return Err(malformed(certain, message));
        }
        Ok(certain)
    }

    #[inline]
    fn deliver_text<H: ContentHandler + ?Sized>(
        &mut self,
        view: &View<'_>,
        range: Range<usize>,
        class: TextClass,
        handler: &mut H,
    ) -> Flow {
        if range.is_empty() {
            return Ok(());
        }
        let text = view.line_ends.normalize(&view.text[range.clone()], &mut self.scratch);
        let cx = self.document.context(view, range);
        match class {
            TextClass::Ignorable => handler.ignorable_whitespace(&cx, text),
            _ => handler.characters(&cx, text),
        }
    }

    /// With `whole_text`, delivers the run before a tag binds prefixes or is found invalid.
    pub(super) fn end_text_run(
        &self,
        view: &View<'_>,
        at: usize,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        match self.settings.whole_text {
            true => handler.characters(&self.document.context(view, at..at), ""),
            false => Ok(()),
        }
    }

    pub(super) fn whole_cdata(
        &mut self,
        view: &View<'_>,
        Range { start, end }: Range<usize>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let body = self.start_cdata(view, start, handler)?;
        self.end_cdata(view, body..end - CDATA_CLOSER.len(), handler)
    }

    /// Starts a section whose end is not in this window.
    pub(super) fn open_cdata(
        &mut self,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        **self.cdata_start.get_or_insert_default() = view.point(start, start);
        self.stage = Stage::Cdata;
        self.start_cdata(view, start, handler).map(Step::Resume)
    }

    pub(super) fn cdata_rest(
        &mut self,
        view: &View<'_>,
        start: usize,
        last: bool,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        let rest = &view.text[start..];
        if let Some(len) = find_cdata_end(rest.as_bytes()) {
            self.stage = Stage::Content;
            self.end_cdata(view, start..start + len, handler)?;
            return Ok(Step::Resume(start + len + CDATA_CLOSER.len()));
        }
        let end = view.text.len() - if last { 0 } else { undecided_len(rest, view.line_ends) };
        self.deliver_text(view, start..end, TextClass::Data, handler)?;
        Ok(Step::Paused(end))
    }

    fn start_cdata(
        &mut self,
        view: &View<'_>,
        start: usize,
        handler: &mut dyn ContentHandler,
    ) -> Result<usize, Halt> {
        self.validate_markup(Markup::Cdata, view, start, handler)?;
        let body = start + CDATA_OPENER.len();
        lexical(handler, |role| role.start_cdata(&self.document.context(view, start..body)))?;
        Ok(body)
    }

    fn end_cdata(
        &mut self,
        view: &View<'_>,
        body: Range<usize>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let closer = body.end..body.end + CDATA_CLOSER.len();
        self.deliver_text(view, body, TextClass::Data, handler)?;
        lexical(handler, |role| role.end_cdata(&self.document.context(view, closer)))
    }
}
