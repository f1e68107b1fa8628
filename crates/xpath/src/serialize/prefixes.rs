//! The namespaces in scope, for one who goes through a tree in document order.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

use foldhash::fast::RandomState;

/// `S` is any kind of string. The prefix `""` is that of the default namespace, and the URI `""` unbinds a prefix.
pub struct Prefixes<S> {
    /// Every binding of the open elements, from the outermost on.
    bindings: Vec<Bound<S>>,
    /// The index of the binding that counts for each prefix. Most names have none, and need no search.
    default: Option<usize>,
    others: HashMap<S, usize, RandomState>,
}

struct Bound<S> {
    prefix: S,
    uri: S,
    /// The index of the binding that it hides.
    hidden: Option<usize>,
}

impl<S> Default for Prefixes<S> {
    fn default() -> Self {
        Prefixes { bindings: Vec::new(), default: None, others: HashMap::default() }
    }
}

impl<S: Borrow<str> + Clone + Eq + Hash> Prefixes<S> {
    #[inline]
    fn index_of(&self, prefix: &str) -> Option<usize> {
        if prefix.is_empty() { self.default } else { self.others.get(prefix).copied() }
    }

    /// It is `""` for a prefix that is not bound.
    #[inline]
    pub fn uri_of(&self, prefix: &str) -> &str {
        self.index_of(prefix).map_or("", |index| self.bindings[index].uri.borrow())
    }

    /// What [`Self::go_back_to`] takes when the element that starts now has ended.
    #[inline]
    pub fn mark(&self) -> usize {
        self.bindings.len()
    }

    #[inline]
    pub fn is_bound_since(&self, mark: usize, prefix: &str) -> bool {
        mark < self.mark() && self.index_of(prefix).is_some_and(|index| index >= mark)
    }

    pub fn bind(&mut self, prefix: S, uri: S) {
        let index = self.bindings.len();
        let hidden = if prefix.borrow().is_empty() {
            self.default.replace(index)
        } else {
            self.others.insert(prefix.clone(), index)
        };
        self.bindings.push(Bound { prefix, uri, hidden });
    }

    /// The bindings since a mark that still count, each with whether it changes anything.
    pub fn since(&self, mark: usize) -> impl DoubleEndedIterator<Item = (&S, &S, bool)> {
        let counts = |&(index, bound): &(usize, &Bound<S>)| {
            self.index_of(bound.prefix.borrow()) == Some(index)
        };
        self.bindings.iter().enumerate().skip(mark).filter(counts).map(|(_, bound)| {
            let before = bound.hidden.map_or("", |hidden| self.bindings[hidden].uri.borrow());
            (&bound.prefix, &bound.uri, before != bound.uri.borrow())
        })
    }

    #[inline]
    pub fn go_back_to(&mut self, mark: usize) {
        while self.bindings.len() > mark {
            self.unbind_last();
        }
    }

    fn unbind_last(&mut self) {
        let Some(Bound { prefix, hidden, .. }) = self.bindings.pop() else { return };
        match hidden {
            _ if prefix.borrow().is_empty() => self.default = hidden,
            Some(hidden) => _ = self.others.insert(prefix, hidden),
            None => _ = self.others.remove(prefix.borrow()),
        }
    }
}
