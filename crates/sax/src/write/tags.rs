//! Writes start tags and end tags.

use super::serializer::{Level, Serializer};
use super::spelling::{SpelledTag, spells_end_tag};
use super::tag_names::is_implied;
use super::{Written, unwritable};
use crate::dtd::{AttributeDecl, AttributeType, Dtd, needs_collapsing};
use crate::event::{Attribute, Attributes, Name};
use crate::report::Quoted;

impl Serializer {
    #[inline]
    pub(super) fn check_new_element(&self, qname: &str) -> Written {
        if self.levels.is_empty() && self.progress.has_root && !self.options.fragment {
            return Err(unwritable(format!("{} would be a second root element", Quoted(qname))));
        }
        Ok(())
    }

    /// Checks a name and a text without writing them.
    pub(super) fn check_writable(&mut self, qname: &str, value: &str) -> Written {
        self.check_name(qname)?;
        let len = self.out.text.len();
        let checked = self.name(qname).and_then(|()| self.escaped(value, None));
        self.out.truncate(len);
        checked
    }

    #[inline]
    pub(super) fn start_tag(
        &mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        spelling: Option<&str>,
    ) -> Written {
        let (name_start, outer_bindings) = (self.names.len(), self.bindings.len());
        let dtd = self.dtd.take();
        let written = self.write_start_tag(name, attributes, spelling, dtd.as_ref());
        self.dtd = dtd;
        if written.is_err() {
            self.bindings.truncate(outer_bindings);
            return written;
        }
        self.bindings.announced.clear();
        self.levels.push(Level { name_start, outer_bindings, indents: false });
        (self.progress.has_root, self.progress.tag_is_open) = (true, true);
        Ok(())
    }

    fn write_start_tag(
        &mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        spelling: Option<&str>,
        dtd: Option<&Dtd>,
    ) -> Written {
        self.check_new_element(name.qname)?;
        let element_type = |qname: &str| dtd?.0.altering_type(qname);
        let element = element_type(name.qname);
        let settled = self.settle_names(&name, attributes, element)?;
        let qname = settled.element.as_deref().unwrap_or(name.qname);
        if settled.element.is_some() && element.or(element_type(qname)).is_some() {
            return Err(unwritable(format!(
                "{} needs another prefix than its DTD knows",
                Quoted(name.qname)
            )));
        }
        let spelled =
            self.out.reusable(spelling).and_then(|raw| SpelledTag::split(raw, self.version));
        self.before_node(spelled.is_some())?;
        match spelled.as_ref().filter(|tag| &tag.opening[1..] == qname) {
            Some(tag) => self.out.copy(tag.opening),
            None => {
                self.out.text.push('<');
                self.name(qname)?;
            }
        }
        if spelled.is_none() {
            self.declarations(settled.undeclared_from)?;
        }
        for (index, attribute) in attributes.iter().enumerate() {
            let qname = settled.attribute_name(index, &attribute);
            let decl = element.and_then(|element| element.attributes.get(qname));
            if qname == attribute.name().qname && is_implied(&attribute, element) {
                continue;
            }
            check_type(qname, &attribute, decl)?;
            match spelled.as_ref().and_then(|tag| tag.attributes.get(qname)) {
                Some(spelling) => self.spelled_attribute(spelling, &attribute, decl, dtd)?,
                None => {
                    self.out.text.push(' ');
                    self.name(qname)?;
                    self.out.text.push_str("=\"");
                    self.value(&attribute, b'"', dtd)?;
                    self.out.text.push('"');
                }
            }
        }
        self.space_before_slash.clear();
        if let Some(tag) = spelled {
            self.declarations(settled.undeclared_from)?;
            let to = if tag.is_empty { &mut self.space_before_slash } else { &mut self.out.text };
            to.push_str(tag.closing_space);
        }
        self.names.push_str(qname);
        Ok(())
    }

    #[inline]
    fn declarations(&mut self, from: usize) -> Written {
        for index in from..self.bindings.len() {
            let (prefix, uri) = self.bindings.get(index);
            let (prefix, uri) = (prefix.to_owned(), uri.to_owned());
            self.out.text.push_str(if prefix.is_empty() { " xmlns" } else { " xmlns:" });
            self.name(&prefix)?;
            self.out.text.push_str("=\"");
            self.escaped(&uri, Some(b'"'))?;
            self.out.text.push('"');
        }
        Ok(())
    }

    /// Writes a value between its quotes, with the references that were skipped in it.
    #[inline]
    pub(super) fn value(
        &mut self,
        attribute: &Attribute<'_>,
        quote: u8,
        dtd: Option<&Dtd>,
    ) -> Written {
        let (value, mut done) = (attribute.value(), 0);
        for (at, entity) in attribute.skipped_entities() {
            self.escaped(&value[done..at], Some(quote))?;
            self.reference_in_value(entity, dtd)?;
            done = at;
        }
        self.escaped(&value[done..], Some(quote))
    }

    #[inline]
    pub(super) fn end_tag(&mut self, name: Option<&str>, spelling: Option<&str>) -> Written {
        self.check_not_in_cdata()?;
        let level =
            *self.levels.last().ok_or_else(|| unwritable("there is no open element to end"))?;
        let open = &self.names[level.name_start..];
        // The start tag may have taken another prefix.
        if let Some(name) =
            name.filter(|&name| name != open && local_part(name) != local_part(open))
        {
            return Err(unwritable(format!(
                "cannot end {} while {} is open",
                Quoted(name),
                Quoted(open)
            )));
        }
        let spelling =
            self.out.reusable(spelling).filter(|raw| spells_end_tag(raw, open, self.version));
        if self.progress.tag_is_open && spelling.is_none() {
            if !self.space_before_slash.is_empty() {
                self.out.text.push_str(&self.space_before_slash);
            }
            self.out.text.push_str("/>");
            self.progress.tag_is_open = false;
        } else if let Some(raw) = spelling {
            self.close_open_tag();
            self.out.copy(raw);
        } else {
            if level.indents {
                self.new_line(self.levels.len() - 1);
            }
            self.out.text.push_str("</");
            self.out.text.push_str(&self.names[level.name_start..]);
            self.out.text.push('>');
        }
        self.leave(level);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, level: Level) {
        self.levels.pop();
        self.names.truncate(level.name_start);
        self.bindings.truncate(level.outer_bindings);
    }
}

fn local_part(qname: &str) -> &str {
    qname.split_once(':').map_or(qname, |(_, local)| local)
}

#[inline]
fn check_type(qname: &str, attribute: &Attribute<'_>, decl: Option<&AttributeDecl>) -> Written {
    match decl.map(AttributeDecl::kind).filter(|&kind| kind != AttributeType::Cdata) {
        Some(kind)
            if needs_collapsing(attribute.value()) && attribute.skipped_entities().len() == 0 =>
        {
            let (name, value) = (Quoted(qname), Quoted(attribute.value()));
            Err(unwritable(format!("the DTD makes {name} {kind}, so {value} would lose spaces")))
        }
        _ => Ok(()),
    }
}
