//! Writes start tags and end tags.

use super::Serializer;
use crate::event::{Attributes, Name};
use crate::report::Quoted;
use crate::syntax::local_part;
use crate::syntax::prefix_of;
use crate::write::layout::{LayoutRules, Vocabularies};
use crate::write::preserve::{SpelledTag, Spelling};
use crate::write::start_tag::{Spacing, TagToWrite, TagWriter};
use crate::write::structure::Form;
use crate::write::tag_names::NameCheck;
use crate::write::{EmptyElement, Written, unwritable};

impl Serializer {
    #[inline]
    pub(in crate::write) fn start_tag(
        &mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        spelling: Option<Spelling<'_>>,
    ) -> Written {
        self.structure.check_new_element(name.qname)?;
        let scope = self.namespaces.here();
        let element = self.reader.altering_type(name.qname);
        let check = NameCheck {
            reader: &self.reader,
            namespaces: &mut self.namespaces,
            announced: &self.announced.as_slice()[self.announced_used..],
            drops_namespaces: self.options.namespaces == Some(false),
        };
        let names = check.run(name, attributes, element)?;
        // A DTD goes by names as they are written, so another prefix would bring other defaults.
        if let Some(other) = names.element()
            && (element.is_some() || self.reader.altering_type(other).is_some())
        {
            let name = Quoted(name.qname);
            return Err(unwritable(format!("{name} needs another prefix than its DTD knows")));
        }
        let qname = names.element().unwrap_or(name.qname);
        let spelled = spelling.and_then(SpelledTag::split);
        if self.options.auto_indent {
            if self.structure.depth() == 0 {
                let dtd = self.source_dtd.as_ref().or(self.reader.dtd());
                self.vocabularies = Vocabularies::of_root(name.qname, dtd);
            }
            let is_inline = self.layout_rules().is_inline(self.resolved(name));
            self.structure.expect_element(&mut self.out, is_inline, self.options.layout_rules());
        }
        self.structure.before_node(&mut self.out, Form::of(&spelled))?;

        let starts_line = self.structure.starts_line();
        let spacing = self.spacing_of(spelling);
        let tag = TagToWrite {
            qname,
            attributes,
            names: &names,
            element,
            spelled: spelled.as_ref(),
            is_model: spelling.is_some_and(Spelling::is_model),
            spacing: &spacing,
            quote: self.quote.byte(),
        };
        let start = self.out.len();
        TagWriter::new(&mut self.out, &mut self.escaper, &self.reader)
            .write(&tag, &self.namespaces)?;
        if let Some(wrapped) = self.wrapping_of(&tag, start) {
            // Only the written tag shows its width, so one that is too wide is written twice.
            self.out.truncate(start);
            let tag = TagToWrite { spacing: &wrapped, ..tag };
            TagWriter::new(&mut self.out, &mut self.escaper, &self.reader)
                .write(&tag, &self.namespaces)?;
        }

        let space = spelled.as_ref().and_then(SpelledTag::space_before_slash);
        self.structure.set_space_before_slash(space.map(|space| spacing.shifted(space)).as_deref());
        self.structure.enter(qname, scope);
        if self.options.auto_indent && starts_line && self.may_hold_layout(name, attributes) {
            self.structure.guess_indenting();
        }
        self.announced_used = self.announced.as_slice().len();
        Ok(())
    }

    /// The further lines of a preserved tag move with its first one.
    #[inline]
    fn spacing_of(&self, spelling: Option<Spelling<'_>>) -> Spacing {
        let mut spacing = Spacing { wrap: None, shift: None };
        if self.structure.starts_line()
            && let (Some(speller), Some(spelling)) = (&self.speller, spelling)
            && let Some(old) = speller.indentation_of(spelling)
        {
            let new = self.structure.lines().indentation(self.structure.depth());
            spacing.shift = Some((old.to_owned(), new));
        }
        spacing
    }

    /// The spacing with one attribute a line, if the tag that was written from `start` on needs it.
    #[inline]
    fn wrapping_of(&self, tag: &TagToWrite<'_>, start: usize) -> Option<Spacing> {
        let most_columns = self.options.max_tag_width?;
        if !self.structure.starts_line() || self.options.compact {
            return None;
        }
        let lines = self.structure.lines();
        let depth = self.structure.depth();
        let columns = lines.columns(depth) + self.out.since(start).chars().count() + ">".len();
        let count = tag.attributes.len() + self.namespaces.declared(tag.names.unwritten()).count();
        if columns <= most_columns || count <= 1 || tag.spelled.is_some_and(SpelledTag::is_wrapped)
        {
            return None;
        }
        let wrap = lines.line_end().to_owned() + &lines.indentation(depth + 1);
        Some(Spacing { wrap: Some(wrap), shift: tag.spacing.shift.clone() })
    }

    /// The name with the namespace that it has in the output.
    fn resolved<'n>(&'n self, name: Name<'n>) -> Name<'n> {
        let prefix = prefix_of(name.qname);
        if name.is_resolved() {
            name
        } else {
            Name::with_namespace(self.namespaces.uri_of(prefix), name.qname)
        }
    }

    fn layout_rules(&self) -> LayoutRules<'_> {
        let dtd = self.source_dtd.as_ref().or(self.reader.dtd());
        let rules = self.options.layout_rules().in_document(self.vocabularies, dtd);
        rules.standalone(self.reader.dialect().standalone)
    }

    fn may_hold_layout(&self, name: Name<'_>, attributes: &Attributes<'_>) -> bool {
        let xml_space = attributes.get("xml:space");
        self.layout_rules().reason_in_tag(self.resolved(name), xml_space).is_none()
    }

    pub(in crate::write) fn break_line(&mut self) {
        self.structure.break_line();
    }

    pub(in crate::write) fn stop_indenting(&mut self) {
        self.structure.stop_indenting();
    }

    pub(in crate::write) fn indent_children(&mut self) -> Written {
        self.structure.indent_children()
    }

    pub(in crate::write) fn settle(&mut self) {
        self.structure.settle(&mut self.out);
    }

    /// Ends the innermost open element, which must be `name` if that is given.
    #[inline]
    pub(in crate::write) fn end_tag(
        &mut self,
        name: Option<&str>,
        spelling: Option<Spelling<'_>>,
        form: Option<EmptyElement>,
    ) -> Written {
        self.structure.check_not_in_cdata()?;
        let open = self.structure.open_name();
        let open = open.ok_or_else(|| unwritable("there is no open element to end"))?;
        // The start tag may have taken another prefix.
        if let Some(name) =
            name.filter(|&name| name != open && local_part(name) != local_part(open))
        {
            let name = Quoted(name);
            let open = Quoted(open);
            return Err(unwritable(format!("cannot end {name} while {open} is open")));
        }
        match spelling.and_then(Spelling::as_end_tag) {
            Some((opening, rest)) => {
                let renamed = (&opening.text()["</".len()..] != open).then(|| format!("</{open}"));
                self.structure.before_end_tag(&mut self.out);
                match renamed {
                    Some(opening) => self.out.push_str(&opening),
                    None => self.out.copy(opening),
                }
                self.out.copy(rest);
            }
            None => self.structure.write_end(&mut self.out, form),
        }
        self.leave();
        Ok(())
    }

    #[inline]
    pub(super) fn leave(&mut self) {
        if let Some(scope) = self.structure.leave() {
            self.namespaces.end_element(scope);
        }
    }
}
