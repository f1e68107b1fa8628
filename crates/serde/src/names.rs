//! The names that mean something special in a type.

pub(crate) const TEXT: &str = "$text";
pub(crate) const VALUE: &str = "$value";

/// The serde name of [`Markup`](crate::Markup).
pub(crate) const MARKUP: &str = "$quick_serde::Markup";

/// The serde name of [`QName`](crate::QName).
pub(crate) const QNAME: &str = "$quick_serde::QName";

/// The serde name of an enum whose variant is the element's `xsi:type`.
pub(crate) const BY_TYPE: &str = "@xsi:type";

/// The variant of such an enum for an element that has no `xsi:type`.
pub(crate) const NO_TYPE: &str = "$none";

/// The namespace, if it is given, and the name as written of `{uri}name` or `name`.
#[inline]
pub(crate) fn split_namespace(name: &str) -> (Option<&str>, &str) {
    match name.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')) {
        Some((uri, qname)) => (Some(uri), qname),
        None => (None, name),
    }
}

pub(crate) fn local_part(name: &str) -> &str {
    name.rsplit([':', '}']).next().unwrap_or(name)
}

/// The first step of a path such as `modules/module`, and the rest. A name that is no path has none.
pub(crate) fn split_wrapper(name: &str) -> Option<(&str, &str)> {
    // The namespace in `{http://example.org/}name` has slashes of its own.
    let is_braced = name.starts_with('{') || name.starts_with("@{");
    let from = if is_braced { name.find('}')? } else { 0 };
    let slash = from + name.as_bytes()[from..].iter().position(|&byte| byte == b'/')?;
    Some((&name[..slash], &name[slash + 1..]))
}

/// What a path leads to. Of any other name, that is all of it.
pub(crate) fn last_step(mut name: &str) -> &str {
    while let Some((_, rest)) = split_wrapper(name) {
        name = rest;
    }
    name
}
