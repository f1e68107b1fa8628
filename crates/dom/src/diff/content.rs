//! What an element holds, with its spelling taken away.

use std::borrow::Cow;

use quick_sax::event::XSI_NAMESPACE;
use quick_sax::syntax::{is_blank, split_name, trimmed};

use crate::arena::NodeType;
use crate::layout::Judge;
use crate::view::{Attr, Node};

/// A child, or a run of text and CDATA.
#[derive(Clone)]
pub(super) struct Item<'a> {
    /// Of a run, the first.
    pub(super) node: Node<'a>,
    pub(super) data: Data<'a>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Data<'a> {
    Element(ExpandedName<'a>),
    Text(Cow<'a, str>),
    Comment(&'a str),
    Instruction { target: &'a str, data: &'a str },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ExpandedName<'a> {
    pub(super) local: &'a str,
    pub(super) namespace: Option<&'a str>,
}

impl<'a> ExpandedName<'a> {
    pub(super) fn of(node: Node<'a>) -> Self {
        match node.local_name() {
            Some(local) => ExpandedName { local, namespace: node.namespace_uri() },
            None => Self::as_written(node),
        }
    }

    /// A name that was made without namespaces means what it would if it were written there.
    fn as_written(node: Node<'a>) -> Self {
        let qname = node.node_name();
        let (prefix, local) = split_name(qname);
        let can_have_namespace =
            node.document.is_namespace_aware && (prefix.is_some() || node.is_element());
        match can_have_namespace.then(|| node.lookup_namespace_uri(prefix)).flatten() {
            Some(uri) => ExpandedName { local, namespace: Some(uri) },
            None => ExpandedName { local: qname, namespace: None },
        }
    }
}

impl<'a> Item<'a> {
    pub(super) fn is_element(&self) -> bool {
        matches!(self.data, Data::Element(_))
    }

    pub(super) fn blank(&self) -> Option<&str> {
        match &self.data {
            Data::Text(text) if is_blank(text) => Some(text),
            _ => None,
        }
    }

    fn is_words(&self) -> bool {
        matches!(&self.data, Data::Text(text) if !is_blank(text))
    }

    /// An element has none.
    pub(super) fn value(&self) -> Option<Cow<'a, str>> {
        match &self.data {
            Data::Element(_) => None,
            Data::Text(text) => Some(text.clone()),
            Data::Comment(data) | Data::Instruction { data, .. } => Some(Cow::Borrowed(data)),
        }
    }
}

/// The children of a node, where those of an entity reference stand for it.
pub(super) fn items_in(parent: Node<'_>, ignores_comments: bool) -> Vec<Item<'_>> {
    let mut items: Vec<Item<'_>> = Vec::new();
    for node in parent.expanded_children() {
        match (data_of(node), items.last_mut()) {
            (None, _) => {}
            (Some(Data::Comment(_)), _) if ignores_comments => {}
            (Some(Data::Text(more)), Some(Item { data: Data::Text(text), .. })) => {
                text.to_mut().push_str(&more)
            }
            (Some(data), _) => items.push(Item { node, data }),
        }
    }
    items
}

fn data_of(node: Node<'_>) -> Option<Data<'_>> {
    let text = match node.node_type() {
        NodeType::Element => return Some(Data::Element(ExpandedName::of(node))),
        NodeType::Comment => return Some(Data::Comment(node.raw_data())),
        NodeType::ProcessingInstruction => {
            return Some(Data::Instruction { target: node.qname(), data: node.raw_data() });
        }
        NodeType::Text | NodeType::CdataSection => Cow::Borrowed(node.raw_data()),
        NodeType::EntityReference => node.text_content(),
        _ => return None,
    };
    (!text.is_empty()).then_some(Data::Text(text))
}

/// What the white space that stands alone in an element is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    Indentation,
    /// There are words beside it.
    BesideWords,
    Text,
}

impl Spacing {
    /// For an element whose tag, and those around it, say nothing of white space.
    pub(super) fn of(items: &[Item<'_>], judge: &Judge<'_>) -> Self {
        if items.iter().any(Item::is_words) {
            return Spacing::BesideWords;
        }
        let is_on_one_line =
            |item: &Item<'_>| item.blank().is_some_and(|blank| !blank.contains('\n'));
        let is_text = match items {
            // `<a> </a>` holds a value, and `<a>\n</a>` has only lost its children.
            [only] if only.blank().is_some() => is_on_one_line(only),
            _ if !items.iter().any(|item| item.blank().is_some()) => false,
            // In `<p><b>a</b> <i>b</i></p>` the space parts words, and in `<r> <a/> <b/> </r>` it does not.
            [first, ..] => {
                let parts_words = |near: &[Item<'_>]| {
                    near[0].is_element() && is_on_one_line(&near[1]) && near[2].is_element()
                };
                first.blank().is_none() && items.windows(3).any(parts_words)
                    || items.iter().any(|item| judge.is_inline(item.node))
            }
            [] => false,
        };
        if is_text { Spacing::Text } else { Spacing::Indentation }
    }
}

/// An attribute's value as data.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Value<'a> {
    Text(&'a str),
    /// The prefix in `xsi:type="p:Tea"` is spelling too.
    Name(ExpandedName<'a>),
}

impl<'a> Value<'a> {
    pub(super) fn of(attribute: Attr<'a>) -> Self {
        let text = attribute.value();
        if ExpandedName::of(attribute.into())
            != (ExpandedName { local: "type", namespace: Some(XSI_NAMESPACE) })
        {
            return Value::Text(text);
        }
        let (prefix, local) = split_name(trimmed(text));
        match attribute.lookup_namespace_uri(prefix) {
            None if prefix.is_some() => Value::Text(text),
            namespace => Value::Name(ExpandedName { local, namespace }),
        }
    }
}

/// Those that declare no namespace.
pub(super) fn attributes_of(node: Node<'_>) -> impl Iterator<Item = Attr<'_>> {
    node.as_element().into_iter().flat_map(|element| element.ordinary_attributes())
}
