//! The namespaces in scope in the output, and the declarations that a name still needs.

use std::sync::Arc;

use super::{Written, unwritable};
use crate::event::{Name, Namespaces, XML_NAMESPACE, XMLNS_NAMESPACE, check_binding};
use crate::report::{Error, Quoted};
use crate::syntax::Version;

/// How many of the innermost bindings are searched for a prefix that can be reused.
const SEARCHED: usize = 64;

#[derive(Debug, Default)]
struct Note {
    /// A caller's copy of the URI. While it is held, its address proves a match.
    alias: Option<Arc<str>>,
    /// The last tag in which a name relied on this binding.
    used_in: u64,
}

#[derive(Debug, Default)]
pub(super) struct Bindings {
    scope: Namespaces,
    notes: Vec<Note>,
    /// Mappings announced for the next element.
    pub(super) announced: Vec<(String, String)>,
    /// The number of the current tag, and the index of its first own binding.
    tag: u64,
    own_from: usize,
    generated: u64,
}

impl Bindings {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.scope.len()
    }

    pub(super) fn get(&self, index: usize) -> (&str, &str) {
        self.scope.binding(index)
    }

    pub(super) fn uri_of(&self, prefix: &str) -> Option<&str> {
        self.scope.uri_of(prefix)
    }

    #[inline]
    pub(super) fn truncate(&mut self, len: usize) {
        if len < self.len() {
            self.scope.truncate(len);
            self.notes.truncate(len);
        }
    }

    /// The bindings pushed from now on are the current tag's own.
    #[inline]
    pub(super) fn begin_tag(&mut self) {
        (self.tag, self.own_from) = (self.tag + 1, self.len());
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
        self.notes.push(Note::default());
    }

    /// Adds a declaration to the current tag, unless it already has that very one.
    pub(super) fn declare(&mut self, prefix: &str, uri: &str, version: Version) -> Written {
        check_binding(prefix, uri, version).map_err(unwritable)?;
        if !self.is_own(prefix) && prefix != "xml" {
            self.push(prefix, uri);
        } else if self.uri_of(prefix).unwrap_or_default() != uri {
            return Err(unwritable(format!(
                "one tag binds the prefix {} to two namespaces",
                Quoted(prefix)
            )));
        }
        Ok(())
    }

    /// Whether `prefix` means the namespace of `name` here.
    #[inline(always)]
    pub(super) fn serves(&mut self, prefix: &str, name: &Name<'_>) -> bool {
        let wanted = name.namespace_uri();
        let Some(index) = self.index_of(prefix) else {
            return wanted == (prefix == "xml").then_some(XML_NAMESPACE);
        };
        let note = &mut self.notes[index];
        if !wanted.zip(note.alias.as_deref()).is_some_and(|(a, b)| std::ptr::eq(a, b)) {
            if self.scope.uris[index].as_deref() != wanted {
                return false;
            }
            note.alias = name.shared_namespace();
        }
        note.used_in = self.tag;
        true
    }

    /// Makes `name` mean its namespace in the current tag. If its own prefix cannot serve, gives
    /// the name to write instead.
    #[inline]
    pub(super) fn settle(
        &mut self,
        name: &Name<'_>,
        local_at: usize,
        is_element: bool,
    ) -> Result<Option<String>, Error> {
        let prefix = &name.qname[..local_at.saturating_sub(1)];
        let is_settled = match (name.is_resolved(), prefix) {
            (false, "") => true,
            (true, "") if !is_element => name.namespace_uri().is_none(),
            (true, _) => {
                (prefix.is_empty() || name.namespace_uri().is_some()) && self.serves(prefix, name)
            }
            (false, _) => return self.check_declared(name.qname, prefix).map(|()| None),
        };
        if is_settled {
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
            let prefix = self.get(index).0.to_owned();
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
