//! Which field or variant a name in the document is for.

use quick_sax::event::XSI_NAMESPACE;

use crate::table::{Kind, RowName};

/// How a name matches a field or a variant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Match {
    ByLocalName,
    /// As written with its prefix, or by its namespace.
    Exact,
}

/// The field or variant for a name. `marker` is `@` for an attribute, and otherwise empty.
#[inline]
pub(super) fn find_field(
    fields: &[&str],
    marker: &str,
    name: &RowName<'_>,
) -> Option<(usize, Match)> {
    let mut by_local_name = None;
    let last = name.local.as_bytes().last();
    let shortest = marker.len() + name.local.len();
    for (index, field) in fields.iter().enumerate() {
        // Most fields can be told from the name without comparing all of it.
        let bytes = field.as_bytes();
        if bytes.len() < shortest || bytes.last() != last {
            continue;
        }
        match field.strip_suffix(name.local).and_then(|head| head.strip_prefix(marker)) {
            Some("") => by_local_name = Some((index, Match::ByLocalName)),
            Some(head) if head == name.prefix() || names_namespace(head, name.uri) => {
                return Some((index, Match::Exact));
            }
            _ => {}
        }
    }
    if name.uri == XSI_NAMESPACE {
        return find_xsi_field(fields, marker, name.local).or(by_local_name);
    }
    by_local_name
}

/// `xsi:` stands for its namespace too, since .NET writes that as `i:`.
#[cold]
fn find_xsi_field(fields: &[&str], marker: &str, local: &str) -> Option<(usize, Match)> {
    let names_it = |field: &&str| {
        field.strip_prefix(marker).and_then(|name| name.strip_prefix("xsi:")) == Some(local)
    };
    fields.iter().position(names_it).map(|index| (index, Match::Exact))
}

/// Whether what comes before a local name is `{uri}`, with or without a prefix after it that is only
/// for writing.
fn names_namespace(head: &str, uri: &str) -> bool {
    let rest =
        head.strip_prefix('{').and_then(|braced| braced.strip_prefix(uri)?.strip_prefix('}'));
    rest.is_some_and(|prefix| prefix.is_empty() || prefix.ends_with(':') && !prefix.contains('/'))
}

/// A struct is offered these only if it names them, so that it can deny unknown fields.
pub(super) fn is_no_data(kind: Kind, name: &RowName<'_>) -> bool {
    let is_for_validators =
        matches!(name.local, "nil" | "schemaLocation" | "noNamespaceSchemaLocation");
    kind == Kind::Declaration || is_for_validators && name.uri == XSI_NAMESPACE
}
