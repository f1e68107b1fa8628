//! Writes what must be read back to be checked: a DOCTYPE, a reference and ready-made content.

use std::ops::Range;

use super::Serializer;
use crate::dtd::Dtd;
use crate::event::Hint;
use crate::report::Quoted;
use crate::syntax::LineEnds;
use crate::write::doctype::DoctypeParts;
use crate::write::preserve::{Speller, Spelling};
use crate::write::structure::Form;
use crate::write::{Written, unwritable};

impl Serializer {
    /// `range` is the whole DOCTYPE in the source, and `as_read` what its reader made of it.
    pub(in crate::write) fn doctype(
        &mut self,
        parts: &DoctypeParts,
        range: Option<Range<usize>>,
        as_read: Option<&Dtd>,
    ) -> Written {
        self.source_dtd = as_read.cloned();
        let Serializer { out, escaper, structure, reader, speller, .. } = self;
        if !structure.is_in_prolog() || reader.has_dtd() {
            return Err(unwritable("only a document can have a DOCTYPE: one, before its root"));
        }
        let spelling =
            speller.as_ref().and_then(|speller| speller.at(range?, escaper.charset_mut()));
        if let Some(spelling) = spelling.filter(|spelling| spelling.text().starts_with("<!DOCTYPE"))
            && let Ok(dtd) = reader.read_doctype(spelling.text(), parts, Form::Spelled)
        {
            structure.before_node(out, Form::Spelled)?;
            out.copy(spelling);
            // A preserved file goes back to its owner, who reads the external subset if we did.
            reader.set_dtd(as_read.filter(|dtd| parts.describe(dtd)).cloned().unwrap_or(dtd));
            return Ok(());
        }
        let markup = parts.to_markup();
        let dtd = reader.read_doctype(&markup, parts, Form::New)?;
        structure.before_node(out, Form::New)?;
        escaper.write_literally(out, &markup, "a DOCTYPE")?;
        reader.set_dtd(dtd);
        Ok(())
    }

    pub(in crate::write) fn entity_reference(&mut self, name: &str) -> Written {
        self.reader.check_name(name)?;
        self.content(&format!("&{name};"), None)
    }

    pub(in crate::write) fn markup(&mut self, xml: &str) -> Written {
        let source = self.options.source.clone().map(Speller::new);
        match source.and_then(|source| source.range_of_slice(xml)) {
            Some(range) => self.source_markup(range),
            None => self.content(xml, None),
        }
    }

    /// Writes the text of a hint as content.
    pub(in crate::write) fn hinted_markup(&mut self, hint: Hint<'_>) -> Written {
        match hint {
            Hint::Source { text, start: Some(start) } => {
                let start = usize::try_from(start).unwrap_or(usize::MAX);
                self.source_markup(start..start.saturating_add(text.len()))
            }
            Hint::Source { text, start: None } | Hint::Text(text) | Hint::Model(text) => {
                self.markup(text)
            }
        }
    }

    pub(in crate::write) fn source_markup(&mut self, range: Range<usize>) -> Written {
        let source = self.options.source.clone().map(Speller::new);
        let source = source.ok_or_else(|| unwritable("no source is being preserved"))?;
        let xml = source.source().as_str().get(range.clone());
        let xml = xml.ok_or_else(|| unwritable(format!("{range:?} is no range of the source")))?;
        if !source.suits(self.reader.dialect().version) && !self.structure.is_layout(xml) {
            return Err(unwritable("this markup is in another version of XML"));
        }
        let speller = self.speller.clone();
        let spelling =
            speller.as_ref().and_then(|speller| speller.at(range, self.escaper.charset_mut()));
        self.content(xml, spelling)
    }

    /// Writes ready-made content, after reading it as the output's reader will.
    fn content(&mut self, xml: &str, spelling: Option<Spelling<'_>>) -> Written {
        let Serializer { out, escaper, structure, reader, .. } = self;
        structure.check_not_in_cdata()?;
        if xml.is_empty() {
            return Ok(());
        }
        if spelling.is_none()
            && let Some(c) = escaper.charset_mut().first_lacking(xml)
        {
            let encoding = escaper.charset().encoding();
            return Err(unwritable(format!("{encoding} lacks {c:?}, which is in {}", Quoted(xml))));
        }
        let line_ends = LineEnds::of(reader.dialect().version);
        let is_layout = structure.is_layout(xml) || structure.is_outside_root();
        if is_layout && line_ends.skip_space(xml.as_bytes(), 0) == xml.len() {
            structure.layout(out, xml);
            return Ok(());
        }
        structure.before_data(out, "markup")?;
        if out.could_end_cdata(xml) {
            return Err(unwritable("this markup would make ]]> with the text before it"));
        }
        reader.check_markup(xml, &self.namespaces, Form::of(&spelling))?;
        escaper.separate_line_ends(out, xml);
        match spelling {
            Some(spelling) => out.copy(spelling),
            None => out.push_str(xml),
        }
        // A short cut would not see that a CR is about to join a line end. CR LF reads the same.
        if self.speller.is_none() && xml.ends_with('\r') {
            out.push('\n');
        }
        Ok(())
    }
}
