//! The DTD's own parser (XML §2.8, §3.2 to §3.4, §4.2 and §4.7).
//!
//! `cursor` moves through the text and `reader` adds what needs the rest of the parser. The other
//! files each read one kind of markup with that, into the `draft`.

mod attlist;
mod cursor;
mod doctype;
mod draft;
mod element;
mod entity;
mod markup;
mod reader;
mod words;

use std::ops::Range;

use self::cursor::{DtdCursor, Inclusions};
use self::draft::Draft;
use self::reader::SubsetReader;
use super::dispatch::Dispatch;
use super::entities::Entities;
use super::prolog::whole_token;
use super::step::Step;
use crate::event::View;
use crate::handler::ContentHandler;
use crate::report::Halt;
use crate::syntax::expected;

#[derive(Clone, Debug, Default)]
enum Phase {
    #[default]
    InternalSubset,
    /// The DOCTYPE's closing marks lie at this range of the window. The external subset is read
    /// before they are reported.
    Closing(Range<usize>),
    Ended,
}

/// A DOCTYPE that is being read, one declaration at a step.
///
/// ```text
/// doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>'
/// intSubset   ::= (markupdecl | PEReference | S)*
/// ```
#[derive(Default)]
pub(super) struct DtdReader {
    phase: Phase,
    draft: Draft,
    inclusions: Inclusions,
}

impl DtdReader {
    pub(super) fn has_ended(&self) -> bool {
        matches!(self.phase, Phase::Ended)
    }

    /// Reads from `<!DOCTYPE` at `start` to its `[` or `>`, which ends `token`.
    pub(super) fn begin(
        &mut self,
        token: &View<'_>,
        start: usize,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        entities.note_progress(token, token.text.len());
        let cursor = DtdCursor::new(token, start, &mut self.inclusions);
        let subset = SubsetReader::new(cursor, &mut self.draft, entities, dispatch, handler);
        let (closing, end) = subset.run(doctype::start)?;
        self.phase = closing.map_or(Phase::InternalSubset, Phase::Closing);
        Ok(Step::Continue(end))
    }

    /// Reads the next markup of the innermost open entity, else the token at `start`.
    ///
    /// It never says that the window is used up while an entity is open or the closing marks wait,
    /// so the offsets that those keep stay good.
    pub(super) fn step(
        &mut self,
        window: &View<'_>,
        start: usize,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        let is_in_entity = self.inclusions.is_in_entity();
        if !is_in_entity && matches!(self.phase, Phase::InternalSubset) {
            return self.internal_subset(window, start, entities, dispatch, handler);
        }
        let cursor = DtdCursor::new(window, start, &mut self.inclusions);
        let subset = SubsetReader::new(cursor, &mut self.draft, entities, dispatch, handler);
        let ((), end) = match self.phase.clone() {
            Phase::Closing(marks) if !is_in_entity => {
                self.phase = Phase::Ended;
                subset.run(|subset| doctype::end(subset, marks))?
            }
            _ => subset.run(markup::next_in_entity)?,
        };
        Ok(Step::Continue(end))
    }

    fn internal_subset(
        &mut self,
        window: &View<'_>,
        start: usize,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        handler: &mut dyn ContentHandler,
    ) -> Result<Step, Halt> {
        let space_end = window.line_ends.skip_space(window.text.as_bytes(), start);
        if space_end > start {
            dispatch.trivia(window, start..space_end, handler)?;
            self.draft.add_subset_text(&window.text[start..space_end]);
            return Ok(Step::Continue(space_end));
        }
        let token = match window.text.as_bytes()[start..] {
            [] => None,
            [b']' | b'%', ..] | [b'<'] | [b'<', b'!' | b'?', ..] => whole_token(window, start),
            _ => {
                return Err(expected(
                    window.text,
                    start,
                    "a declaration, or ]> to close the DOCTYPE",
                ));
            }
        };
        let Some(token) = token else { return Ok(Step::Exhausted(start)) };
        entities.note_progress(&token, token.text.len());
        let cursor = DtdCursor::new(&token, start, &mut self.inclusions);
        let subset = SubsetReader::new(cursor, &mut self.draft, entities, dispatch, handler);
        if token.text[start..].starts_with(']') {
            let (marks, end) = subset.run(doctype::end_internal_subset)?;
            self.phase = Phase::Closing(marks);
            return Ok(Step::Continue(end));
        }
        let ((), end) = subset.run(markup::next)?;
        self.draft.add_subset_text(&window.text[start..end]);
        Ok(Step::Continue(end))
    }
}
