//! The text of a draft, and the namespaces that the qualified names in it need.

use std::ops::{Deref, DerefMut};

use quick_sax::error::Quoted;
use quick_sax::event::XML_NAMESPACE;
use quick_sax::syntax::{is_qualified_name, split_name};

use super::draft::Label;
use crate::fault::Fault;
use crate::names::split_namespace;

/// How many namespaces the values in the open elements may need at one time. They are searched in order.
const MOST_NEEDED: usize = 256;

/// What a qualified name in a value needs of its element.
#[derive(PartialEq, Eq)]
pub(super) enum Need {
    Declaration {
        prefix: String,
        uri: String,
    },
    /// A name without a prefix would be taken to be in the default namespace.
    NoDefaultNamespace,
}

#[derive(Default)]
pub(super) struct Buffer {
    text: String,
    /// Each of the open elements will see to its own.
    needed: Vec<Need>,
    /// Where those of the innermost one begin.
    first_own: usize,
}

impl Buffer {
    #[inline]
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Buffer { text: String::with_capacity(capacity), needed: Vec::new(), first_own: 0 }
    }

    #[inline]
    pub(super) fn start_over(&mut self) {
        self.text.clear();
        self.needed.clear();
        self.first_own = 0;
    }

    /// The text of a name.
    #[inline]
    pub(super) fn spelling(&self, label: Label) -> &str {
        match label {
            Label::Fixed(name) => name,
            Label::Made(start, end) => &self.text[start..end],
        }
    }

    /// Turns the text `{uri}env:Sender` from `start` on into a value such as `env:Sender`. It keeps its
    /// prefix, unless it has none or another namespace has taken that.
    pub(super) fn make_qualified(&mut self, start: usize) -> Result<(), Fault> {
        let name = self.text.split_off(start);
        let (uri, qname) = split_namespace(&name);
        let Some(uri) = uri.filter(|_| is_qualified_name(qname)) else {
            return Err(Fault::other(format_args!("{} is no qualified name", Quoted(qname))));
        };
        let (own_prefix, local) = split_name(qname);
        match uri {
            "" => self.need(Need::NoDefaultNamespace)?,
            XML_NAMESPACE => self.text.push_str("xml:"),
            _ => {
                let prefix = self.free_prefix(own_prefix, uri);
                self.text.extend([&prefix, ":"]);
                self.need(Need::Declaration { prefix, uri: uri.to_owned() })?;
            }
        }
        self.text.push_str(local);
        Ok(())
    }

    /// Keeps values from taking a prefix that a field `@xmlns:p` has declared, with the text from `start`
    /// on. Other names may count on its meaning.
    #[cold]
    pub(super) fn reserve_prefix(&mut self, prefix: Label, start: usize) {
        // A type may declare any number, so they leave room for the needs of values.
        if self.needed.len() < MOST_NEEDED / 2 {
            let prefix = self.spelling(prefix).to_owned();
            self.needed.push(Need::Declaration { prefix, uri: self.text[start..].to_owned() });
        }
    }

    fn free_prefix(&self, preferred: Option<&str>, wanted_uri: &str) -> String {
        let is_taken = |candidate: &str| {
            matches!(candidate, "xml" | "xmlns")
                || self.needed.iter().any(|need| {
                    matches!(need, Need::Declaration { prefix, uri } if prefix == candidate && uri != wanted_uri)
                })
        };
        let mut candidate = preferred.unwrap_or("ns1").to_owned();
        let mut number = 0;
        while is_taken(&candidate) {
            number += 1;
            candidate = format!("ns{number}");
        }
        candidate
    }

    fn need(&mut self, need: Need) -> Result<(), Fault> {
        if self.needed[self.first_own..].contains(&need) {
            return Ok(());
        }
        if self.needed.len() == MOST_NEEDED {
            let message =
                format!("the names in values need more than {MOST_NEEDED} namespaces here");
            return Err(Fault::other(message));
        }
        self.needed.push(need);
        Ok(())
    }

    /// Says that an element starts. Gives what [`Self::end_element`] needs to go back to its parent.
    #[inline]
    pub(super) fn start_element(&mut self) -> usize {
        std::mem::replace(&mut self.first_own, self.needed.len())
    }

    #[inline]
    pub(super) fn has_own_needs(&self) -> bool {
        self.needed.len() > self.first_own
    }

    pub(super) fn take_own_needs(&mut self) -> Vec<Need> {
        self.needed.split_off(self.first_own)
    }

    #[inline]
    pub(super) fn end_element(&mut self, first_of_parent: usize) {
        self.first_own = first_of_parent;
    }
}

impl Deref for Buffer {
    type Target = String;

    #[inline]
    fn deref(&self) -> &String {
        &self.text
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut String {
        &mut self.text
    }
}
