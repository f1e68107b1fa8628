//! The text of a draft, and the namespaces that the qualified names in it need.

use std::ops::{Deref, DerefMut};

use super::draft::Label;
use crate::names::local_part;

#[derive(Default)]
pub(super) struct Buffer {
    text: String,
    /// Prefixes with their namespaces, of which the open elements will each declare their own.
    needed: Vec<(String, &'static str)>,
}

impl Buffer {
    #[inline]
    pub(super) fn with_capacity(capacity: usize) -> Self {
        Buffer { text: String::with_capacity(capacity), needed: Vec::new() }
    }

    #[inline]
    pub(super) fn start_over(&mut self) {
        self.text.clear();
        self.needed.clear();
    }

    /// The text of a name.
    #[inline]
    pub(super) fn spelling(&self, label: Label) -> &str {
        match label {
            Label::Fixed(name) => name,
            Label::Made(start, end) => &self.text[start..end],
        }
    }

    /// Adds a value such as `env:Sender`. It keeps the prefix of `qname`, unless it has none or another
    /// namespace has taken it.
    pub(super) fn push_qualified(&mut self, uri: &'static str, qname: &str) {
        let is_free = |prefix: &str| {
            self.needed.iter().all(|(taken, other)| taken != prefix || *other == uri)
        };
        let own = qname.split_once(':').map(|(prefix, _)| prefix.to_owned());
        let mut candidates = own.into_iter().chain((1..).map(|number| format!("ns{number}")));
        // A name in no namespace cannot have a prefix.
        if !uri.is_empty()
            && let Some(prefix) = candidates.find(|prefix| is_free(prefix))
        {
            self.text.extend([&prefix, ":"]);
            // An element around this one may have asked for it already, and will declare it.
            if self.needed.iter().all(|(taken, _)| *taken != prefix) {
                self.needed.push((prefix, uri));
            }
        }
        self.text.push_str(local_part(qname));
    }

    #[inline]
    pub(super) fn needed_len(&self) -> usize {
        self.needed.len()
    }

    /// Takes what has been needed since there were `first`.
    pub(super) fn take_needed(&mut self, first: usize) -> Vec<(String, &'static str)> {
        self.needed.split_off(first)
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
