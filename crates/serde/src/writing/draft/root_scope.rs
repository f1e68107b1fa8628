//! Declares the namespaces of a value once, on its root.
//!
//! ```xml
//! <r><a xmlns="urn:a"><b/></a><p:c xmlns:p="urn:p"/></r>
//! <r xmlns:p="urn:p" xmlns:ns1="urn:a"><ns1:a><ns1:b/></ns1:a><p:c/></r>
//! ```
//!
//! Every name keeps its namespace, as `b` does here. A prefix that has two meanings is declared where it
//! would have been.

use std::collections::{BTreeMap, HashMap};
use std::io::Write;

use quick_sax::event::{AttributesBuf, XML_NAMESPACE};
use quick_sax::{Error, Name, Writer};

pub(super) struct RootScope<'d> {
    /// The prefixes that the root declares, with their namespaces.
    declared: BTreeMap<String, &'d str>,
    /// One of those prefixes for each namespace.
    prefixes: HashMap<&'d str, String>,
    /// Whether each element keeps its default namespace, since some text may count on that.
    keeps_defaults: bool,
    /// For each open element, the default namespace that it would have declared or inherited. There is
    /// none while that is the one from outside the value.
    meant_defaults: Vec<Option<&'d str>>,
}

impl<'d> RootScope<'d> {
    /// Plans for all the start tags of a value, which is to be written where `writer` stands.
    pub(super) fn of<A: Iterator<Item = (Name<'d>, &'d str)>, W: Write>(
        tags: impl Iterator<Item = (Name<'d>, A)>,
        relies_on_default: bool,
        writer: &Writer<W>,
    ) -> Self {
        let uses = Uses::of(tags);
        let mut scope = RootScope {
            declared: BTreeMap::new(),
            prefixes: HashMap::new(),
            keeps_defaults: relies_on_default || uses.has_inner_default,
            meant_defaults: Vec::new(),
        };
        let outer = |prefix: &str| writer.lookup_namespace_uri(Some(prefix));
        for (&prefix, &meaning) in &uses.meanings {
            if let Meaning::One(uri) = meaning
                && outer(prefix).is_none_or(|outer| outer == uri)
            {
                scope.declare(prefix.to_owned(), uri);
            }
        }
        let is_free =
            |prefix: &String| !uses.meanings.contains_key(&**prefix) && outer(prefix).is_none();
        let mut new_prefixes = (1..).map(|number| format!("ns{number}")).filter(is_free);
        let of_elements = if scope.keeps_defaults { &[][..] } else { &uses.of_bare_elements };
        for &uri in of_elements.iter().chain(&uses.of_bare_attributes) {
            if !scope.prefixes.contains_key(uri)
                && let Some(prefix) = new_prefixes.next()
            {
                scope.declare(prefix, uri);
            }
        }
        scope
    }

    fn declare(&mut self, prefix: String, uri: &'d str) {
        self.prefixes.entry(uri).or_insert_with(|| prefix.clone());
        self.declared.insert(prefix, uri);
    }

    pub(super) fn start<W: Write>(
        &mut self,
        writer: &mut Writer<W>,
        name: Name<'d>,
        attributes: impl Iterator<Item = (Name<'d>, &'d str)> + Clone,
    ) -> Result<(), Error> {
        let is_root = self.meant_defaults.is_empty();
        let has_prefix = name.qname().contains(':');
        let meant_default = match own_default(name, attributes.clone()) {
            Some(uri) => Some(uri),
            None => self.meant_defaults.last().copied().flatten(),
        };
        self.meant_defaults.push(meant_default);

        let mut tag = AttributesBuf::new();
        for (name, value) in attributes {
            let declared_prefix = name.declared_prefix().flatten();
            if declared_prefix.is_some_and(|prefix| self.declared.contains_key(prefix)) {
                continue;
            }
            match name.namespace_uri().and_then(|uri| Some((uri, self.prefixed(uri, name)?))) {
                Some((uri, qname)) => tag.push((uri, &*qname), value),
                None => tag.push(name, value),
            };
        }
        if is_root {
            for (prefix, uri) in &self.declared {
                tag.push(&*format!("xmlns:{prefix}"), uri);
            }
        }

        let is_left_alone = is_root || has_prefix || self.keeps_defaults;
        let prefixed;
        let name = match meant_default {
            Some(uri) if !is_left_alone => {
                let is_default = writer.lookup_namespace_uri(None) == Some(uri);
                prefixed = if is_default { None } else { self.prefixed(uri, name) };
                Name::from((uri, prefixed.as_deref().unwrap_or(name.qname())))
            }
            _ => name,
        };
        let tag = tag.as_attributes();
        let pairs: Vec<_> = tag.names().zip(tag.values()).collect();
        writer.start_with(name, pairs).map(drop)
    }

    /// A name that has no prefix, with the one that the root declares for this namespace.
    fn prefixed(&self, uri: &str, name: Name<'_>) -> Option<String> {
        let prefix = self.prefixes.get(uri).filter(|_| !name.qname().contains(':'))?;
        Some(format!("{prefix}:{}", name.qname()))
    }

    pub(super) fn end(&mut self) {
        self.meant_defaults.pop();
    }
}

/// The default namespace that a tag declares, by an attribute or by its name.
fn own_default<'d>(
    name: Name<'d>,
    mut attributes: impl Iterator<Item = (Name<'d>, &'d str)>,
) -> Option<&'d str> {
    match attributes.find(|(name, _)| name.declared_prefix() == Some(None)) {
        Some((_, uri)) => Some(uri),
        None if name.is_resolved() && !name.qname().contains(':') => {
            Some(name.namespace_uri().unwrap_or_default())
        }
        None => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning<'d> {
    One(&'d str),
    Several,
}

/// The namespaces that a value uses.
#[derive(Default)]
struct Uses<'d> {
    meanings: BTreeMap<&'d str, Meaning<'d>>,
    /// Those of the names that have no prefix, other than the root's own default.
    of_bare_elements: Vec<&'d str>,
    of_bare_attributes: Vec<&'d str>,
    /// Whether a field below the root is `@xmlns`.
    has_inner_default: bool,
}

impl<'d> Uses<'d> {
    fn of<A: Iterator<Item = (Name<'d>, &'d str)>>(
        tags: impl Iterator<Item = (Name<'d>, A)>,
    ) -> Self {
        let mut uses = Uses::default();
        let mut root_default = None;
        for (index, (name, attributes)) in tags.enumerate() {
            let is_root = index == 0;
            match uses.note_name(name) {
                Some(uri) if is_root => root_default = Some(uri),
                Some(uri) if root_default != Some(uri) => uses.of_bare_elements.push(uri),
                _ => {}
            }
            for (name, value) in attributes {
                match name.declared_prefix() {
                    Some(Some(prefix)) => uses.note_meaning(prefix, value),
                    Some(None) if is_root => root_default = Some(value),
                    Some(None) => uses.has_inner_default = true,
                    None => {
                        let uri = uses.note_name(name);
                        uses.of_bare_attributes.extend(uri);
                    }
                }
            }
        }
        uses
    }

    /// Notes the prefix of a name that has its namespace. If it lacks a prefix, gives the namespace.
    fn note_name(&mut self, name: Name<'d>) -> Option<&'d str> {
        let uri = name.namespace_uri().filter(|&uri| uri != XML_NAMESPACE)?;
        let Some((prefix, _)) = name.qname().split_once(':') else { return Some(uri) };
        self.note_meaning(prefix, uri);
        None
    }

    fn note_meaning(&mut self, prefix: &'d str, uri: &'d str) {
        let meaning = self.meanings.entry(prefix).or_insert(Meaning::One(uri));
        // The writer has its own answer to a prefix that is reserved.
        if *meaning != Meaning::One(uri) || matches!(prefix, "xml" | "xmlns") {
            *meaning = Meaning::Several;
        }
    }
}
