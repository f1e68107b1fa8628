//! What every declaration is read with: a cursor that follows references, and a way to report.

use std::ops::Range;

use super::cursor::{DtdCursor, Standing};
use super::draft::Draft;
use crate::dtd::{EntityDecl, Item};
use crate::event::{AttributeList, Context, DocumentState};
use crate::handler::{ContentHandler, LexicalHandler, fire_item, lexical};
use crate::parse::dispatch::Dispatch;
use crate::parse::entities::{Entities, EntityScope, Serial, ValueReader};
use crate::report::{Flow, Halt, Limits, Quoted, malformed};
use crate::syntax::{check_no_colon, is_name_start, parameter_reference};
use crate::validate::{LateCheck, Validate, ValidityReporter};

/// The markup that is being read.
struct Declaration {
    /// The text in which it starts, and the offset there.
    serial: Serial,
    start: usize,
    /// How far events have covered it.
    reported: usize,
    /// Whether part of it lies in an entity that was not read.
    has_gap: bool,
}

impl Declaration {
    fn starting_at(cursor: &DtdCursor<'_>) -> Self {
        let start = cursor.at();
        Declaration { serial: cursor.serial(), start, reported: start, has_gap: false }
    }
}

pub(super) struct SubsetReader<'a> {
    cursor: DtdCursor<'a>,
    declaration: Declaration,
    draft: &'a mut Draft,
    entities: &'a mut Entities,
    dispatch: &'a mut Dispatch,
    handler: &'a mut dyn ContentHandler,
}

impl<'a> SubsetReader<'a> {
    pub(super) fn new(
        cursor: DtdCursor<'a>,
        draft: &'a mut Draft,
        entities: &'a mut Entities,
        dispatch: &'a mut Dispatch,
        handler: &'a mut dyn ContentHandler,
    ) -> Self {
        let declaration = Declaration::starting_at(&cursor);
        SubsetReader { cursor, declaration, draft, entities, dispatch, handler }
    }

    /// Gives what `read` gives, and how far the document itself has then been read.
    pub(super) fn run<T>(
        mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<(T, usize), Halt> {
        match read(&mut self) {
            Ok(value) => Ok((value, self.cursor.document_at())),
            Err(halt) => Err(self.cursor.view().locate_halt(halt, self.declaration_start())),
        }
    }

    pub(super) fn cursor(&self) -> &DtdCursor<'a> {
        &self.cursor
    }

    pub(super) fn cursor_mut(&mut self) -> &mut DtdCursor<'a> {
        &mut self.cursor
    }

    pub(super) fn draft(&mut self) -> &mut Draft {
        self.draft
    }

    pub(super) fn document(&self) -> &DocumentState {
        self.dispatch.document()
    }

    pub(super) fn limits(&self) -> &Limits {
        self.entities.limits()
    }

    pub(super) fn intern(&mut self, name: &str) {
        self.dispatch.intern(name);
    }

    pub(super) fn rest(&self) -> &str {
        self.cursor.rest()
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        self.cursor.eat(word)
    }

    pub(super) fn expected(&self, what: &str) -> Halt {
        self.cursor.expected(what)
    }

    /// Skips white space inside a declaration. A parameter entity's edges count as such (§4.4.8).
    pub(super) fn space(&mut self) -> Result<bool, Halt> {
        let mut found = false;
        loop {
            found |= self.cursor.skip_space();
            let is_inside = self.cursor.standing() == Some(Standing::InsideDeclaration);
            match self.rest().strip_prefix('%') {
                None if is_inside && self.rest().is_empty() => self.leave_entity()?,
                Some(name) if self.draft.has_begun() && name.starts_with(is_name_start) => {
                    self.follow_reference(Standing::InsideDeclaration)?;
                }
                _ => return Ok(found),
            }
            found = true;
        }
    }

    pub(super) fn required_space(&mut self, after: &str) -> Flow {
        if self.space()? {
            Ok(())
        } else {
            Err(self.expected(&format!("white space after {after}")))
        }
    }

    /// Enters the entity whose reference is at the cursor, or reports it as skipped.
    ///
    /// ```text
    /// PEReference ::= '%' Name ';'
    /// ```
    pub(super) fn follow_reference(&mut self, standing: Standing) -> Flow {
        let start = self.cursor.at();
        // WFC: PEs in Internal Subset.
        if standing == Standing::InsideDeclaration && !self.cursor.is_in_external() {
            let message = "in the internal subset, a parameter entity can only be used between \
                declarations; a literal % in an entity value is written &#37;";
            return Err(malformed(start, message));
        }
        let (_, end) = parameter_reference(self.cursor.text(), start)?;
        let name = self.cursor.text()[start..end - 1].to_owned();
        if self.document().namespace_aware {
            check_no_colon(&name, start, "the entity name")?;
        }
        self.draft.tables_mut().is_open_ended = true;
        let declared = self.draft.tables().entities.get_full(&*name);
        let may_override = match declared.map(|(index, _, decl)| (index, decl.clone())) {
            Some((index, decl))
                if self.enter_entity(&decl, Some(index), start..end, standing)? =>
            {
                return Ok(());
            }
            Some(_) => true,
            None => {
                self.skip_undeclared(&name, start..end)?;
                // A validating parser has read all there is, so the entity declares nothing.
                !self.dispatch.is_validating()
            }
        };
        if may_override && !self.document().is_standalone {
            self.draft.suspend();
        }
        self.declaration.has_gap = true;
        self.cursor.move_to(end);
        Ok(())
    }

    /// WFC and VC: Entity Declared.
    fn skip_undeclared(&mut self, name: &str, reference: Range<usize>) -> Flow {
        let message = format!("the parameter entity {} is not declared", Quoted(name));
        if self.document().is_standalone && self.cursor.depth() == 0 {
            return Err(malformed(reference.start, message));
        }
        self.invalid(message)?;
        self.dispatch.skip_entity(&self.cursor.view(), reference, name, self.handler)
    }

    /// Starts on an entity's text, or reports it as skipped. Gives whether it has started.
    pub(super) fn enter_entity(
        &mut self,
        decl: &EntityDecl,
        index: Option<usize>,
        reference: Range<usize>,
        standing: Standing,
    ) -> Result<bool, Halt> {
        let view = self.cursor.view();
        let Some(entity) = self.entities.open(decl, index, &view, reference.start, self.handler)?
        else {
            self.dispatch.skip_entity(&view, reference, &decl.name, self.handler)?;
            return Ok(false);
        };
        if standing == Standing::BetweenDeclarations {
            self.dispatch.start_entity(&view, reference.clone(), &decl.name, self.handler)?;
        }
        self.cursor.enter(entity, reference, standing);
        Ok(true)
    }

    pub(super) fn leave_entity(&mut self) -> Flow {
        let standing = self.cursor.standing();
        let entity = self.cursor.leave()?;
        self.entities.close(&entity);
        if standing == Some(Standing::BetweenDeclarations) {
            let view = self.cursor.view();
            let at = self.cursor.at();
            self.dispatch.end_entity(&view, at, entity.name(), self.handler)?;
        }
        Ok(())
    }

    /// Reads the attribute value at the cursor into `list`, and gives its range there.
    pub(super) fn attribute_value(
        &mut self,
        list: &mut AttributeList,
        in_external_markup: bool,
    ) -> Result<Range<usize>, Halt> {
        let (scope, budget) =
            self.entities.scope(Some(self.draft.tables()), self.dispatch.document());
        let mut reader = ValueReader::new(EntityScope { in_external_markup, ..scope }, budget);
        let view = self.cursor.view();
        let (value, close) = reader.read(view.text, self.cursor.at(), view.line_ends, list)?;
        self.cursor.move_to(close + 1);
        Ok(value)
    }

    pub(super) fn comment(&mut self) -> Flow {
        let end = self.dispatch.comment(&self.cursor.view(), self.cursor.at(), self.handler)?;
        self.cursor.move_to(end);
        Ok(())
    }

    pub(super) fn begin_declaration(&mut self) {
        self.declaration = Declaration::starting_at(&self.cursor);
    }

    pub(super) fn end_declaration(&mut self) -> Flow {
        self.space()?;
        if !self.eat(">") {
            return Err(self.expected("> to end the declaration"));
        }
        self.check_nesting(self.declaration.serial, "the < and > of a declaration")
    }

    pub(super) fn declaration_has_gap(&self) -> bool {
        self.declaration.has_gap
    }

    /// The start of the current declaration, or the cursor if that lies in another text.
    pub(super) fn declaration_start(&self) -> usize {
        let Declaration { serial, start, .. } = self.declaration;
        if serial == self.cursor.serial() { start } else { self.cursor.at() }
    }

    /// The part of the declaration so far that no event has covered yet.
    pub(super) fn take_unreported(&mut self) -> Range<usize> {
        let end = self.cursor.at();
        if self.declaration.serial != self.cursor.serial() {
            return end..end;
        }
        std::mem::replace(&mut self.declaration.reported, end)..end
    }

    /// Records a declaration that binds, and tells the handler.
    pub(super) fn report(&mut self, item: Item) -> Flow {
        let range = self.take_unreported();
        let view = self.cursor.view();
        let cx = self.dispatch.document().context(&view, range);
        fire_item(self.draft.tables(), &item, &cx, self.handler)?;
        self.draft.tables_mut().items.push(item);
        Ok(())
    }

    /// Reports what is left of a declaration, so that the document's events have no gap.
    pub(super) fn report_trivia(&mut self) -> Flow {
        let unreported = self.take_unreported();
        if self.cursor.depth() > 0 || unreported.is_empty() {
            return Ok(());
        }
        self.dispatch.trivia(&self.cursor.view(), unreported, self.handler)
    }

    /// Delivers a lexical event whose source is `range` of the current text.
    pub(super) fn report_lexical(
        &mut self,
        range: Range<usize>,
        event: impl FnOnce(&mut dyn LexicalHandler, &Context<'_>) -> Flow,
    ) -> Flow {
        let view = self.cursor.view();
        lexical(self.handler, |role| event(role, &self.dispatch.document().context(&view, range)))
    }

    /// Makes the draft the document's DTD.
    pub(super) fn finish_draft(&mut self) -> Flow {
        let dtd = self.draft.finish(self.dispatch.validator(), self.handler)?;
        self.dispatch.set_dtd(dtd);
        Ok(())
    }

    /// Runs a check of validity on the current declaration, if validation is on.
    pub(super) fn validate(
        &mut self,
        check: impl FnOnce(&mut dyn Validate, &mut ValidityReporter<'_>) -> Flow,
    ) -> Flow {
        let view = self.cursor.view();
        let at = self.declaration_start();
        self.dispatch.validate(&view, at, self.handler, check).map(drop)
    }

    pub(super) fn invalid(&mut self, message: String) -> Flow {
        self.validate(|_, reporter| reporter.invalid(message))
    }

    /// The three VCs on the proper nesting of parameter entities.
    pub(super) fn check_nesting(&mut self, opened_in: Serial, what: &str) -> Flow {
        if opened_in == self.cursor.serial() {
            return Ok(());
        }
        self.invalid(format!("{what} must be in the same parameter entity"))
    }

    /// Puts off a check of validity until the whole DTD is known.
    pub(super) fn check_later(&mut self, check: LateCheck) {
        if self.dispatch.is_validating() {
            let at = self.declaration_start();
            self.draft.check_later(check, self.cursor.view().bookmark(at, at));
        }
    }
}
