//! Checks the names of a start tag, and binds the prefixes that they need.

use super::namespaces::{NamespaceFixer, NamespaceScope};
use super::read_back::ReadBack;
use super::{Written, unwritable};
use crate::dtd::{AttributeDecl, ElementType};
use crate::event::{Attribute, Attributes, Name, check_binding};
use crate::report::{Assured, Error, Quoted};
use crate::syntax::{first_repeat, name_bit};

/// The names that a tag is written with, where they differ from those that were given.
pub(super) struct TagNames {
    element: Option<String>,
    /// The attributes that take another prefix, in order of index.
    attributes: Vec<(usize, String)>,
    unwritten: NamespaceScope,
}

impl TagNames {
    /// The element's name, if it takes another prefix.
    pub(super) fn element(&self) -> Option<&str> {
        self.element.as_deref()
    }

    #[inline]
    pub(super) fn attribute<'a>(&'a self, index: usize, attribute: &Attribute<'a>) -> &'a str {
        let found = self.attributes.binary_search_by_key(&index, |(index, _)| *index);
        found.map_or(attribute.name().qname, |at| &self.attributes[at].1)
    }

    /// The declarations that the tag needs, and that none of its attributes spells out.
    pub(super) fn unwritten(&self) -> NamespaceScope {
        self.unwritten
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
    element
        .into_iter()
        .flat_map(|element| element.defaulted.iter().map(|&index| &element.attributes[index]))
}

/// Checks the names of one start tag, and binds the prefixes that they need.
pub(super) struct NameCheck<'a> {
    pub(super) reader: &'a ReadBack,
    pub(super) namespaces: &'a mut NamespaceFixer,
    /// The prefix mappings that were announced for this element.
    pub(super) announced: &'a [(String, String)],
    /// Whether a name's namespace may be dropped, because the options turn namespaces off.
    pub(super) drops_namespaces: bool,
}

impl NameCheck<'_> {
    #[inline]
    pub(super) fn run(
        mut self,
        name: Name<'_>,
        attributes: &Attributes<'_>,
        element: Option<&ElementType>,
    ) -> Result<TagNames, Error> {
        self.reader.check_name(name.qname)?;
        let mut has_namespaces = false;
        let mut may_repeat = false;
        let mut seen = 0u64;
        for name in attributes.names() {
            let local_at = self.reader.check_name(name.qname)?;
            has_namespaces |= local_at > 0 || name.namespace_uri().is_some() || name == "xmlns";
            let bit = name_bit(name.qname.as_bytes(), local_at);
            may_repeat |= seen & bit != 0;
            seen |= bit;
        }
        let unwritten = self.namespaces.start_element();
        let mut names = TagNames { element: None, attributes: Vec::new(), unwritten };
        if !self.reader.dialect().namespaces {
            self.check_no_namespace(attributes.names().chain([name]))?;
        } else if has_namespaces || element.is_some() || !self.announced.is_empty() {
            names.unwritten = self.bind_declared(attributes, element)?;
            let must_wait = self.must_wait(name);
            if !must_wait {
                names.element = self.namespaces.element_name(name)?;
            }
            names.attributes = self.bind_attributes(attributes, element)?;
            if must_wait {
                names.element = self.namespaces.element_name(name)?;
            }
        } else {
            names.element = self.namespaces.element_name(name)?;
        }
        if may_repeat {
            self.check_unique(attributes, &names)?;
        }
        Ok(names)
    }

    /// Whether a name without a namespace has a prefix that only a later name of the tag can bind.
    #[inline]
    fn must_wait(&self, name: Name<'_>) -> bool {
        !name.is_resolved()
            && name
                .qname
                .split_once(':')
                .is_some_and(|(prefix, _)| self.namespaces.uri_of(prefix).is_none())
    }

    fn check_no_namespace<'n>(&self, mut names: impl Iterator<Item = Name<'n>>) -> Written {
        match names.find(|name| name.namespace_uri().is_some() && !self.drops_namespaces) {
            Some(name) => Err(unwritable(format!(
                "{} has a namespace, but namespaces are off",
                Quoted(name.qname)
            ))),
            None => Ok(()),
        }
    }

    fn declare(&mut self, prefix: Option<&str>, uri: &str) -> Written {
        let version = self.reader.dialect().version;
        check_binding(prefix.unwrap_or_default(), uri, version).map_err(unwritable)?;
        self.namespaces.declare(prefix, uri)
    }

    /// Binds what the DTD, the attributes and the announced mappings declare. Gives the scope of
    /// those bindings that still have to be written.
    fn bind_declared(
        &mut self,
        attributes: &Attributes<'_>,
        element: Option<&ElementType>,
    ) -> Result<NamespaceScope, Error> {
        for decl in defaults(element) {
            if let Some(prefix) = Name::new(&decl.name).declared_prefix() {
                let bound = self.declare(prefix, decl.default_value().assured("it has a default"));
                // A default that is no legal binding harms only a tag that does not override it.
                if !attributes.contains(&decl.name) {
                    bound?;
                }
            }
        }
        // The tag may override the DTD's declarations, so they count as those of an outer element.
        self.namespaces.start_element();
        for attribute in attributes.iter().filter(|attribute| !is_implied(attribute, element)) {
            if let Some(prefix) = attribute.name().declared_prefix() {
                self.declare(prefix, attribute.value())?;
            }
        }
        let unwritten = self.namespaces.here();
        for (prefix, uri) in self.announced {
            let name =
                if prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{prefix}") };
            self.reader.check_name(&name)?;
            let default =
                element.and_then(|element| element.attributes.get(&*name)?.default_value());
            if default != Some(uri) {
                self.declare(Some(prefix), uri)?;
            }
        }
        Ok(unwritten)
    }

    /// Gives the attributes that take another prefix.
    fn bind_attributes(
        &mut self,
        attributes: &Attributes<'_>,
        element: Option<&ElementType>,
    ) -> Result<Vec<(usize, String)>, Error> {
        let mut renamed = Vec::new();
        let mut waiting = Vec::new();
        for (index, name) in attributes.names().enumerate() {
            if name.declared_prefix().is_some() {
                continue;
            }
            if self.must_wait(name) {
                waiting.push(name);
            } else {
                renamed.extend(self.namespaces.attribute_name(name)?.map(|qname| (index, qname)));
            }
        }
        // A name without a namespace is only checked, and never takes another prefix.
        waiting.into_iter().try_for_each(|name| self.namespaces.attribute_name(name).map(drop))?;
        for decl in defaults(element) {
            if let Some((prefix, _)) =
                decl.name.split_once(':').filter(|(prefix, _)| *prefix != "xmlns")
            {
                self.namespaces.check_declared(&decl.name, prefix)?;
            }
        }
        Ok(renamed)
    }

    fn check_unique(&self, attributes: &Attributes<'_>, names: &TagNames) -> Written {
        let name = |index| {
            let attribute = attributes.iter().nth(index);
            attribute
                .map(|attribute| names.attribute(index, &attribute))
                .assured("the index is an attribute's")
        };
        let expanded = |index| match name(index).split_once(':') {
            Some((prefix, local)) if self.reader.dialect().namespaces && prefix != "xmlns" => {
                (local, self.namespaces.key_of(prefix))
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
