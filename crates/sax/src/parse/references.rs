//! Goes into and out of the entities that content refers to (XML §4.4.2).

use super::content::Content;
use super::dispatch::Dispatch;
use super::entities::{Entities, Frames};
use super::step::{EntityUse, Step};
use super::tags::Floor;
use crate::event::View;
use crate::parse::receiver::Receiver;
use crate::report::{Flow, Halt, broken};
use crate::token::{Outline, Tokens};

/// The general entities that are being read. They are a stack of their own and not calls, so
/// nesting costs no call stack, and reading can stop at any token and go on later.
///
/// Each frame keeps the floor of the text that referred to it, to put it back at the entity's end.
#[derive(Default)]
pub(super) struct OpenEntities(Frames<Floor>);

impl OpenEntities {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Starts on an entity that the current text refers to, or reports it as skipped.
    pub(super) fn enter(
        &mut self,
        EntityUse { index, reference }: EntityUse,
        window: &View<'_>,
        content: &mut Content,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Flow {
        let dtd = dispatch.document().dtd.clone().ok_or_else(|| broken("an entity has a DTD"))?;
        let decl = &dtd.0.entities[index];
        let view = self.0.view(window);
        let located = |halt| view.locate_halt(halt, reference.start);
        let opened = entities.open(decl, Some(index), &view, reference.start, receiver);
        let Some(entity) = opened.map_err(located)? else {
            return dispatch
                .skip_entity(&view, reference.clone(), &decl.name, receiver)
                .map_err(located);
        };
        dispatch.start_entity(&view, reference.clone(), &decl.name, receiver).map_err(located)?;
        self.0.push(entity, reference, content.enter_entity());
        Ok(())
    }

    /// Reads on in the innermost entity, at most to its end or to an entity that it refers to.
    pub(super) fn step(
        &mut self,
        window: &View<'_>,
        content: &mut Content,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Flow {
        let at = self.0.top().ok_or_else(|| broken("an entity is open"))?.at();
        let view = self.0.view(window);
        let step = if content.is_in_cdata() {
            content.read_cdata(&view, at, dispatch, receiver)
        } else {
            let mut tokens = Tokens::new(Outline::verbatim(view.text), at, view.may_go_on());
            content.read(&mut tokens, &view, entities, dispatch, receiver)
        };
        let step = step.map_err(|halt| view.locate_halt(halt, at));
        // If the text ends where the entity could not be decoded, that is the real fault.
        if step.as_ref().map_or_else(Halt::is_cut, |step| matches!(step, Step::Exhausted(_))) {
            self.0.check_complete()?;
        }
        match step? {
            Step::Continue(at) | Step::Paused(at) => self.0.move_to(at),
            Step::Expand(entity) => {
                self.0.move_to(entity.reference.end);
                self.enter(entity, window, content, entities, dispatch, receiver)?;
            }
            Step::Exhausted(_) => self.leave(window, content, entities, dispatch, receiver)?,
            Step::Suspect(_) => return Err(broken("no tag of an entity is suspected").into()),
            Step::Begin(..) => return Err(broken("an entity cannot close the root").into()),
        }
        Ok(())
    }

    fn leave(
        &mut self,
        window: &View<'_>,
        content: &mut Content,
        entities: &mut Entities,
        dispatch: &mut Dispatch,
        receiver: &mut dyn Receiver,
    ) -> Flow {
        let inner = self.0.view(window);
        content.check_all_closed(&inner).map_err(|halt| inner.locate_halt(halt, 0))?;
        let frame = self.0.pop().ok_or_else(|| broken("an entity is open"))?;
        content.leave_entity(*frame.note());
        entities.close(frame.entity());
        let outer = self.0.view(window);
        let at = frame.reference_end();
        let ended = dispatch.end_entity(&outer, at, frame.entity().name(), receiver);
        ended.map_err(|halt| outer.locate_halt(halt, at))
    }
}
