//! Element content (XML §3.1), token by token.
//!
//! ```text
//! content ::= CharData? ((element | Reference | CDSect | PI | Comment) CharData?)*
//! ```

use std::ops::Range;

use super::Settings;
use super::dispatch::Dispatch;
use super::entities::{Entities, Target};
use super::step::{EntityUse, Stage, Step};
use super::tags::{Floor, TagOutcome, Tags};
use super::text::{self, CdataSections};
use crate::event::View;
use crate::parse::receiver::Receiver;
use crate::report::{Flow, Halt, broken, malformed};
use crate::syntax::{self, LineEnds, Reference, ends_too_soon, expected};
use crate::token::{MeantAs, Token, TokenKind, Tokens};
use crate::validate::Markup;

const DECLARATION_ADVICE: &str =
    "; remove it, or if another document begins here, the one before it is not complete";

pub(super) struct Content {
    tags: Tags,
    sections: CdataSections,
    /// A fragment has no root, so it does not end with an element.
    is_fragment: bool,
}

/// All that the loop over content works on, but for its receiver.
pub(crate) struct ContentLoop<'a, 't> {
    content: &'a mut Content,
    tokens: &'a mut Tokens<'t>,
    view: &'a View<'a>,
    entities: &'a mut Entities,
    dispatch: &'a mut Dispatch,
}

impl ContentLoop<'_, '_> {
    #[inline]
    pub(super) fn run<R: Receiver + ?Sized>(self, receiver: &mut R) -> Result<Step, Halt> {
        self.content.read_tokens(self.tokens, self.view, self.entities, self.dispatch, receiver)
    }
}

impl Content {
    pub(super) fn new(settings: &Settings, is_fragment: bool) -> Self {
        Content { tags: Tags::new(settings), sections: CdataSections::default(), is_fragment }
    }

    /// Delivers tokens until one needs the engine.
    pub(super) fn read(
        &mut self,
        tokens: &mut Tokens<'_>,
        view: &View<'_>,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Result<Step, Halt> {
        receiver.read_content(ContentLoop { content: self, tokens, view, entities, dispatch })
    }

    #[inline]
    fn read_tokens<R: Receiver + ?Sized>(
        &mut self,
        tokens: &mut Tokens<'_>,
        view: &View<'_>,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut R,
    ) -> Result<Step, Halt> {
        let text_needs_no_work = view.line_ends == LineEnds::Normalized
            && !view.may_hold_cdata_end
            && !dispatch.is_validating();
        loop {
            let Token { text, kind, mut end } = tokens.next();
            let start = text.end;
            if !text.is_empty() {
                // Text at the very end may be the first half of `]]>`.
                let used = if text_needs_no_work && start < view.text.len() {
                    let cx = dispatch.document().context(view, text.clone());
                    receiver.characters(&cx, &view.text[text.clone()]).map(|()| start)
                } else {
                    text::char_data(view, text.clone(), dispatch, receiver)
                };
                let used = used.map_err(|halt| view.locate_halt(halt, text.start))?;
                if used < start {
                    return Ok(Step::Exhausted(used));
                }
            }
            let located = |halt| view.locate_halt(halt, start);
            match kind {
                TokenKind::Text => {}
                TokenKind::StartTag => {
                    let tag = self.tags.start_tag(view, start, entities, dispatch, receiver);
                    let true_end = match tag.map_err(located)? {
                        TagOutcome::EndsAt(true_end) => true_end,
                        TagOutcome::Cut => return Ok(Step::Exhausted(start)),
                        TagOutcome::Suspect => return Ok(Step::Suspect(start)),
                    };
                    if true_end != end {
                        tokens.skip_to(true_end);
                        end = true_end;
                    }
                    if self.has_left_root() {
                        return Ok(Step::Begin(Stage::Epilog, end));
                    }
                }
                TokenKind::EndTag => {
                    self.tags.end_tag(view, start..end, dispatch, receiver).map_err(located)?;
                    if self.has_left_root() {
                        return Ok(Step::Begin(Stage::Epilog, end));
                    }
                }
                TokenKind::Reference => {
                    let found = reference(view, start..end, entities, dispatch, receiver);
                    // The error for half a surrogate pair waits for the other half.
                    if found.as_ref().is_err_and(Halt::is_cut) && view.may_go_on() {
                        return Ok(Step::Exhausted(start));
                    }
                    if let Some(entity) = found.map_err(located)? {
                        return Ok(Step::Expand(entity));
                    }
                }
                TokenKind::Comment => {
                    let own_end = dispatch.comment(view, start, receiver.as_dyn());
                    check_same_end(own_end.map_err(located)?, end);
                }
                TokenKind::Instruction => {
                    let own_end =
                        dispatch.instruction(view, start, DECLARATION_ADVICE, receiver.as_dyn());
                    check_same_end(own_end.map_err(located)?, end);
                }
                TokenKind::Cdata => {
                    text::whole_section(view, start..end, dispatch, receiver.as_dyn())
                        .map_err(located)?;
                }
                TokenKind::CdataStart => {
                    let body = self.sections.open(view, start, dispatch, receiver.as_dyn());
                    return Ok(Step::Continue(body.map_err(located)?));
                }
                TokenKind::End | TokenKind::Cut => return Ok(Step::Exhausted(start)),
                TokenKind::Malformed(suspect) => {
                    let receiver = receiver.as_dyn();
                    let fault = self.diagnose(suspect, view, start, entities, dispatch, receiver);
                    return Err(located(fault));
                }
            }
            if receiver.wants_pause() {
                return Ok(Step::Paused(end));
            }
        }
    }

    #[inline]
    fn has_left_root(&self) -> bool {
        self.tags.depth() == 0 && !self.is_fragment
    }

    /// Lets the parser of a malformed token say what is wrong with it.
    #[cold]
    fn diagnose(
        &mut self,
        suspect: MeantAs,
        view: &View<'_>,
        start: usize,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Halt {
        let fault = match suspect {
            MeantAs::StartTag => {
                self.tags.start_tag(&view.as_last(), start, entities, dispatch, receiver).err()
            }
            MeantAs::EndTag => self.tags.match_end_tag(view, start).err(),
            MeantAs::Reference => {
                syntax::reference(view.text, start, dispatch.document().version_of_references())
                    .err()
            }
            MeantAs::Comment => dispatch.comment(view, start, receiver).err(),
            MeantAs::Instruction => {
                dispatch.instruction(view, start, DECLARATION_ADVICE, receiver).err()
            }
            MeantAs::Declaration => Some(malformed(
                start,
                "expected <!-- or <![CDATA[ after <!; declarations belong before the root",
            )),
            MeantAs::Unknown => {
                Some(expected(view.text, view.text.len(), "the rest of this markup"))
            }
        };
        fault.unwrap_or_else(|| broken("quick-xml refuses no well-formed token").into())
    }

    pub(super) fn is_in_cdata(&self) -> bool {
        self.sections.opened_at().is_some()
    }

    /// Goes on in a CDATA section whose end was not in the text where it began.
    pub(super) fn read_cdata(
        &mut self,
        view: &View<'_>,
        from: usize,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Result<Step, Halt> {
        self.sections.read_rest(view, from, dispatch, receiver)
    }

    pub(super) fn tags_mut(&mut self) -> &mut Tags {
        &mut self.tags
    }

    pub(super) fn tags(&self) -> &Tags {
        &self.tags
    }

    pub(super) fn is_fragment(&self) -> bool {
        self.is_fragment
    }

    pub(super) fn into_tags(self) -> Tags {
        self.tags
    }

    pub(super) fn has_html_root(&self) -> bool {
        self.tags.has_html_root()
    }

    pub(super) fn leave_window(&mut self, window: &View<'_>) {
        self.tags.leave_window(window);
    }

    /// Goes back to between two tokens, with so many of the elements still open.
    pub(super) fn restart(&mut self, depth: usize) {
        self.tags.keep_only(depth);
        self.sections = CdataSections::default();
    }

    /// From now on, the elements that are open cannot be closed. Gives the floor until now.
    pub(super) fn enter_entity(&mut self) -> Floor {
        self.tags.raise_floor()
    }

    pub(super) fn leave_entity(&mut self, outer_floor: Floor) {
        self.tags.lower_floor(outer_floor);
    }

    /// Checks that whatever started in the document, or in the current entity, has ended (§4.3.2).
    pub(super) fn check_all_closed(&self, view: &View<'_>) -> Flow {
        let missing = match self.sections.opened_at() {
            Some(position) => Some(format!("]]> to close the CDATA section opened at {position}")),
            None => self.tags.wanted_end_tag(view),
        };
        missing.map_or(Ok(()), |missing| Err(ends_too_soon(view.text, &missing)))
    }
}

#[inline]
fn check_same_end(parsed: usize, tokenised: usize) {
    debug_assert_eq!(parsed, tokenised, "a token's parser ends where quick-xml did");
}

/// Delivers what a reference stands for, unless that is an entity which must be parsed.
#[inline]
fn reference<R: Receiver + ?Sized>(
    view: &View<'_>,
    token: Range<usize>,
    entities: &mut Entities,
    dispatch: &mut Dispatch,
    receiver: &mut R,
) -> Result<Option<EntityUse>, Halt> {
    let (found, end) =
        syntax::reference(view.text, token.start, dispatch.document().version_of_references())?;
    check_same_end(end, token.end);
    match found {
        Reference::Char(c) | Reference::Predefined(c) => {
            dispatch.validate_markup(
                Markup::CharReference,
                view,
                token.start,
                receiver.as_dyn(),
            )?;
            let cx = dispatch.document().context(view, token);
            receiver.characters(&cx, c.encode_utf8(&mut [0; 4]))?;
            Ok(None)
        }
        Reference::Entity(name) => {
            entity_reference(view, token, name, entities, dispatch, receiver.as_dyn())
        }
    }
}

#[inline(never)]
fn entity_reference(
    view: &View<'_>,
    reference: Range<usize>,
    name: &str,
    entities: &mut Entities,
    dispatch: &mut Dispatch,
    receiver: &mut dyn Receiver,
) -> Result<Option<EntityUse>, Halt> {
    entities.note_progress(view, reference.end);
    // A second handle on the DTD lets its text be borrowed while events are delivered.
    let dtd = dispatch.document().dtd.clone();
    let (scope, budget) = entities.scope(dtd.as_ref().map(|dtd| &*dtd.0), dispatch.document());
    let target = scope.find(name, reference.start)?;
    dispatch.validate_markup(Markup::EntityReference, view, reference.start, receiver)?;
    let text = match target {
        Target::Supplied(text) => text,
        Target::Declared(index, decl) => match decl.plain_text() {
            Some(text) => text,
            None => return Ok(Some(EntityUse { index, reference })),
        },
        Target::Unknown => {
            dispatch.skip_undeclared(view, reference, name, receiver)?;
            return Ok(None);
        }
    };
    // The entity is character data alone, so it needs no tokens.
    budget.add_leaf(text.len(), reference.start)?;
    dispatch.start_entity(view, reference.clone(), name, receiver)?;
    if !text.is_empty() {
        let inner =
            View { may_hold_cdata_end: false, ..view.within(name, text, reference.clone()) };
        text::char_data(&inner, 0..text.len(), dispatch, receiver)?;
    }
    dispatch.end_entity(view, reference.end, name, receiver)?;
    Ok(None)
}
