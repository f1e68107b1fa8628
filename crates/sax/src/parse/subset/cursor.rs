//! A place in the DTD's text, which may lie in the document or in a parameter entity.

use std::ops::Range;

use crate::event::View;
use crate::parse::entities::{Frames, OpenEntity, Serial};
use crate::report::{Halt, broken};
use crate::syntax;

/// Where a reference to a parameter entity stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// The entity must hold whole declarations and whole conditional sections.
    BetweenDeclarations,
    InsideDeclaration,
}

struct Inclusion {
    standing: Standing,
    /// How many conditional sections were open outside the entity, and so cannot end in it.
    outer_sections: usize,
}

/// The parameter entities and the conditional sections that are open.
#[derive(Default)]
pub(super) struct Inclusions {
    frames: Frames<Inclusion>,
    /// For each open INCLUDE section, the text that holds its `<![`.
    sections: Vec<Serial>,
}

impl Inclusions {
    pub(super) fn is_in_entity(&self) -> bool {
        !self.frames.is_empty()
    }
}

/// Reads the *current text*: that of the innermost open entity, else the document's.
pub(super) struct DtdCursor<'a> {
    document: View<'a>,
    document_at: usize,
    open: &'a mut Inclusions,
}

impl<'a> DtdCursor<'a> {
    pub(super) fn new(document: &View<'a>, at: usize, open: &'a mut Inclusions) -> Self {
        DtdCursor { document: document.clone(), document_at: at, open }
    }

    pub(super) fn view(&self) -> View<'_> {
        self.open.frames.view(&self.document)
    }

    pub(super) fn text(&self) -> &str {
        self.open.frames.top().map_or(self.document.text, |top| top.text())
    }

    pub(super) fn at(&self) -> usize {
        self.open.frames.top().map_or(self.document_at, |top| top.at())
    }

    /// How far the document itself has been read.
    pub(super) fn document_at(&self) -> usize {
        self.document_at
    }

    pub(super) fn rest(&self) -> &str {
        &self.text()[self.at()..]
    }

    pub(super) fn serial(&self) -> Serial {
        self.open.frames.top().map_or(Serial::DOCUMENT, |top| top.serial())
    }

    /// How many entities are open.
    pub(super) fn depth(&self) -> usize {
        self.open.frames.depth()
    }

    /// Whether the current text is, or was reached from, an external entity.
    pub(super) fn is_in_external(&self) -> bool {
        self.open.frames.top().is_some_and(|top| top.is_in_external())
    }

    /// Where the reference to the current text stood, unless that text is the document's.
    pub(super) fn standing(&self) -> Option<Standing> {
        self.open.frames.top().map(|top| top.note().standing)
    }

    pub(super) fn move_to(&mut self, at: usize) {
        if self.open.is_in_entity() {
            self.open.frames.move_to(at);
        } else {
            self.document_at = at;
        }
    }

    pub(super) fn advance(&mut self, len: usize) {
        self.move_to(self.at() + len);
    }

    /// Passes over `word` if it comes next, and gives whether it did.
    pub(super) fn eat(&mut self, word: &str) -> bool {
        let found = self.rest().starts_with(word);
        if found {
            self.advance(word.len());
        }
        found
    }

    /// Skips white space in the current text alone, and gives whether there was any.
    pub(super) fn skip_space(&mut self) -> bool {
        let view = self.view();
        let at = self.at();
        let end = view.line_ends.skip_space(view.text.as_bytes(), at);
        self.move_to(end);
        end > at
    }

    /// The quote that comes next, if one does.
    pub(super) fn quote(&self) -> Option<char> {
        self.rest().chars().next().filter(|character| matches!(character, '"' | '\''))
    }

    pub(super) fn expected(&self, what: &str) -> Halt {
        // A whole declaration ends in `>`, so capitals up to the end are a keyword that was cut.
        let is_cut = self.rest().bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'#');
        syntax::expected(self.text(), if is_cut { self.text().len() } else { self.at() }, what)
    }

    /// Makes the text of the entity that `reference` refers to the current one.
    pub(super) fn enter(
        &mut self,
        entity: OpenEntity,
        reference: Range<usize>,
        standing: Standing,
    ) {
        let outer_sections = match standing {
            Standing::BetweenDeclarations => self.section_depth(),
            Standing::InsideDeclaration => self.outer_sections(),
        };
        self.move_to(reference.end);
        self.open.frames.push(entity, reference, Inclusion { standing, outer_sections });
    }

    /// Goes back to the text that referred to the current one, and gives the entity that it left.
    pub(super) fn leave(&mut self) -> Result<OpenEntity, Halt> {
        // WFC: PE Between Declarations, and WFC: External Subset.
        if self.standing() == Some(Standing::BetweenDeclarations) && self.can_close_section() {
            let what = "]]> to close a conditional section";
            return Err(syntax::expected(self.text(), self.text().len(), what));
        }
        Ok(self.open.frames.pop().ok_or_else(|| broken("an entity is open"))?.into_entity())
    }

    pub(super) fn section_depth(&self) -> usize {
        self.open.sections.len()
    }

    fn outer_sections(&self) -> usize {
        self.open.frames.top().map_or(0, |top| top.note().outer_sections)
    }

    pub(super) fn open_section(&mut self, opened_in: Serial) {
        self.open.sections.push(opened_in);
    }

    fn can_close_section(&self) -> bool {
        self.section_depth() > self.outer_sections()
    }

    /// If `]]>` comes next and may end a section here, ends it and gives the text that opened it.
    pub(super) fn close_section(&mut self) -> Option<Serial> {
        if self.can_close_section() && self.eat("]]>") { self.open.sections.pop() } else { None }
    }
}
