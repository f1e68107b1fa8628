//! EXSLT's module common. Its `exsl:document` is an instruction.

use quick_dom::engine::{ItemKind, Top};
use quick_xpath::engine::{Atomic, Call, Item, Node, Outcome, Place, Sequence, Text};

use crate::run::Run;

functions! {
    Nothing "exsl:node-set(item()*) as node()*" => node_set(value),
    // Older processors had it under names of their own, which xsltproc also knows.
    Nothing "libxslt:node-set(item()*) as node()*" => node_set(value),
    Nothing "saxon:node-set(item()*) as node()*" => node_set(value),
    Nothing "xt:node-set(item()*) as node()*" => node_set(value),
    Nothing "exsl:object-type(item()*) as xs:string" => object_type(value),
}

/// The tree of a variable is a node here already, so only a value has to become one.
fn node_set<'a>(
    _: &Run<'a>,
    call: &mut Call<'_, 'a>,
    value: Sequence<'a>,
) -> Outcome<Sequence<'a>> {
    let Some(first) = value.get(0).filter(|first| first.as_node().is_none()) else {
        return Ok(value);
    };
    let text = call.string_value(&first)?.detached();
    if text.is_empty() {
        return Ok(Node::of_text(text, Top::Node, None)?.into());
    }
    Ok(Node::of_text(text, Top::Document, None)?.beside(Place::FIRST_BUILT).into())
}

fn object_type<'a>(_: &Run<'a>, _: &mut Call<'_, 'a>, value: Sequence<'a>) -> Outcome<Text<'a>> {
    Ok(Text::Borrowed(match value.get(0) {
        Some(Item::Node(node))
            if value.len() == 1 && node.is_made() && node.kind() == ItemKind::Document =>
        {
            "RTF"
        }
        None | Some(Item::Node(_)) => "node-set",
        Some(Item::Atomic(Atomic::Text(..))) => "string",
        Some(Item::Atomic(Atomic::Boolean(_))) => "boolean",
        Some(Item::Atomic(atomic)) if atomic.is_numeric() => "number",
        Some(_) => "external",
    }))
}
