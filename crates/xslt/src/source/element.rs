//! An element of a stylesheet, and the reading of its attributes.

use std::rc::Rc;
use std::sync::Arc;

use quick_datatypes::wording::one_of;
use quick_sax::error::Quoted;
use quick_sax::syntax::{trimmed, words};
use quick_xpath::engine::{Fault, Outcome};

use super::Scope;
use crate::name::{BadName, Binding, Name, Unprefixed};
use crate::namespaces;
use crate::trail::{Site, Trailed};
use crate::vocabulary::Definition;
use crate::words::read_flag;

/// The name of an element or an attribute. All that have it share one.
pub(super) struct Tag {
    pub(super) name: Name,
    pub(super) is_xslt: bool,
    pub(super) definition: Option<&'static Definition>,
}

pub(crate) struct Element {
    pub(super) tag: Rc<Tag>,
    pub(super) attributes: Vec<(Rc<Tag>, Arc<str>)>,
    pub(super) children: Vec<Child>,
    /// The namespaces that it declares. The URI `""` unbinds a prefix.
    pub(super) declared: Vec<Binding>,
    /// The system id of the external entity that it begins.
    pub(super) entity: Option<Box<str>>,
    pub(super) site: Site,
    /// It is the right one once the element has been prepared.
    pub(super) scope: Rc<Scope>,
}

/// Comments and processing instructions are gone, and so is white space that does not count.
pub(crate) enum Child {
    Element(Element),
    Text(Arc<str>),
}

impl Child {
    pub(crate) fn as_element(&self) -> Option<&Element> {
        if let Child::Element(element) = self { Some(element) } else { None }
    }

    pub(crate) fn into_element(self) -> Option<Element> {
        if let Child::Element(element) = self { Some(element) } else { None }
    }

    pub(crate) fn is(&self, keyword: &str) -> bool {
        self.as_element().is_some_and(|element| element.is(keyword))
    }
}

impl Element {
    pub(crate) fn name(&self) -> &Name {
        &self.tag.name
    }

    pub(crate) fn is_xslt(&self) -> bool {
        self.tag.is_xslt
    }

    pub(crate) fn definition(&self) -> Option<&'static Definition> {
        self.tag.definition
    }

    /// Its name in the [vocabulary](crate::vocabulary), or `""` if it is not there.
    #[inline]
    pub(crate) fn keyword(&self) -> &'static str {
        self.tag.definition.map_or("", Definition::name)
    }

    #[inline]
    pub(crate) fn is(&self, keyword: &str) -> bool {
        self.keyword() == keyword
    }

    pub(crate) fn site(&self) -> Site {
        self.site
    }

    pub(crate) fn scope(&self) -> &Scope {
        &self.scope
    }

    pub(crate) fn children(&self) -> &[Child] {
        &self.children
    }

    pub(crate) fn elements(&self) -> impl Iterator<Item = &Element> + Clone {
        self.children.iter().filter_map(Child::as_element)
    }

    pub(crate) fn take_children(&mut self) -> Vec<Child> {
        std::mem::take(&mut self.children)
    }

    /// Takes the children after its `xsl:context-item` and its parameters.
    pub(crate) fn take_body(&mut self) -> Vec<Child> {
        let first =
            usize::from(self.children.first().is_some_and(|child| child.is("context-item")));
        let parameters =
            self.children[first..].iter().take_while(|child| child.is("param")).count();
        self.children.split_off(first + parameters)
    }

    /// The first children that are such elements, and the rest.
    pub(crate) fn split_after<'c>(
        children: &'c [Child],
        keyword: &str,
    ) -> (impl Iterator<Item = &'c Element> + use<'c>, &'c [Child]) {
        let (first, rest) =
            children.split_at(children.iter().take_while(|child| child.is(keyword)).count());
        (first.iter().filter_map(Child::as_element), rest)
    }

    pub(crate) fn attributes(&self) -> impl Iterator<Item = (&Name, &Arc<str>)> {
        self.attributes.iter().map(|(tag, value)| (&tag.name, value))
    }

    /// The value of one that has no prefix.
    #[inline]
    pub(crate) fn shared(&self, name: &str) -> Option<&Arc<str>> {
        self.attributes.iter().find(|(tag, _)| tag.name.written() == name).map(|(_, value)| value)
    }

    #[inline]
    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.shared(name).map(|value| &**value)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.shared(name).is_some()
    }

    /// One that a literal element has in XSLT's namespace, and an element of XSLT in none.
    pub(crate) fn standard(&self, name: &str) -> Option<&str> {
        if self.is_xslt() {
            return self.attribute(name);
        }
        self.attributes
            .iter()
            .find(|(tag, _)| tag.is_xslt && tag.name.local() == name)
            .map(|(_, value)| &**value)
    }

    pub(crate) fn required(&self, name: &str) -> Outcome<&Arc<str>> {
        self.shared(name).ok_or_else(|| {
            fault!(XTSE0010, "{} needs the attribute {name}", self.name()).at_site(self.site)
        })
    }

    #[cold]
    pub(crate) fn wrong_value(&self, name: &str, wanted: &str) -> Fault {
        let found = Quoted(self.standard(name).or(self.attribute(name)).unwrap_or_default());
        fault!(XTSE0020, "expected {wanted} for {name}, found {found}").at_site(self.site)
    }

    pub(crate) fn flag(&self, name: &str) -> Outcome<Option<bool>> {
        self.standard(name)
            .map(|value| read_flag(value).ok_or_else(|| self.wrong_value(name, "yes or no")))
            .transpose()
    }

    /// Whether it says yes.
    pub(crate) fn is_set(&self, name: &str) -> Outcome<bool> {
        Ok(self.flag(name)? == Some(true))
    }

    /// For an attribute that is one of some words, each of which stands for a value.
    pub(crate) fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Outcome<Option<T>> {
        let Some(value) = self.standard(name) else { return Ok(None) };
        match choices.iter().find(|(word, _)| *word == trimmed(value)) {
            Some(&(_, choice)) => Ok(Some(choice)),
            None => Err(self.wrong_value(
                name,
                &one_of(&Vec::from_iter(choices.iter().map(|(word, _)| (*word).to_owned()))),
            )),
        }
    }

    #[cold]
    pub(crate) fn bad_name(&self, bad: BadName, text: &str) -> Fault {
        let message = bad.described(text);
        if bad == BadName::Misspelt {
            fault!(XTSE0020, "{message}")
        } else {
            fault!(XTSE0280, "{message}")
        }
        .at_site(self.site)
    }

    pub(crate) fn read_name(&self, text: &str) -> Outcome<Name> {
        self.scope
            .bindings()
            .name(text, Unprefixed::InNoNamespace)
            .map_err(|bad| self.bad_name(bad, text))
    }

    /// The name in its attribute `name`, if it has that.
    pub(crate) fn own_name(&self) -> Outcome<Option<Name>> {
        let Some(text) = self.attribute("name") else { return Ok(None) };
        let name = self.read_name(text)?;
        let is_allowed = matches!(
            (self.keyword(), name.local()),
            ("template", "initial-template") | ("call-template", _) | ("with-param", _)
        );
        let is_allowed = is_allowed && name.uri() == namespaces::XSLT;
        let is_reserved = !name.uri().is_empty() && namespaces::is_reserved(name.uri());
        if is_reserved && !is_allowed && !self.scope.forgives() {
            return Err(fault!(XTSE0080, "the name {name} is in a namespace that is reserved")
                .at_site(self.site));
        }
        Ok(Some(name))
    }

    pub(crate) fn required_name(&self) -> Outcome<Name> {
        self.required("name")?;
        Ok(self.own_name()?.expect("it has the attribute"))
    }

    /// The names in an attribute that is a list of them.
    pub(crate) fn names_in(&self, attribute: &str) -> Outcome<Vec<Name>> {
        words(self.standard(attribute).unwrap_or_default())
            .map(|word| self.read_name(word))
            .collect()
    }

    #[cold]
    pub(crate) fn cannot_hold(&self, child: &Child) -> Fault {
        match child {
            Child::Element(inner) => {
                fault!(XTSE0010, "{} cannot stand here in {}", inner.name(), self.name())
                    .at_site(inner.site)
            }
            Child::Text(text) => {
                fault!(XTSE0010, "the text {} cannot stand in {}", Quoted(text), self.name())
                    .at_site(self.site)
            }
        }
    }

    /// It may have only such elements as its children.
    pub(crate) fn check_children(&self, keywords: &[&str]) -> Outcome<()> {
        let is_allowed = |child: &&Child| {
            child.as_element().is_some_and(|element| {
                keywords.contains(&element.keyword()) || element.is_of_later_version()
            })
        };
        self.children
            .iter()
            .find(|child| !is_allowed(child))
            .map_or(Ok(()), |child| Err(self.cannot_hold(child)))
    }

    pub(crate) fn check_empty(&self) -> Outcome<()> {
        if self.children.is_empty() || self.scope.forgives() {
            return Ok(());
        }
        Err(fault!(XTSE0260, "{} must be empty", self.name()).at_site(self.site))
    }

    /// §3.10: whether it is in XSLT's namespace, and unknown to us, in a stylesheet for a later version.
    pub(crate) fn is_of_later_version(&self) -> bool {
        self.is_xslt() && self.definition().is_none() && self.scope.is_forwards_compatible()
    }
}
