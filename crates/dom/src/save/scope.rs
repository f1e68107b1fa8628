//! The prefix mappings of a replay, which must agree with every name that it reports.

use std::borrow::Cow;

use quick_sax::{ContentHandler, Flow, XML_NAMESPACE};

use super::emit::{Emitter, Origin};
use crate::arena::Map;
use crate::view::Node;

/// A prefix, which is empty for the default namespace.
type Prefix<'a> = Cow<'a, str>;

fn reported(prefix: &str) -> Option<&str> {
    Some(prefix).filter(|prefix| !prefix.is_empty())
}

#[derive(Clone, Copy, Default)]
struct Binding<'a> {
    uri: &'a str,
    /// The number of the last element that relies on it.
    used_in: u64,
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    bindings: Map<Prefix<'a>, Binding<'a>>,
    /// The mappings that have started, each with the binding that it hides.
    started: Vec<(Prefix<'a>, Binding<'a>)>,
    /// For each open element, how many had started before its own.
    marks: Vec<usize>,
    elements: u64,
}

impl<'a> Scope<'a> {
    /// Makes `prefix` mean `uri` on this element, unless it must mean something else there.
    fn bind(&mut self, prefix: Prefix<'a>, uri: &'a str, is_declared: bool) -> bool {
        let binding = self.bindings.entry(prefix.clone()).or_default();
        // The address spares comparing a long URI again.
        let is_same = std::ptr::eq(binding.uri, uri) || binding.uri == uri;
        if binding.used_in == self.elements || prefix == "xml" {
            binding.uri = if is_same { uri } else { binding.uri };
            return is_same || prefix == "xml";
        }
        if is_declared || !is_same {
            self.started.push((prefix, *binding));
        }
        *binding = Binding { uri, used_in: self.elements };
        true
    }

    pub(super) fn open(
        &mut self,
        node: Node<'a>,
        emitter: &mut Emitter,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let Some(element) = node.as_element().filter(|_| node.document.is_namespace_aware) else {
            return Ok(());
        };
        let mark = self.started.len();
        self.elements += 1;
        for attr in element.attributes() {
            attr.declared_prefix()
                .map(|prefix| self.bind(prefix.unwrap_or_default().into(), attr.value(), true));
        }
        let attributes = element
            .attributes()
            .filter(|it| it.namespace_uri().is_some() && it.declared_prefix().is_none());
        for name in [node].into_iter().chain(attributes.map(Node::from)) {
            let (Some(local), uri) = (name.local_name(), name.namespace_uri().unwrap_or_default())
            else {
                continue;
            };
            if uri == XML_NAMESPACE {
                emitter.renamed.extend(
                    (name.prefix() != Some("xml")).then(|| (name.index, format!("xml:{local}"))),
                );
                continue;
            }
            let may_keep = name == node || name.prefix().is_some();
            let is_bound =
                may_keep && self.bind(name.prefix().unwrap_or_default().into(), uri, false);
            if !is_bound && !uri.is_empty() {
                let mut prefixes =
                    (self.started.len() - mark + 1..).map(|number| format!("ns{number}"));
                let prefix = prefixes
                    .find(|prefix| self.bind(prefix.clone().into(), uri, false))
                    .unwrap_or_default();
                emitter.renamed.insert(name.index, format!("{prefix}:{local}"));
            }
        }
        if self.marks.is_empty() {
            node.namespaces().filter(|&(_, uri)| uri != XML_NAMESPACE).for_each(|(prefix, uri)| {
                _ = self.bind(prefix.unwrap_or_default().into(), uri, false)
            });
        }
        self.marks.push(mark);
        self.started[mark..].iter().try_for_each(|(prefix, _)| {
            let uri = self.bindings[prefix].uri;
            emitter.events.push_namespace(reported(prefix), uri);
            to.start_prefix_mapping(&emitter.context(origin), reported(prefix), uri)
        })
    }

    pub(super) fn close(
        &mut self,
        node: Node<'a>,
        emitter: &mut Emitter,
        origin: Origin<'_>,
        to: &mut dyn ContentHandler,
    ) -> Flow {
        let Some(mark) = node.as_element().and_then(|_| self.marks.pop()) else { return Ok(()) };
        for (prefix, hidden) in self.started.drain(mark..).rev() {
            to.end_prefix_mapping(&emitter.context(origin), reported(&prefix))?;
            emitter.events.pop_namespace();
            self.bindings.insert(prefix, hidden);
        }
        Ok(())
    }
}
