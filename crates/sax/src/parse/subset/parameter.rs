//! References to parameter entities (XML §4.4).

use std::ops::Range;

use super::{Inclusion, Subset};
use crate::dtd::EntityDecl;
use crate::parse::frames::Body;
use crate::report::{Flow, Halt, Quoted, malformed};
use crate::syntax::{check_no_colon, expected, parameter_reference};

impl Subset<'_> {
    /// Enters the entity whose reference is at the cursor, inside a declaration or a literal.
    pub(super) fn inner_reference(&mut self) -> Flow {
        // WFC: PEs in Internal Subset.
        if !self.frames.is_in_external() {
            let message = "in the internal subset, a parameter entity can only be used between \
                declarations; a literal % in an entity value is written &#37;";
            return Err(malformed(self.frames.at(), message));
        }
        self.parameter_reference(false)
    }

    /// Enters the entity whose reference is at the cursor, or reports it as skipped.
    pub(super) fn parameter_reference(&mut self, is_between_declarations: bool) -> Flow {
        let start = self.frames.at();
        let (_, end) = parameter_reference(self.frames.text(), start)?;
        let name = self.frames.text()[start..end - 1].to_owned();
        if self.engine.settings.namespaces {
            check_no_colon(&name, start, "the entity name")?;
        }
        let is_standalone = self.engine.document.is_standalone;
        let tables = &mut self.draft().tables;
        tables.is_open_ended = true;
        match tables.entities.get_full(&*name).map(|(index, _, decl)| (index, decl.clone())) {
            Some((index, decl)) => {
                if self.enter_entity(&decl, Some(index), start..end, is_between_declarations)? {
                    return Ok(());
                }
                self.draft().is_suspended |= !is_standalone;
            }
            None => {
                let message = format!("the parameter entity {} is not declared", Quoted(&name));
                // WFC and VC: Entity Declared.
                if is_standalone && self.frames.depth() == 0 {
                    return Err(malformed(start, message));
                }
                self.invalid(message)?;
                self.engine.skip(&self.frames.view(), start..end, &name, self.handler)?;
                self.draft().is_suspended |= !is_standalone && self.engine.validator.is_none();
            }
        }
        self.has_gap = true;
        self.frames.move_to(end);
        Ok(())
    }

    /// Starts on an entity's text, or reports it as skipped and gives false.
    pub(super) fn enter_entity(
        &mut self,
        decl: &EntityDecl,
        index: Option<usize>,
        reference: Range<usize>,
        is_between_declarations: bool,
    ) -> Result<bool, Halt> {
        let (engine, view) = (&mut *self.engine, self.frames.view());
        if let Some(index) = index {
            engine.expansion.enter(index, decl, &engine.settings.limits, reference.start)?;
        }
        let body = match &decl.text {
            Some(text) => Some(Body::Internal(text.clone())),
            None if engine.settings.reads_parameter_entities() => {
                engine.load(decl, &view, reference.start, self.handler)?.map(Body::External)
            }
            None => None,
        };
        let Some(body) = body else {
            index.inspect(|&index| engine.expansion.leave(index));
            return engine.skip(&view, reference, &decl.name, self.handler).map(|()| false);
        };
        let mut outer_sections = self.frames.top().map_or(0, |top| top.note.outer_sections);
        if is_between_declarations {
            outer_sections = self.sections.len();
            engine.document.intern(&decl.name);
            engine.start_entity(&view, reference.clone(), &decl.name, self.handler)?;
        }
        self.last_serial += 1;
        let inclusion =
            Inclusion { serial: self.last_serial, is_between_declarations, outer_sections };
        self.frames.push(decl.name.clone(), index, body, reference, inclusion);
        Ok(true)
    }

    pub(super) fn leave_entity(&mut self) -> Flow {
        // WFC: PE Between Declarations, and WFC: External Subset.
        let whole = self.frames.top().map(|top| top.note).filter(|it| it.is_between_declarations);
        if whole.is_some_and(|it| self.sections.len() > it.outer_sections) {
            let text = self.frames.text();
            return Err(expected(text, text.len(), "]]> to close a conditional section"));
        }
        let Some(frame) = self.frames.pop() else { return Ok(()) };
        frame.index.inspect(|&index| self.engine.expansion.leave(index));
        match whole {
            Some(_) => self.engine.end_entity(
                &self.frames.view(),
                self.frames.at(),
                &frame.name,
                self.handler,
            ),
            None => Ok(()),
        }
    }
}
