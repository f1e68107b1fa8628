//! The namespace nodes of elements.

use std::collections::HashSet;
use std::sync::Arc;

use quick_sax::event::XML_NAMESPACE;

use crate::arena::{Index, Map};
use crate::view::Node;

/// The prefixes in scope at an element, each with its namespace. One that declares nothing shares its parent's.
pub type Scope<'a> = Arc<[(Option<&'a str>, &'a str)]>;

/// Comparing more bindings than these with a scope would cost more than to copy that.
const FEW_BINDINGS: usize = 8;

#[derive(Default)]
pub(super) struct Scopes<'a>(Map<Index, Scope<'a>>);

impl<'a> Scopes<'a> {
    /// `work` grows by the bindings that were copied.
    pub(super) fn of(&mut self, element: Node<'a>, work: &mut usize) -> Scope<'a> {
        let mut unknown = Vec::new();
        let mut outwards = [element].into_iter().chain(element.ancestors());
        let known = outwards.find_map(|node| {
            self.0.get(&node.index).cloned().or_else(|| {
                unknown.extend(node.as_element());
                None
            })
        });
        let mut scope = known.unwrap_or_else(|| Arc::new([(Some("xml"), XML_NAMESPACE)]));
        for element in unknown.into_iter().rev() {
            let mut prefixes = HashSet::new();
            let own: Vec<_> =
                element.own_bindings().filter(|&(prefix, _)| prefixes.insert(prefix)).collect();
            let uri_of = |prefix| {
                scope.iter().find(|&&(bound, _)| bound == prefix).map_or("", |&(_, uri)| uri)
            };
            *work += scope.len() + own.len();
            // Most elements only use a few bindings that hold already.
            if own.len() > FEW_BINDINGS || own.iter().any(|&(prefix, uri)| uri_of(prefix) != uri) {
                let inherited =
                    scope.iter().copied().filter(|(prefix, _)| !prefixes.contains(prefix));
                scope =
                    inherited.chain(own.into_iter().filter(|(_, uri)| !uri.is_empty())).collect();
            }
            self.0.insert(element.index, scope.clone());
        }
        scope
    }
}
