//! The prefixes that a subtree mentions in values and text, and so needs from above.
//!
//! No schema says which values are names, so whatever could be one counts. A binding too many
//! changes no meaning.

use std::borrow::Cow;

use quick_sax::event::XSI_NAMESPACE;

use super::namespaces::{Binding, Prefixes};
use super::{Attr, Node};
use crate::arena::{Arena, Edge, Index, Map, Walk};

/// The vocabularies whose attributes hold names that may be in the default namespace.
const SCHEMA_AND_WSDL: [&str; 2] =
    ["http://www.w3.org/2001/XMLSchema", "http://schemas.xmlsoap.org/wsdl/"];
const HOLDERS_OF_NAMES: [&str; 10] = [
    "type",
    "ref",
    "base",
    "itemType",
    "memberTypes",
    "substitutionGroup",
    "refer",
    "element",
    "message",
    "binding",
];

/// What goes along with a node.
#[derive(Clone, Copy)]
pub(crate) struct Departure {
    pub(crate) with_children: bool,
    /// Within its document, an element made without a namespace or a prefix means what its place
    /// says. Outside, it keeps the default namespace that it had.
    pub(crate) leaves_document: bool,
}

struct Mentions<'a> {
    arena: &'a Arena,
    /// How many of the open elements bind each prefix.
    bound: Map<Option<&'a str>, usize>,
    unbound: Prefixes<'a>,
    /// Whether a value is a name that takes the default namespace from above, or the lack of one.
    has_bare_name: bool,
    /// A node that does not count.
    except: Option<Index>,
}

impl<'a> Node<'a> {
    /// The bindings from above this node that it mentions: in a value, in text, or in a name that
    /// was made without a namespace.
    pub(crate) fn mentioned_bindings(self, departure: Departure) -> Vec<Binding<'a>> {
        let above = self.arena().owner_of(self.index).map(|owner| self.at(owner));
        above.map(|above| self.mentioned_from(above, departure)).unwrap_or_default()
    }

    /// As [`Self::mentioned_bindings`], as if this node were a child of `above`.
    pub(crate) fn mentioned_from(self, above: Node<'a>, departure: Departure) -> Vec<Binding<'a>> {
        if !self.document.is_namespace_aware {
            return Vec::new();
        }
        let Mentions { unbound, has_bare_name, .. } = Mentions::of(self, departure, None);
        let is_top = above == self.document.as_node();
        let mut bindings = if is_top { Vec::new() } else { above.bindings_of(unbound) };
        if has_bare_name && bindings.iter().all(|(prefix, _)| prefix.is_some()) {
            bindings.push((None, ""));
        }
        bindings
    }

    /// Whether this element binds or mentions a prefix, leaving one node in it aside.
    pub(crate) fn relies_on(self, prefix: Option<&str>, except: Index) -> bool {
        let mut own = self.as_element().into_iter().flat_map(|element| element.firm_bindings());
        let departure = Departure { with_children: true, leaves_document: false };
        own.any(|binding| binding.0 == prefix)
            || Mentions::of(self, departure, Some(except)).unbound.contains(&prefix)
    }
}

impl<'a> Mentions<'a> {
    fn of(top: Node<'a>, departure: Departure, except: Option<Index>) -> Self {
        let arena = top.arena();
        let mut walk = Walk::new(top.index);
        let mut mentions = Mentions {
            arena,
            bound: Map::default(),
            unbound: Prefixes::default(),
            has_bare_name: false,
            except,
        };
        while let Some(edge) = walk.next(arena) {
            match edge {
                Edge::Open(index) if Some(index) == except => {}
                Edge::Open(index) if index != top.index && arena.kind(index).is_text() => {
                    mentions.run_of_text(top.at(index));
                }
                Edge::Open(index) => mentions.open(top.at(index), departure),
                Edge::Close(index) => mentions.close(top.at(index)),
            }
            if !departure.with_children {
                break;
            }
        }
        mentions
    }

    /// A name may be spread over several nodes, so the first of a run reads them all.
    fn run_of_text(&mut self, node: Node<'a>) {
        let is_in_run = |sibling: &Node<'_>| {
            sibling.node_type().is_text() && Some(sibling.index) != self.except
        };
        if node.previous_sibling().filter(is_in_run).is_none() {
            let mut text = Cow::from(node.raw_data());
            for next in node.following_siblings().take_while(is_in_run) {
                text.to_mut().push_str(next.raw_data());
            }
            prefixes_in(&text).for_each(|prefix| self.mention(Some(prefix)));
        }
    }

    fn open(&mut self, node: Node<'a>, departure: Departure) {
        if let Some(element) = node.as_element() {
            for (prefix, _) in element.firm_bindings() {
                *self.bound.entry(prefix).or_default() += 1;
            }
            self.name(node);
            if departure.leaves_document
                && node.local_name().is_none()
                && !node.qname().contains(':')
            {
                self.mention(None);
            }
            element.attributes().for_each(|attr| self.attribute(attr));
        } else if let Some(attr) = node.as_attr() {
            self.attribute(attr);
        } else if node.node_type().is_text() {
            prefixes_in(node.raw_data()).for_each(|prefix| self.mention(Some(prefix)));
        }
    }

    fn close(&mut self, node: Node<'a>) {
        for (prefix, _) in node.as_element().into_iter().flat_map(|element| element.firm_bindings())
        {
            self.bound.entry(prefix).and_modify(|count| *count -= 1);
        }
    }

    fn name(&mut self, node: Node<'a>) {
        if let (None, Some((prefix, _))) = (node.local_name(), node.qname().split_once(':')) {
            self.mention(Some(prefix));
        }
    }

    fn attribute(&mut self, attr: Attr<'a>) {
        if attr.declared_prefix().is_some() || Some(attr.index) == self.except {
            return;
        }
        self.name(*attr);
        prefixes_in(attr.value()).for_each(|prefix| self.mention(Some(prefix)));
        // A word may be a prefix by itself, as in `Requires="wps"`.
        for word in attr.value().split_ascii_whitespace().filter(|word| !word.contains(':')) {
            self.mention(Some(word));
            if holds_names(attr) {
                self.has_bare_name |= self.is_unbound(None);
                self.mention(None);
            }
        }
    }

    fn mention(&mut self, prefix: Option<&str>) {
        let prefix = match prefix.map(|prefix| self.arena.known_prefix(prefix)) {
            Some(None) => return,
            known => known.flatten(),
        };
        if self.is_unbound(prefix) {
            self.unbound.insert(prefix);
        }
    }

    fn is_unbound(&self, prefix: Option<&'a str>) -> bool {
        self.bound.get(&prefix).is_none_or(|&count| count == 0)
    }
}

fn holds_names(attr: Attr<'_>) -> bool {
    let vocabulary = || attr.owner_element()?.namespace_uri();
    match attr.namespace_uri() {
        Some(namespace) => namespace == XSI_NAMESPACE && attr.local_name() == Some("type"),
        None => {
            HOLDERS_OF_NAMES.contains(&attr.name())
                && vocabulary().is_some_and(|uri| SCHEMA_AND_WSDL.contains(&uri))
        }
    }
}

/// What stands before each colon of a text, as far back as a prefix can reach. The scheme of a URL
/// is left out.
pub(crate) fn prefixes_in(text: &str) -> impl Iterator<Item = &str> {
    let colons = text.match_indices(':').filter(|&(at, _)| !text[at..].starts_with("://"));
    let before_colons = colons.map(|(at, _)| {
        let word = &text[text[..at].trim_end_matches(is_in_prefix).len()..at];
        word.trim_start_matches(|character: char| matches!(character, '0'..='9' | '-' | '.'))
    });
    before_colons.filter(|prefix| !prefix.is_empty())
}

fn is_in_prefix(character: char) -> bool {
    character != ':' && quick_sax::syntax::is_name_char(character)
}
