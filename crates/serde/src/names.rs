//! The names that mean something special in a type.

pub(crate) const TEXT: &str = "$text";
pub(crate) const VALUE: &str = "$value";

/// The serde name of [`Markup`](crate::Markup).
pub(crate) const MARKUP: &str = "$quick_serde::Markup";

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
