//! The namespace declarations of a schema file, kept for the names in its attribute values.

use std::rc::Rc;

use foldhash::HashMap;
use quick_datatypes::checking::Prefixes;
use quick_sax::event::XML_NAMESPACE;

#[derive(Debug, Default)]
pub(super) struct Scope {
    /// An empty prefix is the default namespace's, and an empty namespace undeclares.
    declared: HashMap<String, String>,
    outer: Option<Rc<Scope>>,
    /// The length of the longest namespace name, here or further out.
    longest: usize,
}

impl Scope {
    pub(super) fn within(outer: &Rc<Scope>, declared: HashMap<String, String>) -> Rc<Scope> {
        if declared.is_empty() {
            return outer.clone();
        }
        let longest = declared.values().map(String::len).fold(outer.longest, usize::max);
        Rc::new(Scope { declared, outer: Some(outer.clone()), longest })
    }

    pub(super) fn longest_namespace(&self) -> usize {
        self.longest
    }
}

impl Prefixes for Scope {
    fn namespace_of(&self, prefix: Option<&str>) -> Option<&str> {
        if prefix == Some("xml") {
            return Some(XML_NAMESPACE);
        }
        std::iter::successors(Some(self), |scope| scope.outer.as_deref())
            .find_map(|scope| scope.declared.get(prefix.unwrap_or_default()))
            .map(String::as_str)
            .filter(|namespace| !namespace.is_empty())
    }
}
