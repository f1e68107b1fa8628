//! EXSLT's module sets.

use std::collections::HashSet;

use foldhash::fast::RandomState;
use quick_xpath::engine::{Call, Charge, Item, Outcome, Sequence, SetOperator, in_document_order};

use crate::run::Run;

functions! {
    Nothing "set:difference(node()*, node()*) as node()*" => combined(one, other; SetOperator::Except),
    Nothing "set:intersection(node()*, node()*) as node()*" => combined(one, other; SetOperator::Intersect),
    Nothing "set:has-same-node(node()*, node()*) as xs:boolean" => has_same_node(one, other),
    Nothing "set:distinct(node()*) as node()*" => distinct(nodes),
    Nothing "set:leading(node()*, node()*) as node()*" => beside(nodes, others; Side::Before),
    Nothing "set:trailing(node()*, node()*) as node()*" => beside(nodes, others; Side::After),
}

#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

/// One sequence for each tree.
fn by_tree<'a>(nodes: &Sequence<'a>, call: &mut Call<'_, 'a>) -> Outcome<Vec<Sequence<'a>>> {
    Ok(in_document_order(nodes, call.meter())?.ok().expect("the argument has its declared type"))
}

fn in_order<'a>(nodes: &Sequence<'a>, call: &mut Call<'_, 'a>) -> Outcome<Sequence<'a>> {
    let trees = by_tree(nodes, call)?;
    Sequence::join(&trees, call.meter())
}

fn combined<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    one: Sequence<'a>,
    other: Sequence<'a>,
    operator: SetOperator,
) -> Outcome<Sequence<'a>> {
    let trees = operator.apply(by_tree(&one, call)?, by_tree(&other, call)?, call.meter())?;
    Sequence::join(&trees, call.meter())
}

fn has_same_node<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    one: Sequence<'a>,
    other: Sequence<'a>,
) -> Outcome<bool> {
    Ok(!combined(run, call, one, other, SetOperator::Intersect)?.is_empty())
}

fn distinct<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    nodes: Sequence<'a>,
) -> Outcome<Sequence<'a>> {
    let mut seen = HashSet::<String, RandomState>::default();
    let mut charge = Charge::default();
    let mut kept = Vec::new();
    for node in in_order(&nodes, call)?.iter() {
        let text = node.string_value(call.meter())?;
        if !seen.contains(&*text) {
            charge.add(128 + text.len());
            call.meter().make_room(0)?;
            seen.insert(text.to_string());
            kept.push(node);
        }
    }
    let kept = Sequence::of_items(kept, call.meter())?;
    in_order(&kept, call)
}

/// The nodes on one side of the first of `others`. There are none unless that is among them.
fn beside<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    nodes: Sequence<'a>,
    others: Sequence<'a>,
    side: Side,
) -> Outcome<Sequence<'a>> {
    let nodes = in_order(&nodes, call)?;
    let Some(Item::Node(first)) = in_order(&others, call)?.get(0) else { return Ok(nodes) };
    let index = match nodes.as_places() {
        Some((home, places)) => {
            places.binary_search_by(|&place| home.beside(place).order(&first)).ok()
        }
        None => nodes.iter().position(|item| item.as_node().is_some_and(|node| node.is(&first))),
    };
    Ok(match (index, side) {
        (Some(index), Side::Before) => nodes.part(0..index),
        (Some(index), Side::After) => nodes.part(index + 1..nodes.len()),
        (None, _) => Sequence::EMPTY,
    })
}
