//! References in content (XML §4.4).

use std::ops::Range;

use super::EntityScope;
use super::engine::{Engine, Step};
use super::expansion::Target;
use super::frames::{Body, Frames};
use crate::dtd::Dtd;
use crate::event::View;
use crate::handler::{ContentHandler, lexical};
use crate::report::{ErrorKind, Flow, Halt, Quoted};
use crate::syntax::{self, Reference};
use crate::token::Outline;
use crate::validate::{Markup, Reporter};

impl Engine {
    /// Delivers what the reference at `start` stands for.
    #[inline]
    pub(super) fn reference<H: ContentHandler>(
        &mut self,
        view: &View<'_>,
        start: usize,
        handler: &mut H,
    ) -> Result<Option<Step>, Halt> {
        match syntax::reference(view.text, start, self.document.version)? {
            (Reference::Char(c) | Reference::Predefined(c), end) => {
                self.validate_markup(Markup::CharReference, view, start, handler)?;
                let cx = self.document.context(view, start..end);
                handler.characters(&cx, c.encode_utf8(&mut [0; 4])).map(|()| None)
            }
            (Reference::Entity(name), end) => {
                self.entity_reference(view, start..end, name, handler)
            }
        }
    }

    #[inline(never)]
    fn entity_reference(
        &mut self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Result<Option<Step>, Halt> {
        self.expansion.note_progress(view, reference.end);
        self.document.intern(name);
        let (dtd, settings) = (self.document.dtd.clone(), self.settings.clone());
        let scope = EntityScope::new(dtd.as_ref().map(|dtd| &*dtd.0), &self.document, &settings);
        let target = scope.find(name, reference.start)?;
        self.validate_markup(Markup::EntityReference, view, reference.start, handler)?;
        match (target, &dtd) {
            (Target::Supplied(text), _) => {
                self.plain_entity(view, reference, name, text, handler)?
            }
            (Target::Declared(_, decl), _) if decl.is_plain => {
                let text = decl.replacement_text().unwrap_or_default();
                self.plain_entity(view, reference, name, text, handler)?;
            }
            (Target::Declared(index, _), _) if view.entity.is_some() => {
                return Ok(Some(Step::Entity(index, reference)));
            }
            (Target::Declared(index, _), Some(dtd)) => {
                self.expand(dtd, view, index, reference, handler)?
            }
            _ => self.skip_undeclared(view, reference, name, handler)?,
        }
        Ok(None)
    }

    pub(super) fn skip_undeclared(
        &mut self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        // VC: Entity Declared.
        if self.validator.is_some() {
            let message = format!("the entity {} is not declared", Quoted(name));
            Reporter::new(&self.document, view, reference.start, handler).invalid(message)?;
        }
        self.skip(view, reference, name, handler)
    }

    pub(super) fn skip(
        &mut self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.document.intern(name);
        handler.skipped_entity(&self.document.context(view, reference), self.document.pooled(name))
    }

    pub(super) fn start_entity(
        &self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let cx = self.document.context(view, reference);
        lexical(handler, |role| role.start_entity(&cx, self.document.pooled(name)))
    }

    pub(super) fn end_entity(
        &self,
        view: &View<'_>,
        at: usize,
        name: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let cx = self.document.context(view, at..at);
        lexical(handler, |role| role.end_entity(&cx, self.document.pooled(name)))
    }

    /// An entity that is character data alone.
    fn plain_entity(
        &mut self,
        view: &View<'_>,
        reference: Range<usize>,
        name: &str,
        text: &str,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        self.expansion.add_leaf(text.len(), &self.settings.limits, reference.start)?;
        self.start_entity(view, reference.clone(), name, handler)?;
        if !text.is_empty() {
            let inner =
                View { may_hold_cdata_end: false, ..view.within(name, text, reference.clone()) };
            self.checked_text(&inner, 0..text.len(), true, handler)?;
        }
        self.end_entity(view, reference.end, name, handler)
    }

    /// Reads an entity that the document itself refers to, and all that it refers to in turn.
    fn expand(
        &mut self,
        dtd: &Dtd,
        view: &View<'_>,
        index: usize,
        reference: Range<usize>,
        mut handler: &mut dyn ContentHandler,
    ) -> Flow {
        let mut frames = Frames::new(view.clone(), reference.start);
        self.enter_entity(dtd, &mut frames, index, reference, handler)?;
        while frames.depth() > 0 {
            let step = self.step(
                &frames.view(),
                Outline::verbatim(frames.text()),
                frames.at(),
                true,
                &mut handler,
            );
            if step.as_ref().map_or_else(
                |halt| halt.fatal_kind() == Some(ErrorKind::UnexpectedEnd),
                |it| matches!(it, Step::Paused(_)),
            ) {
                frames.check_complete()?;
            }
            let (flow, at) = match step? {
                Step::Resume(at) => {
                    frames.move_to(at);
                    continue;
                }
                Step::Entity(index, reference) => {
                    let at = reference.start;
                    (self.enter_entity(dtd, &mut frames, index, reference, handler), at)
                }
                Step::Paused(_) => (self.leave_entity(&mut frames, handler), frames.at()),
            };
            flow.map_err(|halt| frames.view().settle(halt, at))?;
        }
        Ok(())
    }

    /// Each frame's note is the floor of the text that referred to it.
    fn enter_entity(
        &mut self,
        dtd: &Dtd,
        frames: &mut Frames<'_, usize>,
        index: usize,
        reference: Range<usize>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        let (decl, view) = (&dtd.0.entities[index], frames.view());
        self.expansion.enter(index, decl, &self.settings.limits, reference.start)?;
        let body = match &decl.text {
            Some(text) => Some(Body::Internal(text.clone())),
            None if self.settings.reads_general_entities() => {
                self.load(decl, &view, reference.start, handler)?.map(Body::External)
            }
            None => None,
        };
        let Some(body) = body else {
            self.expansion.leave(index);
            self.skip(&view, reference.clone(), &decl.name, handler)?;
            frames.move_to(reference.end);
            return Ok(());
        };
        self.start_entity(&view, reference.clone(), &decl.name, handler)?;
        let outer_floor = std::mem::replace(&mut self.floor, self.open.len());
        frames.push(decl.name.clone(), Some(index), body, reference, outer_floor);
        Ok(())
    }

    fn leave_entity(
        &mut self,
        frames: &mut Frames<'_, usize>,
        handler: &mut dyn ContentHandler,
    ) -> Flow {
        // §4.3.2: whatever starts in an entity ends in it.
        self.check_all_closed(&frames.view())?;
        let Some(frame) = frames.pop() else { return Ok(()) };
        self.floor = frame.note;
        frame.index.inspect(|&index| self.expansion.leave(index));
        self.end_entity(&frames.view(), frames.at(), &frame.name, handler)
    }
}
