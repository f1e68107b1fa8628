//! What a prefix means at a row, for a value that is a qualified name.

use std::sync::Arc;

use super::{Kind, TOP, Table};

/// A declaration that came as an event of its own, and has no row.
pub(super) struct Mapping {
    /// The row of its element.
    pub(super) row: usize,
    pub(super) prefix: Option<Box<str>>,
    pub(super) uri: Arc<str>,
}

impl Table<'_> {
    /// Few types need to go upwards, so the rows have no link for that.
    fn parents(&self) -> &[u32] {
        self.parents.get_or_init(|| {
            let mut parents = vec![TOP as u32; self.rows.len()];
            for parent in 0..self.rows.len() {
                self.members(parent).for_each(|member| parents[member] = parent as u32);
            }
            parents
        })
    }

    /// The namespace of a prefix, or the default one, if the table has its declaration.
    pub(crate) fn namespace_at(&self, mut row: usize, prefix: Option<&str>) -> Option<&str> {
        while row != TOP {
            if let Some(uri) = self.declared_on(row, prefix) {
                return Some(uri);
            }
            row = self.parents()[row] as usize;
        }
        None
    }

    fn declared_on(&self, row: usize, prefix: Option<&str>) -> Option<&str> {
        let is_in_tag =
            |&member: &usize| matches!(self.kind(member), Kind::Attribute | Kind::Declaration);
        let declares = |&member: &usize| {
            quick_sax::Name::new(self.name(member).qname).declared_prefix() == Some(prefix)
        };
        if let Some(declaration) = self.members(row).take_while(is_in_tag).find(declares) {
            return Some(self.str(self.rows[declaration].text));
        }
        // A tree that was built by the W3C's calls may have only the name itself.
        let name = self.name(row);
        let own_prefix = name.prefix().strip_suffix(':');
        if self.kind(row) == Kind::Element && own_prefix == prefix && !name.uri.is_empty() {
            return Some(name.uri);
        }
        let first = self.mappings.partition_point(|mapping| mapping.row < row);
        let mut own = self.mappings[first..].iter().take_while(|mapping| mapping.row == row);
        Some(&own.find(|mapping| mapping.prefix.as_deref() == prefix)?.uri)
    }
}
