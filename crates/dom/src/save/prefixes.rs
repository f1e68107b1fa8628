//! The prefixes that the writer cannot settle by itself.

use std::collections::HashSet;
use std::io::Write;

use quick_sax::Writer;

use crate::arena::{Edge, Map, Walk};
use crate::view::Node;

/// Whether each prefix below `nodes` that they do not declare means the same in the output here.
/// Text behind a reference cannot be given new declarations.
pub(super) fn prefixes_hold<'a, W: Write>(
    nodes: impl Iterator<Item = Node<'a>>,
    writer: &Writer<W>,
) -> bool {
    let (mut declared, mut checked) = (Map::<Option<&str>, usize>::default(), HashSet::new());
    for top in nodes {
        let mut walk = Walk::new(top.index);
        while let Some(edge) = walk.next(top.arena()) {
            let (Edge::Open(index) | Edge::Close(index)) = edge;
            let Some(element) = top.at(index).as_element() else { continue };
            for prefix in element.attributes().filter_map(|attr| attr.declared_prefix()) {
                let count = declared.entry(prefix).or_default();
                *count = if edge == Edge::Open(index) { *count + 1 } else { *count - 1 };
            }
            let prefixed =
                element.attributes().map(Node::from).filter(|attr| attr.prefix().is_some());
            let names =
                [*element].into_iter().chain(prefixed).filter(|it| it.local_name().is_some());
            let mut from_outside =
                names.filter(|it| declared.get(&it.prefix()).is_none_or(|&count| count == 0));
            let differs = |it: Node<'_>| {
                checked.insert(it.slot().name)
                    && writer.lookup_namespace_uri(it.prefix()) != it.namespace_uri()
            };
            if edge == Edge::Open(index) && from_outside.any(differs) {
                return false;
            }
        }
    }
    true
}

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
