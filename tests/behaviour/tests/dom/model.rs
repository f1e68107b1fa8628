//! Random DOM calls agree with a model made of plain vectors.

use proptest::collection::vec;
use proptest::prelude::*;
use quick_dom::NodeType::{Attribute, DocumentFragment, Element, Text};
use quick_dom::{Document, Node, NodeId, NodeType};

use crate::helpers::*;

struct Entry {
    id: NodeId,
    kind: NodeType,
    /// The data of a text, or the name of an attribute.
    data: String,
    /// The parent, or the owner of an attribute.
    parent: Option<usize>,
    children: Vec<usize>,
    attributes: Vec<usize>,
    is_freed: bool,
}

#[derive(Default)]
struct Model {
    document: Document,
    nodes: Vec<Entry>,
}

impl Model {
    fn add(&mut self, id: NodeId, kind: NodeType, data: &str) -> usize {
        let (data, children, attributes) = (data.to_owned(), Vec::new(), Vec::new());
        self.nodes.push(Entry {
            id,
            kind,
            data,
            parent: None,
            children,
            attributes,
            is_freed: false,
        });
        self.nodes.len() - 1
    }

    fn is(&self, node: usize, kind: NodeType) -> bool {
        !self.nodes[node].is_freed && self.nodes[node].kind == kind
    }

    fn detach(&mut self, node: usize) {
        if let Some(parent) = self.nodes[node].parent.take() {
            self.nodes[parent].children.retain(|&it| it != node);
            self.nodes[parent].attributes.retain(|&it| it != node);
        }
    }

    fn attach(&mut self, parent: usize, node: usize, before: Option<usize>) {
        self.detach(node);
        let children = &mut self.nodes[parent].children;
        let at = children.iter().position(|&it| Some(it) == before).unwrap_or(children.len());
        children.insert(at, node);
        self.nodes[node].parent = Some(parent);
    }

    fn free(&mut self, node: usize) {
        self.detach(node);
        self.nodes[node].is_freed = true;
        let Entry { children, attributes, .. } = &self.nodes[node];
        [&children[..], attributes].concat().into_iter().for_each(|below| self.free(below));
    }

    fn place(&mut self, parent: usize, node: usize, replaces: bool, position: usize) {
        let before = self.nodes[parent].children.get(position).copied();
        let incoming = match self.nodes[node].kind {
            DocumentFragment => self.nodes[node].children.clone(),
            _ => vec![node],
        };
        let fits = |&child: &usize| match self.nodes[child].kind {
            Text => self.nodes[parent].kind != Text,
            Element => matches!(self.nodes[parent].kind, Element | DocumentFragment),
            _ => false,
        };
        let mut upwards = std::iter::successors(Some(parent), |&it| self.nodes[it].parent);
        let is_cycle = self.nodes[parent].kind != Attribute && upwards.any(|it| it == node);
        let is_freed = self.nodes[parent].is_freed || self.nodes[node].is_freed;
        let is_allowed = !is_freed && !is_cycle && incoming.iter().all(fits);
        let (outer, inner) = (self.nodes[parent].id, self.nodes[node].id);
        let done = match before.map(|it| self.nodes[it].id) {
            Some(old) if replaces => self.document.replace_child(outer, inner, old),
            reference => self.document.insert_before(outer, inner, reference),
        };
        assert_eq!(done.is_ok(), is_allowed, "{done:?}");
        if is_allowed && before != Some(node) {
            incoming.into_iter().for_each(|child| self.attach(parent, child, before));
            before.into_iter().filter(|_| replaces).for_each(|old| self.detach(old));
        }
    }

    fn set_attribute(&mut self, element: usize, name: &str, value: &str) -> Outcome {
        let owner = self.nodes[element].id;
        self.document.set_attribute(owner, name, value)?;
        let id = self.document.element(owner)?.get_attribute_node(name).unwrap().id();
        let mut known = self.nodes[element].attributes.iter().copied();
        let attr = known.find(|&it| self.nodes[it].data == name).unwrap_or(self.nodes.len());
        if attr == self.nodes.len() {
            self.add(id, Attribute, name);
            self.nodes[attr].parent = Some(element);
            self.nodes[element].attributes.push(attr);
        }
        self.nodes[attr].children.clone().into_iter().for_each(|old| self.detach(old));
        if !value.is_empty() {
            let text = self.add(first_child(&self.document, id), Text, value);
            self.attach(attr, text, None);
        }
        Ok(())
    }

    fn normalize(&mut self, node: usize) {
        let mut open_text: Option<usize> = None;
        for child in [&self.nodes[node].children[..], &self.nodes[node].attributes].concat() {
            if self.nodes[child].kind != Text {
                open_text = None;
                self.normalize(child);
            } else if let Some(first) = open_text {
                let more = self.nodes[child].data.clone();
                self.nodes[first].data += &more;
                self.free(child);
            } else {
                open_text = Some(child);
            }
        }
        for child in self.nodes[node].children.clone() {
            if self.is(child, Text) && self.nodes[child].data.is_empty() {
                self.free(child);
            }
        }
    }

    fn call(&mut self, (action, a, b, text): &(u8, usize, usize, String)) -> Outcome {
        let (node, other) = (a % self.nodes.len(), b % self.nodes.len());
        let id = self.nodes[node].id;
        match action {
            0 => _ = self.document.create_element("e").map(|id| self.add(id, Element, ""))?,
            1 => _ = self.document.create_text_node(text).map(|id| self.add(id, Text, text))?,
            2 => {
                let id = self.document.create_document_fragment()?;
                self.add(id, DocumentFragment, "");
            }
            3..=8 => self.place(node, other, *action == 8, (a + b) % 3),
            9..=11 if self.is(node, Element) => {
                self.set_attribute(node, ["k", "l"][b % 2], text)?
            }
            9..=11 if self.is(node, Text) => {
                self.document.append_data(id, text)?;
                self.nodes[node].data += text;
            }
            12 => {
                assert_eq!(self.document.unlink(id).is_err(), self.nodes[node].is_freed);
                self.free(node);
            }
            13 if !self.nodes[node].is_freed => {
                self.document.normalize(id)?;
                self.normalize(node);
            }
            _ => {
                let parent = self.nodes[node].parent.unwrap_or(other);
                let is_child = self.nodes[parent].children.contains(&node);
                assert_eq!(self.document.remove_child(self.nodes[parent].id, id).is_ok(), is_child);
                if is_child {
                    self.detach(node);
                }
            }
        }
        Ok(())
    }

    fn check(&self, entry: &Entry) {
        assert_eq!(self.document.node(entry.id).is_err(), entry.is_freed);
        let Ok(node) = self.document.node(entry.id) else { return };
        let view = |&index: &usize| self.document.node(self.nodes[index].id).unwrap();
        let children: Vec<Node<'_>> = entry.children.iter().map(view).collect();
        assert_eq!((node.id(), node.node_type()), (entry.id, entry.kind));
        let owner = node.as_attr().and_then(|attr| attr.owner_element()).map(Node::from);
        assert_eq!(node.parent_node().or(owner), entry.parent.as_ref().map(view));
        assert_eq!(node.child_nodes().collect::<Vec<_>>(), children);
        let backwards = std::iter::successors(node.last_child(), |it| it.previous_sibling());
        assert!(backwards.eq(children.iter().rev().copied()));
        let attributes = node.attributes().into_iter().flatten().map(Node::from);
        assert!(attributes.eq(entry.attributes.iter().map(view)));
        let value = match entry.kind {
            Text => Some(entry.data.clone()),
            Attribute => Some(entry.children.iter().map(|&it| &*self.nodes[it].data).collect()),
            _ => None,
        };
        assert_eq!(node.node_value(), value.as_deref());
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn random_calls_agree_with_the_model(
        // The long text makes enough garbage for the arena to compact it.
        calls in vec((0..15u8, 0..1000usize, 0..1000usize, "[aé]{0,2}|x{400}"), 0..80),
    ) {
        let mut model = Model::default();
        let first = model.document.create_element("e")?;
        model.add(first, Element, "");
        for call in &calls {
            model.call(call).unwrap();
            model.nodes.iter().for_each(|entry| model.check(entry));
        }
    }
}
