//! Checks the names of a start tag, and settles the namespaces that they need.

use super::serializer::Serializer;
use super::{Written, unwritable};
use crate::dtd::{AttributeDecl, ElementType};
use crate::event::{Attribute, Attributes, Name};
use crate::report::{Error, Quoted};
use crate::syntax::{first_repeat, name_bit};

/// What settling a tag's namespaces has changed.
#[derive(Default)]
pub(super) struct Settled {
    pub(super) element: Option<String>,
    /// The attributes that take another prefix, in order of index.
    attributes: Vec<(usize, String)>,
    /// The index of the first binding that no attribute of the tag spells out.
    pub(super) undeclared_from: usize,
}

impl Settled {
    #[inline]
    pub(super) fn attribute_name<'a>(&'a self, index: usize, attribute: &Attribute<'a>) -> &'a str {
        let found = self.attributes.binary_search_by_key(&index, |(index, _)| *index);
        found.map_or(attribute.name().qname, |at| &self.attributes[at].1)
    }
}

/// Whether the DTD will supply this very attribute again.
#[inline]
pub(super) fn is_implied(attribute: &Attribute<'_>, element: Option<&ElementType>) -> bool {
    !attribute.is_specified()
        && element
            .and_then(|element| element.attributes.get(attribute.name().qname))
            .is_some_and(|decl| decl.default_value() == Some(attribute.value()))
}

fn defaults(element: Option<&ElementType>) -> impl Iterator<Item = &AttributeDecl> {
    element.into_iter().flat_map(|it| it.defaulted.iter().map(|&index| &it.attributes[index]))
}

impl Serializer {
    /// Checks every name of a tag, and binds the prefixes that they need.
    #[inline]
    pub(super) fn settle_names(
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
}
