//! Random DOM calls agree with a model made of plain vectors.

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::test_runner::TestRunner;
use quick_dom::DomErrorKind::{
    HierarchyRequest, InvalidModification, InvalidState, NoModificationAllowed, NotFound,
};
use quick_dom::NodeType::{Attribute, DocumentFragment, Element, EntityReference, Text};
use quick_dom::{Document, DomError, DomErrorKind, Node, NodeId, NodeType};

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
    /// How each call that may be refused has ended.
    outcomes: Vec<Option<DomErrorKind>>,
}

impl Model {
    fn add(&mut self, id: NodeId, kind: NodeType, data: &str) -> usize {
        let data = data.to_owned();
        let children = Vec::new();
        let attributes = Vec::new();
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
            self.nodes[parent].children.retain(|&other| other != node);
            self.nodes[parent].attributes.retain(|&other| other != node);
        }
    }

    fn attach(&mut self, parent: usize, node: usize, before: Option<usize>) {
        self.detach(node);
        let children = &mut self.nodes[parent].children;
        let at = children.iter().position(|&other| Some(other) == before).unwrap_or(children.len());
        children.insert(at, node);
        self.nodes[node].parent = Some(parent);
    }

    fn free(&mut self, node: usize) {
        self.detach(node);
        self.nodes[node].is_freed = true;
        let Entry { children, attributes, .. } = &self.nodes[node];
        [&children[..], attributes].concat().into_iter().for_each(|below| self.free(below));
    }

    /// Compares a call's error code with the model's, and gives whether the call succeeded.
    #[track_caller]
    fn agree<T>(&mut self, done: Result<T, DomError>, expected: Option<DomErrorKind>) -> bool {
        assert_eq!(done.err().map(|error| error.kind()), expected);
        self.outcomes.push(expected);
        expected.is_none()
    }

    /// The nodes that inserting `node` inserts.
    fn incoming(&self, node: usize) -> Vec<usize> {
        match self.nodes[node].kind {
            DocumentFragment => self.nodes[node].children.clone(),
            _ => vec![node],
        }
    }

    fn refusal_to_place(
        &self,
        parent: usize,
        node: usize,
        replaced: Option<usize>,
    ) -> Option<DomErrorKind> {
        let outer = self.nodes[parent].kind;
        let incoming = self.incoming(node);
        let fits = |&child: &usize| match self.nodes[child].kind {
            Text | EntityReference => matches!(outer, Element | DocumentFragment | Attribute),
            Element => matches!(outer, Element | DocumentFragment | NodeType::Document),
            _ => false,
        };
        let mut upwards = std::iter::successors(Some(parent), |&other| self.nodes[other].parent);
        let is_cycle = outer != Attribute && upwards.any(|other| other == node);
        let children = self.nodes[parent].children.iter();
        let staying =
            children.filter(|&&other| Some(other) != replaced && !incoming.contains(&other));
        let gives_two_roots = outer == NodeType::Document && staying.count() + incoming.len() > 1;
        if self.nodes[parent].is_freed || self.nodes[node].is_freed {
            Some(InvalidState)
        } else if outer == EntityReference {
            Some(NoModificationAllowed)
        } else {
            (is_cycle || gives_two_roots || !incoming.iter().all(fits)).then_some(HierarchyRequest)
        }
    }

    fn place(&mut self, parent: usize, node: usize, replaces: bool, position: usize) {
        let before = self.nodes[parent].children.get(position).copied();
        let replaced = if replaces { before } else { None };
        let outer = self.nodes[parent].id;
        let inner = self.nodes[node].id;
        let done = match before.map(|sibling| self.nodes[sibling].id) {
            Some(old) if replaces => self.document.replace_child(outer, inner, old),
            reference => self.document.insert_before(outer, inner, reference),
        };
        if self.agree(done, self.refusal_to_place(parent, node, replaced)) && before != Some(node) {
            self.incoming(node).into_iter().for_each(|child| self.attach(parent, child, before));
            replaced.into_iter().for_each(|old| self.detach(old));
        }
    }

    fn remove(&mut self, parent: usize, node: usize) {
        let expected = if self.nodes[parent].is_freed {
            Some(InvalidState)
        } else if self.nodes[parent].kind == EntityReference {
            Some(NoModificationAllowed)
        } else if self.nodes[node].is_freed {
            Some(InvalidState)
        } else {
            (!self.nodes[parent].children.contains(&node)).then_some(NotFound)
        };
        let done = self.document.remove_child(self.nodes[parent].id, self.nodes[node].id);
        if self.agree(done, expected) {
            self.detach(node);
        }
    }

    fn unlink(&mut self, node: usize) {
        let expected = match self.nodes[node].kind {
            NodeType::Document => Some(InvalidModification),
            _ => self.nodes[node].is_freed.then_some(InvalidState),
        };
        let done = self.document.unlink(self.nodes[node].id);
        if self.agree(done, expected) {
            self.free(node);
        }
    }

    fn set_attribute(&mut self, element: usize, name: &str, value: &str) -> Outcome {
        let owner = self.nodes[element].id;
        self.document.set_attribute(owner, name, value)?;
        let id = self.document.element(owner)?.get_attribute_node(name).unwrap().id();
        let mut known = self.nodes[element].attributes.iter().copied();
        let attr = known.find(|&attr| self.nodes[attr].data == name).unwrap_or(self.nodes.len());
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
        let node = a % self.nodes.len();
        let other = b % self.nodes.len();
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
            12 => self.unlink(node),
            13 if !self.nodes[node].is_freed => {
                self.document.normalize(id)?;
                self.normalize(node);
            }
            14 => {
                let id = self.document.create_entity_reference("empty")?;
                self.add(id, EntityReference, "");
            }
            _ => self.remove(self.nodes[node].parent.unwrap_or(other), node),
        }
        Ok(())
    }

    /// The top of a node's tree, and its place among the members of each node down to it.
    fn path(&self, mut node: usize) -> (usize, Vec<usize>) {
        let mut path = Vec::new();
        while let Some(parent) = self.nodes[node].parent {
            let Entry { attributes, children, .. } = &self.nodes[parent];
            path.insert(
                0,
                attributes.iter().chain(children).position(|&other| other == node).unwrap(),
            );
            node = parent;
        }
        (node, path)
    }

    /// Asks of so many pairs that the arena goes over from walking to ranking.
    fn check_order(&self) {
        let alive = (0..self.nodes.len()).filter(|&index| !self.nodes[index].is_freed);
        let view = |node: usize| self.document.node(self.nodes[node].id).unwrap();
        let all: Vec<_> = alive.map(|node| (view(node), self.path(node))).collect();
        for (a, (root_a, path_a)) in all.iter().rev() {
            for (b, (root_b, path_b)) in &all {
                assert_eq!(a.document_order(*b), (root_a == root_b).then(|| path_a.cmp(path_b)));
            }
        }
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
        let backwards = std::iter::successors(node.last_child(), |child| child.previous_sibling());
        assert!(backwards.eq(children.iter().rev().copied()));
        let attributes = node.attributes().into_iter().flatten().map(Node::from);
        assert!(attributes.eq(entry.attributes.iter().map(view)));
        let value = match entry.kind {
            Text => Some(entry.data.clone()),
            Attribute => {
                Some(entry.children.iter().map(|&child| &*self.nodes[child].data).collect())
            }
            _ => None,
        };
        assert_eq!(node.node_value(), value.as_deref());
    }
}

#[test]
fn random_calls_agree_with_the_model() {
    // The long text makes enough garbage for the arena to compact it.
    let calls = vec((0..16u8, 0..1000usize, 0..1000usize, "[aé]{0,2}|x{400}"), 0..80);
    let outcomes = RefCell::new(Vec::new());
    let run = TestRunner::new(seeded(400)).run(&calls, |calls| {
        // A declared entity that is empty, so that a reference adds nothing to a value.
        let mut document = parse("<!DOCTYPE e [<!ENTITY empty ''>]><e/>");
        document.remove_child(document.id(), document.doctype().unwrap().id())?;
        let top = document.id();
        let root = id(&document, "e");
        let mut model = Model { document, ..Model::default() };
        let top = model.add(top, NodeType::Document, "");
        let root = model.add(root, Element, "");
        model.attach(top, root, None);
        for call in &calls {
            model.call(call).unwrap();
            model.nodes.iter().for_each(|entry| model.check(entry));
            model.check_order();
        }
        outcomes.borrow_mut().append(&mut model.outcomes);
        Ok(())
    });
    run.unwrap();

    let outcomes = outcomes.into_inner();
    let count = |outcome| outcomes.iter().filter(|&&other| other == outcome).count();
    assert!(count(None) > outcomes.len() / 5, "{} of {} succeeded", count(None), outcomes.len());
    for code in
        [HierarchyRequest, InvalidModification, InvalidState, NoModificationAllowed, NotFound]
    {
        assert!(count(Some(code)) > 20, "{code:?} was hardly tried");
    }
}
