//! What may stand before and after the root element (XML §2.8), token by token.

use std::ops::Range;

use super::engine::{Engine, Stage, Step};
use super::subset::Subset;
use crate::event::View;
use crate::handler::{ContentHandler, lexical};
use crate::report::{Flow, Halt, malformed};
use crate::syntax::{expected, is_name_start};
use crate::token::Scan;

impl Engine {
    pub(super) fn outside_root(
        &mut self,
        view: &View<'_>,
        start: usize,
        last: bool,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        let space_end = view.line_ends.skip_space(view.text.as_bytes(), start);
        if space_end > start {
            return self.trivia(view, start..space_end, handler).map(|()| Step::Resume(space_end));
        }
        let (rest, in_prolog) = (&view.text[start..], self.stage == Stage::Prolog);
        match rest.as_bytes() {
            [b'<'] | [b'<', b'!' | b'?', ..] => {}
            [b'<', ..] if in_prolog => {
                self.stage = Stage::Content;
                return Ok(Step::Resume(start));
            }
            [b'<', ..] if rest[1..].starts_with(is_name_start) => {
                let message = "found a second root element, but a document has exactly one";
                return Err(malformed(start, message));
            }
            _ => return Err(stray_text(view.text, start, in_prolog)),
        }
        let Some(token) = self.token(view, start, last) else { return Ok(Step::Paused(start)) };
        let rest = &token.text[start..];
        let end = if rest.starts_with("<?") {
            self.instruction(&token, start, handler)?
        } else if rest.starts_with("<!--") {
            self.comment(&token, start, handler)?
        } else if rest.starts_with("<!DOCTYPE") && in_prolog && self.document.dtd.is_none() {
            Subset::run(self, token, start, handler, Subset::doctype)?
        } else {
            return Err(self.stray_declaration(token.text, start));
        };
        Ok(Step::Resume(end))
    }

    pub(super) fn internal_subset(
        &mut self,
        view: &View<'_>,
        start: usize,
        last: bool,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        let space_end = view.line_ends.skip_space(view.text.as_bytes(), start);
        let end = match view.text.as_bytes()[start..] {
            _ if space_end > start => {
                self.trivia(view, start..space_end, handler).map(|()| space_end)?
            }
            [b']', ..] | [b'%', ..] | [b'<'] | [b'<', b'!' | b'?', ..] => {
                let Some(token) = self.token(view, start, last) else {
                    return Ok(Step::Paused(start));
                };
                let closes = token.text[start..].starts_with(']');
                let read = if closes { Subset::internal_subset_end } else { Subset::declarations };
                Subset::run(self, token, start, handler, read)?
            }
            _ => {
                return Err(expected(
                    view.text,
                    start,
                    "a declaration, or ]> to close the DOCTYPE",
                ));
            }
        };
        if let Some(draft) = &mut self.draft {
            draft.add_subset_text(&view.text[start..end]);
        }
        Ok(Step::Resume(end))
    }

    /// The view up to the end of the token at `start`, unless more input must come first.
    fn token<'v>(&self, view: &View<'v>, start: usize, last: bool) -> Option<View<'v>> {
        let len = Scan::of(&view.text[start..], self.place()).1;
        let end = len.map(|len| start + len).or(last.then_some(view.text.len()))?;
        Some(View { text: &view.text[..end], ..view.clone() })
    }

    pub(super) fn trivia(
        &self,
        view: &View<'_>,
        range: Range<usize>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let cx = self.document.context(view, range.clone());
        lexical(handler, |role| role.trivia(&cx, &view.text[range]))
    }

    fn stray_declaration(&mut self, text: &str, start: usize) -> Halt {
        let rest = &text[start..];
        let begins =
            |word: &str| rest.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        self.looks_like_html |= begins("<!doctype html");
        if "<!DOCTYPE".starts_with(rest) || "<!--".starts_with(rest) {
            expected(text, text.len(), "the rest of this markup")
        } else if rest.starts_with("<!DOCTYPE") {
            malformed(
                start,
                "found a DOCTYPE here, but a document has at most one, before its root",
            )
        } else if begins("<!doctype") {
            malformed(start, "expected <!DOCTYPE in upper case")
        } else {
            malformed(start, "expected <!-- or <!DOCTYPE after <! outside the root element")
        }
    }
}

fn stray_text(text: &str, at: usize, in_prolog: bool) -> Halt {
    if !in_prolog {
        return expected(
            text,
            at,
            "only comments, instructions and white space after the root element",
        );
    }
    let fault = expected(text, at, "< to start the root element");
    fault.noting(match text[at..].chars().next() {
        Some('{' | '[') => "; this may be JSON",
        Some('\u{FEFF}') => "; a byte order mark can only be the very first thing",
        _ => "; text cannot stand outside the root, and a file name needs InputSource::from_path",
    })
}
