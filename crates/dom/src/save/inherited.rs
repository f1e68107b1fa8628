//! What a part of a document takes from the elements above it.

use std::collections::HashSet;

use crate::view::Node;

/// The bindings from above `root` that give meaning to the unresolved names at or below it.
pub(super) fn inherited_bindings(root: Node<'_>) -> Vec<(Option<&str>, &str)> {
    let elements = [root].into_iter().chain(root.descendants()).filter_map(Node::as_element);
    let names = elements.flat_map(|element| element.attributes().map(Node::from).chain([*element]));
    let mut wanted = HashSet::new();
    for name in names.filter(|name| name.local_name().is_none()) {
        let prefix = name.qname().split_once(':').map(|(prefix, _)| prefix);
        wanted.extend((prefix.is_some() || name.as_element().is_some()).then_some(prefix));
    }
    for (prefix, _) in root.as_element().into_iter().flat_map(|element| element.own_bindings()) {
        wanted.remove(&prefix);
    }
    let in_scope =
        (!wanted.is_empty() && root.document.is_namespace_aware).then(|| root.namespaces());
    in_scope.into_iter().flatten().filter(|(prefix, _)| wanted.contains(prefix)).collect()
}
