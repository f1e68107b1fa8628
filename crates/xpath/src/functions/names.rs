//! Qualified names and namespaces: §10.

use std::sync::Arc;

use quick_dom::engine::Scope;
use quick_sax::error::Quoted;
use quick_sax::syntax::is_plain_name;

use super::Call;
use crate::fault::{Fault, Outcome};
use crate::operators::cast::to_qname;
use crate::settings::Settings;
use crate::values::{Atomic, AtomicType, Node, QName, Sequence, Text};

functions! {
    "QName(xs:string?, xs:string) as xs:QName" => qname(uri, written),
    "resolve-QName(xs:string?, element()) as xs:QName?" => resolve_qname(written, element),
    "prefix-from-QName(xs:QName?) as xs:NCName?" => prefix_from_qname(name),
    "local-name-from-QName(xs:QName?) as xs:NCName?" => local_name_from_qname(name),
    "namespace-uri-from-QName(xs:QName?) as xs:anyURI?" => namespace_uri_from_qname(name),
    "namespace-uri-for-prefix(xs:string?, element()) as xs:anyURI?" => namespace_uri_for_prefix(prefix, element),
    "in-scope-prefixes(element()) as xs:string*" => in_scope_prefixes(element),
}

fn no_name(written: &str) -> Fault {
    fault!(FOCA0002, "expected a name, with or without a prefix, found {}", Quoted(written))
}

/// Reads `name`, `prefix:name` or `Q{uri}name`. The first is in no namespace.
pub fn read_name<'a>(written: &Text<'a>, settings: &Settings) -> Outcome<Option<QName<'a>>> {
    match QName::split_braced(written) {
        Some((uri, local)) => {
            Ok(is_plain_name(local)
                .then(|| QName::new("", Text::copy_of(uri), Text::copy_of(local))))
        }
        None => to_qname(written, |prefix| {
            settings.uri_of(prefix).filter(|_| !prefix.is_empty()).map(Text::copy_of)
        }),
    }
}

fn qname<'a>(_: &mut Call<'_, 'a>, uri: Text<'a>, written: Text<'a>) -> Outcome<Atomic<'a>> {
    let name = to_qname(&written, |_| Some(uri))?.ok_or_else(|| no_name(&written))?;
    if name.uri().is_empty() && !name.prefix().is_empty() {
        return Err(fault!(FOCA0002, "{} has a prefix, so it needs a namespace", Quoted(&written)));
    }
    Ok(Atomic::qname(name))
}

fn scope_of<'n>(call: &mut Call<'_, '_>, element: &'n Node<'_>) -> Outcome<Scope<'n>> {
    let tree = element.tree();
    let scope = tree.scope(element.place());
    // Each binding on the way is put into a table, which takes far longer than looking at a node.
    call.meter().spend(8 * tree.steps()).map(|()| scope)
}

fn uri_at<'a>(
    call: &mut Call<'_, 'a>,
    prefix: &str,
    element: &Node<'a>,
) -> Outcome<Option<Text<'a>>> {
    let scope = scope_of(call, element)?;
    Ok(scope
        .iter()
        .find(|(own, _)| own.unwrap_or_default() == prefix)
        .map(|(_, uri)| Text::copy_of(uri)))
}

fn resolve_qname<'a>(
    call: &mut Call<'_, 'a>,
    written: Option<Text<'a>>,
    element: Node<'a>,
) -> Outcome<Option<Atomic<'a>>> {
    let Some(written) = written else { return Ok(None) };
    let uri = uri_at(call, written.split_once(':').map_or("", |(prefix, _)| prefix), &element)?;
    to_qname(&written, |_| uri)?
        .map(|name| Some(Atomic::qname(name)))
        .ok_or_else(|| no_name(&written))
}

fn prefix_from_qname<'a>(
    _: &mut Call<'_, 'a>,
    name: Option<Arc<QName<'a>>>,
) -> Outcome<Option<Atomic<'a>>> {
    let prefix = name.map(|name| name.prefix().clone()).filter(|prefix| !prefix.is_empty());
    Ok(prefix.map(|prefix| Atomic::Text(prefix, AtomicType::PlainName)))
}

fn local_name_from_qname<'a>(
    _: &mut Call<'_, 'a>,
    name: Option<Arc<QName<'a>>>,
) -> Outcome<Option<Atomic<'a>>> {
    Ok(name.map(|name| Atomic::Text(name.local().clone(), AtomicType::PlainName)))
}

fn namespace_uri_from_qname<'a>(
    _: &mut Call<'_, 'a>,
    name: Option<Arc<QName<'a>>>,
) -> Outcome<Option<Atomic<'a>>> {
    Ok(name.map(|name| Atomic::uri(name.uri().clone())))
}

fn namespace_uri_for_prefix<'a>(
    call: &mut Call<'_, 'a>,
    prefix: Text<'a>,
    element: Node<'a>,
) -> Outcome<Option<Atomic<'a>>> {
    Ok(uri_at(call, &prefix, &element)?.map(Atomic::uri))
}

fn in_scope_prefixes<'a>(call: &mut Call<'_, 'a>, element: Node<'a>) -> Outcome<Sequence<'a>> {
    let scope = scope_of(call, &element)?;
    Sequence::collect(
        scope.iter().map(|(prefix, _)| Atomic::string(Text::copy_of(prefix.unwrap_or_default()))),
        call.meter(),
    )
}
