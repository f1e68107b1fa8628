//! §20.1: reading documents. XPath's own functions for that are replaced, since ours strip white space.

use quick_sax::error::Quoted;
use quick_sax::syntax::trimmed;
use quick_xpath::engine::{
    Call, Item, Node, Outcome, Sequence, Text, attempt, in_document_order, is_reference,
};

use crate::run::{Machine, Run};

functions! {
    Nothing "document(item()*, [node()]) as node()*" => document(references, base),
    Nothing "doc(xs:string?) as document-node()?" => doc(reference),
    Nothing "doc-available(xs:string?) as xs:boolean" => doc_available(reference),
    Nothing "stream-available(xs:string?) as xs:boolean" => doc_available(reference),
}

fn document<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    references: Sequence<'a>,
    base: Option<Node<'a>>,
) -> Outcome<Sequence<'a>> {
    let settings = call.settings();
    let mut found = Vec::new();
    for item in references.iter() {
        if item
            .as_atomic()
            .is_some_and(|atomic| !matches!(atomic, quick_xpath::engine::Atomic::Text(..)))
            && !settings.is_compatible
        {
            return Err(fault!(
                XPTY0004,
                "expected URIs for document(), found {}",
                quick_xpath::engine::Described::described(&item)
            ));
        }
        let reference = item.string_value(call.meter())?;
        let reference = trimmed(&reference);
        let base_uri = match base.as_ref().or(item.as_node()) {
            // For xsltproc a tree from `exsl:node-set` has no base, so DocBook's olinks start from the working directory.
            Some(node)
                if settings.follows_1_0
                    && node.is_made()
                    && (base.is_some() || node.parent().is_some())
                    && !reference.is_empty() =>
            {
                None
            }
            Some(node) => {
                let own = node.base_uri();
                if own.is_none()
                    && node.is_made()
                    && !reference.contains(':')
                    && !settings.is_compatible
                {
                    return Err(fault!(
                        XTDE1162,
                        "{} is relative, and its node has no base URI",
                        Quoted(reference)
                    ));
                }
                own.or_else(|| settings.base_uri.clone())
            }
            None => settings.base_uri.clone(),
        };
        found.extend(
            Machine::new(run, call.evaluator())
                .node_at(reference, base_uri.as_deref(), settings)?
                .map(Item::Node),
        );
        call.meter().make_room(size_of_val(&found[..]))?;
    }
    let found = Sequence::of_items(found, call.meter())?;
    let trees = in_document_order(&found, call.meter())?.ok().expect("they are nodes");
    Sequence::join(&trees, call.meter())
}

fn doc<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    reference: Option<Text<'a>>,
) -> Outcome<Option<Node<'a>>> {
    let Some(reference) = reference else { return Ok(None) };
    if !is_reference(&reference) {
        return Err(fault!(FODC0005, "{} is no URI", Quoted(&reference)));
    }
    let settings = call.settings();
    let mut machine = Machine::new(run, call.evaluator());
    if reference.contains('#') {
        return Ok(machine
            .node_at(&reference, settings.base_uri.as_deref(), settings)?
            .map(|node| node.root()));
    }
    machine.document_at(&reference, settings.base_uri.as_deref(), settings).map(Some)
}

fn doc_available<'a>(
    run: &Run<'a>,
    call: &mut Call<'_, 'a>,
    reference: Option<Text<'a>>,
) -> Outcome<bool> {
    Ok(attempt(doc(run, call, reference))?.flatten().is_some())
}
