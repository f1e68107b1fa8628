//! The prefix mappings of a replay, which must agree with every name that it reports.

use quick_sax::{ContentHandler, Flow, NamespaceFixer, NamespaceScope};

use super::emit::{Emitter, Origin};
use crate::view::{Element, Node};

#[derive(Default)]
pub(super) struct Scope {
    fixer: NamespaceFixer,
    open: Vec<NamespaceScope>,
}

impl Scope {
    pub(super) fn open(
        &mut self,
        node: Node<'_>,
        emitter: &mut Emitter,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let Some(element) = node.as_element().filter(|_| node.document.is_namespace_aware) else {
            return Ok(());
        };
        let scope = self.fixer.start_element();
        self.bind(element, emitter);
        self.open.push(scope);
        for (prefix, uri) in self.fixer.declared(scope) {
            emitter.events_mut().push_namespace(prefix, uri);
            to.start_prefix_mapping(&emitter.context(origin), prefix, uri)?;
        }
        Ok(())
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
        for attr in element.attributes().filter(|it| it.declared_prefix().is_none()) {
            if let Ok(Some(qname)) = self.fixer.attribute_name(names.get(attr.name_id())) {
                emitter.rename(*attr, qname);
            }
        }
        // The first element brings all that is in scope above it.
        if self.open.is_empty() {
            for (prefix, uri) in
                element.namespaces().filter(|&(_, uri)| uri != quick_sax::XML_NAMESPACE)
            {
                self.fixer.declare(prefix, uri).ok();
            }
        }
    }

    pub(super) fn close(
        &mut self,
        node: Node<'_>,
        emitter: &mut Emitter,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let Some(scope) = node.as_element().and_then(|_| self.open.pop()) else { return Ok(()) };
        for (prefix, _) in self.fixer.declared(scope).rev() {
            to.end_prefix_mapping(&emitter.context(origin), prefix)?;
            emitter.events_mut().pop_namespace();
        }
        self.fixer.end_element(scope);
        Ok(())
    }
}
