//! What may stand before and after the root element (XML §2.8), token by token.
//!
//! ```text
//! prolog ::= XMLDecl? Misc* (doctypedecl Misc*)?
//! Misc   ::= Comment | PI | S
//! ```

use super::Settings;
use super::dispatch::Dispatch;
use super::entities::Entities;
use super::step::{Stage, Step};
use super::subset::DtdReader;
use crate::event::{Beyond, View};
use crate::handler::ContentHandler;
use crate::report::{Halt, Limit, Remedy, malformed};
use crate::syntax::boundary_below;
use crate::syntax::is_space;
use crate::syntax::{ends_too_soon, expected, is_declaration, is_name_start, name_at};
use crate::token::{Region, Scan};

const DOCTYPE: &str = "<!DOCTYPE";

#[derive(Default)]
pub(super) struct Prolog {
    refuses_doctype: bool,
    /// The DOCTYPE, while it is being read.
    doctype: Option<Box<DtdReader>>,
    /// The offset in the text by which it must end.
    doctype_limit: u64,
    has_html_doctype: bool,
    /// Whether there has been more than white space since the head.
    has_markup: bool,
    has_dropped_text: bool,
    /// Whether the caller gave a bare string, and so may have meant it as a file's name.
    is_bare_string: bool,
    is_no_xml: bool,
}

impl Prolog {
    pub(super) fn new(settings: &Settings) -> Self {
        Prolog { refuses_doctype: !settings.allows_doctype, ..Self::default() }
    }

    pub(super) fn is_no_xml(&self) -> bool {
        self.is_no_xml
    }

    pub(super) fn note_no_xml(&mut self) {
        self.is_no_xml = true;
    }

    pub(super) fn note_bare_string(&mut self) {
        self.is_bare_string = true;
    }

    /// Reads one token, or one declaration of the DTD.
    pub(super) fn step(
        &mut self,
        window: &View<'_>,
        start: usize,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        if let Some(doctype) = &mut self.doctype {
            let allowed = up_to(window, self.doctype_limit);
            let step = doctype.step(
                allowed.as_ref().unwrap_or(window),
                start,
                entities,
                dispatch,
                handler,
            )?;
            if let (Some(_), Step::Exhausted(at)) = (allowed, &step) {
                return Err(entities.limits().exceeded(Limit::DoctypeBytes, *at, "the DOCTYPE"));
            }
            self.doctype.take_if(|doctype| doctype.has_ended());
            return Ok(step);
        }
        // The usual case: the root's tag, which the general way below would find too.
        if let [b'<', b'A'..=b'z', ..] = window.text.as_bytes()[start..] {
            self.has_markup = true;
            return Ok(Step::Begin(Stage::Content, start));
        }
        let is_first = !self.has_markup && dispatch.document().declaration.is_none();
        let advice = match dispatch.document().declaration {
            Some(_) => "; the document has one already, so remove this one",
            None if is_first => "; remove whatever comes before <?xml, even a blank line",
            None => "; move it there",
        };
        let found = misc(window, start, advice, dispatch, handler)?;
        self.has_markup |= window.text[start..].starts_with('<')
            && !matches!(found, OutsideRoot::Misc(Step::Exhausted(_)));
        let token = match found {
            OutsideRoot::Misc(step) => return Ok(step),
            OutsideRoot::Tag => return Ok(Step::Begin(Stage::Content, start)),
            OutsideRoot::Text => return self.text_before_root(window, start, is_first),
            OutsideRoot::Declaration(token) => token,
        };
        self.has_html_doctype |= is_html_doctype(&token, start);
        if !token.text[start..].starts_with(DOCTYPE) || dispatch.document().dtd.is_some() {
            return Err(stray_declaration(token.text, start));
        }
        if self.refuses_doctype {
            return Err(entities.limits().exceeded(Limit::Doctype, start, "a DOCTYPE"));
        }
        let offset = window.tracker.text_offset + start as u64;
        self.doctype_limit = offset.saturating_add(entities.limits().max_doctype_bytes);
        if up_to(&token, self.doctype_limit).is_some() {
            return Err(entities.limits().exceeded(Limit::DoctypeBytes, start, "the DOCTYPE"));
        }
        self.doctype.insert(Box::default()).begin(&token, start, entities, dispatch, handler)
    }

    /// Fails with the hint that fits, once enough of the text is there to tell which does.
    fn text_before_root(
        &mut self,
        window: &View<'_>,
        start: usize,
        is_first: bool,
    ) -> Result<Step, Halt> {
        let rest = &window.text[start..];
        let after_bracket = if is_first { rest.strip_prefix(['{', '[']) } else { None };
        let next = after_bracket.map(|rest| rest.trim_start_matches(is_space).chars().next());
        let is_all_input = window.tracker.text_offset == 0 && start == 0 && !window.may_go_on();
        let fault = || expected(window.text, start, "< to start the root element");
        let hint = match next {
            Some(None) if window.may_go_on() => return Ok(Step::Exhausted(start)),
            Some(Some('"' | '{' | '[' | '}' | ']')) => {
                self.is_no_xml = true;
                "; this may be JSON"
            }
            _ if rest.starts_with('\u{FEFF}') => {
                "; a byte order mark can only be the very first thing"
            }
            _ if self.is_bare_string && is_all_input && may_be_file_name(rest) => {
                self.is_no_xml = true;
                return Err(fault().advising(Remedy::OpenFile));
            }
            _ => "; text cannot stand outside the root",
        };
        Err(fault().noting(hint))
    }

    pub(super) fn note_dropped_text(&mut self) {
        self.has_dropped_text = true;
    }

    pub(super) fn is_in_doctype(&self) -> bool {
        self.doctype.is_some()
    }

    pub(super) fn has_html_doctype(&self) -> bool {
        self.has_html_doctype
    }

    /// The error for an input that ends here.
    pub(super) fn unfinished(&self, window: &View<'_>) -> Halt {
        let missing = if self.doctype.is_some() {
            "]> to close the DOCTYPE"
        } else if self.has_dropped_text {
            "a root element, but nothing in the input can be read as one"
        } else if window.tracker.text_offset == 0 && window.text.is_empty() {
            "a root element, but the input is empty"
        } else {
            "a root element"
        };
        ends_too_soon(window.text, missing)
    }
}

/// Reads one token after the root element.
pub(super) fn epilog(
    window: &View<'_>,
    start: usize,
    dispatch: &mut Dispatch,
    handler: &mut dyn ContentHandler,
) -> Result<Step, Halt> {
    let advice = "; a second document seems to begin here";
    let found = misc(window, start, advice, dispatch, handler).map_err(|fault| {
        if is_declaration(&window.text[start..]) {
            fault.advising(Remedy::SeveralDocuments)
        } else {
            fault
        }
    })?;
    let second_document =
        |message: &str| Err(malformed(start, message).advising(Remedy::SeveralDocuments));
    match found {
        OutsideRoot::Misc(step) => Ok(step),
        OutsideRoot::Declaration(token) => Err(stray_declaration(token.text, start)),
        OutsideRoot::Tag if window.text[start + 1..].starts_with(is_name_start) => {
            second_document("found a second root element, but a document has exactly one")
        }
        OutsideRoot::Text if window.text[start..].starts_with('\u{FEFF}') => {
            second_document(&format!("found a byte order mark after the root element{advice}"))
        }
        OutsideRoot::Tag | OutsideRoot::Text => {
            let allowed = "only comments, instructions and white space after the root element";
            Err(expected(window.text, start, allowed))
        }
    }
}

/// As [`epilog`], where whatever cannot stand there begins another document.
pub(super) fn epilog_in_series(
    window: &View<'_>,
    start: usize,
    dispatch: &mut Dispatch,
    handler: &mut dyn ContentHandler,
) -> Result<Step, Halt> {
    if !is_declaration(&window.text[start..])
        && let OutsideRoot::Misc(step) = misc(window, start, "", dispatch, handler)?
    {
        return Ok(step);
    }
    Ok(Step::Begin(Stage::Prolog, start))
}

/// What stands at some place outside the root element.
enum OutsideRoot<'a> {
    /// What may stand anywhere there, and has been delivered; or nothing whole yet.
    Misc(Step),
    /// Other markup that begins with `<!`, and the text up to its end.
    Declaration(View<'a>),
    Tag,
    Text,
}

/// `advice` is for an XML declaration that is found here.
fn misc<'a>(
    window: &View<'a>,
    start: usize,
    advice: &str,
    dispatch: &mut Dispatch,
    handler: &mut dyn ContentHandler,
) -> Result<OutsideRoot<'a>, Halt> {
    let space_end = window.line_ends.skip_space(window.text.as_bytes(), start);
    if space_end > start {
        dispatch.trivia(window, start..space_end, handler)?;
        return Ok(OutsideRoot::Misc(Step::Continue(space_end)));
    }
    let token = match window.text.as_bytes()[start..] {
        [] => None,
        [b'<'] | [b'<', b'!' | b'?', ..] => whole_token(window, start),
        [b'<', ..] => return Ok(OutsideRoot::Tag),
        _ => return Ok(OutsideRoot::Text),
    };
    let Some(token) = token else { return Ok(OutsideRoot::Misc(Step::Exhausted(start))) };
    let end = match &token.text.as_bytes()[start..] {
        [b'<', b'?', ..] => dispatch.instruction(&token, start, advice, handler)?,
        [b'<', b'!', b'-', b'-', ..] => dispatch.comment(&token, start, handler)?,
        _ => return Ok(OutsideRoot::Declaration(token)),
    };
    Ok(OutsideRoot::Misc(Step::Continue(end)))
}

/// The view up to the end of the token at `start`, unless more input must come first.
pub(super) fn whole_token<'a>(window: &View<'a>, start: usize) -> Option<View<'a>> {
    let end = match Scan::of(&window.text[start..], Region::Outside(window.line_ends)) {
        (_, Some(len)) => start + len,
        (_, None) if window.may_go_on() => return None,
        (_, None) => window.text.len(),
    };
    Some(View { text: &window.text[..end], ..window.clone() })
}

/// The part of a window before an offset in the text, if the window goes on beyond that.
fn up_to<'a>(window: &View<'a>, limit: u64) -> Option<View<'a>> {
    let room = usize::try_from(limit.saturating_sub(window.tracker.text_offset)).ok()?;
    if room >= window.text.len() {
        return None;
    }
    let end = boundary_below(window.text, room);
    Some(View { text: &window.text[..end], beyond: Beyond::MoreInput, ..window.clone() })
}

fn may_be_file_name(text: &str) -> bool {
    !text.contains(['<', '\n'])
        && text.contains(['.', '/', '\\'])
        && text.ends_with(char::is_alphanumeric)
}

fn starts_in_any_case(text: &str, word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn is_html_doctype(token: &View<'_>, start: usize) -> bool {
    starts_in_any_case(&token.text[start..], DOCTYPE) && {
        let name = token.line_ends.skip_space(token.text.as_bytes(), start + DOCTYPE.len());
        token.text[name..name_at(token.text, name).end].eq_ignore_ascii_case("html")
    }
}

fn stray_declaration(text: &str, start: usize) -> Halt {
    let rest = &text[start..];
    if DOCTYPE.starts_with(rest) || "<!--".starts_with(rest) {
        expected(text, text.len(), "the rest of this markup")
    } else if rest.starts_with(DOCTYPE) {
        malformed(start, "found a DOCTYPE here, but a document has at most one, before its root")
    } else if starts_in_any_case(rest, DOCTYPE) {
        malformed(start, "expected <!DOCTYPE in upper case")
    } else {
        malformed(start, "expected <!-- or <!DOCTYPE after <! outside the root element")
    }
}
