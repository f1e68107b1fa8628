//! What a prefix means at a row, for a value that is a qualified name.

use std::collections::HashMap;
use std::sync::Arc;

use quick_sax::Name;
use quick_sax::event::XML_NAMESPACE;

use super::{Kind, TOP, Table};

/// A declaration that came as an event of its own, and has no row.
pub(super) struct Mapping {
    /// The row of its element.
    pub(super) row: usize,
    pub(super) prefix: Option<Box<str>>,
    pub(super) uri: Arc<str>,
}

/// Few types need this, so it is made at the first question.
pub(super) struct Scopes {
    parents: Vec<u32>,
    /// For each prefix, the elements that declare it. The default namespace has the empty prefix.
    declared: HashMap<Box<str>, HashMap<usize, Arc<str>>>,
}

impl Scopes {
    fn of(table: &Table<'_>) -> Self {
        let mut parents = vec![TOP as u32; table.rows.len()];
        let mut declared: HashMap<Box<str>, HashMap<_, _>> = HashMap::new();
        let mut declare = |prefix: Option<&str>, element: usize, uri: Arc<str>| {
            declared.entry(prefix.unwrap_or_default().into()).or_default().insert(element, uri);
        };
        for mapping in &table.mappings {
            declare(mapping.prefix.as_deref(), mapping.row, mapping.uri.clone());
        }
        for parent in 0..table.rows.len() {
            for member in table.members(parent) {
                parents[member] = parent as u32;
                if table.kind(member) == Kind::Declaration
                    && let Some(prefix) = Name::new(table.name(member).qname).declared_prefix()
                {
                    declare(prefix, parent, table.str(table.rows[member].text).into());
                }
            }
        }
        Scopes { parents, declared }
    }
}

impl Table<'_> {
    /// The namespace of a prefix, or the default one, if the table has its declaration.
    pub(crate) fn namespace_at(&self, mut row: usize, prefix: Option<&str>) -> Option<&str> {
        if prefix == Some("xml") {
            return Some(XML_NAMESPACE);
        }
        let scopes = self.scopes.get_or_init(|| Scopes::of(self));
        let declarers = scopes.declared.get(prefix.unwrap_or_default());
        while row != TOP {
            if let Some(uri) = declarers.and_then(|declarers| declarers.get(&row)) {
                return Some(uri);
            }
            // A tree that was built by the W3C's calls may have only the name itself.
            let name = self.name(row);
            let has_prefix = name.prefix().strip_suffix(':') == prefix;
            if self.kind(row) == Kind::Element && has_prefix && !name.uri.is_empty() {
                return Some(name.uri);
            }
            row = scopes.parents[row] as usize;
        }
        None
    }
}
