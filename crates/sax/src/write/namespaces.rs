//! The namespaces in scope in the output, and the declarations that a name still needs.

use std::sync::Arc;

use super::{Written, unwritable};
use crate::event::{Name, Namespaces, UriKey, XML_NAMESPACE, XMLNS_NAMESPACE};
use crate::report::{Error, Quoted};

/// How many of the innermost bindings are searched for a prefix that can be reused.
const SEARCHED: usize = 64;

#[derive(Debug, Default)]
struct UriNote {
    /// A caller's copy of the URI. While it is held, its address proves a match.
    alias: Option<Arc<str>>,
    /// The last tag in which a name relied on this binding.
    used_in: u64,
}

/// Keeps track of the namespaces in scope, and says which declarations and prefixes names need.
///
/// A [`Writer`](crate::Writer) does this by itself. Use it for a source of events whose names may
/// be in any namespace, so that its prefix mappings agree with what a writer would declare.
///
/// ```
/// use quick_sax::write::NamespaceFixer;
///
/// let mut fixer = NamespaceFixer::new();
/// let element = fixer.start_element();
/// assert_eq!(fixer.element_name(("urn:a", "p:e").into())?, None);
/// // On this element `p` is taken, so the attribute gets another prefix.
/// assert_eq!(fixer.attribute_name(("urn:b", "p:k").into())?.as_deref(), Some("ns1:k"));
/// assert!(fixer.declared(element).eq([(Some("p"), "urn:a"), (Some("ns1"), "urn:b")]));
/// fixer.end_element(element);
/// # Ok::<(), quick_sax::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct NamespaceFixer {
    scope: Namespaces,
    notes: Vec<UriNote>,
    /// The number of the current tag, and the index of its first own binding.
    tag: u64,
    own_from: usize,
    generated: u64,
}

/// Stands for the declarations of one element, in the [`NamespaceFixer`] that gave it.
#[derive(Clone, Copy, Debug)]
pub struct NamespaceScope {
    outer_bindings: usize,
}

impl NamespaceFixer {
    /// A fixer with nothing in scope but the prefix `xml`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts an element. Give it its declarations first, then its own name, then its attributes'.
    #[inline]
    pub fn start_element(&mut self) -> NamespaceScope {
        self.tag += 1;
        self.own_from = self.len();
        self.here()
    }

    /// Adds a declaration to the current element, unless that has this very one already. It is an
    /// error if it has another for the same prefix. Whether XML allows the prefix and the namespace
    /// is not checked here; a writer does that.
    pub fn declare(&mut self, prefix: Option<&str>, uri: &str) -> Result<(), Error> {
        let prefix = prefix.unwrap_or_default();
        if !self.is_own(prefix) && prefix != "xml" {
            self.push(prefix, uri);
        } else if self.uri_of(prefix).unwrap_or_default() != uri {
            let prefix = Quoted(prefix);
            return Err(unwritable(format!("one tag binds the prefix {prefix} to two namespaces")));
        }
        Ok(())
    }

    /// Makes the element's name mean its namespace, by a declaration if it needs one. If its own
    /// prefix cannot serve, gives the name to use instead. It is an error if no name can.
    pub fn element_name(&mut self, name: Name<'_>) -> Result<Option<String>, Error> {
        self.bind_name(&name, true)
    }

    /// As [`element_name`](Self::element_name), for an attribute that is no declaration.
    pub fn attribute_name(&mut self, name: Name<'_>) -> Result<Option<String>, Error> {
        self.bind_name(&name, false)
    }

    /// The declarations that an element was given or needed, as prefix and URI, with those of any
    /// element that is open inside it.
    pub fn declared(
        &self,
        element: NamespaceScope,
    ) -> impl DoubleEndedIterator<Item = (Option<&str>, &str)> {
        (element.outer_bindings..self.len()).map(|index| {
            let (prefix, uri) = self.scope.binding(index);
            (Some(prefix).filter(|prefix| !prefix.is_empty()), uri)
        })
    }

    /// Ends an element, and with it its declarations.
    #[inline]
    pub fn end_element(&mut self, element: NamespaceScope) {
        if element.outer_bindings < self.len() {
            self.scope.truncate(element.outer_bindings);
            self.notes.truncate(element.outer_bindings);
        }
    }

    /// The scope of whatever is declared from now on.
    #[inline]
    pub(super) fn here(&self) -> NamespaceScope {
        NamespaceScope { outer_bindings: self.len() }
    }

    pub(super) fn uri_of(&self, prefix: &str) -> Option<&str> {
        self.scope.uri_of(prefix)
    }

    /// Equal at two moments only if the same bindings are in scope.
    #[inline]
    pub(super) fn scope_serial(&self) -> u64 {
        self.len().checked_sub(1).map_or(0, |innermost| self.scope.serial(innermost).number())
    }

    /// Equal for two prefixes exactly when they mean the same namespace.
    pub(super) fn key_of(&self, prefix: &str) -> Option<UriKey> {
        self.scope.key(self.scope.resolve(prefix.as_bytes())?)
    }

    #[inline]
    fn len(&self) -> usize {
        self.scope.len()
    }

    #[inline]
    fn index_of(&self, prefix: &str) -> Option<usize> {
        match prefix {
            "" => Some(self.scope.default.0).filter(|&index| index < self.len()),
            _ => self.scope.find(prefix.as_bytes()),
        }
    }

    fn is_own(&self, prefix: &str) -> bool {
        self.index_of(prefix).is_some_and(|index| index >= self.own_from)
    }

    fn push(&mut self, prefix: &str, uri: &str) {
        self.scope.push(prefix, uri);
        self.notes.push(UriNote::default());
    }

    /// Whether `prefix` means the namespace of `name` here.
    #[inline(always)]
    pub(super) fn serves(&mut self, prefix: &str, name: &Name<'_>) -> bool {
        let wanted = name.namespace_uri();
        let Some(index) = self.index_of(prefix) else {
            return wanted == (prefix == "xml").then_some(XML_NAMESPACE);
        };
        let note = &mut self.notes[index];
        if !wanted
            .zip(note.alias.as_deref())
            .is_some_and(|(wanted, alias)| std::ptr::eq(wanted, alias))
        {
            if self.scope.uris[index].as_deref() != wanted {
                return false;
            }
            note.alias = name.shared_namespace();
        }
        note.used_in = self.tag;
        true
    }

    #[inline]
    fn bind_name(&mut self, name: &Name<'_>, is_element: bool) -> Result<Option<String>, Error> {
        let local_at =
            name.qname.bytes().position(|byte| byte == b':').map_or(0, |colon| colon + 1);
        let prefix = &name.qname[..local_at.saturating_sub(1)];
        let is_bound = match (name.is_resolved(), prefix) {
            (false, "") => true,
            (true, "") if !is_element => name.namespace_uri().is_none(),
            (true, _) => {
                (prefix.is_empty() || name.namespace_uri().is_some()) && self.serves(prefix, name)
            }
            (false, _) => return self.check_declared(name.qname, prefix).map(|()| None),
        };
        if is_bound {
            Ok(None)
        } else {
            self.repair(name, prefix, &name.qname[local_at..], is_element)
        }
    }

    pub(super) fn check_declared(&mut self, qname: &str, prefix: &str) -> Written {
        if let Some(index) = self.index_of(prefix) {
            self.notes[index].used_in = self.tag;
        }
        match self.scope.resolve(prefix.as_bytes()) {
            Some(_) => Ok(()),
            None => Err(unwritable(format!(
                "the prefix of {} is not declared; declare it, or give the name a namespace",
                Quoted(qname)
            ))),
        }
    }

    /// Declares the name's own prefix if this tag is free to, and otherwise finds another.
    #[inline(never)]
    fn repair(
        &mut self,
        name: &Name<'_>,
        prefix: &str,
        local: &str,
        is_element: bool,
    ) -> Result<Option<String>, Error> {
        let is_taken = self.is_own(prefix)
            || self.index_of(prefix).is_some_and(|index| self.notes[index].used_in == self.tag)
            || matches!(prefix, "xml" | "xmlns")
            || (prefix.is_empty() && !is_element);
        let refuse = |why: &str| Err(unwritable(format!("the name {} {why}", Quoted(name.qname))));
        let other = match name.namespace_uri() {
            None if !prefix.is_empty() => return refuse("has a prefix but no namespace"),
            None if is_taken => {
                return refuse("has no namespace, but its tag declares a default one");
            }
            Some(uri) if uri == XMLNS_NAMESPACE => {
                return refuse("is in the reserved xmlns namespace");
            }
            Some(uri) if uri == XML_NAMESPACE => "xml".to_owned(),
            Some(uri) if is_taken => self.other_prefix(name, uri),
            uri => {
                self.push(prefix, uri.unwrap_or_default());
                return Ok(None);
            }
        };
        Ok(Some(format!("{other}:{local}")))
    }

    fn other_prefix(&mut self, name: &Name<'_>, uri: &str) -> String {
        for index in (self.len().saturating_sub(SEARCHED)..self.len()).rev() {
            let prefix = self.scope.binding(index).0.to_owned();
            if !prefix.is_empty() && self.serves(&prefix, name) {
                return prefix;
            }
        }
        loop {
            self.generated += 1;
            let prefix = format!("ns{}", self.generated);
            if self.index_of(&prefix).is_none() {
                self.push(&prefix, uri);
                return prefix;
            }
        }
    }
}
