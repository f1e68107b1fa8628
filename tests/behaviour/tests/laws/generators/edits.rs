//! Edits of a tree, at any of its nodes. Many of them are refused.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use quick_dom::{Document, Error, Name, NodeId, NodeType, Place};

/// A name as it would be written, or with the namespace that it is to have.
type NewName = (Option<&'static str>, &'static str);

const NAMES: &[NewName] = &[
    (None, "a"),
    (None, "b"),
    (None, "c"),
    (None, "p:a"),
    (None, "p:x"),
    (None, "unbound:a"),
    (None, "1"),
    (Some("urn:p"), "a"),
    (Some("urn:new"), "p:a"),
    (Some("urn:new"), "c"),
];

const NAMESPACES: &[&str] = &["", "urn:p", "urn:d", "urn:new"];

const PIECES: &[&str] = &["<a/>", " <a/> <b/> ", "<c><p:a k='x'/></c>", "text", "<!--n-->", "<a>"];

#[derive(Clone, Copy, Debug)]
enum Action {
    AddElement(NewName),
    AddXml(&'static str),
    AddFragment(&'static str),
    Move(Index),
    AddCopy(Index),
    Remove,
    Rename(NewName),
    SetNamespace(&'static str),
    Wrap(NewName),
    Unwrap,
    SetInnerXml(&'static str),
    Attribute(NewName),
    Declare(&'static str, &'static str),
    /// The W3C's calls of Level 1, whose names have no namespace.
    SetAttribute(&'static str),
    AppendElement(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edit {
    action: Action,
    target: Index,
    side: u8,
}

fn action() -> impl Strategy<Value = Action> {
    prop_oneof![
        select(NAMES).prop_map(Action::AddElement),
        select(PIECES).prop_map(Action::AddXml),
        select(PIECES).prop_map(Action::AddFragment),
        any::<Index>().prop_map(Action::Move),
        any::<Index>().prop_map(Action::AddCopy),
        Just(Action::Remove),
        select(NAMES).prop_map(Action::Rename),
        select(NAMESPACES).prop_map(Action::SetNamespace),
        select(NAMES).prop_map(Action::Wrap),
        Just(Action::Unwrap),
        select(PIECES).prop_map(Action::SetInnerXml),
        select(NAMES).prop_map(Action::Attribute),
        (select(&["xmlns", "xmlns:p", "xmlns:q"][..]), select(NAMESPACES))
            .prop_map(|(name, uri)| Action::Declare(name, uri)),
        select(&["k", "p:x", "xml:lang"][..]).prop_map(Action::SetAttribute),
        select(&["a", "p:a"][..]).prop_map(Action::AppendElement),
    ]
}

pub(crate) fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let edit = (action(), any::<Index>(), 0..4_u8);
    vec(edit.prop_map(|(action, target, side)| Edit { action, target, side }), 1..5)
}

/// Makes each edit that the document does not refuse.
pub(crate) fn apply_all(edits: &[Edit], document: &mut Document) {
    for edit in edits {
        let prepared = edit.prepare(document);
        _ = edit.apply(document, prepared);
    }
}

fn name((namespace, qname): NewName) -> Name<'static> {
    match namespace {
        Some(_) => Name::with_namespace(namespace, qname),
        None => Name::new(qname),
    }
}

/// Any node but the doctype, without which the references in the document could not be written.
fn pick(document: &Document, which: Index) -> NodeId {
    let mut nodes = vec![document.id()];
    for node in document.as_node().descendants() {
        if node.node_type() != NodeType::DocumentType {
            nodes.push(node.id());
        }
    }
    *which.get(&nodes)
}

impl Edit {
    /// Makes the nodes that the edit needs, and gives the one that is to go into the document.
    pub(crate) fn prepare(&self, document: &mut Document) -> Option<NodeId> {
        match self.action {
            Action::Move(which) => Some(pick(document, which)),
            Action::AddCopy(which) => document.clone_node(pick(document, which), true).ok(),
            Action::AddFragment(xml) => {
                document.parse_fragment(document.root().ok()?.id(), xml).ok()
            }
            Action::AppendElement(qname) => document.create_element(qname).ok(),
            _ => None,
        }
    }

    /// Makes one call. `prepared` is what [`prepare`](Self::prepare) gave.
    pub(crate) fn apply(
        &self,
        document: &mut Document,
        prepared: Option<NodeId>,
    ) -> Result<(), Error> {
        let target = pick(document, self.target);
        let place = match self.side {
            0 => Place::Before(target),
            1 => Place::After(target),
            2 => Place::FirstIn(target),
            _ => Place::LastIn(target),
        };
        // The W3C's calls take any name. Only one whose prefix is in scope can be written.
        let knows_prefix = document.node(target)?.lookup_namespace_uri(Some("p")).is_some();
        match (self.action, prepared) {
            (Action::SetAttribute(_) | Action::AppendElement(_), _) if !knows_prefix => {}
            (Action::AppendElement(_), Some(node)) => drop(document.append_child(target, node)?),
            (_, Some(node)) => document.add_node(place, node)?,
            (Action::AddElement(new), _) => _ = document.add_element(place, name(new))?,
            (Action::AddXml(xml), _) => drop(document.add_xml(place, xml)?),
            (Action::Remove, _) => document.remove(target)?,
            (Action::Rename(new), _) => document.rename_node(target, name(new))?,
            (Action::SetNamespace(uri), _) => document.set_namespace(target, uri)?,
            (Action::Wrap(new), _) => _ = document.wrap(target, name(new))?,
            (Action::Unwrap, _) => document.unwrap(target)?,
            (Action::SetInnerXml(xml), _) => document.set_inner_xml(target, xml)?,
            (Action::Attribute(new), _) => _ = document.edit(target)?.attribute(name(new), 3)?,
            (Action::Declare(qname, uri), _) => _ = document.edit(target)?.attribute(qname, uri)?,
            (Action::SetAttribute(qname), _) => document.set_attribute(target, qname, "4")?,
            (_, None) => {}
        }
        Ok(())
    }
}
