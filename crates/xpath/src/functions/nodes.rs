//! Nodes: §2 and §13.

use std::collections::HashSet;

use foldhash::fast::RandomState;
use quick_dom::engine::{Axis, ItemKind, NodeTest, Tree, enough_if, had_enough};

use super::Call;
use super::uris::as_url;
use crate::fault::Outcome;
use crate::namespaces;
use crate::operators::in_document_order;
use crate::values::{Atomic, Node, Place, Sequence, Text, TextBuilder};

functions! {
    "name([node()? = .]) as xs:string" => name(node),
    "local-name([node()? = .]) as xs:string" => local_name(node),
    "namespace-uri([node()? = .]) as xs:anyURI" => namespace_uri(node),
    "node-name([node()? = .]) as xs:QName?" => node_name(node),
    "nilled([node()? = .]) as xs:boolean?" => nilled(node),
    "base-uri([node()? = .]) as xs:anyURI?" => base_uri(node),
    "document-uri([node()? = .]) as xs:anyURI?" => document_uri(node),
    "lang(xs:string?, [node() = .]) as xs:boolean" => lang(wanted, node),
    "root([node()? = .]) as node()?" => root(node),
    "path([node()? = .]) as xs:string?" => path(node),
    "has-children([node()? = .]) as xs:boolean" => has_children(node),
    "innermost(node()*) as node()*" => nested(nodes; innermost),
    "outermost(node()*) as node()*" => nested(nodes; outermost),
}

fn name<'a>(call: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Text<'a>> {
    node.map_or(Ok(Text::default()), |node| node.name(call.meter()))
}

fn local_name<'a>(call: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Text<'a>> {
    node.map_or(Ok(Text::default()), |node| node.local_name(call.meter()))
}

fn namespace_uri<'a>(call: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Atomic<'a>> {
    node.map_or(Ok(Text::default()), |node| node.namespace_uri(call.meter())).map(Atomic::uri)
}

fn node_name<'a>(call: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Option<Atomic<'a>>> {
    Ok(node.map_or(Ok(None), |node| node.qname(call.meter()))?.map(Atomic::qname))
}

/// Only a schema can make an element nilled.
fn nilled(_: &mut Call<'_, '_>, node: Option<Node<'_>>) -> Outcome<Option<bool>> {
    Ok(node.filter(|node| node.kind() == ItemKind::Element).map(|_| false))
}

fn base_uri<'a>(call: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Option<Atomic<'a>>> {
    let Some(node) = node.filter(|node| node.kind() != ItemKind::Namespace) else {
        return Ok(None);
    };
    let depth = node.ask(call.meter(), |tree, place| tree.ancestors(place).count())?;
    let Some(base) = node.base_uri() else { return Ok(None) };
    // Each `xml:base` on the way is joined with all those above it.
    call.meter().spend_on_text(base.len().saturating_mul(depth))?;
    Ok(Some(Atomic::uri(if node.document().document_uri().is_some() {
        as_url(&base)
    } else {
        base
    })))
}

fn document_uri<'a>(_: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Option<Atomic<'a>>> {
    let document = node.filter(|node| node.kind() == ItemKind::Document && !node.is_made());
    Ok(document.and_then(|node| node.document().document_uri().map(as_url)).map(Atomic::uri))
}

fn lang(call: &mut Call<'_, '_>, wanted: Text<'_>, node: Node<'_>) -> Outcome<bool> {
    let Some(language) = node.ask(call.meter(), |tree, place| tree.language(place))? else {
        return Ok(false);
    };
    call.meter().spend_on_text(language.len())?;
    let language = language.to_lowercase();
    let rest = language.strip_prefix(&wanted.to_lowercase());
    Ok(rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-')))
}

fn root<'a>(_: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Option<Node<'a>>> {
    Ok(node.map(|node| node.root()))
}

fn path<'a>(call: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<Option<Text<'a>>> {
    let Some(node) = node else { return Ok(None) };
    let tree = node.tree();
    let mut way = Vec::from_iter([node.place()].into_iter().chain(tree.ancestors(node.place())));
    let has_document = way.pop().is_some_and(|top| tree.kind(top) == ItemKind::Document);
    let mut path = TextBuilder::default();
    match (has_document, way.is_empty()) {
        (true, true) => path.push("/", call.meter())?,
        (true, false) => {}
        (false, _) => path.push(&format!("Q{{{}}}root()", namespaces::FUNCTIONS), call.meter())?,
    }
    for &place in way.iter().rev() {
        let position = call.evaluator.position_among_namesakes(&node.beside(place))?;
        path.push(&step_to(&tree, place, position), call.meter())?;
    }
    Ok(Some(path.finish()))
}

fn step_to(tree: &Tree<'_>, place: Place, position: usize) -> String {
    let (uri, local) = (tree.namespace_uri(place), tree.local_name(place));
    match tree.kind(place) {
        ItemKind::Attribute if uri.is_empty() => format!("/@{local}"),
        ItemKind::Attribute => format!("/@Q{{{uri}}}{local}"),
        ItemKind::Namespace if local.is_empty() => {
            format!("/namespace::*[Q{{{}}}local-name()=\"\"]", namespaces::FUNCTIONS)
        }
        ItemKind::Namespace => format!("/namespace::{local}"),
        ItemKind::Text => format!("/text()[{position}]"),
        ItemKind::Comment => format!("/comment()[{position}]"),
        ItemKind::Instruction => format!("/processing-instruction({local})[{position}]"),
        ItemKind::Element | ItemKind::Document => format!("/Q{{{uri}}}{local}[{position}]"),
    }
}

fn has_children(call: &mut Call<'_, '_>, node: Option<Node<'_>>) -> Outcome<bool> {
    let Some(node) = node else { return Ok(false) };
    let walked = node.ask(call.meter(), |tree, place| {
        tree.walk(Axis::Child, &NodeTest::node(), place, &mut |_| enough_if(true))
    })?;
    Ok(had_enough(walked)?)
}

/// Keeps some of the nodes of each tree.
fn nested<'a>(
    call: &mut Call<'_, 'a>,
    nodes: Sequence<'a>,
    keep: fn(&Tree<'_>, &[Place]) -> Vec<Place>,
) -> Outcome<Sequence<'a>> {
    let mut trees =
        in_document_order(&nodes, call.meter())?.ok().expect("the argument has its declared type");
    for nodes in &mut trees {
        if let Some((home, places)) = nodes.as_places() {
            call.meter().spend(places.len() as u64)?;
            *nodes =
                Sequence::of_places(home, home.ask(call.meter(), |tree, _| keep(tree, places))?);
        }
    }
    Sequence::join(&trees, call.meter())
}

fn innermost(tree: &Tree<'_>, places: &[Place]) -> Vec<Place> {
    let mut ancestors = HashSet::<Place, RandomState>::default();
    for &place in places {
        // Above an ancestor that is known, all are.
        tree.ancestors(place).find(|&ancestor| !ancestors.insert(ancestor));
    }
    places.iter().copied().filter(|place| !ancestors.contains(place)).collect()
}

fn outermost(tree: &Tree<'_>, places: &[Place]) -> Vec<Place> {
    let mut kept: Vec<Place> = Vec::new();
    for &place in places {
        let is_inside = |&outer: &Place| {
            !tree.is_in_tag(outer)
                && tree.first_following(outer).is_none_or(|after| tree.order(place, after).is_lt())
        };
        if !kept.last().is_some_and(is_inside) {
            kept.push(place);
        }
    }
    kept
}
