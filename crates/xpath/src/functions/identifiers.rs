//! The identifiers of nodes: §14.5.

use std::collections::HashSet;

use foldhash::fast::RandomState;
use quick_dom::engine::{Axis, ItemKind, NodeTest};
use quick_sax::syntax::{is_plain_name, trimmed, words};

use super::Call;
use crate::fault::Outcome;
use crate::values::{Described, Node, Sequence};

functions! {
    "id(xs:string*, [node() = .]) as element()*" => id(lists, node),
    "element-with-id(xs:string*, [node() = .]) as element()*" => id(lists, node),
    "idref(xs:string*, [node() = .]) as node()*" => idref(ids, node),
    "generate-id([node()? = .]) as xs:string" => generate_id(node),
}

fn document_of<'a>(node: &Node<'a>) -> Outcome<Node<'a>> {
    let root = node.root();
    if root.kind() != ItemKind::Document {
        return Err(fault!(
            FODC0001,
            "{} is in no document, so there are no IDs around it",
            node.described()
        ));
    }
    Ok(root)
}

fn id<'a>(call: &mut Call<'_, 'a>, lists: Sequence<'a>, node: Node<'a>) -> Outcome<Sequence<'a>> {
    let document = document_of(&node)?;
    let tree = document.tree();
    let mut found = Vec::new();
    for list in lists.iter() {
        let list = list.string_value(call.meter())?;
        call.meter().spend(list.len() as u64)?;
        found.extend(
            words(&list)
                .filter(|word| is_plain_name(word))
                .filter_map(|id| tree.element_with_id(id)),
        );
        call.meter().make_room(size_of_val(&found[..]))?;
    }
    tree.sort(&mut found);
    call.meter().spend(tree.steps()).map(|()| Sequence::of_places(&document, found))
}

fn idref<'a>(call: &mut Call<'_, 'a>, ids: Sequence<'a>, node: Node<'a>) -> Outcome<Sequence<'a>> {
    let document = document_of(&node)?;
    let mut wanted = HashSet::<String, RandomState>::default();
    for id in ids.iter() {
        wanted.insert(trimmed(&id.string_value(call.meter())?).to_owned());
    }
    let tree = document.tree();
    let any = NodeTest::node();
    let mut found = Vec::new();
    tree.for_each(Axis::Descendant, &NodeTest::parent(), document.place(), |element| {
        let references =
            tree.attributes(&any, element).filter(|&attribute| tree.refers_to_ids(attribute));
        found.extend(references.filter(|&attribute| {
            words(&tree.string_value(attribute)).any(|id| is_plain_name(id) && wanted.contains(id))
        }));
    })?;
    call.meter().spend(tree.steps()).map(|()| Sequence::of_places(&document, found))
}

fn generate_id(_: &mut Call<'_, '_>, node: Option<Node<'_>>) -> Outcome<String> {
    Ok(node
        .map(|node| format!("d{}n{}", node.tree().document_serial(), node.place().number()))
        .unwrap_or_default())
}
