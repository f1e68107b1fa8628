//! Writes text, CDATA sections, comments and instructions.

use super::serializer::Serializer;
use super::{Written, unwritable};
use crate::report::Quoted;
use crate::syntax::{self, LineEnds, find_cdata_end, is_space};

impl Serializer {
    fn reads_as(&self, raw: &str, data: &str) -> bool {
        LineEnds::of(self.version).normalize(raw, &mut String::new()) == data
    }

    /// Keeps a CR that ends the output from joining a line end that `next` begins with.
    #[inline]
    pub(super) fn separate_line_ends(&mut self, next: &str) {
        if self.out.source.is_some() && self.out.last_byte() == Some(b'\r') {
            let starts_lf = next.starts_with('\n')
                || (self.version == syntax::Version::V1_1 && next.starts_with('\u{85}'));
            self.out.text.push_str(if starts_lf { "\n" } else { "" });
        }
    }

    pub(super) fn could_end_cdata(&self, next: &str) -> bool {
        self.out.last_byte() == Some(b']') && (next.starts_with('>') || next.starts_with("]>"))
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str, spelling: Option<&str>) -> Written {
        if text.is_empty() {
            return Ok(());
        }
        if self.is_layout(text) {
            self.layout(text);
            return Ok(());
        }
        self.before_data("text")?;
        if let Some(raw) = self.out.reusable(spelling)
            && self.reuse_text(raw, text)
        {
            return Ok(());
        }
        self.separate_line_ends(if self.line_end == "\n" { text } else { "" });
        match self.progress.cdata_brackets {
            Some(brackets) => self.cdata_text(text, brackets),
            None => self.escaped(text, None),
        }
    }

    pub(super) fn layout(&mut self, space: &str) {
        if self.levels.is_empty() {
            self.out.text.push_str(space);
            self.progress.last_outer_node = None;
        }
    }

    fn reuse_text(&mut self, raw: &str, text: &str) -> bool {
        let is_safe = (self.progress.cdata_brackets.is_some() || !raw.contains(['<', '&']))
            && find_cdata_end(raw.as_bytes()).is_none()
            && !self.could_end_cdata(raw);
        if !is_safe || !self.reads_as(raw, text) {
            return false;
        }
        self.separate_line_ends(raw);
        self.out.copy(raw);
        if let Some(brackets) = &mut self.progress.cdata_brackets {
            *brackets = if raw.ends_with(']') { 2 } else { 0 };
        }
        true
    }

    pub(super) fn start_cdata(&mut self) -> Written {
        self.check_not_in_cdata()?;
        self.before_data("a CDATA section")?;
        self.out.text.push_str("<![CDATA[");
        self.progress.cdata_brackets = Some(0);
        Ok(())
    }

    pub(super) fn end_cdata(&mut self) -> Written {
        self.progress
            .cdata_brackets
            .take()
            .ok_or_else(|| unwritable("no CDATA section is open"))?;
        self.out.text.push_str("]]>");
        Ok(())
    }

    pub(super) fn comment(&mut self, text: &str, spelling: Option<&str>) -> Written {
        let spelling = self.out.reusable(spelling).filter(|raw| {
            raw.starts_with("<!--")
                && syntax::comment(raw, 0)
                    .is_ok_and(|(body, end)| end == raw.len() && self.reads_as(body, text))
        });
        self.before_node(spelling.is_some())?;
        if let Some(raw) = spelling {
            self.out.copy(raw);
            return Ok(());
        }
        if text.contains("--") || text.ends_with('-') {
            return Err(unwritable(format!(
                "a comment cannot hold -- or end in -, as {} does",
                Quoted(text)
            )));
        }
        self.out.text.push_str("<!--");
        self.unescaped(text, "a comment")?;
        self.out.text.push_str("-->");
        Ok(())
    }

    pub(super) fn instruction(
        &mut self,
        target: &str,
        data: &str,
        spelling: Option<&str>,
    ) -> Written {
        let spelling = self.out.reusable(spelling).filter(|raw| {
            raw.starts_with("<?")
                && syntax::instruction(raw, 0, LineEnds::of(self.version), self.namespace_aware)
                    .is_ok_and(|(name, body, end)| {
                        end == raw.len() && name == target && self.reads_as(body, data)
                    })
        });
        self.before_node(spelling.is_some())?;
        if let Some(raw) = spelling {
            self.out.copy(raw);
            return Ok(());
        }
        if self.check_name(target)? > 0 || target.eq_ignore_ascii_case("xml") {
            return Err(unwritable(format!(
                "{} cannot be the target of an instruction",
                Quoted(target)
            )));
        }
        if data.contains("?>") || data.bytes().next().is_some_and(is_space) {
            let data = Quoted(data);
            return Err(unwritable(format!(
                "an instruction cannot hold ?> or begin with space, as {data} does"
            )));
        }
        self.out.text.push_str("<?");
        self.name(target)?;
        self.out.text.push_str(if data.is_empty() { "" } else { " " });
        self.unescaped(data, "an instruction")?;
        self.out.text.push_str("?>");
        Ok(())
    }
}
