//! What stands side by side in a subset: declarations, comments, instructions, references and
//! conditional sections (XML §2.8 and §3.4).

use super::Subset;
use crate::report::{ErrorKind, Flow, Limit, malformed};
use crate::syntax::{expected, unclosed};

const SECTION_MARKS: &str = "the <![, [ and ]]> of a conditional section";

impl Subset<'_> {
    /// Reads one token of the internal subset, and whatever it brings in.
    pub(in crate::parse) fn declarations(&mut self) -> Flow {
        self.next_markup()?;
        self.read_until_entities_end()
    }

    pub(super) fn read_until_entities_end(&mut self) -> Flow {
        while self.frames.depth() > 0 {
            self.plain_space();
            if self.rest().is_empty() { self.leave_entity()? } else { self.next_markup()? }
        }
        Ok(())
    }

    fn next_markup(&mut self) -> Flow {
        self.begin_declaration();
        let (start, rest) = (self.frames.at(), self.rest());
        if rest.starts_with('%') {
            return self.parameter_reference(true);
        }
        if rest.starts_with("<?") || rest.starts_with("<!--") {
            let end = match rest.starts_with("<?") {
                true => self.engine.instruction(&self.frames.view(), start, self.handler)?,
                false => self.engine.comment(&self.frames.view(), start, self.handler)?,
            };
            self.frames.move_to(end);
            return Ok(());
        }
        let flow = if self.eat("<!ELEMENT") {
            self.element_decl()
        } else if self.eat("<!ATTLIST") {
            self.attlist_decl()
        } else if self.eat("<!ENTITY") {
            self.entity_decl()
        } else if self.eat("<!NOTATION") {
            self.notation_decl()
        } else if self.eat("<![") {
            return self.open_section();
        } else if self.rest().starts_with("]]>") && self.can_close_section() {
            return self.close_section();
        } else {
            let (text, rest) = (self.frames.text(), self.rest());
            let openers = ["<!ELEMENT", "<!ATTLIST", "<!ENTITY", "<!NOTATION", "<!--"];
            let is_cut = openers.iter().any(|opener| opener.starts_with(rest));
            let at = if rest.starts_with("<!") { start + 2 } else { start };
            let what = "an ELEMENT, ATTLIST, ENTITY or NOTATION declaration";
            return Err(expected(text, if is_cut { text.len() } else { at }, what));
        };
        match flow {
            Err(halt) if self.has_gap && halt.fatal_kind() == Some(ErrorKind::Syntax) => {
                self.skip_declaration()?;
            }
            flow => flow?,
        }
        let unreported = self.take_unreported();
        if self.frames.depth() == 0 && !unreported.is_empty() {
            self.engine.trivia(&self.frames.view(), unreported, self.handler)?;
        }
        Ok(())
    }

    /// Passes over a declaration that makes no sense without an entity that was not read.
    fn skip_declaration(&mut self) -> Flow {
        loop {
            self.space()?;
            let len = match (self.quote(), self.rest().chars().next()) {
                (_, None | Some('>')) => return self.end_declaration(),
                (Some(quote), _) => {
                    self.rest()[1..].find(quote).map_or(self.rest().len(), |len| len + 2)
                }
                (None, Some(c)) => c.len_utf8(),
            };
            self.advance(len);
        }
    }

    fn open_section(&mut self) -> Flow {
        let (opened_in, start) = self.declaration;
        if !self.frames.is_in_external() {
            let message =
                "a conditional section can only be in the external subset or an external entity";
            return Err(malformed(start, message));
        }
        self.check_section_depth(1)?;
        self.space()?;
        let includes = self.eat("INCLUDE");
        if !includes && !self.eat("IGNORE") && !self.has_gap {
            return Err(self.expected("INCLUDE or IGNORE"));
        }
        self.space()?;
        if !self.eat("[") {
            return Err(self.expected("[ after the keyword of a conditional section"));
        }
        self.check_nesting(opened_in, SECTION_MARKS)?;
        if includes {
            self.sections.push(opened_in);
            return Ok(());
        }
        self.ignore_section()?;
        self.check_nesting(opened_in, SECTION_MARKS)
    }

    fn check_section_depth(&self, more: usize) -> Flow {
        let limits = &self.engine.settings.limits;
        if self.sections.len() + more <= limits.max_nesting {
            return Ok(());
        }
        Err(limits.exceeded(
            Limit::Nesting,
            self.frames.at(),
            "the nesting of conditional sections",
        ))
    }

    /// Production 64: only the marks of nested sections count here, not even references.
    fn ignore_section(&mut self) -> Flow {
        let mut depth = 1;
        while depth > 0 {
            let Some(len) = memchr::memchr2(b'<', b']', self.rest().as_bytes()) else {
                if self.frames.top().is_some_and(|top| top.note.is_between_declarations) {
                    return Err(unclosed(self.declaration_start(), "conditional section", "]]>"));
                }
                self.leave_entity()?;
                continue;
            };
            self.advance(len);
            if self.eat("<![") {
                depth += 1;
                self.check_section_depth(depth)?;
            } else if self.eat("]]>") {
                depth -= 1;
            } else {
                self.advance(1);
            }
        }
        Ok(())
    }

    fn can_close_section(&self) -> bool {
        self.frames.top().is_some_and(|top| self.sections.len() > top.note.outer_sections)
    }

    fn close_section(&mut self) -> Flow {
        self.advance("]]>".len());
        self.sections.pop().map_or(Ok(()), |opened_in| self.check_nesting(opened_in, SECTION_MARKS))
    }
}
