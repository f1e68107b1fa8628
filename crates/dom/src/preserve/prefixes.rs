//! Whether a reference would give its elements the same namespaces in the output.

use std::collections::HashSet;
use std::io::Write;

use quick_sax::Writer;

use crate::arena::{Edge, Map, Walk};
use crate::view::Node;

/// Whether each prefix at or below `nodes` would mean its name's namespace if they were written
/// here as they stand. Text behind a reference cannot be given new declarations.
pub(crate) fn prefixes_hold<'a, W: Write>(
    nodes: impl Iterator<Item = Node<'a>>,
    writer: &Writer<W>,
) -> bool {
    // What the nodes themselves declare, innermost last.
    let mut declared = Map::<Option<&str>, Vec<&str>>::default();
    // A namespace may be long, so each name is compared with each binding once.
    let mut checked = HashSet::new();
    for top in nodes {
        let mut walk = Walk::new(top.index);
        while let Some(edge) = walk.next(top.arena()) {
            let (Edge::Open(index) | Edge::Close(index)) = edge;
            let Some(element) = top.at(index).as_element() else { continue };
            for attr in element.attributes() {
                let Some(prefix) = attr.declared_prefix() else { continue };
                let uris = declared.entry(prefix).or_default();
                match edge {
                    Edge::Open(_) => uris.push(attr.value()),
                    Edge::Close(_) => uris.truncate(uris.len() - 1),
                }
            }
            let prefixed =
                element.attributes().map(Node::from).filter(|attr| attr.prefix().is_some());
            let mut names =
                [*element].into_iter().chain(prefixed).filter(|named| named.local_name().is_some());
            let mut differs = |name: Node<'_>| {
                let own = declared.get(&name.prefix()).and_then(|uris| uris.last().copied());
                let meaning = own.or_else(|| writer.lookup_namespace_uri(name.prefix()));
                checked.insert((name.name_id(), own.map(str::as_ptr)))
                    && meaning.unwrap_or_default() != name.namespace_uri().unwrap_or_default()
            };
            let is_lost = |&(prefix, uri): &(Option<&str>, &str)| {
                writer.lookup_namespace_uri(prefix) != Some(uri)
            };
            let mut has_lost =
                || names.any(&mut differs) || element.carried_bindings().iter().any(is_lost);
            if edge == Edge::Open(index) && has_lost() {
                return false;
            }
        }
    }
    true
}
