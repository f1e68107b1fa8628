//! Character data (XML §2.4) and CDATA sections (§2.7).
//!
//! Both stream, so neither has a limit. The exception is white space in element content while
//! validating, which must be seen whole to know whether it is ignorable.

use std::ops::Range;

use super::dispatch::Dispatch;
use super::step::Step;
use crate::event::View;
use crate::handler::{ContentHandler, lexical};
use crate::parse::receiver::Receiver;
use crate::report::{Flow, Halt, Position, malformed};
use crate::syntax::{LineEnds, find_cdata_end};
use crate::token::CDATA_OPENER;
use crate::validate::{Markup, TextClass};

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

/// Delivers as much of the text as is certain, and gives the offset after that.
///
/// ```text
/// CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*)
/// ```
#[inline]
pub(super) fn char_data<R: Receiver + ?Sized>(
    view: &View<'_>,
    Range { start, end }: Range<usize>,
    dispatch: &mut Dispatch,
    receiver: &mut R,
) -> Result<usize, Halt> {
    let raw = &view.text[start..end];
    let may_go_on = end == view.text.len() && view.may_go_on();
    let validated = dispatch.validate(view, start, receiver.as_dyn(), |validator, reporter| {
        validator.text(start..end, may_go_on, reporter)
    })?;
    let class = validated.unwrap_or(TextClass::Data);
    let closer = view.may_hold_cdata_end.then(|| find_cdata_end(raw.as_bytes())).flatten();
    let certain = match (closer, class) {
        (_, TextClass::Undecided) => start,
        (Some(len), _) => start + len,
        (None, _) if may_go_on => end - undecided_len(raw, view.line_ends),
        (None, _) => end,
    };
    dispatch.text(view, start..certain, class, receiver)?;
    if closer.is_some() {
        let message = "found ]]> in text, where it may only end a CDATA section; write ]]&gt;";
        return Err(malformed(certain, message));
    }
    Ok(certain)
}

/// Delivers a section that lies whole in `token`.
///
/// ```text
/// CDSect ::= '<![CDATA[' (Char* - (Char* ']]>' Char*)) ']]>'
/// ```
pub(super) fn whole_section(
    view: &View<'_>,
    token: Range<usize>,
    dispatch: &mut Dispatch,
    handler: &mut dyn ContentHandler,
) -> Flow {
    let body = start_section(view, token.start, dispatch, handler)?;
    end_section(view, body..token.end - CDATA_CLOSER.len(), dispatch, handler)
}

/// Reads the sections that do not end in the text where they begin.
#[derive(Default)]
pub(super) struct CdataSections {
    opened_at: Option<Position>,
}

impl CdataSections {
    /// Where the section starts that is open, if one is.
    #[inline]
    pub(super) fn opened_at(&self) -> Option<Position> {
        self.opened_at
    }

    /// Starts the section at `start`, and gives the offset of its body.
    pub(super) fn open(
        &mut self,
        view: &View<'_>,
        start: usize,
        dispatch: &mut Dispatch,
        handler: &mut dyn ContentHandler,
    ) -> Result<usize, Halt> {
        self.opened_at = Some(view.point(start, start).position());
        start_section(view, start, dispatch, handler)
    }

    pub(super) fn read_rest(
        &mut self,
        view: &View<'_>,
        start: usize,
        dispatch: &mut Dispatch,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        let rest = &view.text[start..];
        if let Some(len) = find_cdata_end(rest.as_bytes()) {
            self.opened_at = None;
            end_section(view, start..start + len, dispatch, handler)?;
            return Ok(Step::Continue(start + len + CDATA_CLOSER.len()));
        }
        let held_back = if view.may_go_on() { undecided_len(rest, view.line_ends) } else { 0 };
        let end = view.text.len() - held_back;
        dispatch.text(view, start..end, TextClass::Data, handler)?;
        Ok(Step::Exhausted(end))
    }
}

fn start_section(
    view: &View<'_>,
    start: usize,
    dispatch: &mut Dispatch,
    handler: &mut dyn ContentHandler,
) -> Result<usize, Halt> {
    dispatch.validate_markup(Markup::Cdata, view, start, handler)?;
    let body = start + CDATA_OPENER.len();
    lexical(handler, |role| role.start_cdata(&dispatch.document().context(view, start..body)))?;
    Ok(body)
}

fn end_section(
    view: &View<'_>,
    body: Range<usize>,
    dispatch: &mut Dispatch,
    handler: &mut dyn ContentHandler,
) -> Flow {
    let closer = body.end..body.end + CDATA_CLOSER.len();
    dispatch.text(view, body, TextClass::Data, handler)?;
    lexical(handler, |role| role.end_cdata(&dispatch.document().context(view, closer)))
}
