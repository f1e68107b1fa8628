//! The tag of a new element, which takes attributes and namespaces until its first child comes.
//!
//! §5.7.3: a prefix must then be bound for each of its names, and one that clashes is replaced.

use std::collections::HashSet;
use std::hash::BuildHasher;
use std::sync::Arc;

use foldhash::fast::RandomState;
use quick_dom::engine::TreeBuilder;
use quick_sax::Name;
use quick_sax::error::{Limit, Quoted};
use quick_sax::event::{AttributesBuf, XML_NAMESPACE, XMLNS_NAMESPACE};
use quick_xpath::engine::{Fault, Meter, Outcome, Place, Prefixes, is_same_text};

/// Among so many attributes, a name is found most quickly by looking at each.
const FEW_ATTRIBUTES: usize = 32;

/// A set of namespaces that are all in scope at an element, so that its children need not bind them again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Known {
    Nothing,
    /// Those of a literal element, by the identity of their list.
    Literal(usize),
    /// Those of a node, in the document with this serial number.
    Of(u64, Place),
}

#[derive(Clone, Copy)]
struct Open {
    prefixes_before: usize,
    passes_on_namespaces: bool,
    known: Known,
}

/// The open elements. The innermost may still lack its tag.
#[derive(Default)]
pub(super) struct Tags {
    open: Vec<Open>,
    prefixes: Prefixes<Arc<str>>,
    is_pending: bool,
    name: String,
    uri: Option<Arc<str>>,
    attributes: AttributesBuf,
    hashes: Option<Box<NameHashes>>,
}

/// For a tag with many attributes, the hashes of the names of its first `count`.
#[derive(Default)]
struct NameHashes {
    all: HashSet<u64, RandomState>,
    count: usize,
}

impl NameHashes {
    #[cold]
    fn may_be_among(&mut self, name: Name<'_>, attributes: &AttributesBuf) -> bool {
        let hasher = self.all.hasher().clone();
        let hash_of = |name: Name<'_>| hasher.hash_one((name.namespace_uri(), name.local_name()));
        let attributes = attributes.as_attributes();
        let added = attributes.iter().skip(self.count);
        self.all.extend(added.map(|attribute| hash_of(attribute.name())));
        self.count = attributes.len();
        self.all.contains(&hash_of(name))
    }
}

impl Tags {
    #[inline]
    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub(super) fn is_pending(&self) -> bool {
        self.is_pending
    }

    #[inline]
    pub(super) fn begin(&mut self, name: Name<'_>, passes_on_namespaces: bool) {
        self.open.push(Open {
            prefixes_before: self.prefixes.mark(),
            passes_on_namespaces,
            known: Known::Nothing,
        });
        self.is_pending = true;
        self.name.clear();
        self.name.push_str(name.qname());
        if self.uri.as_deref().map(str::as_ptr) != name.namespace_uri().map(str::as_ptr) {
            self.uri = name.shared_namespace();
        }
        self.attributes.clear();
        self.hashes = None;
    }

    #[inline]
    pub(super) fn end(&mut self) {
        let open = self.open.pop().expect("an element ends after it has started");
        self.prefixes.go_back_to(open.prefixes_before);
    }

    #[inline]
    fn parent(&self) -> Option<&Open> {
        self.open.len().checked_sub(2).map(|index| &self.open[index])
    }

    #[inline]
    fn inherits(&self) -> bool {
        self.parent().is_none_or(|parent| parent.passes_on_namespaces)
    }

    #[inline]
    fn mark(&self) -> usize {
        self.open.last().map_or(0, |open| open.prefixes_before)
    }

    /// Whether the new element gets these from its parent.
    #[inline]
    pub(super) fn inherits_all(&self, known: Known) -> bool {
        self.parent().is_some_and(|parent| parent.passes_on_namespaces && parent.known == known)
    }

    #[inline]
    pub(super) fn note(&mut self, known: Known) {
        if let Some(open) = self.open.last_mut() {
            open.known = known;
        }
    }

    /// Binds a prefix of the element that this one is made from. The first binding of a prefix counts.
    #[inline]
    pub(super) fn take_binding(
        &mut self,
        prefix: &str,
        uri: &str,
        shared: impl FnOnce() -> (Arc<str>, Arc<str>),
    ) {
        let is_inherited = self.prefixes.uri_of(prefix) == uri && self.inherits();
        if !is_inherited && prefix != "xml" && !self.prefixes.is_bound_since(self.mark(), prefix) {
            let (prefix, uri) = shared();
            self.prefixes.bind(prefix, uri);
        }
    }

    /// Adds a namespace node.
    pub(super) fn add_namespace(&mut self, prefix: &str, uri: &str) -> Outcome<()> {
        let bound = self.prefixes.uri_of(prefix);
        if prefix.is_empty() && self.uri.is_none() {
            return Err(fault!(
                XTDE0440,
                "the element {} is in no namespace, so it can have no default one",
                Quoted(&self.name)
            ));
        }
        if self.prefixes.is_bound_since(self.mark(), prefix) && !bound.is_empty() && bound != uri {
            return Err(fault!(
                XTDE0430,
                "the prefix {} cannot be bound to both {} and {}",
                Quoted(prefix),
                Quoted(bound),
                Quoted(uri)
            ));
        }
        if prefix != "xml" && !(bound == uri && self.prefixes.is_bound_since(self.mark(), prefix)) {
            self.prefixes.bind(prefix.into(), uri.into());
            self.note(Known::Nothing);
        }
        Ok(())
    }

    /// Of two attributes with one name, the later counts.
    #[inline]
    pub(super) fn set_attribute(
        &mut self,
        name: Name<'_>,
        value: &str,
        meter: &mut Meter,
    ) -> Outcome<()> {
        let earlier = self.attributes.as_attributes();
        if earlier.len() > FEW_ATTRIBUTES
            && !self.hashes.get_or_insert_default().may_be_among(name, &self.attributes)
        {
            return self.add_attribute(name, value, meter);
        }
        meter.spend(earlier.len() as u64)?;
        let is_same = |other: Name<'_>| {
            other.local_name() == name.local_name() && other.namespace_uri() == name.namespace_uri()
        };
        if earlier.names().any(is_same) {
            self.attributes.set(name, value);
            return Ok(());
        }
        self.add_attribute(name, value, meter)
    }

    /// For one whose name is known to be new.
    #[inline]
    pub(super) fn add_attribute(
        &mut self,
        name: Name<'_>,
        value: &str,
        meter: &mut Meter,
    ) -> Outcome<()> {
        if self.attributes.as_attributes().len() >= meter.limits().max_attributes {
            return Err(Fault::limit(Limit::Attributes, "a new element"));
        }
        self.attributes.push(name, value);
        Ok(())
    }

    #[inline]
    fn is_bound_for(&self, name: Name<'_>) -> bool {
        let prefix = name.prefix().unwrap_or_default();
        is_same_text(self.prefixes.uri_of(prefix), name.namespace_uri().unwrap_or_default())
            || prefix == "xml"
    }

    /// Writes the tag.
    #[inline]
    pub(super) fn complete(&mut self, tree: &mut TreeBuilder, meter: &mut Meter) -> Outcome<()> {
        self.is_pending = false;
        let name = name_of(&self.uri, &self.name);
        let attributes = self.attributes.as_attributes();
        let is_sound = |name: Name<'_>| {
            name.namespace_uri().is_none() || name.prefix().is_some() && self.is_bound_for(name)
        };
        if self.prefixes.mark() == self.mark()
            && self.inherits()
            && self.is_bound_for(name)
            && attributes.names().all(is_sound)
        {
            return Ok(tree.start_element(name, &attributes)?);
        }
        self.complete_with_declarations(tree, meter)
    }

    #[inline(never)]
    fn complete_with_declarations(
        &mut self,
        tree: &mut TreeBuilder,
        meter: &mut Meter,
    ) -> Outcome<()> {
        let mark = self.mark();
        let uri = self.uri.clone();
        let written = std::mem::take(&mut self.name);
        let attributes = std::mem::take(&mut self.attributes);
        if uri.is_none() && !self.prefixes.uri_of("").is_empty() {
            self.prefixes.bind("".into(), "".into());
            self.note(Known::Nothing);
        }
        let own_name = self.bound_name(name_of(&uri, &written), true, meter)?;
        let mut names = Vec::new();
        for name in attributes.as_attributes().names() {
            names.push(self.bound_name(name, false, meter)?);
        }
        if !self.inherits() {
            meter.spend(mark as u64)?;
            let inherited = self
                .prefixes
                .since(0)
                .filter(|(prefix, ..)| !self.prefixes.is_bound_since(mark, prefix));
            for prefix in Vec::from_iter(inherited.map(|(prefix, ..)| prefix.clone())) {
                self.prefixes.bind(prefix, "".into());
            }
        }
        let mut all = AttributesBuf::new();
        for (prefix, uri, _) in self.prefixes.since(mark).filter(|&(.., changes)| changes) {
            let colon = if prefix.is_empty() { "" } else { ":" };
            all.push((XMLNS_NAMESPACE, &*format!("xmlns{colon}{prefix}")), uri);
        }
        for (attribute, written) in attributes.as_attributes().iter().zip(&names) {
            all.push(name_of(&attribute.name().shared_namespace(), written), attribute.value());
        }
        meter.spend(8 * all.as_attributes().len() as u64)?;
        tree.start_element(name_of(&uri, &own_name), &all.as_attributes())?;
        self.name = written;
        self.attributes = attributes;
        Ok(())
    }

    /// Binds a prefix for a name at this element, and gives the name as it is then written.
    fn bound_name(
        &mut self,
        name: Name<'_>,
        is_element: bool,
        meter: &mut Meter,
    ) -> Outcome<String> {
        let local = name.local_name();
        let Some(uri) = name.shared_namespace() else { return Ok(local.to_owned()) };
        if *uri == *XML_NAMESPACE {
            return Ok(format!("xml:{local}"));
        }
        let mark = self.mark();
        let wanted = name.prefix().unwrap_or_default();
        let is_free = |prefixes: &Prefixes<_>, prefix: &str| {
            // An attribute must not hide a namespace that the element has inherited.
            let bound = prefixes.uri_of(prefix);
            bound == &*uri
                || (!prefixes.is_bound_since(mark, prefix) && (is_element || bound.is_empty()))
        };
        let mut prefix = wanted.to_owned();
        if wanted.is_empty() && !is_element || !is_free(&self.prefixes, wanted) {
            meter.spend(self.prefixes.mark() as u64)?;
            let in_scope = self
                .prefixes
                .since(0)
                .rfind(|&(prefix, bound, _)| *bound == uri && !prefix.is_empty());
            let stem = if wanted.is_empty() { "ns".to_owned() } else { format!("{wanted}_") };
            let mut fresh = (0..)
                .map(|number| format!("{stem}{number}"))
                .filter(|fresh| self.prefixes.uri_of(fresh).is_empty());
            prefix = in_scope
                .map(|(prefix, ..)| prefix.to_string())
                .or_else(|| fresh.next())
                .unwrap_or_default();
        }
        if !self.prefixes.is_bound_since(mark, &prefix) {
            if !self.prefixes.uri_of(&prefix).is_empty() && self.prefixes.uri_of(&prefix) != &*uri {
                self.note(Known::Nothing);
            }
            self.prefixes.bind((*prefix).into(), uri);
        }
        Ok(if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") })
    }
}

#[inline]
fn name_of<'n>(uri: &'n Option<Arc<str>>, written: &'n str) -> Name<'n> {
    match uri {
        Some(uri) => Name::with_shared_namespace(uri, written),
        None => Name::with_namespace(None, written),
    }
}
