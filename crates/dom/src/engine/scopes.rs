//! The namespace nodes of elements.

use std::collections::HashSet;
use std::sync::Arc;

use quick_sax::event::XML_NAMESPACE;

use crate::arena::{Index, Map};
use crate::view::{Binding, Node};

/// The prefixes in scope at an element, each with its namespace. One that declares nothing shares its parent's.
pub type Scope<'a> = Arc<[(Option<&'a str>, &'a str)]>;

/// Comparing more bindings than these with a scope would cost more than to copy that.
const FEW_BINDINGS: usize = 8;

/// The scopes that are known.
#[derive(Default)]
pub(super) struct Scopes<'a>(Map<Index, Scope<'a>>);

impl<'a> Scopes<'a> {
    /// `work` grows by the bindings that were looked at.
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
        let mut changing: Option<ChangingScope<'a>> = None;
        while let Some(inner) = unknown.pop() {
            let mut prefixes = HashSet::with_hasher(foldhash::fast::RandomState::default());
            let own: Vec<_> =
                inner.own_bindings().filter(|&(prefix, _)| prefixes.insert(prefix)).collect();
            *work += own.len() + if changing.is_some() { 1 } else { scope.len() };
            let uri_of = |prefix| match &changing {
                Some(changing) => changing.uri_of(prefix),
                None => scope.iter().find(|bound| bound.0 == prefix).map_or("", |&(_, uri)| uri),
            };
            // Most elements only use a few bindings that hold already.
            if own.len() > FEW_BINDINGS || own.iter().any(|&(prefix, uri)| uri_of(prefix) != uri) {
                changing.get_or_insert_with(|| ChangingScope::of(&scope)).bind(&own);
            }
            if let Some(changed) = &mut changing {
                // In `<a xmlns:p1='u'><a xmlns:p2='u'>…`, a copy for each ancestor would take
                // quadratic memory. So one is made only after as much work as it costs.
                changed.work += 1 + own.len();
                if changed.work < scope.len() && !unknown.is_empty() {
                    continue;
                }
                scope = changed.bindings.iter().flatten().copied().collect();
                changing = None;
            }
            self.0.insert(inner.index, scope.clone());
        }
        scope
    }
}

/// A scope on the way down through elements that change it.
struct ChangingScope<'a> {
    /// In the order of their declarations. One that has been hidden leaves a gap.
    bindings: Vec<Option<Binding<'a>>>,
    places: Map<Option<&'a str>, usize>,
    /// The elements and bindings that have been looked at on that way.
    work: usize,
}

impl<'a> ChangingScope<'a> {
    fn of(scope: &[Binding<'a>]) -> Self {
        let mut changing = ChangingScope { bindings: Vec::new(), places: Map::default(), work: 0 };
        changing.bind(scope);
        changing
    }

    fn uri_of(&self, prefix: Option<&'a str>) -> &'a str {
        let binding = self.places.get(&prefix).and_then(|&place| self.bindings[place]);
        binding.map_or("", |(_, uri)| uri)
    }

    fn bind(&mut self, bindings: &[Binding<'a>]) {
        for &(prefix, uri) in bindings {
            if let Some(hidden) = self.places.insert(prefix, self.bindings.len()) {
                self.bindings[hidden] = None;
            }
            // `xmlns=""` only hides a binding.
            self.bindings.push(if uri.is_empty() { None } else { Some((prefix, uri)) });
        }
    }
}
