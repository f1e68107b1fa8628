//! Writes start tags and end tags.

use super::serializer::{Level, Serializer};
use super::spelling::{SpelledTag, spells_end_tag};
use super::{Written, unwritable};
use crate::dtd::{AttributeDecl, AttributeType, Dtd, ElementType, needs_collapsing};
use crate::event::{Attribute, Attributes, Name};
use crate::report::{Error, Quoted};
use crate::syntax::{first_repeat, name_bit};

/// What settling a tag's namespaces has changed.
#[derive(Default)]
struct Settled {
    element: Option<String>,
    /// The attributes that take another prefix, in order of index.
    attributes: Vec<(usize, String)>,
    /// The index of the first binding that no attribute of the tag spells out.
    undeclared_from: usize,
}

impl Settled {
    #[inline]
    fn attribute_name<'a>(&'a self, index: usize, attribute: &Attribute<'a>) -> &'a str {
        let found = self.attributes.binary_search_by_key(&index, |(index, _)| *index);
        found.map_or(attribute.name().qname, |at| &self.attributes[at].1)
    }
}

/// Whether the DTD will supply this very attribute again.
#[inline]
fn is_implied(attribute: &Attribute<'_>, element: Option<&ElementType>) -> bool {
    !attribute.is_specified()
        && element
            .and_then(|element| element.attributes.get(attribute.name().qname))
            .is_some_and(|decl| decl.default_value() == Some(attribute.value()))
}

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
        let element_type = |qname: &str| Some(dtd?.0.altering_type(qname)?.1);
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

    /// Checks every name of a tag, and binds the prefixes that they need.
    #[inline]
    fn settle_names(
        &mut self,
        name: &Name<'_>,
        attributes: &Attributes<'_>,
        element: Option<&ElementType>,
    ) -> Result<Settled, Error> {
        let (local_at, mut has_namespaces) = (self.check_name(name.qname)?, false);
        let (mut seen, mut may_repeat) = (0u64, false);
        for name in attributes.names() {
            let local_at = self.check_name(name.qname)?;
            has_namespaces |= local_at > 0 || name.namespace_uri().is_some() || name == "xmlns";
            let bit = name_bit(name.qname.as_bytes(), local_at);
            may_repeat |= seen & bit != 0;
            seen |= bit;
        }
        let mut settled = Settled { undeclared_from: self.bindings.len(), ..Settled::default() };
        if !self.namespace_aware && self.options.namespaces.is_none() {
            let mut names = attributes.names().chain([*name]);
            if let Some(name) = names.find(|it| it.namespace_uri().is_some()) {
                return Err(unwritable(format!(
                    "{} has a namespace, but namespaces are off",
                    Quoted(name.qname)
                )));
            }
        }
        if self.namespace_aware {
            self.bindings.begin_tag();
            if has_namespaces || element.is_some() || !self.bindings.announced.is_empty() {
                settled.undeclared_from = self.bind_declared(attributes, element)?;
            }
            settled.element = self.bindings.settle(name, local_at, true)?;
        }
        if self.namespace_aware && (has_namespaces || element.is_some()) {
            for (index, name) in
                attributes.names().enumerate().filter(|(_, it)| it.declared_prefix().is_none())
            {
                let local_at =
                    name.qname.bytes().position(|b| b == b':').map_or(0, |colon| colon + 1);
                settled
                    .attributes
                    .extend(self.bindings.settle(&name, local_at, false)?.map(|it| (index, it)));
            }
            for decl in defaults(element) {
                if let Some((prefix, _)) =
                    decl.name.split_once(':').filter(|(prefix, _)| *prefix != "xmlns")
                {
                    self.bindings.check_declared(&decl.name, prefix)?;
                }
            }
        }
        if may_repeat {
            self.check_unique(attributes, &settled)?;
        }
        Ok(settled)
    }

    /// Binds what the DTD, the attributes and the announced mappings declare. Gives the index of
    /// the first binding that still has to be written.
    fn bind_declared(
        &mut self,
        attributes: &Attributes<'_>,
        element: Option<&ElementType>,
    ) -> Result<usize, Error> {
        for decl in defaults(element) {
            if let Some(prefix) = Name::new(&decl.name).declared_prefix() {
                let uri = decl.default_value().unwrap_or_default();
                // A default that is no legal binding harms only a tag that does not override it.
                let bound = self.bindings.declare(prefix.unwrap_or_default(), uri, self.version);
                if bound.is_err() && !attributes.contains(&decl.name) {
                    bound?;
                }
            }
        }
        self.bindings.begin_tag();
        for attribute in attributes.iter().filter(|it| !is_implied(it, element)) {
            if let Some(prefix) = attribute.name().declared_prefix() {
                self.bindings.declare(
                    prefix.unwrap_or_default(),
                    attribute.value(),
                    self.version,
                )?;
            }
        }
        let (undeclared_from, announced) =
            (self.bindings.len(), std::mem::take(&mut self.bindings.announced));
        let bound = announced.iter().try_for_each(|(prefix, uri)| {
            let name =
                if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") };
            self.check_name(&name)?;
            let default =
                element.and_then(|element| element.attributes.get(&*name)?.default_value());
            if default == Some(uri) {
                Ok(())
            } else {
                self.bindings.declare(prefix, uri, self.version)
            }
        });
        self.bindings.announced = announced;
        bound.map(|()| undeclared_from)
    }

    fn check_unique(&self, attributes: &Attributes<'_>, settled: &Settled) -> Written {
        let name = |index| {
            attributes.iter().nth(index).map_or("", |it| settled.attribute_name(index, &it))
        };
        let expanded = |index| match name(index).split_once(':') {
            Some((prefix, local)) if self.namespace_aware => {
                (local, self.bindings.uri_of(prefix).map(str::as_ptr))
            }
            _ => (name(index), None),
        };
        match first_repeat(attributes.len(), expanded, &mut Vec::new()).map(name) {
            Some(name) => {
                Err(unwritable(format!("the attribute {} would appear twice", Quoted(name))))
            }
            None => Ok(()),
        }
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

fn defaults(element: Option<&ElementType>) -> impl Iterator<Item = &AttributeDecl> {
    element.into_iter().flat_map(|it| it.defaulted.iter().map(|&index| &it.attributes[index]))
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
