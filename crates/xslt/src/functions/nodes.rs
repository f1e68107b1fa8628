//! The functions on nodes: keys, accumulators, copies, IDs and unparsed entities.

use quick_dom::engine::{ItemKind, NodeTest, Top};
use quick_sax::error::Quoted;
use quick_sax::resolve::resolve_uri;
use quick_sax::syntax::trimmed;
use quick_xpath::engine::{
    Atomic, Call, Described, Fault, Item, Node, Outcome, Read, Sequence, SequenceBuilder, Text,
    as_url,
};

use super::StaticContext;
use crate::code::Code;
use crate::construct::{Content, Namespaces};
use crate::name::{Expanded, Name, Table, Unprefixed};
use crate::run::{Machine, Phase, Run};

functions! {
    Root "key(xs:string, item()*) as node()*" => key(name, values, top),
    Nothing "key(xs:string, item()*, node()) as node()*" => key(name, values, top),
    Focus "accumulator-before(xs:string) as item()*" => accumulator(name; Phase::Before),
    Focus "accumulator-after(xs:string) as item()*" => accumulator(name; Phase::After),
    Moment "copy-of([item()* = .]) as item()*" => copies(items; copy_of),
    Moment "snapshot([item()* = .]) as item()*" => copies(items; snapshot),
    Nothing "generate-id([node()? = .]) as xs:string" => generate_id(node),
    Root "unparsed-entity-uri(xs:string, [node()]) as xs:anyURI" => unparsed_entity_uri(name, node),
    Root "unparsed-entity-public-id(xs:string, [node()]) as xs:string" => unparsed_entity_public_id(name, node),
}

/// The number of what a name in a string means.
#[inline]
fn named(written: &str, among: &Table<Name, usize>, context: &StaticContext) -> Option<usize> {
    if let Some(&found) = among.get(&Expanded("", written)) {
        return Some(found);
    }
    among.get(&context.bindings().name(written, Unprefixed::InNoNamespace).ok()?).copied()
}

/// The node that is given, or else the context node. It must be in a document, or the error has this code.
#[inline]
fn in_document<'a>(given: Option<Node<'a>>, call: &Call<'_, 'a>, code: Code) -> Outcome<Node<'a>> {
    let node = given.or_else(|| call.focus().item_if_any()?.as_node().cloned());
    let node = node.filter(|node| node.root().kind() == ItemKind::Document);
    node.ok_or_else(|| {
        Fault::new(code.into(), "expected a node that is in a document to search from".to_owned())
    })
}

fn key<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    name: Read<'_>,
    values: Sequence<'a>,
    top: Option<Node<'a>>,
) -> Outcome<Sequence<'a>> {
    let context = StaticContext::of(call.settings());
    let key = named(&name, &run.program().packages[context.package()].keys, context);
    if key.is_none() && call.settings().follows_1_0 {
        let warning = format!("there is no key {}, so it finds nothing", Quoted(&name));
        return Machine::new(run, call.evaluator()).warn(warning, None).map(|()| Sequence::EMPTY);
    }
    let key = key.ok_or_else(|| fault!(XTDE1260, "there is no key {}", Quoted(&name)))?;
    let is_narrowed = top.as_ref().is_some_and(|top| top.kind() != ItemKind::Document);
    let home = in_document(top, call, Code::XTDE1270)?;
    let found = Machine::new(run, call.evaluator()).look_up(key, values, &home)?;
    let Some((_, places)) = found.as_places().filter(|_| is_narrowed) else { return Ok(found) };
    let (tree, top) = (home.tree(), home.place());
    let start = places.partition_point(|&place| tree.order(place, top).is_lt());
    let end = match tree.first_following(top) {
        _ if tree.is_in_tag(top) => places.partition_point(|&place| tree.order(place, top).is_le()),
        Some(after) => places.partition_point(|&place| tree.order(place, after).is_lt()),
        None => places.len(),
    };
    Ok(found.part(start..end))
}

fn accumulator<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    name: Read<'_>,
    phase: Phase,
) -> Outcome<Sequence<'a>> {
    let context = StaticContext::of(call.settings());
    let number = named(&name, &run.program().packages[context.package()].accumulators, context);
    let number =
        number.ok_or_else(|| fault!(XTDE3340, "there is no accumulator {}", Quoted(&name)))?;
    match call.focus().item_if_any() {
        Some(Item::Node(node)) if !node.tree().is_in_tag(node.place()) => {
            Machine::new(run, call.evaluator()).accumulated(number, node, phase)
        }
        Some(other) => {
            Err(fault!(XTTE3360, "an accumulator has no value at {}", other.described()))
        }
        None => Err(fault!(XTDE3350, "an accumulator needs a context node, and there is none")),
    }
}

fn copies<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    items: Sequence<'a>,
    copy: fn(&Run<'a>, &mut Call<'_, 'a>, &Node<'a>) -> Outcome<Node<'a>>,
) -> Outcome<Sequence<'a>> {
    let mut copies = SequenceBuilder::default();
    for mut item in items.iter() {
        if let Item::Node(node) = &item {
            let made = copy(run, call, node)?;
            run.note_copy(&made, node);
            item = made.into();
        }
        copies.push(item, call.meter())?;
    }
    copies.finish(call.meter())
}

fn copy_of<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>, node: &Node<'a>) -> Outcome<Node<'a>> {
    Machine::new(run, call.evaluator()).deep_copy(node, Namespaces::All)
}

/// §18.4: a copy, inside copies of the start tags of its ancestors.
fn snapshot<'a>(run: &Run<'a>, call: &mut Call<'_, 'a>, node: &Node<'a>) -> Outcome<Node<'a>> {
    let tree = node.tree();
    let ancestors = Vec::from_iter(tree.ancestors(node.place()));
    let Some(&root) = ancestors.last() else { return copy_of(run, call, node) };
    let meter = call.meter();
    let has_document = tree.kind(root) == ItemKind::Document;
    let mut content =
        Content::new(if has_document { Top::Document } else { Top::Node }, run.names());
    if has_document {
        content.take_dtd_of(&tree, meter)?;
    }
    let elements = &ancestors[..ancestors.len() - usize::from(has_document)];
    for (depth, &element) in elements.iter().rev().enumerate() {
        content.start_element(tree.qualified_name(element), true, meter)?;
        content.copy_namespaces(&tree, element, depth > 0, meter)?;
        content.copy_attributes(&tree, element, meter)?;
    }
    let is_in_tag = tree.is_in_tag(node.place());
    if !is_in_tag {
        content.copy(node, Namespaces::All, meter)?;
    }
    elements.iter().try_for_each(|_| content.end_element(meter))?;
    meter.spend(tree.steps())?;
    let top = content.finish(node.document().document_uri().map(Into::into).as_ref(), meter)?;
    let copy = top.tree();
    let mut place = std::iter::successors(Some(top.place()), |&place| copy.first_child(place))
        .nth(ancestors.len() - usize::from(is_in_tag));
    if let Some(element) = place.filter(|_| is_in_tag) {
        let axis = if node.kind() == ItemKind::Attribute {
            quick_dom::engine::Axis::Attribute
        } else {
            quick_dom::engine::Axis::Namespace
        };
        copy.for_each(axis, &NodeTest::node(), element, |own| {
            if (copy.namespace_uri(own), copy.local_name(own))
                == (tree.namespace_uri(node.place()), tree.local_name(node.place()))
            {
                place = Some(own);
            }
        })?;
    }
    Ok(top.beside(place.expect("the node has been copied")))
}

/// Unlike XPath's own, it gives the same in each run.
fn generate_id<'a>(run: &Run<'a>, _: &mut Call<'_, 'a>, node: Option<Node<'a>>) -> Outcome<String> {
    let Some(node) = node else { return Ok(String::new()) };
    // xsltproc's are `id` and digits too. The count of the document's digits keeps its number apart from the node's.
    let document = run.number_of_document(node.tree().document_serial());
    Ok(format!("id{}{document}{}", document.ilog10() + 1, node.place().number()))
}

fn unparsed_entity<'n>(name: &str, node: &'n Node<'_>) -> Option<&'n quick_sax::dtd::EntityDecl> {
    node.document().dtd()?.entity(trimmed(name)).filter(|entity| entity.notation_name().is_some())
}

fn unparsed_entity_uri<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    name: Text<'a>,
    node: Option<Node<'a>>,
) -> Outcome<Atomic<'a>> {
    let node = in_document(node, call, Code::XTDE1370)?;
    let Some(written) = unparsed_entity(&name, &node).and_then(|entity| entity.system_id()) else {
        return Ok(Atomic::uri(""));
    };
    // xsltproc leaves the address relative if that of the document is.
    let base = node
        .document()
        .document_uri()
        .map(|base| if call.settings().follows_1_0 { base.to_owned() } else { as_url(base) });
    Ok(Atomic::uri(base.map_or_else(|| written.to_owned(), |base| resolve_uri(&base, written))))
}

fn unparsed_entity_public_id<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    name: Text<'a>,
    node: Option<Node<'a>>,
) -> Outcome<String> {
    let node = in_document(node, call, Code::XTDE1380)?;
    Ok(unparsed_entity(&name, &node)
        .and_then(|entity| entity.public_id())
        .unwrap_or_default()
        .to_owned())
}
