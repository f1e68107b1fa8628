//! Gives names that were made without namespaces the meaning that their text has.
//!
//! A tree has such names after `set_attribute(element, "p:x", "1")`. A parser never gives them.

use quick_sax::event::{AttributesBuf, XMLNS_NAMESPACE};
use quick_sax::syntax::split_name;
use quick_sax::{Attributes, Context, Name};

#[inline]
pub(super) fn element_name<'a>(cx: &Context<'a>, name: Name<'a>) -> Name<'a> {
    if name.is_resolved() { name } else { resolve(cx, name) }
}

/// A copy with every name resolved, unless they all are.
#[inline]
pub(super) fn attributes(cx: &Context<'_>, given: &Attributes<'_>) -> Option<AttributesBuf> {
    let needs_prefix = |name: Name<'_>| !name.is_resolved() && name.qname().contains(':');
    if !given.names().any(needs_prefix) {
        return None;
    }
    let mut resolved = AttributesBuf::new();
    for attribute in given {
        let name = attribute.name();
        let name = if name.declared_prefix().is_some() {
            Name::with_namespace(Some(XMLNS_NAMESPACE), name.qname())
        } else if needs_prefix(name) {
            resolve(cx, name)
        } else {
            name
        };
        resolved.push(name, attribute.value());
    }
    Some(resolved)
}

#[cold]
fn resolve<'a>(cx: &Context<'a>, name: Name<'a>) -> Name<'a> {
    let (prefix, _) = split_name(name.qname());
    let namespace = cx.lookup_namespace_uri(prefix);
    if prefix.is_some() && namespace.is_none() {
        return name;
    }
    Name::with_namespace(namespace, name.qname())
}
