//! The one copy of each name that the `string-interning` feature hands out.

use crate::dtd::OrderedSet;

#[derive(Debug, Default)]
pub(crate) struct Pool(OrderedSet<Box<str>>);

impl Pool {
    pub(crate) fn add(&mut self, name: &str) {
        if !self.0.contains(name) {
            self.0.insert(name.into());
        }
    }

    /// Adds a qualified name, its prefix and its local part.
    pub(crate) fn add_with_parts(&mut self, name: &str) {
        self.add(name);
        if let Some((prefix, local)) = name.split_once(':') {
            self.add(prefix);
            self.add(local);
        }
    }

    #[cold]
    #[inline(never)]
    fn get<'a>(&'a self, name: &'a str) -> &'a str {
        self.0.get(name).map_or(name, |pooled| pooled)
    }
}

/// The pool's copy of `name`, or `name` itself when the feature is off.
#[inline]
pub(crate) fn pooled<'a>(pool: Option<&'a Pool>, name: &'a str) -> &'a str {
    pool.map_or(name, |pool| pool.get(name))
}
