//! The small steps that every declaration is read with, and how it reports.

use std::ops::Range;

use super::{Serial, Subset};
use crate::dtd::Item;
use crate::handler::fire_item;
use crate::report::{Flow, Halt, Quoted, malformed};
use crate::syntax::{
    self, check_no_colon, check_qname, is_name_start, name_at, nmtoken_end, unclosed,
};
use crate::validate::{LateCheck, Reporter};

/// A public and a system identifier.
pub(super) type ExternalId = (Option<String>, Option<String>);

impl Subset<'_> {
    pub(super) fn rest(&self) -> &str {
        &self.frames.text()[self.frames.at()..]
    }

    pub(super) fn advance(&mut self, len: usize) {
        self.frames.move_to(self.frames.at() + len);
    }

    pub(super) fn serial(&self) -> Serial {
        self.frames.top().map_or(0, |top| top.note.serial)
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let found = self.rest().starts_with(word);
        self.advance(if found { word.len() } else { 0 });
        found
    }

    pub(super) fn expected(&self, what: &str) -> Halt {
        // A whole declaration ends in `>`, so capitals up to the end are a keyword that was cut.
        let is_cut = self.rest().bytes().all(|b| b.is_ascii_uppercase() || b == b'#');
        syntax::expected(
            self.frames.text(),
            if is_cut { self.frames.text().len() } else { self.frames.at() },
            what,
        )
    }

    /// Skips white space in the current text alone.
    pub(super) fn plain_space(&mut self) -> bool {
        let (view, at) = (self.frames.view(), self.frames.at());
        let end = view.line_ends.skip_space(view.text.as_bytes(), at);
        self.frames.move_to(end);
        end > at
    }

    /// Skips white space inside a declaration. A parameter entity's edges count as such (§4.4.8).
    pub(super) fn space(&mut self) -> Result<bool, Halt> {
        let mut found = false;
        loop {
            found |= self.plain_space();
            let is_inner = self.frames.top().is_some_and(|top| !top.note.is_between_declarations);
            let in_dtd = self.engine.draft.is_some();
            match self.rest().strip_prefix('%') {
                None if is_inner && self.rest().is_empty() => self.leave_entity()?,
                Some(name) if in_dtd && name.starts_with(is_name_start) => {
                    self.inner_reference()?
                }
                _ => return Ok(found),
            }
            found = true;
        }
    }

    pub(super) fn required_space(&mut self, after: &str) -> Flow {
        match self.space()? {
            true => Ok(()),
            false => Err(self.expected(&format!("white space after {after}"))),
        }
    }

    fn take_to(&mut self, end: usize, what: &str) -> Result<String, Halt> {
        let word = self.frames.text()[self.frames.at()..end].to_owned();
        if word.is_empty() {
            return Err(self.expected(what));
        }
        self.frames.move_to(end);
        Ok(word)
    }

    pub(super) fn nmtoken(&mut self, what: &str) -> Result<String, Halt> {
        self.take_to(nmtoken_end(self.frames.text(), self.frames.at()), what)
    }

    fn name(
        &mut self,
        what: &str,
        check: impl FnOnce(&str, usize) -> Flow,
    ) -> Result<String, Halt> {
        let start = self.frames.at();
        let name = self.take_to(name_at(self.frames.text(), start).end, what)?;
        // A name at the very end of the input may only have been cut.
        if self.engine.settings.namespaces && (self.frames.depth() > 0 || !self.rest().is_empty()) {
            check(&name, start)?;
        }
        self.engine.document.intern(&name);
        Ok(name)
    }

    /// The name of an element type or an attribute.
    pub(super) fn qualified_name(&mut self, what: &str) -> Result<String, Halt> {
        self.name(what, check_qname)
    }

    /// The name of an entity or a notation.
    pub(super) fn unqualified_name(&mut self, what: &str) -> Result<String, Halt> {
        self.name(what, |name, at| check_no_colon(name, at, "the name"))
    }

    pub(super) fn quote(&self) -> Option<char> {
        self.rest().chars().next().filter(|c| matches!(c, '"' | '\''))
    }

    /// A quoted literal in which nothing is special, and the offset of its first character.
    fn literal(&mut self, what: &str) -> Result<(String, usize), Halt> {
        let quote = self.quote().ok_or_else(|| self.expected(what))?;
        let start = self.frames.at() + 1;
        let Some((raw, _)) = self.rest()[1..].split_once(quote) else {
            return Err(unclosed(start - 1, "literal", "its closing quote"));
        };
        let (len, mut text) = (raw.len(), String::new());
        self.frames.view().line_ends.append(raw, &mut text);
        self.advance(len + 2);
        Ok((text, start))
    }

    /// Production 75, ExternalID. A notation may have a public id alone.
    pub(super) fn external_id(
        &mut self,
        what: &str,
        for_notation: bool,
    ) -> Result<ExternalId, Halt> {
        let mut public_id = None;
        if self.eat("PUBLIC") {
            self.required_space("PUBLIC")?;
            let (id, start) = self.literal("a quoted public identifier")?;
            let is_legal =
                |c: char| c.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(c);
            if let Some(c) = id.chars().find(|&c| !is_legal(c)) {
                let message = format!(
                    "found {c:?} in the public identifier {}, where it is not allowed",
                    Quoted(&id)
                );
                return Err(malformed(start, message));
            }
            public_id = Some(id.split_ascii_whitespace().collect::<Vec<_>>().join(" "));
            let spaced = self.space()?;
            if for_notation && self.quote().is_none() {
                return Ok((public_id, None));
            }
            if !spaced {
                return Err(
                    self.expected("white space and a system identifier after the public one")
                );
            }
        } else if self.eat("SYSTEM") {
            self.required_space("SYSTEM")?;
        } else {
            return Err(self.expected(what));
        }
        Ok((public_id, Some(self.literal("a quoted system identifier")?.0)))
    }

    pub(super) fn begin_declaration(&mut self) {
        self.declaration = (self.serial(), self.frames.at());
        (self.reported, self.has_gap) = (self.frames.at(), false);
    }

    pub(super) fn end_declaration(&mut self) -> Flow {
        self.space()?;
        if !self.eat(">") {
            return Err(self.expected("> to end the declaration"));
        }
        self.check_nesting(self.declaration.0, "the < and > of a declaration")
    }

    /// The three VCs on the proper nesting of parameter entities.
    pub(super) fn check_nesting(&mut self, opened_in: Serial, what: &str) -> Flow {
        match opened_in == self.serial() {
            true => Ok(()),
            false => self.invalid(format!("{what} must be in the same parameter entity")),
        }
    }

    /// The start of the current declaration, or the cursor if that lies in another text.
    pub(super) fn declaration_start(&self) -> usize {
        let (serial, start) = self.declaration;
        if serial == self.serial() { start } else { self.frames.at() }
    }

    /// The part of the declaration so far that no event has covered yet.
    pub(super) fn take_unreported(&mut self) -> Range<usize> {
        let end = self.frames.at();
        match self.declaration.0 == self.serial() {
            true => std::mem::replace(&mut self.reported, end)..end,
            false => end..end,
        }
    }

    /// Records a declaration that binds, and tells the handler.
    pub(super) fn report(&mut self, item: Item) -> Flow {
        let (range, view) = (self.take_unreported(), self.frames.view());
        let tables = &mut self.engine.draft.get_or_insert_default().tables;
        fire_item(tables, &item, &self.engine.document.context(&view, range), self.handler)?;
        tables.items.push(item);
        Ok(())
    }

    /// Runs a check of validity on the current declaration, if validation is on.
    pub(super) fn validate(&mut self, check: impl FnOnce(&mut Reporter<'_>) -> Flow) -> Flow {
        if self.engine.validator.is_none() {
            return Ok(());
        }
        let (view, at) = (self.frames.view(), self.declaration_start());
        check(&mut Reporter::new(&self.engine.document, &view, at, self.handler))
    }

    pub(super) fn invalid(&mut self, message: String) -> Flow {
        self.validate(|reporter| reporter.invalid(message))
    }

    /// Puts off a check of validity until the whole DTD is known.
    pub(super) fn check_later(&mut self, check: LateCheck) {
        if self.engine.validator.is_some() {
            let at = self.declaration_start();
            let place = self.frames.view().bookmark(at, at);
            self.draft().late_checks.push((check, place));
        }
    }
}
