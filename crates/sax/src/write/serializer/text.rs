//! Writes text, CDATA sections, comments and instructions.

use super::Serializer;
use crate::report::Quoted;
use crate::syntax::is_space_byte;
use crate::write::preserve::Spelling;
use crate::write::structure::Form;
use crate::write::{Written, unwritable};

impl Serializer {
    #[inline]
    pub(in crate::write) fn text(&mut self, text: &str, spelling: Option<Spelling<'_>>) -> Written {
        let Serializer { out, escaper, structure, .. } = self;
        let text = &*escaper.cleaned(text);
        if text.is_empty() {
            return Ok(());
        }
        if structure.is_layout(text) {
            structure.layout(out, text);
            return Ok(());
        }
        structure.before_data(out, "text")?;
        let brackets = structure.cdata_brackets();
        let still_fits = |spelling: &Spelling<'_>| {
            spelling.is_text(text, brackets.is_some()) && !out.could_end_cdata(spelling.text())
        };
        if let Some(spelling) = spelling.filter(still_fits) {
            escaper.separate_line_ends(out, spelling.text());
            out.copy(spelling);
            // One `]` may follow another from before, so it counts as two to be safe.
            let ends_in = if spelling.text().ends_with(']') { 2 } else { 0 };
            structure.set_cdata_brackets(brackets.and(Some(ends_in)));
            return Ok(());
        }
        if escaper.line_end() == "\n" {
            escaper.separate_line_ends(out, text);
        }
        match brackets {
            Some(brackets) => {
                structure.set_cdata_brackets(Some(escaper.write_in_cdata(out, text, brackets)?))
            }
            None => escaper.escape(out, text, None)?,
        }
        Ok(())
    }

    pub(in crate::write) fn start_cdata(&mut self) -> Written {
        self.structure.check_not_in_cdata()?;
        self.structure.before_data(&mut self.out, "a CDATA section")?;
        self.out.push_str("<![CDATA[");
        self.structure.set_cdata_brackets(Some(0));
        Ok(())
    }

    pub(in crate::write) fn end_cdata(&mut self) -> Written {
        self.structure.cdata_brackets().ok_or_else(|| unwritable("no CDATA section is open"))?;
        self.out.push_str("]]>");
        self.structure.set_cdata_brackets(None);
        Ok(())
    }

    /// ```text
    /// Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->'
    /// ```
    pub(in crate::write) fn comment(
        &mut self,
        text: &str,
        spelling: Option<Spelling<'_>>,
    ) -> Written {
        let text = &*self.escaper.cleaned(text);
        let spelling = spelling.filter(|spelling| spelling.is_comment(text));
        self.structure.before_comment(&mut self.out, Form::of(&spelling))?;
        if let Some(spelling) = spelling {
            self.out.copy(spelling);
            return Ok(());
        }
        if text.contains("--") || text.ends_with('-') {
            let text = Quoted(text);
            return Err(unwritable(format!(
                "a comment cannot hold -- or end in -, as {text} does"
            )));
        }
        self.out.push_str("<!--");
        self.escaper.write_literally(&mut self.out, text, "a comment")?;
        self.out.push_str("-->");
        Ok(())
    }

    /// ```text
    /// PI ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>'
    /// ```
    pub(in crate::write) fn instruction(
        &mut self,
        target: &str,
        data: &str,
        spelling: Option<Spelling<'_>>,
    ) -> Written {
        let namespaces = self.reader.dialect().namespaces;
        let data = &*self.escaper.cleaned(data);
        let spelling =
            spelling.filter(|spelling| spelling.is_instruction(target, data, namespaces));
        self.structure.before_instruction(&mut self.out, Form::of(&spelling))?;
        if let Some(spelling) = spelling {
            self.out.copy(spelling);
            return Ok(());
        }
        if self.reader.check_name(target)? > 0 || target.eq_ignore_ascii_case("xml") {
            let target = Quoted(target);
            return Err(unwritable(format!("{target} cannot be the target of an instruction")));
        }
        if data.contains("?>") || data.bytes().next().is_some_and(is_space_byte) {
            let data = Quoted(data);
            return Err(unwritable(format!(
                "an instruction cannot hold ?> or begin with space, as {data} does"
            )));
        }
        self.out.push_str("<?");
        self.escaper.name(&mut self.out, target)?;
        if !data.is_empty() {
            self.out.push(' ');
            self.escaper.write_literally(&mut self.out, data, "an instruction")?;
        }
        self.out.push_str("?>");
        Ok(())
    }
}
