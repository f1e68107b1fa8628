//! The prefix mappings of a replay, which must agree with every name that it reports.

use quick_sax::write::{NamespaceFixer, NamespaceScope};
use quick_sax::{ContentHandler, Flow};

use super::emit::{Emitter, Origin};
use crate::view::{Element, Node, Prefixes};

#[derive(Default)]
pub(super) struct ReplayScope<'a> {
    fixer: NamespaceFixer,
    /// For each open element, its declarations, unless it is known to have none.
    open: Vec<Option<NamespaceScope>>,
    /// How often the bindings in scope have changed.
    changes: u64,
    /// For each name, and each of its two uses, when it last needed nothing: `changes`, plus one.
    settled_at: Vec<[u64; 2]>,
    /// How many elements have gone the slow way.
    fixed: usize,
    /// If the first element is not to bring all that is in scope above it, the prefixes that it brings.
    only_from_above: Option<Prefixes<'a>>,
}

impl<'a> ReplayScope<'a> {
    pub(super) fn new(only_from_above: Option<Prefixes<'a>>) -> Self {
        ReplayScope { only_from_above, ..Self::default() }
    }

    #[inline]
    pub(super) fn open(
        &mut self,
        node: Node<'_>,
        emitter: &mut Emitter,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        if !node.document.is_namespace_aware {
            return Ok(());
        }
        let Some(element) = node.as_element() else {
            return Ok(());
        };
        let is_settled = |(name, role): (usize, usize)| {
            self.settled_at.get(name).is_some_and(|settled| settled[role] == self.changes + 1)
        };
        if names_of(element).all(is_settled) && !node.arena().carries_any() {
            self.open.push(None);
            return Ok(());
        }
        self.open_with_fixer(element, emitter, origin, to)
    }

    #[inline(never)]
    fn open_with_fixer(
        &mut self,
        element: Element<'_>,
        emitter: &mut Emitter,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let scope = self.fixer.start_element();
        let renamed = emitter.renamed_count();
        self.bind(element, emitter);
        if self.fixer.declared(scope).next().is_none() {
            self.open.push(None);
            let declares = element.attributes().any(|attr| attr.declared_prefix().is_some());
            if emitter.renamed_count() == renamed && !declares {
                self.settle(element);
            }
            return Ok(());
        }
        self.open.push(Some(scope));
        self.changes += 1;
        for (prefix, uri) in self.fixer.declared(scope) {
            emitter.events_mut().push_namespace(prefix, uri);
            to.start_prefix_mapping(&emitter.context(origin), prefix, uri)?;
        }
        Ok(())
    }

    /// Notes that the element's names need nothing, until the bindings change.
    fn settle(&mut self, element: Element<'_>) {
        self.fixed += 1;
        // A short replay in a document of many names must not pay for a table of them all.
        for (name, role) in names_of(element).filter(|&(name, _)| name < 256 + 16 * self.fixed) {
            self.settled_at.resize(self.settled_at.len().max(name + 1), [0; 2]);
            self.settled_at[name][role] = self.changes + 1;
        }
    }

    /// A replay reports the tree as it is, even one that could not be written. So where the fixer
    /// refuses a declaration, the earlier one stands, and where it refuses a name, that stays.
    fn bind(&mut self, element: Element<'_>, emitter: &mut Emitter) {
        let names = element.arena().names();
        for attr in element.attributes() {
            if let Some(prefix) = attr.declared_prefix() {
                self.fixer.declare(prefix, attr.value()).ok();
            }
        }
        for (prefix, uri) in element.carried_bindings() {
            self.fixer.declare(prefix, uri).ok();
        }
        if let Ok(Some(qname)) = self.fixer.element_name(names.get(element.name_id())) {
            emitter.rename(*element, qname);
        }
        for attr in element.attributes().filter(|attr| attr.declared_prefix().is_none()) {
            if let Ok(Some(qname)) = self.fixer.attribute_name(names.get(attr.name_id())) {
                emitter.rename(*attr, qname);
            }
        }
        // The first element brings all that is in scope above it.
        if self.open.is_empty() {
            let above: Vec<_> = match self.only_from_above.clone() {
                Some(prefixes) => element.bindings_of(prefixes),
                None => element.namespaces().collect(),
            };
            for (prefix, uri) in
                above.into_iter().filter(|&(_, uri)| uri != quick_sax::event::XML_NAMESPACE)
            {
                self.fixer.declare(prefix, uri).ok();
            }
        }
    }

    #[inline]
    pub(super) fn close(
        &mut self,
        node: Node<'_>,
        emitter: &mut Emitter,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let Some(scope) = node.as_element().and_then(|_| self.open.pop()?) else { return Ok(()) };
        self.changes += 1;
        for (prefix, _) in self.fixer.declared(scope).rev() {
            to.end_prefix_mapping(&emitter.context(origin), prefix)?;
            emitter.events_mut().pop_namespace();
        }
        self.fixer.end_element(scope);
        Ok(())
    }
}

/// The index of each name in a start tag, with 0 for the element's and 1 for an attribute's.
#[inline]
fn names_of(element: Element<'_>) -> impl Iterator<Item = (usize, usize)> {
    let attributes = element.attributes().map(|attr| (attr.name_id().index(), 1));
    std::iter::once((element.name_id().index(), 0)).chain(attributes)
}
