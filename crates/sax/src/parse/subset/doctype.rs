//! The DOCTYPE's start and end, and the external subset between them (XML §2.8).

use std::sync::Arc;

use super::Subset;
use crate::dtd::{Dtd, EntityDecl};
use crate::handler::lexical;
use crate::parse::engine::Stage;
use crate::report::Flow;
use crate::syntax::LineEnds;

impl Subset<'_> {
    /// Reads from `<!DOCTYPE` to its `[` or `>`.
    pub(in crate::parse) fn doctype(&mut self) -> Flow {
        self.advance("<!DOCTYPE".len());
        self.required_space("<!DOCTYPE")?;
        let name = self.qualified_name("the root element's name")?;
        self.engine.looks_like_html |= name.eq_ignore_ascii_case("html");
        let (mut public_id, mut system_id) = (None, None);
        if self.space()? && !self.rest().starts_with(['[', '>']) {
            (public_id, system_id) = self.external_id("SYSTEM, PUBLIC, [ or >", false)?;
            self.space()?;
        }
        let has_subset = self.eat("[");
        if !has_subset && !self.rest().starts_with('>') {
            return Err(self.expected("[ or > in the DOCTYPE"));
        }
        let (range, view) = (self.take_unreported(), self.frames.view());
        let cx = self.engine.document.context(&view, range);
        let pooled = self.engine.document.pooled(&name);
        lexical(self.handler, |role| {
            role.start_dtd(&cx, pooled, public_id.as_deref(), system_id.as_deref())
        })?;
        let tables = &mut self.draft().tables;
        tables.is_open_ended = system_id.is_some();
        (tables.name, tables.public_id, tables.system_id) = (name, public_id, system_id);
        self.engine.stage = Stage::Subset;
        if has_subset { Ok(()) } else { self.end_doctype(self.frames.at() + 1) }
    }

    /// Reads `]`, white space and `>`.
    pub(in crate::parse) fn internal_subset_end(&mut self) -> Flow {
        let start = self.frames.at();
        self.advance(1);
        self.plain_space();
        if !self.eat(">") {
            return Err(self.expected("> after ] to close the DOCTYPE"));
        }
        let end = self.frames.at();
        self.frames.move_to(start);

        let (raw, mut text) =
            (std::mem::take(&mut self.draft().tables.internal_subset), String::new());
        LineEnds::of(self.engine.document.version).append(&raw, &mut text);
        if !text.is_empty() {
            let view = self.frames.view();
            let cx = self.engine.document.context(&view, start..start);
            lexical(self.handler, |role| role.internal_subset(&cx, &text))?;
        }
        self.draft().tables.internal_subset = text;
        self.end_doctype(end)
    }

    /// Reads the external subset and ends the DTD. Its closing marks run from the cursor to `end`.
    fn end_doctype(&mut self, end: usize) -> Flow {
        let start = self.frames.at();
        let base = self.frames.view().tracker.ids.clone();
        let tables = &self.draft().tables;
        if tables.system_id.is_some() {
            let mut subset = EntityDecl { name: "[dtd]".into(), base, ..Default::default() };
            subset.set_ids((tables.public_id.clone(), tables.system_id.clone()));
            self.declaration = (0, start);
            if self.enter_entity(&subset, None, start..start, true)? {
                self.read_until_entities_end()?;
            }
        }
        let draft = self.engine.draft.take().unwrap_or_default();
        for (check, place) in draft.late_checks {
            check.run(&draft.tables, place, self.handler)?;
        }
        self.engine.document.dtd = Some(Dtd(Arc::new(draft.tables)));
        self.engine.stage = Stage::Prolog;
        self.declaration = (0, start);
        self.frames.move_to(end);
        let view = self.frames.view();
        lexical(self.handler, |role| role.end_dtd(&self.engine.document.context(&view, start..end)))
    }
}
